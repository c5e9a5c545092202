//! Reads invented pages, whose words and boxes are known, with the built-in model and Debian's.

#![allow(clippy::unwrap_used)]

mod built_in;
mod corpus;
mod faults;
mod film;
mod languages;
mod layout;
mod models;
mod order;
mod reader;
