//! What the operator looks at in the morning: the report and the review page.

pub mod collation;
mod flags;
pub mod report;
pub mod web;
