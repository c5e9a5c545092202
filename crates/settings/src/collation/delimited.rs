//! CSV, whatever parts its cells.
//!
//! CSV libraries skip empty rows, which shifts the row numbers, and let a stray quote swallow the
//! rows after it. Both matter here.

use super::{Cell, Form, Line, STRAY_QUOTE, columns, dates};
use crate::limits;
use crate::problem::{Place, ProblemLog};
use crate::value::{Parsed, tidy};

const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
const STRAY_DELIMITER: &str = "this row has more cells than the header. Put quotes around text that holds a comma, as in \"May 12, 1916\".";

/// Excel obeys and hides a first line such as `sep=;`.
pub(super) fn body(text: &str) -> &str {
    text.strip_prefix("sep=").and_then(|rest| rest.split_once('\n')).map_or(text, |(_, rest)| rest)
}

/// The delimiter that gives the best header, and the lines that it gives.
pub(super) fn best_reading(text: &str) -> Parsed<(char, Vec<Line>)> {
    let mut best = (None, DELIMITERS[0], Vec::new(), Ok(()));
    for delimiter in DELIMITERS {
        // A wrong delimiter may pass a limit that the right one keeps.
        let mut lines = Vec::new();
        let outcome = split(body(text), delimiter, &mut lines);
        let merit = columns::find_header(&lines).map(|header| header.merit);
        if merit > best.0 || (best.0.is_none() && outcome.is_err()) {
            best = (merit, delimiter, lines, outcome);
        }
    }
    best.3.map(|()| (best.1, best.2))
}

pub(super) fn parse(text: &str, file: &Place, log: &ProblemLog) -> Option<Vec<Line>> {
    let (_, lines) = log.check(file, "", best_reading(text))?;
    let header =
        columns::find_header(&lines).filter(columns::Header::is_whole).map(|header| header.index);
    for (index, line) in lines.iter().enumerate() {
        let beyond = header
            .filter(|&header| index > header)
            .and_then(|header| line.cells.get(lines[header].cells.len()..));
        if line.cells.iter().any(|cell| cell.form == Form::Faulty(STRAY_QUOTE)) {
            log.error(&file.row(line.row), "", STRAY_QUOTE);
        } else if !columns::is_remark(line)
            && beyond.is_some_and(|cells| cells.iter().any(|cell| !cell.text.is_empty()))
        {
            log.error(&file.row(line.row), "", STRAY_DELIMITER);
        }
    }
    Some(lines)
}

/// Adds to `lines` until the text ends or a limit is passed.
fn split(mut text: &str, delimiter: char, lines: &mut Vec<Line>) -> Parsed<()> {
    let mut kept = 0;
    let (mut row, mut cells) = (1, Vec::new());
    while !text.is_empty() || !cells.is_empty() {
        let (cell, rest) = next_cell(text, delimiter);
        cells.push(cell);
        columns::check_cell_count(kept + cells.len())?;
        text = rest.get(1..).unwrap_or_default();
        if !rest.starts_with(delimiter) {
            let cells = std::mem::take(&mut cells);
            if cells.iter().any(|cell| !cell.text.is_empty()) {
                kept += cells.len();
                lines.push(Line { row, cells });
                limits::at_most(lines.len(), limits::ROWS, "rows", limits::WRONG_FILE)?;
            }
            row += 1;
        }
    }
    Ok(())
}

/// A cell, and the text from the delimiter or line end after it.
pub(super) fn next_cell(text: &str, delimiter: char) -> (Cell, &str) {
    let is_padding = |c: char| c.is_whitespace() && c != delimiter && c != '\n';
    let is_end = |c: char| c == delimiter || c == '\n';
    let cell = |text: &str, form| Cell { text: tidy(text), form };
    let (plain, rest) = text.split_at(text.find(is_end).unwrap_or(text.len()));
    // `="0028"` is how exports keep Excel from dropping zeros.
    let start = text.trim_start_matches(is_padding);
    let Some(inner) = start.strip_prefix('"').or(start.strip_prefix("=\"")) else {
        return (cell(plain, Form::Text), rest);
    };
    let Some(end) = closing_quote(inner) else {
        return (cell(plain, Form::Faulty(STRAY_QUOTE)), rest);
    };
    let (quoted, after) = (&inner[..end], inner[end + 1..].trim_start_matches(is_padding));
    let is_row = |line: &str| line.contains(delimiter) && line.split(delimiter).any(dates::is_date);
    let closes_cell = after.is_empty() || after.starts_with(is_end);
    match (closes_cell, quoted.contains('\n')) {
        (true, _) if !quoted.lines().skip(1).any(is_row) => {
            (cell(&quoted.replace("\"\"", "\""), Form::Text), after)
        }
        // As in `"Extra" edition`.
        (false, false) => (cell(plain, Form::Text), rest),
        _ => (cell(plain, Form::Faulty(STRAY_QUOTE)), rest),
    }
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}
