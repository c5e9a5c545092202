//! What is known of a language's words: from a `.traineddata` file, or built in.

use super::alphabet;
use super::dawg::Dawg;
use super::letter_odds::LetterOdds;
use super::reader::{Fault, Reader};
use crate::models::ModelFile;

const PUNCTUATION: usize = 18;
const WORDS: usize = 19;
const NUMBERS: usize = 20;
pub(super) const CHARACTERS: usize = 21;

pub(crate) struct WordList {
    /// By their numbers in the graphs.
    pub(super) letters: Vec<String>,
    pub(crate) words: Dawg,
    /// Patterns in which the first letter stands for a word.
    pub(crate) punctuation: Dawg,
    /// Patterns in which the first letter stands for a digit.
    pub(crate) numbers: Dawg,
    /// A line for each common word: the word, and how often it comes in a million.
    pub(super) common: &'static str,
    pub(super) letter_odds: Option<LetterOdds>,
}

impl WordList {
    pub(super) fn of_tesseract(file: &ModelFile) -> Result<Self, Fault> {
        Ok(Self {
            letters: alphabet::texts(file.part(CHARACTERS))?,
            words: Dawg::parse(file.part(WORDS))?,
            punctuation: Dawg::parse(file.part(PUNCTUATION))?,
            numbers: Dawg::parse(file.part(NUMBERS))?,
            common: "",
            letter_odds: None,
        })
    }

    /// Reads what `training/word_list.py` writes and describes.
    pub(super) fn parse(bytes: &'static [u8]) -> Result<Self, Fault> {
        let reader = &mut Reader(bytes);
        Ok(Self {
            letters: reader.text()?.chars().map(String::from).collect(),
            words: Dawg::parse_compact(reader)?,
            punctuation: Dawg::parse_compact(reader)?,
            numbers: Dawg::parse_compact(reader)?,
            common: reader.text()?,
            letter_odds: LetterOdds::new(reader.string()?),
        })
    }

    /// Punctuation and numbers are much alike from language to language.
    pub(super) fn without_words(self) -> Self {
        Self { words: Dawg::default(), common: "", ..self }
    }
}
