//! The writers, read back by other people's decoders, and the validator, held to planted faults.
//!
//! These need `qpdf`, `pdftotext`, `mutool`, `tiffinfo` and `xmllint`.

#![allow(clippy::unwrap_used, reason = "a test's helpers fail as the test does")]

mod alto;
mod batch;
mod corpus;
mod damage;
mod faults;
mod metadata;
mod pdf;
mod sample;
mod tools;
