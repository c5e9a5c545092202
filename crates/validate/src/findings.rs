//! What the validator reports, and how the checks gather it.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::rules::Rule;

/// A damaged file can hold a value of any length.
const LONGEST_QUOTATION: usize = 160;

/// One fault in one file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Finding {
    /// From the batch's folder, with `/`.
    pub file: String,
    /// One of [`rule_names`](super::rule_names).
    pub rule: String,
    /// What is there.
    pub found: String,
    /// What should be.
    pub wanted: String,
}

impl Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, rule, found, wanted } = self;
        write!(formatter, "{}: found {found}; wanted {wanted} [{rule}]", visible(file))
    }
}

/// What was checked, and what is wrong with it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ValidationReport {
    /// By file, then by rule.
    pub findings: Vec<Finding>,
    /// Issue METS files that were read.
    pub issues: usize,
    /// Reel METS files that were read.
    pub reels: usize,
    /// Pages and targets that they give files for.
    pub images: usize,
}

/// Gathers findings, most of them about one file.
pub(crate) struct Findings {
    file: String,
    list: Vec<Finding>,
}

impl Findings {
    pub(crate) fn about(file: &str) -> Self {
        Self { file: file.to_owned(), list: Vec::new() }
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    pub(crate) fn add(&mut self, rule: Rule, found: impl Display, wanted: impl Display) {
        self.add_for(&self.file.clone(), rule, found, wanted);
    }

    pub(crate) fn add_for(
        &mut self,
        file: &str,
        rule: Rule,
        found: impl Display,
        wanted: impl Display,
    ) {
        self.list.push(Finding {
            file: file.to_owned(),
            rule: rule.name().to_owned(),
            found: visible(&found.to_string()),
            wanted: visible(&wanted.to_string()),
        });
    }

    /// Reports the value called `what` unless it is there and sound. Returns it if it is.
    pub(crate) fn require<'a>(
        &mut self,
        rule: Rule,
        (what, value): (impl Display, Option<&'a str>),
        is_sound: impl FnOnce(&str) -> bool,
        wanted: impl Display,
    ) -> Option<&'a str> {
        match value {
            Some(value) if is_sound(value) => return Some(value),
            Some(value) => self.add(rule, format!("{what} {}", quoted(value)), wanted),
            None => self.add(rule, format!("no {what}"), wanted),
        }
        None
    }

    /// Reports the value called `what` unless it is exactly one of `wanted`.
    pub(crate) fn one_of<'a>(
        &mut self,
        rule: Rule,
        (what, value): (impl Display, Option<&'a str>),
        wanted: &[&str],
    ) -> Option<&'a str> {
        let choices =
            fmt::from_fn(|formatter| write!(formatter, "\"{}\"", wanted.join("\" or \"")));
        self.require(rule, (what, value), |value| wanted.contains(&value), choices)
    }

    /// Reports a value that is not the wanted one.
    pub(crate) fn equal<T: PartialEq + Display>(
        &mut self,
        rule: Rule,
        what: &str,
        is: T,
        wanted: T,
    ) {
        if is != wanted {
            self.add(rule, format!("{what} {is}"), wanted);
        }
    }

    /// Runs checks whose findings are about another file.
    pub(crate) fn within<T>(&mut self, file: &str, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.file, file.to_owned());
        let result = check(self);
        self.file = outer;
        result
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        self.list.extend(other.list);
    }

    /// In an order that does not depend on which thread found what.
    pub(crate) fn into_sorted(mut self) -> Vec<Finding> {
        self.list.sort_unstable();
        self.list.dedup();
        self.list
    }
}

pub(crate) fn quoted(value: &str) -> String {
    match value.char_indices().nth(LONGEST_QUOTATION) {
        Some((end, _)) => format!("\"{}...\"", &value[..end]),
        None => format!("\"{value}\""),
    }
}

/// The tail of a finding that stands for others like it.
pub(crate) fn and_more(count: usize) -> String {
    if count == 0 { String::new() } else { format!(", and {count} more") }
}

/// Keeps a finding on one line, and a file's bytes from steering the terminal.
fn visible(text: &str) -> String {
    text.replace(char::is_control, "\u{FFFD}")
}
