//! The collation's file: reading it, and changing it so that other cells stay as they were typed.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use super::columns::{self, Sheet};
use super::{IssueRow, Line, delimited, rows, workbook};
use crate::problem::{LoadResult, Place, Problem, ProblemLog};
use crate::saved::FileContents;
use crate::value::tidy;
use crate::{Settings, files, templates};

const BOTH_FILES: &str =
    "issues.xlsx is here as well, and only one can be the collation. Remove or rename the other.";
const OTHER_NAMES: [&str; 6] =
    ["issues.xls", "issues.xlsm", "issues.ods", "issues.numbers", "issues.tsv", "issues.txt"];
const NEW_FILE: &str = "date,pages,first_frame\n";

/// The filled cells of an issue's row, by the proper names of their columns.
pub type Cells = BTreeMap<String, String>;

/// A change to one issue. Rows are known by their cells, which outlast a renumbering.
#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum RowChange {
    /// Fills some cells of a row, or empties them.
    Set {
        /// Which.
        row: Cells,
        /// What they become.
        cells: Cells,
    },
    /// Adds a row. Several that go in one place keep their order.
    Insert {
        /// The row that is to follow it; none for the end.
        before: Option<Cells>,
        /// The new row.
        cells: Cells,
    },
    /// Takes a row away.
    Remove {
        /// Which.
        row: Cells,
    },
}

/// The collation at one moment.
#[derive(Clone, Debug)]
pub struct CollationFile {
    /// Its bytes.
    pub saved: FileContents,
    /// Whether it is `issues.xlsx`, which is never rewritten.
    pub is_workbook: bool,
    /// Each issue's row number and cells, whether or not they make sense.
    pub rows: Vec<(usize, Cells)>,
    /// What they say.
    pub issues: LoadResult<Vec<IssueRow>>,
}

impl CollationFile {
    /// The one in `folder`, which need not exist.
    pub fn read(folder: &Path, settings: &Settings) -> Self {
        let log = ProblemLog::default();
        let [text, book] =
            [files::ISSUES_CSV, files::ISSUES_XLSX].map(|it| FileContents::find(folder, it, &log));
        let is_filled =
            text.bytes.as_ref().is_some_and(|it| it != templates::ISSUES_CSV.as_bytes());
        if is_filled && book.bytes.is_some() {
            log.error(&Place::file(&text.path), "", BOTH_FILES);
        } else if !is_filled && book.bytes.is_none() {
            for path in OTHER_NAMES.iter().flat_map(|name| files::named(folder, name, &log)) {
                let message = "a collation is not read under this name. Save it as issues.csv or issues.xlsx.";
                log.warn(&Place::file(&path), "", message);
            }
        }
        let is_workbook = book.bytes.is_some() && !is_filled;
        Self::parse(if is_workbook { book } else { text }, is_workbook, settings, log)
    }

    fn parse(saved: FileContents, is_workbook: bool, settings: &Settings, log: ProblemLog) -> Self {
        let file = Place::file(&saved.path);
        let lines = match is_workbook {
            true => {
                log.check(&file, "", workbook::read(saved.bytes.as_deref().unwrap_or_default()))
            }
            false => saved.text(&log).and_then(|text| delimited::parse(&text, &file, &log)),
        };
        let lines = lines.unwrap_or_default();
        let (rows, issues) =
            Sheet::new(&lines, &file, &log).map_or_else(Default::default, |sheet| {
                let rows = sheet.lines.iter().map(|line| (line.row, sheet.named_cells(line)));
                (rows.collect(), rows::read(&sheet, file.folder(), settings))
            });
        Self { saved, is_workbook, rows, issues: log.finish(issues) }
    }

    /// What `contents` would say, were they saved.
    pub fn of(contents: FileContents, settings: &Settings) -> Self {
        Self::parse(contents, false, settings, ProblemLog::default())
    }

    /// What a row would say if it were this file's only one.
    pub fn read_alone(&self, cells: &Cells, settings: &Settings) -> Result<IssueRow, Vec<Problem>> {
        let line = |cells: Vec<String>| cells.join(",") + "\n";
        let text = line(cells.keys().cloned().collect())
            + &line(cells.values().map(|it| quoted(&tidy(it), ',')).collect());
        let alone = FileContents { path: self.saved.path.clone(), bytes: Some(text.into_bytes()) };
        let row = Self::of(alone, settings).issues?.value.pop();
        row.ok_or_else(|| self.saved.refusal("that is no issue. Give it a date."))
    }

    /// The file as it would be after `changes`, unless they add to its faults. Nothing is written.
    pub fn with(
        &self,
        changes: &[RowChange],
        settings: &Settings,
    ) -> Result<FileContents, Vec<Problem>> {
        let refuse = |message| self.saved.refusal(message);
        if self.is_workbook {
            return Err(refuse(
                "a workbook is never rewritten. Carry on in CSV, or edit it yourself.",
            ));
        }
        let faults = || self.issues.clone().err().unwrap_or_default();
        let text = self.saved.text(&ProblemLog::default()).ok_or_else(faults)?;
        let mut grid = Grid::parse(&text)
            .or_else(|| self.issues.is_ok().then(|| Grid::parse(&(text + NEW_FILE)))?)
            .ok_or_else(faults)?;
        let find = |cells: &Cells| {
            let found = self.rows.iter().find(|(_, own)| own == cells).map(|(row, _)| row - 1);
            found
                .ok_or_else(|| refuse("that issue's row has changed since. Make the change again."))
        };
        // A row of totals, or a closing remark, stays last.
        let end = self.rows.last().map_or(grid.header + 1, |(row, _)| *row);
        let mut added: BTreeMap<usize, Vec<Vec<String>>> = BTreeMap::new();
        for change in changes {
            match change {
                RowChange::Set { row, cells } => {
                    let at = find(row)?;
                    let record = std::mem::take(&mut grid.records[at]);
                    grid.records[at] = grid.fill(record, cells).map_err(refuse)?;
                }
                RowChange::Insert { before, cells } => {
                    let at = before.as_ref().map_or(Ok(end), find)?;
                    added
                        .entry(at)
                        .or_default()
                        .push(grid.fill(Vec::new(), cells).map_err(refuse)?);
                }
                RowChange::Remove { row } => grid.records[find(row)?].clear(),
            }
        }
        for (at, records) in added.into_iter().rev() {
            grid.records.splice(at..at, records);
        }
        let changed = Self::of(self.saved.with_text(&grid.text()), settings);
        match changed.issues {
            Err(found) if Problem::total(&found) > Problem::total(&faults()) => Err(found),
            _ => Ok(changed.saved),
        }
    }

    /// The `issues.csv` that says what this workbook's sheet says, with all its other cells.
    pub fn as_csv(&self, settings: &Settings) -> Result<FileContents, Vec<Problem>> {
        let issues = self.issues.clone()?.value;
        let lines = workbook::read(self.saved.bytes.as_deref().unwrap_or_default())
            .map_err(|it| self.saved.refusal(&it))?;
        let width = lines.iter().map(|line| line.cells.len()).max().unwrap_or_default();
        let height = lines.last().map_or(0, |line| line.row);
        columns::check_cell_count(width.saturating_mul(height))
            .map_err(|it| self.saved.refusal(&it))?;
        let mut records = vec![vec![String::new(); width]; height];
        for Line { row, cells } in &lines {
            let slots = records[row - 1].iter_mut().zip(cells);
            slots.for_each(|(slot, cell)| *slot = quoted(&cell.text, ','));
        }
        let text = Grid { opening: String::new(), delimiter: ',', header: 0, records }.text();
        let log = ProblemLog::default();
        let path =
            FileContents::find(Place::file(&self.saved.path).folder(), files::ISSUES_CSV, &log)
                .path;
        let saved = FileContents { path, bytes: Some(format!("\u{feff}{text}").into_bytes()) };
        let copy = Self::parse(saved, false, settings, log);
        if copy.issues?.value != issues {
            return Err(self.saved.refusal("it would read differently as CSV. Edit it yourself."));
        }
        Ok(copy.saved)
    }
}

/// A delimited file, with each cell as it was typed.
struct Grid {
    /// A first line that is no row.
    opening: String,
    delimiter: char,
    header: usize,
    /// One that has no cells is left out.
    records: Vec<Vec<String>>,
}

impl Grid {
    /// None without a sound header.
    fn parse(text: &str) -> Option<Self> {
        let (delimiter, lines) = delimited::best_reading(text).ok()?;
        let header = columns::find_header(&lines).filter(columns::Header::is_whole)?;
        let mut rest = delimited::body(text);
        let opening = text[..text.len() - rest.len()].to_owned();
        let (mut records, mut record) = (Vec::new(), Vec::new());
        while !rest.is_empty() || !record.is_empty() {
            let after = delimited::next_cell(rest, delimiter).1;
            record.push(rest[..rest.len() - after.len()].to_owned());
            if !after.starts_with(delimiter) {
                records.push(std::mem::take(&mut record));
            }
            rest = after.get(1..).unwrap_or_default();
        }
        Some(Self { opening, delimiter, header: lines[header.index].row - 1, records })
    }

    /// Puts `cells` into a record, and gives the header each column that it lacks for them.
    fn fill(
        &mut self,
        mut record: Vec<String>,
        cells: &Cells,
    ) -> Result<Vec<String>, &'static str> {
        let (headings, delimiter) = (&mut self.records[self.header], self.delimiter);
        if !cells.keys().all(|name| columns::names().any(|names| names[0] == name)) {
            return Err("there is no such column. Load the page again.");
        }
        for names in columns::names() {
            let Some(text) = cells.get(names[0]).map(|text| tidy(text)) else { continue };
            let bears_name = |heading: &String| columns::bears_name(&tidy(heading), names);
            let column = match headings.iter().position(bears_name) {
                Some(column) => column,
                None if text.is_empty() => continue,
                None => {
                    headings.push(names[0].to_owned());
                    headings.len() - 1
                }
            };
            record.resize(record.len().max(headings.len()), String::new());
            record[column] = quoted(&text, delimiter);
        }
        Ok(record)
    }

    fn text(&self) -> String {
        let records = self.records.iter().filter(|record| !record.is_empty());
        let delimiter = self.delimiter.to_string();
        records.fold(self.opening.clone(), |text, record| text + &record.join(&delimiter) + "\n")
    }
}

fn quoted(text: &str, delimiter: char) -> String {
    match text.contains([delimiter, '"']) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text.to_owned(),
    }
}
