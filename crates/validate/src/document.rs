//! Parses XML that may be damaged, and finds things in it.

use std::borrow::Cow;

use jiff::civil::Date;
use roxmltree::{Document, Node, ParsingOptions};

use crate::findings::Findings;
use crate::folder::Folder;
use crate::rules::Rule;

/// Bounds the memory that one file can claim. The fullest pages have a tenth of this.
const MAX_NODES: u32 = 4_000_000;

/// Reads and parses the file being checked, and hands its root to `check`.
pub(crate) fn read<T>(
    folder: &Folder,
    findings: &mut Findings,
    check: impl FnOnce(Node, &mut Findings) -> T,
) -> Option<T> {
    let bytes = folder.read(findings)?;
    parse(&bytes, findings, check)
}

/// A document type is refused unread, so no entity is ever expanded or fetched.
pub(crate) fn parse<T>(
    bytes: &[u8],
    findings: &mut Findings,
    check: impl FnOnce(Node, &mut Findings) -> T,
) -> Option<T> {
    const WANTED: &str = "whole, well-formed XML in UTF-8";
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text,
        Err(error) => {
            let found = format!("another encoding, or damage, at byte {}", error.valid_up_to());
            findings.add(Rule::XmlDamaged, found, WANTED);
            return None;
        }
    };
    let options = ParsingOptions { nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    match Document::parse_with_options(text, options) {
        Ok(document) => return Some(check(document.root_element(), findings)),
        Err(roxmltree::Error::DtdDetected) => {
            findings.add(Rule::XmlDoctype, "a DOCTYPE, which is not read", "XML without one");
        }
        Err(error) => findings.add(Rule::XmlDamaged, format!("broken XML ({error})"), WANTED),
    }
    None
}

/// Ways through a tree. Names are matched in one namespace.
pub(crate) trait Find<'a, 'input: 'a>: Sized {
    fn elements(self) -> impl Iterator<Item = Node<'a, 'input>>;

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
pub(crate) fn text<'a>(node: Option<Node<'a, '_>>) -> Option<&'a str> {
    node?.text().map(str::trim).filter(|text| !text.is_empty())
}

/// As in `mets in http://www.loc.gov/METS/`.
pub(crate) fn full_name<'a>(node: Node<'a, '_>) -> Cow<'a, str> {
    let name = node.tag_name();
    name.namespace()
        .map_or(name.name().into(), |space| format!("{} in {space}", name.name()).into())
}

pub(crate) fn is_filled(value: &str) -> bool {
    !value.trim().is_empty()
}

/// Whether `value` has digits where `shape` has `9`, and its other characters as they are.
pub(crate) fn has_shape(value: &str, shape: &str) -> bool {
    let fits = |(byte, wanted): (u8, u8)| match wanted {
        b'9' => byte.is_ascii_digit(),
        _ => byte == wanted,
    };
    value.len() == shape.len() && value.bytes().zip(shape.bytes()).all(fits)
}

pub(crate) const A_DATE: &str = "a real date, as YYYY-MM-DD";

pub(crate) fn is_date(value: &str) -> bool {
    has_shape(value, "9999-99-99") && value.parse::<Date>().is_ok()
}

pub(crate) const A_COUNT: &str = "a whole number from 1";

pub(crate) fn is_count(value: &str) -> bool {
    value.parse::<u32>().is_ok_and(|count| count > 0)
}

pub(crate) fn decimal(value: &str) -> Option<f64> {
    // Most are whole numbers, which parse several times faster.
    let whole = value.parse::<u32>().map(f64::from);
    whole.or_else(|_| value.trim().parse()).ok().filter(|number| number.is_finite())
}
