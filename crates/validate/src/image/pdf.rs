//! The PDF.

use lopdf::xref::XrefType;
use lopdf::{Dictionary, Document, LoadOptions, Object, ObjectId, Stream};
use ndnp::pdf::JpegHeader;
use ndnp::vocabulary::{PDF_MIME, POINTS_PER_INCH};

use super::{Image, Inches, Pixels, rdf};
use crate::findings::{Findings, quoted};
use crate::folder::Folder;
use crate::rules::Rule;

const WHOLE: &str = "a whole PDF; copy the file again, or make it again";
/// Bounds what a small file can unpack to.
const MAX_STREAM_BYTES: usize = 64 << 20;
/// The profile asks for 150. Finer pictures have passed the DVV.
const LEAST_DPI: f64 = 140.0;
/// Bounds the walk up a page tree that may be a loop.
const MAX_TREE_DEPTH: usize = 32;

/// Keys that the profile forbids in any dictionary, unless they are empty.
const FORBIDDEN: [(&str, &str); 10] = [
    ("Annots", "links, comments or other annotations"),
    ("Outlines", "bookmarks"),
    ("Dests", "named destinations"),
    ("AcroForm", "a form or a signature"),
    ("JS", "JavaScript"),
    ("EmbeddedFiles", "attached files"),
    ("Ref", "a reference to another file"),
    ("Alternates", "alternate images"),
    ("Thumb", "a thumbnail"),
    ("PieceInfo", "private data"),
];

/// What the image's other files have shown.
pub(super) struct ImageFacts {
    pub(super) pixels: Option<Pixels>,
    pub(super) has_words: bool,
}

/// Returns the page's size.
pub(super) fn check(
    folder: &Folder,
    image: &Image,
    siblings: &ImageFacts,
    findings: &mut Findings,
) -> Option<Inches> {
    let pdf = Pdf(load(&folder.read(findings)?, findings)?);
    let Ok(catalog) = pdf.0.catalog() else {
        findings.add(Rule::PdfDamaged, "no catalog", WHOLE);
        return None;
    };
    pdf.check_version(findings);
    pdf.check_features(catalog, findings);
    pdf.check_view(catalog, findings);
    let xmp = pdf.get(catalog, "Metadata").and_then(|xmp| unpack(xmp.as_stream().ok()?));
    rdf::check(xmp.as_deref(), PDF_MIME, image, findings);
    let pages: Vec<ObjectId> = pdf.0.page_iter().collect();
    findings.equal(Rule::PdfPages, "a page count of", pages.len(), 1);
    let page = *pages.first()?;
    pdf.check_text(page, siblings.has_words, findings);
    let inches = pdf.inches(page);
    if inches.is_none() {
        findings.add(Rule::PdfDamaged, "a page without a size", WHOLE);
    }
    pdf.check_pictures(inches, siblings.pixels, findings);
    inches
}

fn load(bytes: &[u8], findings: &mut Findings) -> Option<Document> {
    let options = LoadOptions {
        strict: true,
        max_decompressed_size: Some(MAX_STREAM_BYTES),
        ..LoadOptions::default()
    };
    // A reader can make do with part of a file, which must not pass for all of it.
    let loaded = match bytes.trim_ascii_end().ends_with(b"%%EOF") {
        true => Document::load_mem_with_options(bytes, options).map_err(|why| why.to_string()),
        false => Err("it has no end mark".to_owned()),
    };
    match loaded {
        Ok(document) if document.is_encrypted() || document.was_encrypted() => {
            findings.add(Rule::PdfForbidden, "encryption", "none");
        }
        Ok(document) => return Some(document),
        Err(why) => findings.add(Rule::PdfDamaged, format!("a broken PDF ({why})"), WHOLE),
    }
    None
}

fn unpack(stream: &Stream) -> Option<Vec<u8>> {
    let is_plain_flate = stream.filters().is_ok_and(|filters| filters == [b"FlateDecode"]);
    if is_plain_flate && !stream.dict.has(b"DecodeParms") {
        return inflate(stream);
    }
    stream.get_plain_content_with_limit(MAX_STREAM_BYTES).ok()
}

/// The PDF library would return the sound part of a damaged stream, and say nothing.
fn inflate(stream: &Stream) -> Option<Vec<u8>> {
    miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(&stream.content, MAX_STREAM_BYTES).ok()
}

fn has_filter(stream: &Stream, filter: &str) -> bool {
    stream.filters().is_ok_and(|filters| filters.contains(&filter.as_bytes()))
}

struct Pdf(Document);

impl Pdf {
    fn get<'a>(&'a self, dictionary: &'a Dictionary, key: &str) -> Option<&'a Object> {
        dictionary.get_deref(key.as_bytes(), &self.0).ok()
    }

    fn dictionary<'a>(&'a self, parent: &'a Dictionary, key: &str) -> Option<&'a Dictionary> {
        self.get(parent, key)?.as_dict().ok()
    }

    fn name<'a>(&'a self, dictionary: &'a Dictionary, key: &str) -> Option<&'a str> {
        std::str::from_utf8(self.get(dictionary, key)?.as_name().ok()?).ok()
    }

    fn is_true(&self, dictionary: Option<&Dictionary>, key: &str) -> bool {
        dictionary.is_some_and(|at| matches!(self.get(at, key), Some(Object::Boolean(true))))
    }

    fn streams(&self, subtype: &str) -> impl Iterator<Item = &Stream> {
        let streams = self.0.objects.values().filter_map(|object| object.as_stream().ok());
        streams.filter(move |stream| self.name(&stream.dict, "Subtype") == Some(subtype))
    }

    fn check_version(&self, findings: &mut Findings) {
        let table = &self.0.reference_table.cross_reference_type;
        match self.0.version.as_bytes() {
            [b'1', b'.', b'0'..=b'4'] if matches!(table, XrefType::CrossReferenceStream) => {
                let found = format!("a cross-reference stream in PDF {}", self.0.version);
                findings.add(Rule::PdfVersion, found, "a classic table");
            }
            [b'1', b'.', b'0'..=b'7'] => {}
            _ => {
                let found = format!("version {}", quoted(&self.0.version));
                findings.add(Rule::PdfVersion, found, "1.4, or at most 1.7");
            }
        }
    }

    fn check_features(&self, catalog: &Dictionary, findings: &mut Findings) {
        if catalog.has(b"StructTreeRoot")
            || self.is_true(self.dictionary(catalog, "MarkInfo"), "Marked")
        {
            findings.add(Rule::PdfTagged, "a tagged PDF", "no tags");
        }
        let mut waiting: Vec<&Object> = self.0.objects.values().collect();
        while let Some(object) = waiting.pop() {
            let (Object::Dictionary(dictionary) | Object::Stream(Stream { dict: dictionary, .. })) =
                object
            else {
                continue;
            };
            waiting.extend(dictionary.iter().map(|(_, value)| value));
            for (key, feature) in
                FORBIDDEN.into_iter().filter(|(key, _)| dictionary.has(key.as_bytes()))
            {
                let is_empty = match self.get(dictionary, key) {
                    Some(Object::Array(items)) => items.is_empty(),
                    Some(Object::Dictionary(tree)) if key == "Outlines" => !tree.has(b"First"),
                    other => other.is_none_or(Object::is_null),
                };
                if !is_empty {
                    findings.add(Rule::PdfForbidden, feature, "only the picture and its text");
                }
            }
        }
    }

    /// What is left unsaid is as the profile wants it, or is left to the viewer.
    fn check_view(&self, catalog: &Dictionary, findings: &mut Findings) {
        let action =
            self.dictionary(catalog, "OpenAction").and_then(|action| self.get(action, "D"));
        let view = action.or_else(|| self.get(catalog, "OpenAction"));
        let fit = view.and_then(|view| view.as_array().ok()?.get(1)?.as_name().ok());
        for (what, value, wanted) in [
            ("PageLayout", self.name(catalog, "PageLayout"), "SinglePage"),
            ("PageMode", self.name(catalog, "PageMode"), "UseNone"),
            ("opening view", fit.and_then(|fit| std::str::from_utf8(fit).ok()), "Fit"),
        ] {
            findings.one_of(Rule::PdfView, (what, value.or(Some(wanted))), &[wanted]);
        }
        for key in ["HideToolbar", "HideMenubar", "HideWindowUI", "CenterWindow"] {
            if self.is_true(self.dictionary(catalog, "ViewerPreferences"), key) {
                findings.add(Rule::PdfView, format!("{key} set"), "the viewer's usual window");
            }
        }
    }

    fn check_text(&self, page: ObjectId, has_words: bool, findings: &mut Findings) {
        let ids = self.0.get_page_contents(page);
        let contents = ids.iter().map(|&id| self.0.get_object(id).and_then(Object::as_stream).ok());
        // A page without words may have an empty text object.
        let wanted: &[&[u8]] = if has_words { &[b"Tj", b"TJ"] } else { &[b"BT"] };
        for stream in contents.chain(self.streams("Form").map(Some)) {
            let Some((stream, operators)) = stream.zip(stream.and_then(unpack)) else {
                return findings.add(Rule::PdfDamaged, "page contents that cannot be read", WHOLE);
            };
            if operators.windows(2).any(|pair| wanted.contains(&pair)) {
                if has_words && !has_filter(stream, "FlateDecode") {
                    findings.add(Rule::PdfCompression, "text without Flate", "Flate compression");
                }
                return;
            }
        }
        findings.add(Rule::PdfText, "no text", "the page's words, hidden on its picture");
    }

    fn inches(&self, page: ObjectId) -> Option<Inches> {
        let page = self.0.get_dictionary(page).ok();
        let ancestors = std::iter::successors(page, |node| self.dictionary(node, "Parent"));
        let inherited =
            |key| ancestors.clone().take(MAX_TREE_DEPTH).find_map(|at| self.get(at, key));
        let corners = inherited("MediaBox")?.as_array().ok()?;
        let corner = |index: usize| self.0.dereference(corners.get(index)?).ok()?.1.as_float().ok();
        let side = |start: usize| {
            let points = f64::from((corner(start + 2)? - corner(start)?).abs());
            points.is_normal().then_some(points / POINTS_PER_INCH)
        };
        let turn = inherited("Rotate").and_then(|turn| turn.as_i64().ok()).unwrap_or(0);
        if turn % 180 == 0 { side(0).zip(side(1)) } else { side(1).zip(side(0)) }
    }

    fn check_pictures(
        &self,
        inches: Option<Inches>,
        master: Option<Pixels>,
        findings: &mut Findings,
    ) {
        let pictures: Vec<&Stream> = self.streams("Image").collect();
        if pictures.is_empty() {
            findings.add(Rule::PdfJpeg, "no picture", "the page as a JPEG");
        }
        let frames = pictures.into_iter().filter_map(|picture| self.frame(picture, findings));
        let widest = frames.map(|frame| u32::from(frame.width)).max();
        if let Some((pixels, (inches, _))) = widest.zip(inches) {
            // A picture is rounded to whole pixels, and is never finer than its master.
            let dpi = f64::from(pixels + 1) / inches;
            if dpi < LEAST_DPI && master.is_none_or(|(width, _)| pixels < width) {
                findings.add(Rule::PdfResolution, format!("a picture of {dpi:.0} dpi"), "150 dpi");
            }
        }
    }

    fn frame(&self, picture: &Stream, findings: &mut Findings) -> Option<JpegHeader> {
        const END_OF_IMAGE: [u8; 2] = [0xFF, 0xD9];
        if !has_filter(picture, "DCTDecode") {
            findings.add(Rule::PdfJpeg, "a picture in another format", "a JPEG");
            return None;
        }
        let unpacked = has_filter(picture, "FlateDecode").then(|| inflate(picture)).flatten();
        let jpeg = unpacked.as_ref().unwrap_or(&picture.content);
        let ends = jpeg.windows(2).rev().take(64).any(|pair| pair == END_OF_IMAGE);
        let Some(frame) = JpegHeader::of(jpeg).filter(|_| ends) else {
            findings.add(Rule::PdfDamaged, "a JPEG that is damaged or cut short", WHOLE);
            return None;
        };
        let space = self.name(&picture.dict, "ColorSpace");
        if frame.components != 1 || space.is_some_and(|space| space != "DeviceGray") {
            findings.add(Rule::PdfGray, "a picture in colour", "a gray one");
        }
        Some(frame)
    }
}
