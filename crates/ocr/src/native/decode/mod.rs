//! Turns the network's odds into words, with the help of the dictionaries.

mod beam;
mod lattice;
mod spelling;
mod vocabulary;

pub(super) use beam::{Letter, Reading, read_lines};
pub(super) use lattice::Lattice;
pub(super) use vocabulary::Vocabulary;
