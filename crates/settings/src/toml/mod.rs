//! TOML as people type it, read into a tree that remembers where each value came from.

mod document;
mod fields;
mod statements;

use std::collections::BTreeMap;
use std::path::Path;

pub(crate) use document::{Document, Section};
pub(crate) use fields::Fields;
pub(crate) use statements::parse;

use crate::files;
use crate::problem::{Place, ProblemLog, quoted};
use crate::spelling::same;
use crate::value::tidy;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Node {
    pub(crate) place: Place,
    pub(crate) value: Value,
}

impl Node {
    /// Empty text is no value, so a template's blanks are unset and `--set film.dpi=` clears.
    pub(crate) fn is_set(&self) -> bool {
        !matches!(&self.value, Value::Text(text) if tidy(text).is_empty())
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    /// Any single value, as text: its key decides what it means, so quotes never matter.
    Text(String),
    List(Vec<Node>),
    Table(Table),
    /// Its fault is logged already.
    Broken,
}

/// Keys are as typed.
pub(crate) type Table = BTreeMap<String, Node>;

/// Reads a file, and as much as it can of a faulty one. None if it is not text at all.
pub(crate) fn read(path: &Path, log: &ProblemLog) -> Option<Table> {
    Some(statements::parse(&files::read_text(path, log)?, &Place::file(path), log))
}

/// Reads one `--set table.key=value`.
pub(crate) fn read_assignment(assignment: &str, log: &ProblemLog) -> Table {
    let place = Place::COMMAND_LINE;
    let split = assignment
        .split_once('=')
        .and_then(|(key, typed)| Some((statements::key(key)?, typed.trim())));
    let Some((path, typed)) = split else {
        let message = format!(
            "{} is not a setting. Write table.key=value, as in film.dpi=300.",
            quoted(assignment)
        );
        log.error(&place, "", message);
        return Table::new();
    };
    // The shell has taken the quotes off plain text, and a `#` in it starts no comment.
    let value = match typed.starts_with(['"', '\'', '[', '{']) {
        true => statements::value(typed, &place).ok(),
        false => None,
    };
    let mut value = value.unwrap_or_else(|| Value::Text(typed.to_owned()));
    for key in path.into_iter().rev() {
        value = Value::Table(Table::from([(key, Node { place: place.clone(), value })]));
    }
    if let Value::Table(table) = value { table } else { Table::new() }
}

/// The entry for a setting's name, in whatever case or spacing it was typed.
pub(crate) fn get<'a>(table: &'a Table, name: &str) -> Option<&'a Node> {
    table.iter().find(|(key, _)| same(key, name)).map(|(_, node)| node)
}

pub(crate) fn take(table: &mut Table, name: &str) -> Option<Node> {
    let key = table.keys().find(|key| same(key, name))?.clone();
    table.remove(&key)
}

/// Lays `upper` over `lower`, key by key.
pub(crate) fn overlay(lower: &mut Table, upper: Table) {
    let beneath: Vec<_> = upper.keys().map(|key| take(lower, key)).collect();
    for ((key, mut node), beneath) in upper.into_iter().zip(beneath) {
        if let (Value::Table(table), Some(Node { value: Value::Table(mut merged), .. })) =
            (&mut node.value, beneath)
        {
            overlay(&mut merged, std::mem::take(table));
            *table = merged;
        }
        lower.insert(key, node);
    }
}
