//! What the operator looks at in the morning: the report and the review page.

mod flags;
mod remedies;
pub mod report;
pub mod web;
