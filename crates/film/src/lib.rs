//! Reads frames of film, finds the pages on them and cuts those out.

mod analysis;
mod buffer;
mod cut;
mod read;
mod view;

pub use analysis::*;
pub use cut::{Cut, CutOptions, cut, plan_cut};
pub use read::*;
