//! Reads invented pages, whose words and boxes are known, with Debian's models.

#![allow(clippy::unwrap_used)]

mod corpus;
mod faults;
mod film;
mod languages;
mod layout;
mod models;
mod reader;
