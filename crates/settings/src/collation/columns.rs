//! Finds a sheet's header, and the cells under it.

use super::dates::is_date;
use super::{Cell, Form, Line, STRAY_QUOTE};
use crate::limits;
use crate::problem::{Place, ProblemLog, quoted};
use crate::spelling::{fold, misspelt, nearest, same};
use crate::value::{Parsed, is_digits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Date,
    Pages,
    FirstFrame,
    Volume,
    Number,
    Edition,
    EditionLabel,
    DateAsLabeled,
    Status,
    Comment,
    MissingPages,
    PageNumbers,
    Sections,
    ContinuesFrom,
    Lccn,
}

/// In the enum's order. Each column's own name comes first, then the dictionary's and the usual ones.
const NAMES: [&[&str]; 15] = [
    &["date", "issue date"],
    &["pages", "page count", "number of pages"],
    &["first_frame"],
    &["volume", "volume number", "vol"],
    &["number", "issue number"],
    &["edition", "edition order"],
    &["edition_label"],
    &["date_as_labeled", "date as labelled", "issue date as labeled"],
    &["status", "issue present indicator"],
    &["comment", "comments", "issue present comment"],
    &["missing_pages"],
    &["page_numbers"],
    &["sections"],
    &["continues_from"],
    &["lccn"],
];

/// What `collate` adds for the operator to read.
const REMARKS: [&str; 2] = ["certainty", "evidence"];

const REQUIRED: [Column; 2] = [Column::Date, Column::Pages];

/// Each column's names.
pub(super) fn names() -> impl Iterator<Item = &'static [&'static str]> {
    NAMES.into_iter()
}

pub(super) fn bears_name(heading: &str, names: &[&str]) -> bool {
    names.iter().any(|name| same(heading, name))
}

impl Column {
    pub(super) fn name(self) -> &'static str {
        NAMES[self as usize][0]
    }
}

pub(super) struct Header {
    /// Among the lines.
    pub(super) index: usize,
    /// Whether it has the required columns, and how many it has in all.
    pub(super) merit: (bool, usize),
    /// For each column, the cells that bear its name.
    cells: [Vec<usize>; NAMES.len()],
}

impl Header {
    fn new(index: usize, line: &Line) -> Self {
        let cells = NAMES.map(|names| {
            let is_it = |cell: &usize| bears_name(&line.cells[*cell].text, names);
            (0..line.cells.len()).filter(is_it).collect::<Vec<_>>()
        });
        let is_whole = REQUIRED.iter().all(|&column| !cells[column as usize].is_empty());
        Self {
            index,
            merit: (is_whole, cells.iter().filter(|cells| !cells.is_empty()).count()),
            cells,
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.merit.0
    }
}

/// The first line that names the required columns, or else the one that comes closest.
pub(super) fn find_header(lines: &[Line]) -> Option<Header> {
    let headers =
        || lines.iter().take(100).enumerate().map(|(index, line)| Header::new(index, line));
    headers().find(Header::is_whole).or_else(|| headers().rev().max_by_key(|header| header.merit))
}

/// A line such as `# checked by the archive`.
pub(super) fn is_remark(line: &Line) -> bool {
    line.cells.first().is_some_and(|cell| cell.text.starts_with("# "))
        && !line.cells[1..].iter().any(|cell| is_date(&cell.text))
}

/// A sum under the last issue. Should it be an issue after all, its pages will not add up.
fn is_total(line: &Line) -> bool {
    let first = line.cells.iter().find(|cell| !cell.text.is_empty());
    first.is_some_and(|cell| matches!(fold(&cell.text).as_str(), "total" | "totals" | "sum"))
        && !line.cells.iter().any(|cell| is_date(&cell.text))
}

/// The rows under a sound header.
pub(super) struct Sheet<'a> {
    pub(super) lines: Vec<&'a Line>,
    cells: [Option<usize>; NAMES.len()],
    file: &'a Place,
    log: &'a ProblemLog,
}

impl<'a> Sheet<'a> {
    pub(super) fn new(lines: &'a [Line], file: &'a Place, log: &'a ProblemLog) -> Option<Self> {
        if lines.iter().all(is_remark) {
            return None;
        }
        log.check(
            file,
            "",
            limits::at_most(lines.len(), limits::ROWS, "rows", limits::WRONG_FILE),
        )?;
        for line in lines {
            let longest = line.cells.iter().map(|cell| cell.text.chars().count()).max();
            log.check(&file.row(line.row), "", check_cell_length(longest.unwrap_or(0)))?;
        }
        let header = find_header(lines)?;
        let headings = &lines[header.index];
        check_header(&header, headings, &file.row(headings.row), log);
        let cells = header.cells.each_ref().map(|cells| cells.first().copied());
        let mut sheet =
            header.is_whole().then_some(Self { lines: Vec::new(), cells, file, log })?;
        let holds_date =
            |line: &Line| sheet.cell(line, Column::Date).is_some_and(|cell| is_date(&cell.text));
        let holds_count =
            |line: &Line| sheet.cell(line, Column::Pages).is_some_and(|cell| is_digits(&cell.text));
        for line in
            lines[..header.index].iter().filter(|line| holds_date(line) && holds_count(line))
        {
            log.error(&file.row(line.row), "", "this issue stands above the header, where it is not read. Move the header to the top.");
        }
        // Pasting sheets together repeats the header, and a note may stand alone in a column of its own.
        let is_issue = |line: &&Line| {
            let mut known = cells
                .iter()
                .flatten()
                .filter_map(|&cell| Some((line.cells.get(cell)?, &headings.cells[cell])));
            !is_remark(line)
                && !is_total(line)
                && known.any(|(cell, heading)| !cell.text.is_empty() && cell.text != heading.text)
        };
        sheet.lines = lines[header.index + 1..].iter().filter(is_issue).collect();
        Some(sheet)
    }

    /// None if it is empty, or the sheet has no such column.
    pub(super) fn cell<'l>(&self, line: &'l Line, column: Column) -> Option<&'l Cell> {
        let cell = line.cells.get(self.cells[column as usize]?)?;
        // People fill the cells that do not apply with a dash.
        let is_filler = matches!(cell.text.as_str(), "" | "-" | "–" | "—")
            || cell.text.eq_ignore_ascii_case("n/a");
        (!is_filler).then_some(cell)
    }

    pub(super) fn named_cells(&self, line: &Line) -> super::Cells {
        let named = |(names, cell): (&[&str], Option<usize>)| {
            let text = &line.cells.get(cell?)?.text;
            (!text.is_empty()).then(|| (names[0].to_owned(), text.clone()))
        };
        names().zip(self.cells).filter_map(named).collect()
    }

    pub(super) fn get<T>(
        &self,
        line: &Line,
        column: Column,
        parse: impl FnOnce(&str) -> Parsed<T>,
    ) -> Option<T> {
        let cell = self.cell(line, column)?;
        let takes_dates = matches!(column, Column::Date | Column::DateAsLabeled | Column::Comment);
        let parsed = match cell.form {
            Form::Faulty(STRAY_QUOTE) => return None,
            Form::Faulty(fault) => Err(fault.to_owned()),
            Form::Date if !takes_dates => Err(made_a_date(&cell.text)),
            _ => parse(&cell.text),
        };
        self.log.check(&self.file.row(line.row), column.name(), parsed)
    }

    pub(super) fn error(&self, row: usize, column: Column, message: impl Into<String>) {
        self.log.error(&self.file.row(row), column.name(), message);
    }

    pub(super) fn warn(&self, row: usize, column: Column, message: impl Into<String>) {
        self.log.warn(&self.file.row(row), column.name(), message);
    }
}

pub(super) fn check_cell_length(characters: usize) -> Parsed<()> {
    limits::at_most(characters, limits::CELL_CHARACTERS, "characters in one cell", "Shorten it.")
}

pub(super) fn check_cell_count(cells: usize) -> Parsed<()> {
    let step = "Remove what does not belong, also far to the right of the issues or below them.";
    limits::at_most(cells, limits::CELLS, "cells", step)
}

pub(super) fn made_a_date(text: &str) -> String {
    format!(
        "the spreadsheet has turned this into a date, {}. Format the column as text and type it again.",
        quoted(text)
    )
}

fn check_header(header: &Header, headings: &Line, place: &Place, log: &ProblemLog) {
    let absent: Vec<_> = (0..NAMES.len())
        .filter(|&column| header.cells[column].is_empty())
        .map(|column| NAMES[column][0])
        .collect();
    let is_known = |cell: &usize| header.cells.iter().any(|cells| cells.contains(cell));
    let others = (0..headings.cells.len())
        .filter(|cell| !is_known(cell))
        .map(|cell| headings.cells[cell].text.as_str());
    let others: Vec<_> = others.filter(|heading| !heading.is_empty()).collect();
    for (names, _) in NAMES.iter().zip(&header.cells).filter(|(_, cells)| cells.len() > 1) {
        log.error(place, names[0], "two columns have this name. Remove or rename one of them.");
    }
    for name in REQUIRED.map(Column::name).into_iter().filter(|name| absent.contains(name)) {
        let step = match nearest(name, &others) {
            Some(heading) => format!("If {} is meant, rename it to {name}.", quoted(heading)),
            None => "Start the sheet with a header row such as date,pages.".into(),
        };
        log.error(place, name, format!("there is no such column. {step}"));
    }
    if !header.is_whole() {
        return;
    }
    // Passing over a misspelt `first_frame` or `edition` could file pages wrongly.
    let mut unread = Vec::new();
    for heading in others.into_iter().filter(|heading| !REMARKS.contains(heading)) {
        match misspelt(heading, &absent) {
            Some(name) => log.error(place, heading, format!("there is no such column. Did you mean `{name}`? If not, give it a name less like it.")),
            None => unread.push(quoted(heading)),
        }
    }
    if !unread.is_empty() {
        let message = format!(
            "these columns are not read: {}. If one should be, rename it to one of: {}.",
            unread.join(", "),
            absent.join(", ")
        );
        log.warn(place, "", message);
    }
}
