//! Parses XML that may be damaged, and finds things in it.

use roxmltree::{Document, Node, ParsingOptions};

/// Bounds the memory that one file can claim. The fullest pages have a tenth of this.
const MAX_NODES: u32 = 4_000_000;

/// What was found in the place of sound XML.
#[derive(Debug, thiserror::Error)]
pub enum XmlError {
    /// It is UTF-8 only up to this byte.
    #[error("another encoding, or damage, at byte {0}")]
    Encoding(usize),
    /// It declares a document type.
    #[error("a DOCTYPE, which is not read")]
    Doctype,
    /// It is not well formed.
    #[error("broken XML ({0})")]
    Broken(roxmltree::Error),
}

/// A document type is refused unread, so no entity is ever expanded or fetched.
pub fn parse(bytes: &[u8]) -> Result<Document<'_>, XmlError> {
    let text = str::from_utf8(bytes).map_err(|error| XmlError::Encoding(error.valid_up_to()))?;
    let options = ParsingOptions { nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::DtdDetected => XmlError::Doctype,
        error => XmlError::Broken(error),
    })
}

/// Ways through a tree. Names are matched in one namespace.
pub trait Find<'a, 'input: 'a>: Sized {
    /// The child elements.
    fn elements(self) -> impl Iterator<Item = Node<'a, 'input>>;

    /// The child elements of one name.
    fn all(self, namespace: &str, name: &str) -> impl Iterator<Item = Node<'a, 'input>> {
        self.elements().filter(move |node| node.has_tag_name((namespace, name)))
    }

    /// The first element along a path such as `part/extent/start`.
    fn first(self, namespace: &str, path: &str) -> Option<Node<'a, 'input>> {
        match path.split_once('/') {
            Some((name, rest)) => {
                self.all(namespace, name).find_map(|at| at.first(namespace, rest))
            }
            None => self.all(namespace, path).next(),
        }
    }
}

impl<'a, 'input: 'a> Find<'a, 'input> for Node<'a, 'input> {
    fn elements(self) -> impl Iterator<Item = Node<'a, 'input>> {
        self.children().filter(Node::is_element)
    }
}

impl<'a, 'input: 'a> Find<'a, 'input> for Option<Node<'a, 'input>> {
    fn elements(self) -> impl Iterator<Item = Node<'a, 'input>> {
        self.into_iter().flat_map(Find::elements)
    }
}

/// An element's text, trimmed; none for an absent or empty element.
pub fn text<'a>(node: Option<Node<'a, '_>>) -> Option<&'a str> {
    node?.text().map(str::trim).filter(|text| !text.is_empty())
}
