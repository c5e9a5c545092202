//! Reads a page, checks what every engine promises, and scores the words.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use image::GrayImage;
use ocr::{Engine, EngineKind, Language, OcrError, OcrOptions, OcrRequest};
use page::{Hyphen, Quad, Rect, Resolution, Text};
use specimen::{PageSpec, Sheet, newspaper_page, text_sheet};

pub(crate) const ENGINES: [EngineKind; 2] = [EngineKind::Native, EngineKind::Tesseract];

pub(crate) const PROSE: [&str; 8] = [
    "The county board met on Monday",
    "to hear the report of the engineer",
    "upon the new bridge at the mill.",
    "Several farmers spoke against the",
    "tax, and the matter was laid over",
    "until the first week of next month,",
    "when all the members are expected",
    "to be present at the court house.",
];

pub(crate) fn options(engine: EngineKind, models: &[&str]) -> OcrOptions {
    let languages = models.iter().map(|model| Language::from_model(model)).collect();
    OcrOptions { engine, languages, models: None, timeout: Duration::from_secs(600) }
}

/// With no model named, so that the native engine takes its own where it can.
pub(crate) fn options_for(engine: EngineKind, codes: &[&str]) -> OcrOptions {
    let languages = codes.iter().map(|code| Language::from_code(code)).collect();
    OcrOptions { languages, ..options(engine, &[]) }
}

pub(crate) fn english(engine: EngineKind) -> Box<dyn Engine> {
    ocr::open(&options_for(engine, &["eng"])).unwrap()
}

pub(crate) fn try_read(
    engine: &dyn Engine,
    image: &GrayImage,
    outline: Option<Quad>,
) -> Result<Text, OcrError> {
    let (resolution, cancel) = (Resolution::square(300.0), &AtomicBool::new(false));
    engine
        .read(&OcrRequest { image, resolution, outline, cancel })
        .inspect(|text| check(text, image))
}

pub(crate) fn read(engine: EngineKind, image: &GrayImage) -> Text {
    try_read(&*english(engine), image, None).unwrap()
}

pub(crate) fn native(image: &GrayImage) -> Text {
    read(EngineKind::Native, image)
}

fn check(text: &Text, image: &GrayImage) {
    let page = Rect { x: 0, y: 0, width: image.width(), height: image.height() };
    let holds =
        |outer: Rect, inner: Rect| outer.union(inner) == outer && inner.width * inner.height > 0;
    for block in &text.blocks {
        assert!(holds(page, block.bounds) && !block.lines.is_empty(), "{block:?}");
        for line in &block.lines {
            assert!(holds(block.bounds, line.bounds) && !line.words.is_empty(), "{line:?}");
            for word in &line.words {
                assert!(holds(line.bounds, word.bounds) && !word.text.is_empty(), "{word:?}");
                assert!((0.0..=1.0).contains(&word.confidence), "{word:?}");
                assert!([0, word.text.chars().count()].contains(&word.char_confidences.len()));
            }
        }
    }
    let hyphens: Vec<_> = text.words().map(|word| word.hyphen.as_ref()).collect();
    for (before, after) in [None].iter().chain(&hyphens).zip(hyphens.iter().chain([&None])) {
        assert_eq!(
            matches!(before, Some(Hyphen::First { .. })),
            matches!(after, Some(Hyphen::Second { .. }))
        );
    }
}

/// One column of ten-point type.
pub(crate) fn column(lines: &[&str]) -> Sheet {
    text_sheet(&[lines], 4.0, 0.6 + 0.19 * lines.len() as f64, 300.0, 10.0)
}

/// Three ruled columns under a masthead, with headlines, advertisements and pictures.
pub(crate) fn newspaper(seed: u64, dpi: f64) -> Sheet {
    newspaper_page(&PageSpec { width_inches: 6.0, columns: 3, seed, dpi, ..PageSpec::default() })
}

pub(crate) fn printed(sheet: &Sheet) -> String {
    sheet.words.iter().map(|(word, _)| format!("{word} ")).collect()
}

/// Shares of the true words that were read, of the words read that are true, and of the true runs
/// of three words that were read.
#[derive(Debug)]
pub(crate) struct Score {
    pub(crate) recall: f64,
    pub(crate) precision: f64,
    pub(crate) order: f64,
}

pub(crate) fn score(truth: &str, read: &str) -> Score {
    let (truth, read) = (words(truth), words(read));
    let shared = |length: usize| {
        let mut left: HashMap<_, i32> = HashMap::new();
        truth.windows(length).for_each(|run| *left.entry(run).or_default() += 1);
        let take = |run: &_| {
            left.get_mut(run).is_some_and(|count| {
                *count -= 1;
                *count >= 0
            })
        };
        read.windows(length).filter(take).count() as f64
    };
    Score {
        recall: shared(1) / truth.len() as f64,
        precision: shared(1) / read.len() as f64,
        order: shared(3) / (truth.len() - 2) as f64,
    }
}

pub(crate) fn score_sheet(sheet: &Sheet, text: &Text) -> Score {
    score(&printed(sheet), &ocr::plain_text(text))
}

fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace("-\n", "").replace("- ", "").replace(['\'', '’'], "");
    let words = text.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !word.is_empty()).map(str::to_owned).collect()
}
