//! The words of a page, in reading order and in the master's pixels.

use serde::{Deserialize, Serialize};

use crate::Rect;

/// All that was read on one page.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Text {
    /// The engine that read it.
    pub software: Software,
    /// Column by column. None is empty.
    pub blocks: Vec<Block>,
    /// The share of the page that looks printed, 0 to 1, whether or not it could be read.
    pub ink: f32,
}

impl Text {
    /// Every word, in reading order.
    pub fn words(&self) -> impl Iterator<Item = &Word> {
        self.blocks.iter().flat_map(|block| &block.lines).flat_map(|line| &line.words)
    }

    /// The mean confidence of the words, 0 to 1; none without words.
    pub fn confidence(&self) -> Option<f32> {
        let count = self.words().count();
        (count > 0).then(|| self.words().map(|word| word.confidence).sum::<f32>() / count as f32)
    }
}

/// An OCR engine, as the ALTO credits it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Software {
    /// Who made it.
    pub creator: String,
    /// Its name.
    pub name: String,
    /// Its version.
    pub version: String,
}

/// Lines of one column, headline or advertisement, in one language.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Block {
    /// Holds all its lines.
    pub bounds: Rect,
    /// An ISO 639-2/B code.
    pub language: String,
    /// Top to bottom. None is empty.
    pub lines: Vec<Line>,
}

/// One line of print.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Line {
    /// Holds all its words.
    pub bounds: Rect,
    /// The size of its type in points, where the engine can tell.
    pub font_size: Option<f32>,
    /// In reading order.
    pub words: Vec<Word>,
}

/// One word, with its punctuation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Word {
    /// As read. The first part of a broken word comes without its hyphen.
    pub text: String,
    /// Inside the page, and never of zero size.
    pub bounds: Rect,
    /// 0 to 1, where 1 is sure.
    pub confidence: f32,
    /// A percentage for each `char` of `text`, or empty where the engine gives none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub char_confidences: Vec<u8>,
    /// Set on both parts of a word that is broken across lines.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hyphen: Option<Hyphen>,
}

/// A part of a broken word.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hyphen {
    /// Ends a line. The next word in reading order is its second part.
    First {
        /// Both parts, joined.
        whole: String,
        /// The printed hyphen.
        mark: Rect,
    },
    /// Opens a line.
    Second {
        /// Both parts, joined.
        whole: String,
    },
}
