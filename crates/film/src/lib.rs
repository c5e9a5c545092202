//! Reads frames of film, finds the pages on them and cuts those out.

mod analysis;
mod read;

pub use analysis::*;
pub use read::*;
