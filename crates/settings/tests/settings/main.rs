//! The operator's files: each form gives the clean file's result, or a message with its place.

#![allow(clippy::unwrap_used, reason = "a helper that fails has failed its test")]

mod collation;
mod corrections;
mod editing;
mod folder;
mod fuzz;
mod limits;
mod manual;
mod monthlies;
mod project;
mod titles;
mod workbooks;
