//! Turns the network's odds into words, with the help of the dictionaries.

mod beam;
mod reading;
mod spelling;
mod vocabulary;
mod word_odds;

pub(super) use beam::read_lines;
pub(super) use reading::{Letter, Reading, Token, sureness};
pub(super) use vocabulary::Vocabulary;
