//! MARC records, from MARC XML or from MARC 21's binary form (ISO 2709).

use encoding_rs::Encoding;
use page::marc::{Field, Record};

use super::marc8;
use crate::problem::{Place, ProblemLog};
use crate::value::Parsed;
use crate::{files, limits};

const LEADER: usize = 24;
const DIRECTORY_ENTRY: usize = 12;
const END_OF_RECORD: u8 = 0x1d;
const END_OF_FIELD: u8 = 0x1e;
const SUBFIELD: u8 = 0x1f;

pub(super) fn parse(bytes: &[u8]) -> Parsed<Vec<Record>> {
    let bare = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes).trim_ascii_start();
    if bare.get(..5).and_then(number).is_none() {
        return from_xml(bytes);
    }
    let records = bare.split_inclusive(|&byte| byte == END_OF_RECORD).map(<[u8]>::trim_ascii_start);
    let records: Option<_> =
        records.filter(|record| !matches!(record, [] | [0x1a])).map(from_binary).collect();
    records.ok_or_else(|| {
        "the record is damaged or cut short. Export it again from the catalogue.".into()
    })
}

fn number(digits: &[u8]) -> Option<usize> {
    str::from_utf8(digits).ok()?.parse().ok()
}

fn from_binary(record: &[u8]) -> Option<Record> {
    let (head, data) = record.split_at_checked(number(record.get(12..17)?)?)?;
    let directory = head.get(LEADER..)?.strip_suffix(&[END_OF_FIELD])?;
    // Exports often leave the leader at MARC-8 over UTF-8 text, and MARC-8 accents are never valid UTF-8.
    let is_unicode = head[9] == b'a' || (!data.is_ascii() && str::from_utf8(data).is_ok());
    let decode = |bytes: &[u8]| {
        if is_unicode { String::from_utf8_lossy(bytes).into_owned() } else { marc8::decode(bytes) }
    };
    let field = |entry: &[u8]| {
        let (length, start) = (number(entry.get(3..7)?)?, number(entry.get(7..DIRECTORY_ENTRY)?)?);
        let body = data.get(start..start + length)?.strip_suffix(&[END_OF_FIELD])?;
        let subfields = match entry.starts_with(b"00") {
            true => vec![(' ', decode(body))],
            false => {
                let parts =
                    body.split(|&byte| byte == SUBFIELD).skip(1).filter_map(<[u8]>::split_first);
                parts.map(|(&code, text)| (char::from(code), decode(text))).collect()
            }
        };
        let indicator = |at| body.get(at).map_or(' ', |&byte: &u8| byte.into());
        let indicators = if entry.starts_with(b"00") { [' '; 2] } else { [0, 1].map(indicator) };
        Some(Field {
            tag: String::from_utf8_lossy(&entry[..3]).into_owned(),
            indicators,
            subfields,
        })
    };
    // Fields that overlap would be copied many times over.
    let lengths = directory.chunks(DIRECTORY_ENTRY).map(|entry| number(entry.get(3..7)?));
    lengths.sum::<Option<usize>>().filter(|&total| total <= data.len())?;
    let fields = directory.chunks(DIRECTORY_ENTRY).map(field).collect::<Option<_>>()?;
    Some(Record { leader: String::from_utf8_lossy(&head[..LEADER]).into_owned(), fields })
}

fn from_xml(bytes: &[u8]) -> Parsed<Vec<Record>> {
    let refusal = |cause: &str| {
        format!(
            "it is neither MARC XML nor MARC 21 ({cause}). Save the record again in one of those forms."
        )
    };
    let text = xml_text(bytes).ok_or_else(|| refusal("not text"))?;
    check_tags(&text)?;
    // The parser refuses a DTD, so no entity is ever fetched or expanded.
    let document = roxmltree::Document::parse(text.trim_start())
        .map_err(|error| refusal(&error.to_string()))?;
    let records = document.descendants().filter(|node| node.tag_name().name() == "record");
    let records = records.map(|record| {
        let leader = record.children().find(|node| node.tag_name().name() == "leader");
        let leader = leader.and_then(|node| node.text()).unwrap_or_default().to_owned();
        Record { leader, fields: record.children().filter_map(xml_field).collect() }
    });
    // A search or harvest response wraps each record in another of the same name.
    Ok(records.filter(|record| !record.fields.is_empty()).collect())
}

/// The parser recurses into each element, and holds each attribute against all the others.
fn check_tags(text: &str) -> Parsed<()> {
    let mut depth = 0_usize;
    for rest in text.split('<').skip(1).filter(|rest| !rest.starts_with(['!', '?'])) {
        let tag = rest.rsplit_once('>').map_or(rest, |(tag, _)| tag);
        match tag.starts_with('/') {
            true => depth = depth.saturating_sub(1),
            false => depth += usize::from(!tag.ends_with('/')),
        }
        limits::at_most(
            depth,
            limits::XML_DEPTH,
            "elements within each other",
            limits::WRONG_FILE,
        )?;
        limits::at_most(
            tag.len(),
            limits::STATEMENT_BYTES,
            "bytes in one tag",
            limits::WRONG_FILE,
        )?;
    }
    Ok(())
}

/// An editor that saves as UTF-8 leaves the old declaration, so that counts only for other bytes.
fn xml_text(bytes: &[u8]) -> Option<String> {
    let declaration = String::from_utf8_lossy(bytes.split(|&byte| byte == b'>').next()?);
    let label =
        declaration.split_once("encoding").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    match label.and_then(|label| Encoding::for_label(label.as_bytes())) {
        Some(declared) if declared.is_single_byte() && str::from_utf8(bytes).is_err() => {
            Some(declared.decode(bytes).0.into_owned())
        }
        _ => files::decode(bytes, &Place::COMMAND_LINE, &ProblemLog::default()),
    }
}

fn xml_field(node: roxmltree::Node) -> Option<Field> {
    let text = |node: roxmltree::Node| {
        node.children().filter(|child| child.is_text()).filter_map(|child| child.text()).collect()
    };
    let letter = |node: roxmltree::Node, name| {
        node.attribute(name).and_then(|value: &str| value.chars().next())
    };
    let subfields = match node.tag_name().name() {
        "controlfield" => vec![(' ', text(node))],
        "datafield" => node
            .children()
            .filter_map(|child| Some((letter(child, "code")?, text(child))))
            .collect(),
        _ => return None,
    };
    Some(Field {
        tag: node.attribute("tag")?.to_owned(),
        indicators: ["ind1", "ind2"].map(|name| letter(node, name).unwrap_or(' ')),
        subfields,
    })
}
