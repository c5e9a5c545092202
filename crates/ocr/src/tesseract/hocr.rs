//! Reads hOCR, the only output of the program that names each word's language.

use page::{Block, Line, Rect, Word};
use roxmltree::{Document, Node, ParsingOptions};

use crate::Language;

const POINTS_PER_INCH: f64 = 72.0;

/// A block for each paragraph, in the program's order. Only words have their bounds yet.
pub(super) fn parse(hocr: &str, languages: &[Language], dpi: f64) -> Result<Vec<Block>, String> {
    // The program writes whatever a model gives it, even characters that XML forbids.
    let forbidden = |letter| matches!(letter, '\0'..'\t' | '\u{b}'..' ' | '\u{fffe}' | '\u{ffff}');
    let hocr = hocr.replace(forbidden, "");
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&hocr, options).map_err(|e| e.to_string())?;
    let page = of_class(document.root(), "ocr_page").next().ok_or("it holds no page")?;
    let block = |paragraph: Node| {
        let lines = paragraph.children().filter(Node::is_element).map(|node| line(node, dpi));
        let lines = lines.collect::<Result<_, _>>()?;
        Ok(Block { bounds: Rect::default(), language: language(paragraph, languages), lines })
    };
    of_class(page, "ocr_par").map(block).collect()
}

fn line(node: Node, dpi: f64) -> Result<Line, String> {
    let points = property(node, "x_size").map(|[size]| (size * POINTS_PER_INCH / dpi) as f32);
    Ok(Line {
        bounds: Rect::default(),
        font_size: points.filter(|points| points.is_finite() && *points > 0.0),
        words: of_class(node, "ocrx_word").map(word).collect::<Result<_, _>>()?,
    })
}

fn word(node: Node) -> Result<Word, String> {
    let corners = property(node, "bbox").ok_or("a word has no box")?;
    let [x, y, right, bottom] = corners.map(|value| value as u32);
    let [percent] = property(node, "x_wconf").ok_or("a word has no confidence")?;
    Ok(Word {
        text: node.descendants().filter(Node::is_text).filter_map(|text| text.text()).collect(),
        bounds: Rect { x, y, width: right.saturating_sub(x), height: bottom.saturating_sub(y) },
        confidence: percent as f32 / 100.0,
        ..Word::default()
    })
}

/// The code of the language that most of a paragraph's words were read in.
fn language(paragraph: Node, languages: &[Language]) -> String {
    let votes = |language: &&Language| {
        let models = of_class(paragraph, "ocrx_word")
            .filter_map(|word| word.ancestors().find_map(|node| node.attribute("lang")));
        models.filter(|model| *model == language.model).count()
    };
    languages.iter().rev().max_by_key(votes).map(|best| best.code.clone()).unwrap_or_default()
}

fn of_class<'a, 'b>(root: Node<'a, 'b>, class: &str) -> impl Iterator<Item = Node<'a, 'b>> {
    root.descendants().filter(move |node| node.attribute("class") == Some(class))
}

/// The numbers after `name` in a title such as `bbox 1 2 30 40; x_wconf 96`.
fn property<const N: usize>(node: Node, name: &str) -> Option<[f64; N]> {
    let mut entries = node.attribute("title")?.split(';');
    let numbers = entries.find_map(|entry| entry.trim().strip_prefix(name))?.split_whitespace();
    numbers.map(|number| number.parse().ok()).collect::<Option<Vec<f64>>>()?.try_into().ok()
}
