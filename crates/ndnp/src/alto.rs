//! A page's words as ALTO 2.0.

use std::collections::BTreeSet;

use page::{Block, Hyphen, Line, Rect, Resolution, Software, Text, Word};

use crate::vocabulary::namespace;
use crate::words::Layout;
use crate::xml::{XmlElement, XmlWriter, given};

const SCHEMA: &str = "http://www.loc.gov/standards/alto/v2/alto-2-0.xsd";
const PROCESSING_ID: &str = "OCR1";
const STYLE_PREFIX: &str = "TS";

/// The image that was read.
#[derive(Clone, Copy, Debug)]
pub struct AltoImage<'a> {
    /// The master's name or path.
    pub file_name: &'a str,
    /// Its columns.
    pub width: u32,
    /// Its rows.
    pub height: u32,
    /// On the paper.
    pub resolution: Resolution,
    /// The page's place in its issue.
    pub position: u32,
    /// Its number as printed.
    pub printed_number: Option<&'a str>,
}

/// The whole file. A page without words has an empty print space.
pub fn write(text: &Text, source: &AltoImage) -> Vec<u8> {
    let layout = Layout::new(text, source.width, source.height, source.resolution);
    let engine = given(Some(&text.software.name)).map(|_| &text.software);
    let mut xml = XmlWriter::document();
    xml.element("alto")
        .attribute("xmlns", namespace::ALTO_2)
        .attribute("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance")
        .attribute("xsi:schemaLocation", &format!("{} {SCHEMA}", namespace::ALTO_2))
        .children(|xml| {
            description(xml, source.file_name, engine);
            styles(xml, &layout);
            xml.element("Layout").children(|xml| {
                xml.element("Page")
                    .attribute("ID", "P1")
                    .number("PHYSICAL_IMG_NR", source.position)
                    .optional("PRINTED_IMG_NR", source.printed_number)
                    .number("WIDTH", layout.page.width)
                    .number("HEIGHT", layout.page.height)
                    .optional("PROCESSING", engine.and(Some(PROCESSING_ID)))
                    .optional("PC", text.confidence().map(fraction).as_deref())
                    .children(|xml| print_space(xml, &layout));
            });
        });
    xml.into_bytes()
}

fn description(xml: &mut XmlWriter, file_name: &str, engine: Option<&Software>) {
    xml.element("Description").children(|xml| {
        xml.element("MeasurementUnit").text("inch1200");
        xml.element("sourceImageInformation")
            .children(|xml| xml.element("fileName").text(file_name));
        let Some(engine) = engine else { return };
        xml.element("OCRProcessing").attribute("ID", PROCESSING_ID).children(|xml| {
            xml.element("ocrProcessingStep").children(|xml| {
                xml.element("processingSoftware").children(|xml| {
                    xml.element("softwareCreator").text(&engine.creator);
                    xml.element("softwareName").text(&engine.name);
                    xml.element("softwareVersion").text(&engine.version);
                });
            });
        });
    });
}

fn styles(xml: &mut XmlWriter, layout: &Layout) {
    let sizes: BTreeSet<u32> = layout.lines().filter_map(whole_points).collect();
    if sizes.is_empty() {
        return;
    }
    xml.element("Styles").children(|xml| {
        for size in sizes {
            let style = xml.element("TextStyle").numbered("ID", STYLE_PREFIX, size);
            style.number("FONTSIZE", size).empty();
        }
    });
}

fn whole_points(line: &Line) -> Option<u32> {
    line.font_size.map(|size| size.round() as u32).filter(|&size| size > 0)
}

/// How many of each have been written, for their IDs.
#[derive(Default)]
struct Counts {
    blocks: u32,
    lines: u32,
    words: u32,
}

fn print_space(xml: &mut XmlWriter, layout: &Layout) {
    let mut counts = Counts::default();
    boxed(xml.element("PrintSpace").attribute("ID", "PS1"), layout.page).children(|xml| {
        layout.blocks.iter().for_each(|block| text_block(xml, block, &mut counts));
    });
}

fn text_block(xml: &mut XmlWriter, block: &Block, counts: &mut Counts) {
    counts.blocks += 1;
    // Anything but a code would break the schema, and an empty one stops Open ONI's loader.
    let language = Some(block.language.as_str())
        .filter(|code| code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_lowercase()));
    boxed(xml.element("TextBlock").numbered("ID", "TB", counts.blocks), block.bounds)
        .optional("language", language)
        .children(|xml| block.lines.iter().for_each(|line| text_line(xml, line, counts)));
}

fn text_line(xml: &mut XmlWriter, line: &Line, counts: &mut Counts) {
    counts.lines += 1;
    let mut element = xml.element("TextLine").numbered("ID", "TL", counts.lines);
    if let Some(size) = whole_points(line) {
        element = element.numbered("STYLEREFS", STYLE_PREFIX, size);
    }
    boxed(element, line.bounds).children(|xml| {
        for (index, word) in line.words.iter().enumerate() {
            counts.words += 1;
            string(xml, word, counts.words);
            if let Some(next) = line.words.get(index + 1) {
                flat(xml.element("SP"), gap(word.bounds, next.bounds)).empty();
            } else if let Some(Hyphen::First { mark, .. }) = word.hyphen {
                flat(xml.element("HYP"), mark).attribute("CONTENT", "-").empty();
            }
        }
    });
}

fn string(xml: &mut XmlWriter, word: &Word, number: u32) {
    let mut element = boxed(xml.element("String").numbered("ID", "S", number), word.bounds)
        .attribute("CONTENT", &word.text)
        .attribute("WC", &fraction(word.confidence));
    if !word.char_confidences.is_empty() {
        let doubts: String = word.char_confidences.iter().copied().map(doubt).collect();
        element = element.attribute("CC", &doubts);
    }
    let (part, whole) = match &word.hyphen {
        Some(Hyphen::First { whole, .. }) => ("HypPart1", whole),
        Some(Hyphen::Second { whole }) => ("HypPart2", whole),
        None => return element.empty(),
    };
    element.attribute("SUBS_TYPE", part).attribute("SUBS_CONTENT", whole).empty();
}

/// The space between two words, whichever way the script runs.
fn gap(word: Rect, next: Rect) -> Rect {
    let (start, end) = (word.right().min(next.right()), word.x.max(next.x));
    Rect { x: start.min(end), width: end.saturating_sub(start), ..word }
}

fn boxed(element: XmlElement<'_>, rect: Rect) -> XmlElement<'_> {
    flat(element, rect).number("HEIGHT", rect.height)
}

/// `SP` and `HYP` have no height.
fn flat(element: XmlElement<'_>, rect: Rect) -> XmlElement<'_> {
    element.number("HPOS", rect.x).number("VPOS", rect.y).number("WIDTH", rect.width)
}

/// 0 to 1, with two decimals.
fn fraction(confidence: f32) -> String {
    let percent = ((confidence * 100.0 + 0.5) as u8).min(100);
    String::from_iter([digit(percent / 100), '.', digit(percent / 10 % 10), digit(percent % 10)])
}

/// ALTO's scale for characters runs the other way: 0 is sure, and 9 unsure.
fn doubt(percent_sure: u8) -> char {
    digit((100u8.saturating_sub(percent_sure) / 10).min(9))
}

fn digit(value: u8) -> char {
    char::from(b'0' + value)
}
