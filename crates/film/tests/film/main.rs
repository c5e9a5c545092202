//! The crate as its users see it.

mod analysis;
mod cut;
mod read;
