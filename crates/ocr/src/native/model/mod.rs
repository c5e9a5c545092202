//! Turns the parts of a `.traineddata` file into a network, an alphabet and dictionaries.

mod alphabet;
mod dawg;
mod layers;
mod reader;

pub(super) use alphabet::{Alphabet, Character, Kind};
pub(super) use dawg::{Dawg, Place};

use self::reader::Fault;
use super::network::Network;
use crate::OcrError;
use crate::models::ModelFile;

const NETWORK: usize = 17;
const PUNCTUATION: usize = 18;
const WORDS: usize = 19;
const NUMBERS: usize = 20;
const CHARACTERS: usize = 21;
const RECODER: usize = 22;

/// All that reads one language.
pub(super) struct Model {
    pub(super) network: Network,
    pub(super) alphabet: Alphabet,
    pub(super) words: Dawg,
    /// Patterns in which the space stands for a word.
    pub(super) punctuation: Dawg,
    /// Patterns in which the space stands for a digit.
    pub(super) numbers: Dawg,
}

impl Model {
    pub(super) fn parse(file: &ModelFile) -> Result<Self, OcrError> {
        let path = file.path.clone();
        Self::from_parts(file).map_err(|fault| match fault {
            Fault::Damaged(cause) => OcrError::DamagedModel { path, cause },
            Fault::Unsupported(cause) => OcrError::UnsupportedModel { path, cause },
        })
    }

    fn from_parts(file: &ModelFile) -> Result<Self, Fault> {
        if file.part(NETWORK).is_empty() {
            return Err(Fault::Unsupported("it holds no LSTM network"));
        }
        let (network, blank) = layers::parse(file.part(NETWORK))?;
        let (characters, recoder) = (file.part(CHARACTERS), file.part(RECODER));
        Ok(Self {
            alphabet: Alphabet::parse(characters, recoder, network.classes(), blank)?,
            network,
            words: Dawg::parse(file.part(WORDS))?,
            punctuation: Dawg::parse(file.part(PUNCTUATION))?,
            numbers: Dawg::parse(file.part(NUMBERS))?,
        })
    }
}
