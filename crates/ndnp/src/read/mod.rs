//! The one reader of `batch.xml` and METS, ours or a vendor's.
//!
//! It gives values as they are written and judges none, so that a faulty batch can still be read.

mod list;
mod mets;
mod tree;

pub use list::{ListEntry, Listed};
pub use mets::{MetsFile, MetsIndex, division_kind, files, is_reel};
pub use tree::{Find, XmlError, parse, text};
