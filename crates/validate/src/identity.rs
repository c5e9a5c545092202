//! What a METS, or its line in `batch.xml`, is about.

use std::fmt;

pub(crate) const AN_LCCN: &str = "a normalised LCCN, such as sn83045462";

/// The inner value is absent where it is malformed, which has then been reported.
#[derive(Debug, PartialEq)]
pub(crate) enum Identity {
    Issue(Option<IssueKey>),
    Reel(Option<String>),
    Unreadable,
}

impl Identity {
    pub(crate) fn reel(&self) -> Option<&str> {
        match self {
            Self::Reel(number) => number.as_deref(),
            _ => None,
        }
    }

    pub(crate) fn describe(&self) -> Option<String> {
        match self {
            Self::Issue(issue) => issue.as_ref().map(IssueKey::to_string),
            _ => self.reel().map(|number| format!("reel {number}")),
        }
    }
}

/// No two issues share these.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct IssueKey {
    pub(crate) lccn: String,
    pub(crate) date: String,
    pub(crate) edition: u32,
}

impl IssueKey {
    pub(crate) fn new(
        lccn: Option<&str>,
        date: Option<&str>,
        edition: Option<&str>,
    ) -> Option<Self> {
        Some(Self { lccn: lccn?.into(), date: date?.into(), edition: edition?.parse().ok()? })
    }
}

impl fmt::Display for IssueKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "issue {} of {}, edition {}", self.date, self.lccn, self.edition)
    }
}

/// Up to three letters and eight digits, or up to two letters and ten.
pub(crate) fn is_lccn(value: &str) -> bool {
    let digits = value.trim_start_matches(|letter: char| letter.is_ascii_lowercase());
    digits.bytes().all(|byte| byte.is_ascii_digit())
        && matches!((value.len() - digits.len(), digits.len()), (0..=3, 8) | (0..=2, 10))
}
