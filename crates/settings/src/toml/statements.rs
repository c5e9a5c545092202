//! Splits a file into statements and has `toml_edit` read each alone, so that a slip on one line
//! is either mended or reported, and hides nothing after it.

use std::collections::btree_map::Entry;

use super::{Node, Table, Value};
use crate::limits::{self, WRONG_FILE, at_most};
use crate::problem::{Place, ProblemLog, quoted};
use crate::value::{Parsed, tidy};

const MAX_DEPTH: usize = 8;
const CURLY_QUOTES: [char; 5] = ['“', '”', '„', '‘', '’'];

pub(crate) fn parse(text: &str, file: &Place, log: &ProblemLog) -> Table {
    let mut root = Table::new();
    if log
        .check(file, "", at_most(text.lines().count(), limits::LINES, "lines", WRONG_FILE))
        .is_none()
    {
        return root;
    }
    // None under a faulty heading, whose keys would only give false messages.
    let mut heading = Some(Vec::new());
    let (mut rest, mut line) = (text, 1);
    while !rest.is_empty() {
        let (statement, after) = rest.split_at(statement_length(rest));
        let place = file.line(line);
        line += statement.matches('\n').count();
        rest = after;
        let statement = statement.trim();
        if let Err(refusal) =
            at_most(statement.len(), limits::STATEMENT_BYTES, "bytes", "Shorten it.")
        {
            log.error(&place, "", refusal);
        } else if statement.starts_with('[') {
            heading = log.check(&place, "", open_table(&mut root, statement, &place));
        } else if let (false, Some(heading)) =
            (statement.is_empty() || statement.starts_with(['#', ';']), &heading)
        {
            assign(&mut root, heading, statement, &place, log);
        }
    }
    root
}

/// One line, or all the lines of a list, an inline table or a long string.
pub(super) fn statement_length(text: &str) -> usize {
    let line = text.find('\n').map_or(text.len(), |end| end + 1);
    let value = split_assignment(&text[..line])
        .map(|(key, _)| text[key.len() + 1..].trim_start_matches([' ', '\t']));
    let spans =
        |value: &&str| ["[", "{", "\"\"\"", "'''"].iter().any(|opening| value.starts_with(opening));
    let Some(value) =
        value.filter(spans).filter(|_| !text.trim_start().starts_with(['#', ';', '[']))
    else {
        return line;
    };
    let start = text.len() - value.len();
    closing(value.as_bytes()).map_or(line, |length| {
        text[start + length..].find('\n').map_or(text.len(), |end| start + length + end + 1)
    })
}

/// Where the brackets or quotes that `bytes` starts with are closed.
fn closing(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        match *bytes.get(at)? {
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.checked_sub(1)?,
            b'#' => at += bytes[at..].iter().position(|&byte| byte == b'\n')?,
            quote @ (b'"' | b'\'') => {
                let width = if bytes[at..].starts_with(&[quote; 3]) { 3 } else { 1 };
                at += width;
                while !bytes.get(at..)?.starts_with(&[quote; 3][..width]) {
                    match *bytes.get(at)? {
                        b'\n' if width == 1 => return None,
                        b'\\' if quote == b'"' => at += 2,
                        _ => at += 1,
                    }
                }
                at += width - 1;
            }
            _ => {}
        }
        at += 1;
        // Giving up early keeps a file of unclosed lists from taking quadratic time.
        match depth {
            0 => return Some(at),
            1..=MAX_DEPTH => {}
            _ => return None,
        }
    }
}

/// Splits at the first `=` that is not inside a quoted key.
pub(super) fn split_assignment(statement: &str) -> Option<(&str, &str)> {
    let mut inside = false;
    statement.split_once(|c| {
        inside ^= c == '"';
        c == '=' && !inside
    })
}

/// The parts of a dotted key.
pub(super) fn key(typed: &str) -> Option<Vec<String>> {
    if typed.len() > limits::KEY_BYTES {
        return None;
    }
    let parts: Vec<String> = match toml_edit::Key::parse(typed.trim()) {
        Ok(parts) => parts.iter().map(|part| part.get().to_owned()).collect(),
        Err(_) => {
            let mended = tidy(typed).replace(CURLY_QUOTES, "\"").replace('\\', "/");
            let mended =
                if mended.contains(['"', '\'']) { mended } else { mended.replace(' ', "_") };
            toml_edit::Key::parse(&mended).ok()?.iter().map(|part| part.get().to_owned()).collect()
        }
    };
    (1..=MAX_DEPTH).contains(&parts.len()).then_some(parts)
}

/// The path of `[table]` or `[[list]]`.
pub(super) fn heading(statement: &str) -> Option<Vec<String>> {
    let (opening, closing) = if statement.starts_with("[[") { ("[[", "]]") } else { ("[", "]") };
    let inner = &statement[opening.len()..];
    let mut ends =
        inner.match_indices(closing).filter(|(end, _)| is_comment(&inner[end + closing.len()..]));
    ends.find_map(|(end, _)| key(&inner[..end]))
}

/// Makes the table that a heading names, and returns its path.
fn open_table(root: &mut Table, statement: &str, place: &Place) -> Parsed<Vec<String>> {
    let opening = if statement.starts_with("[[") { "[[" } else { "[" };
    let path = heading(statement).ok_or_else(|| {
        format!(
            "{} is not a table's heading. Write it as in [film] or [frames.\"0004.tif\"].",
            quoted(statement)
        )
    })?;
    let (parents, name) = path.split_at(path.len() - 1);
    let node = |value| Node { place: place.clone(), value };
    let empty = if opening == "[[" { Value::List(Vec::new()) } else { Value::Table(Table::new()) };
    let entry = descend(root, parents, place)?.entry(name.concat()).or_insert_with(|| node(empty));
    match (&mut entry.value, opening) {
        (Value::List(list), "[[") => list.push(node(Value::Table(Table::new()))),
        (Value::Table(_), "[") => {}
        _ => return Err(clash(&name.concat(), &entry.place)),
    }
    Ok(path)
}

/// The table at `path`, made if need be. In a list of tables it is the latest.
fn descend<'a>(mut table: &'a mut Table, path: &[String], place: &Place) -> Parsed<&'a mut Table> {
    for name in path {
        let empty = || Node { place: place.clone(), value: Value::Table(Table::new()) };
        let Node { place: first, value } = table.entry(name.clone()).or_insert_with(empty);
        let value = match value {
            Value::List(list) => list.last_mut().map(|node| &mut node.value),
            value => Some(value),
        };
        let Some(Value::Table(inner)) = value else { return Err(clash(name, first)) };
        table = inner;
    }
    Ok(table)
}

fn clash(name: &str, first: &Place) -> String {
    format!("`{name}` is already set in another form, at {first}. Keep only one of them.")
}

fn assign(root: &mut Table, heading: &[String], statement: &str, place: &Place, log: &ProblemLog) {
    let Some((path, typed)) =
        split_assignment(statement).and_then(|(name, typed)| Some((key(name)?, typed)))
    else {
        let message = format!(
            "{} is not a setting. Write key = value, or start the line with # to make it a comment.",
            quoted(statement)
        );
        return log.error(place, "", message);
    };
    let path = [heading, &path].concat();
    let subject = path.join(".");
    let value = log.check(place, &subject, value(typed.trim(), place)).unwrap_or(Value::Broken);
    let (parents, name) = path.split_at(path.len() - 1);
    match log
        .check(place, &subject, descend(root, parents, place))
        .map(|table| table.entry(name.concat()))
    {
        Some(Entry::Vacant(entry)) => drop(entry.insert(Node { place: place.clone(), value })),
        Some(Entry::Occupied(first)) => {
            let message =
                format!("it is already set at {}. Keep only one of them.", first.get().place);
            log.error(place, &subject, message);
        }
        None => {}
    }
}

fn is_comment(rest: &str) -> bool {
    rest.trim().chars().next().is_none_or(|first| first == '#')
}

/// What follows the `=`.
pub(super) fn value(typed: &str, place: &Place) -> Parsed<Value> {
    if let Ok(document) = toml_edit::Document::parse(format!("v = {typed}"))
        && let Some(value) = document.get("v").and_then(toml_edit::Item::as_value)
    {
        return Ok(convert(value, document.raw(), place));
    }
    let mended = match typed.strip_prefix('[') {
        Some(list) => bare_list(list, place),
        None => loose_text(typed).map(|text| Value::Text(text.to_owned())),
    };
    mended.ok_or_else(|| {
        format!(
            "{} cannot be read. Put text between two quotes, as in \"text\", and a list between brackets, as in [\"a\", \"b\"].",
            quoted(typed)
        )
    })
}

fn convert(value: &toml_edit::Value, source: &str, place: &Place) -> Value {
    let node = |value| Node { place: place.clone(), value: convert(value, source, place) };
    let typed = value.span().and_then(|span| source.get(span)).unwrap_or_default();
    match value {
        toml_edit::Value::Array(list) => Value::List(list.iter().map(node).collect()),
        toml_edit::Value::InlineTable(table) => {
            Value::Table(table.iter().map(|(key, value)| (key.to_owned(), node(value))).collect())
        }
        toml_edit::Value::String(text)
            if is_windows_path(typed) && text.value().contains(char::is_control) =>
        {
            Value::Text(typed.trim_matches('"').to_owned())
        }
        toml_edit::Value::String(text) => Value::Text(text.value().clone()),
        _ => Value::Text(typed.to_owned()),
    }
}

/// `"D:\reels\new"` is good TOML, but nobody means a line break by it. Prose may.
fn is_windows_path(typed: &str) -> bool {
    let Some((first, _)) = typed.strip_prefix('"').and_then(|text| text.split_once('\\')) else {
        return false;
    };
    matches!(first.as_bytes(), [] | [_, b':'] | b"." | b"..")
}

/// Text with bare backslashes, curly quotes or no quotes.
fn loose_text(typed: &str) -> Option<&str> {
    let is_double = |c: char| matches!(c, '"' | '“' | '”' | '„');
    let is_single = |c: char| matches!(c, '\'' | '‘' | '’');
    if typed.contains('\n') || typed.starts_with('{') || typed.starts_with("\"\"\"") {
        return None;
    }
    if let Some(inner) = typed.strip_prefix(is_double) {
        return inner
            .split_once(is_double)
            .filter(|(_, rest)| is_comment(rest))
            .map(|(text, _)| text);
    }
    if let Some(inner) = typed.strip_prefix(is_single) {
        let mut ends = inner.match_indices(is_single);
        return ends
            .find(|(end, quote)| is_comment(&inner[end + quote.len()..]))
            .map(|(end, _)| &inner[..end]);
    }
    // In `SN #1001` the `#` may as well be part of the value.
    let (text, comment) = typed.split_once('#').unwrap_or((typed, " "));
    let clear = comment.starts_with(char::is_whitespace)
        && (text == typed || text.is_empty() || text.ends_with(char::is_whitespace));
    (clear && !text.contains(is_double)).then(|| text.trim())
}

/// `[eng, spa]`, after its opening bracket.
fn bare_list(typed: &str, place: &Place) -> Option<Value> {
    let (items, _) = typed
        .split_once(']')
        .filter(|(items, rest)| is_comment(rest) && !items.contains(['[', '#']))?;
    let items = items.split(',').map(str::trim).filter(|item| !item.is_empty());
    let node = |item| {
        Some(Node { place: place.clone(), value: Value::Text(loose_text(item)?.to_owned()) })
    };
    items.map(node).collect::<Option<_>>().map(Value::List)
}
