//! The collation: one row an issue, in film order.

mod columns;
mod date_column;
mod dates;
mod delimited;
mod file;
mod numbering;
mod positions;
mod rows;
mod workbook;

use std::fmt;
use std::path::{Path, PathBuf};

use jiff::civil::Date;

pub use file::{Cells, CollationFile, RowChange};
pub use numbering::volume as normal_volume;
pub use positions::{Position, RowPresence, layout_cells};

use crate::Settings;
use crate::problem::{LoadResult, Loaded};

const STRAY_QUOTE: &str =
    "a quote mark opens here and takes in the rows below. Remove it, or close it in this row.";

/// A reel's issues.
#[derive(Clone, Debug, PartialEq)]
pub struct Collation {
    /// The file that was read.
    pub path: PathBuf,
    /// In film order; never empty.
    pub rows: Vec<IssueRow>,
}

/// One edition of one day.
#[derive(Clone, Debug, PartialEq)]
pub struct IssueRow {
    /// As the operator's spreadsheet numbers it.
    pub row: usize,
    /// That of one of the settings' titles.
    pub lccn: String,
    /// The day it really came out.
    pub date: Date,
    /// Its order among the day's editions, from 1.
    pub edition: u32,
    /// As printed.
    pub edition_label: Option<String>,
    /// Normalised.
    pub volume: Option<String>,
    /// Normalised.
    pub number: Option<String>,
    /// Misprinted dates, as `YYYY-MM-DD`. They need not be in the calendar.
    pub dates_as_labeled: Vec<String>,
    /// Whether it was digitised.
    pub status: RowPresence,
    /// What else is known of that.
    pub comment: Option<String>,
    /// Page images delivered from this reel.
    pub pages: usize,
    /// Where it starts.
    pub first_frame: Option<Pin>,
    /// The reel that holds its first pages.
    pub continues_from: Option<String>,
    /// In order, missing pages included. Empty if it is not digitised or continues another reel.
    pub positions: Vec<Position>,
    layout: positions::Layout,
}

impl IssueRow {
    /// Each missing page's position in the whole issue, from 1, and its comment.
    pub fn missing_pages(&self) -> impl Iterator<Item = (usize, Option<&str>)> {
        self.layout.missing.iter().map(|(position, (_, comment))| (*position, comment.as_deref()))
    }

    /// This reel's share of the issue, when other reels hold its first `earlier` positions.
    pub fn positions_after(&self, earlier: usize) -> Result<Vec<Position>, String> {
        let positions = self.layout.positions(self.pages, earlier);
        positions.map_err(|(column, message)| format!("{}: {message}", column.name()))
    }
}

/// The page at which an issue starts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pin {
    /// The frame's name.
    pub frame: String,
    /// From 1, in reading order.
    pub page: usize,
}

impl fmt::Display for Pin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.page {
            1 => write!(formatter, "{}", self.frame),
            page => write!(formatter, "{}:{page}", self.frame),
        }
    }
}

/// A row of a sheet, before its columns are known.
struct Line {
    row: usize,
    cells: Vec<Cell>,
}

#[derive(Clone, Default)]
struct Cell {
    text: String,
    form: Form,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Form {
    #[default]
    Text,
    /// A workbook's own date, whose text is `YYYY-MM-DD`.
    Date,
    /// Why it cannot be trusted, and what to do.
    Faulty(&'static str),
}

/// The collation in `folder`. None without a file, or while it has no rows.
pub fn load_collation(folder: &Path, settings: &Settings) -> LoadResult<Option<Collation>> {
    let CollationFile { saved, issues, .. } = CollationFile::read(folder, settings);
    let Loaded { value: rows, warnings } = issues?;
    let value = (!rows.is_empty()).then_some(Collation { path: saved.path, rows });
    Ok(Loaded { value, warnings })
}
