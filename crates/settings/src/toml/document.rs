//! A TOML file as its statements, so that a few can be changed and the rest stay as they were typed.
//!
//! `toml_edit`'s own document would refuse the loose forms that the reader accepts.

use std::fmt;

use super::statements::{self, split_assignment, statement_length};
use crate::problem::Place;
use crate::spelling::same;

/// The first section has no heading.
pub(crate) struct Document {
    pub(crate) sections: Vec<Section>,
}

/// A heading, and all that follows it up to the next.
#[derive(Default)]
pub(crate) struct Section {
    pub(crate) path: Vec<String>,
    heading: String,
    statements: Vec<Statement>,
}

struct Statement {
    /// Empty for a comment or a blank line.
    key: Vec<String>,
    /// With its line end.
    text: String,
}

impl Document {
    pub(crate) fn parse(mut text: &str) -> Self {
        let (mut sections, mut open) = (Vec::new(), Section::default());
        while !text.is_empty() {
            let (typed, rest) = text.split_at(statement_length(text));
            text = rest;
            let line = format!("{}\n", typed.strip_suffix('\n').unwrap_or(typed));
            if typed.trim_start().starts_with('[') {
                let path = statements::heading(typed.trim()).unwrap_or_default();
                let next = Section { path, heading: line, statements: Vec::new() };
                sections.push(std::mem::replace(&mut open, next));
            } else {
                let is_comment = typed.trim_start().starts_with(['#', ';']);
                let key = split_assignment(typed).filter(|_| !is_comment);
                let key = key.and_then(|(key, _)| statements::key(key)).unwrap_or_default();
                open.statements.push(Statement { key, text: line });
            }
        }
        sections.push(open);
        Self { sections }
    }

    /// Puts an empty table before section `at`, with a blank line above it.
    pub(crate) fn insert(&mut self, at: usize, heading: &str) {
        let is_last = at == self.sections.len();
        let before = &mut self.sections[at - 1];
        // Comments that stand just above a heading are about that table.
        let statements =
            if is_last { Vec::new() } else { before.statements.split_off(before.end()) };
        let last_line = before.statements.last().map_or(&before.heading, |it| &it.text);
        if !last_line.trim().is_empty() {
            before.statements.push(Statement::remark(""));
        }
        let path = statements::heading(heading).unwrap_or_default();
        self.sections.insert(at, Section { path, heading: format!("{heading}\n"), statements });
    }

    /// Takes a table away, but for its comments.
    pub(crate) fn remove(&mut self, at: usize) {
        let mut section = self.sections.remove(at);
        section.unset(|_| true);
        let comment = section.heading.rsplit_once(']').map_or("", |(_, rest)| rest.trim());
        let comment = comment.starts_with('#').then(|| Statement::remark(comment));
        let mut left = comment.into_iter().chain(section.statements).peekable();
        let before = &mut self.sections[at - 1].statements;
        if left.peek().is_none_or(Statement::is_blank) {
            before.pop_if(|last| last.is_blank());
        }
        before.extend(left);
    }
}

impl Section {
    /// The keys that are set here, each in its parts.
    pub(crate) fn keys(&self) -> impl Iterator<Item = &[String]> {
        self.statements.iter().map(|it| it.key.as_slice()).filter(|key| !key.is_empty())
    }

    /// Puts the table under another heading. A comment on that line stays.
    pub(crate) fn rename(&mut self, heading: &str) {
        let comment = self.heading.rsplit_once(']').map_or("\n", |(_, rest)| rest);
        self.heading = format!("{heading}{comment}");
        self.path = statements::heading(heading).unwrap_or_default();
    }

    /// Gives `name` a value, or none. A comment on its line stays.
    pub(crate) fn set(&mut self, name: &str, value: Option<&str>) {
        let is_it = |key: &[String]| matches!(key, [key] if same(key, name));
        let Some(value) = value else { return self.unset(is_it) };
        match self.statements.iter_mut().find(|it| is_it(&it.key)) {
            Some(statement) => {
                let (key, comment) = statement.parts();
                statement.text = format!("{key}= {value}{comment}\n");
            }
            None => {
                let text = format!("{name} = {value}\n");
                self.statements.insert(self.end(), Statement { key: vec![name.to_owned()], text });
            }
        }
    }

    /// Takes away the chosen keys, but not their comments.
    pub(crate) fn unset(&mut self, is_chosen: impl Fn(&[String]) -> bool) {
        self.statements.retain_mut(|statement| {
            if statement.key.is_empty() || !is_chosen(&statement.key) {
                return true;
            }
            *statement = Statement::remark(statement.parts().1.trim_start());
            !statement.is_blank()
        });
    }

    /// Just after the last key.
    fn end(&self) -> usize {
        self.statements.iter().rposition(|it| !it.key.is_empty()).map_or(0, |last| last + 1)
    }
}

impl Statement {
    fn remark(text: &str) -> Self {
        Self { key: Vec::new(), text: format!("{text}\n") }
    }

    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// What stands before the `=`, and every comment after it, with the space before the first.
    fn parts(&self) -> (&str, String) {
        let (key, typed) = split_assignment(self.text.trim_end()).unwrap_or_default();
        let read = |typed: &str| statements::value(typed.trim(), &Place::COMMAND_LINE).ok();
        let (whole, mut comments) = (read(typed), String::new());
        let mut start = 0;
        for line in typed.split('\n') {
            let end = start + line.len();
            // A `#` starts a comment if the value is the same without the rest of its line.
            let is_comment =
                |at: &usize| read(&[&typed[..start + at], &typed[end..]].concat()) == whole;
            if let Some(at) = line.match_indices('#').map(|(at, _)| at).find(is_comment) {
                comments += &line[line[..at].trim_end().len()..];
            }
            start = end + 1;
        }
        (key, comments)
    }
}

impl fmt::Display for Document {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.sections.iter().try_for_each(|section| {
            formatter.write_str(&section.heading)?;
            section.statements.iter().try_for_each(|it| formatter.write_str(&it.text))
        })
    }
}
