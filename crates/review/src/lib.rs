//! What the operator looks at in the morning: the report, the review page, a proposed collation,
//! and the assessment of film.

pub mod assess;
pub mod collate;
mod flags;
pub mod report;
pub mod web;
