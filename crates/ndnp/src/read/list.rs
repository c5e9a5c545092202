//! The entries of `batch.xml`.

use roxmltree::Node;

use super::tree::text;
use crate::vocabulary::namespace::NDNP;

/// One line of `batch.xml`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ListEntry<'a> {
    /// What it says that its METS describes.
    pub listed: Listed<'a>,
    /// Of that METS, from the batch's folder.
    pub path: Option<&'a str>,
}

/// An issue or a reel, by the attributes of its entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listed<'a> {
    /// One edition of one day.
    Issue {
        /// Its title's.
        lccn: Option<&'a str>,
        /// `issueDate`.
        date: Option<&'a str>,
        /// `editionOrder`.
        edition: Option<&'a str>,
    },
    /// A reel, by its number.
    Reel(Option<&'a str>),
}

impl<'a> ListEntry<'a> {
    /// None for a child of `batch` that is neither an issue nor a reel.
    pub fn read(node: Node<'a, '_>) -> Option<Self> {
        let listed = if node.has_tag_name((NDNP, "issue")) {
            let [lccn, date, edition] =
                ["lccn", "issueDate", "editionOrder"].map(|name| node.attribute(name));
            Listed::Issue { lccn, date, edition }
        } else if node.has_tag_name((NDNP, "reel")) {
            Listed::Reel(node.attribute("reelNumber"))
        } else {
            return None;
        };
        Some(Self { listed, path: text(Some(node)) })
    }
}
