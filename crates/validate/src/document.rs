//! Reports XML that is damaged, and knows the forms of the values in it.

use std::borrow::Cow;

use jiff::civil::Date;
use ndnp::read::{self, XmlError};
use roxmltree::Node;

use crate::findings::Findings;
use crate::folder::Folder;
use crate::rules::Rule;

/// Reads and parses the file being checked, and hands its root to `check`.
pub(crate) fn read<T>(
    folder: &Folder,
    findings: &mut Findings,
    check: impl FnOnce(Node, &mut Findings) -> T,
) -> Option<T> {
    let bytes = folder.read(findings)?;
    parse(&bytes, findings, check)
}

pub(crate) fn parse<T>(
    bytes: &[u8],
    findings: &mut Findings,
    check: impl FnOnce(Node, &mut Findings) -> T,
) -> Option<T> {
    const WANTED: &str = "whole, well-formed XML in UTF-8";
    match read::parse(bytes) {
        Ok(document) => return Some(check(document.root_element(), findings)),
        Err(error @ XmlError::Doctype) => {
            findings.add(Rule::XmlDoctype, error.to_string(), "XML without one");
        }
        Err(error) => findings.add(Rule::XmlDamaged, error.to_string(), WANTED),
    }
    None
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
