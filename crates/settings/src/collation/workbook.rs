//! `issues.xlsx`.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, DataType, ExcelDateTime, Reader, SheetType, Xlsx};

use super::{Cell, Form, Line, columns};
use crate::limits;
use crate::value::{Parsed, tidy};

const MAX_COLUMNS: usize = 256;

pub(super) fn read(bytes: &[u8]) -> Parsed<Vec<Line>> {
    check_unpacked_size(bytes)?;
    // The library indexes by numbers that it finds in the file.
    let sheets = std::panic::catch_unwind(|| read_sheets(bytes))
        .map_err(|_| unreadable("it is damaged"))??;
    let (mut fit, unfit): (Vec<_>, Vec<_>) = sheets.into_iter().partition(|(_, lines)| {
        columns::find_header(lines)
            .is_some_and(|header| header.is_whole() && header.index + 1 < lines.len())
    });
    if fit.iter().any(|(name, _)| name.eq_ignore_ascii_case("issues")) {
        fit.retain(|(name, _)| name.eq_ignore_ascii_case("issues"));
    }
    if let [(first, _), (second, _), ..] = fit.as_slice() {
        return Err(format!(
            "the sheets \"{first}\" and \"{second}\" both hold a collation. Name this reel's sheet \"issues\"."
        ));
    }
    let likeliest = || {
        unfit.into_iter().max_by_key(|(_, lines)| {
            (columns::find_header(lines).map(|header| header.merit), lines.len())
        })
    };
    Ok(fit.pop().or_else(likeliest).map(|(_, lines)| lines).unwrap_or_default())
}

fn unreadable(cause: impl std::fmt::Display) -> String {
    format!(
        "this is not a workbook that can be read ({cause}). Save it again as .xlsx, without a password, or as issues.csv."
    )
}

/// The library holds whole whatever it unpacks, and the sizes that the file states may be false.
/// Damage is left for the library to find, since it may lie in a part that is never read.
fn check_unpacked_size(bytes: &[u8]) -> Parsed<()> {
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return Ok(()) };
    let mut room = (limits::WORKBOOK_MB << 20) + 1;
    for index in 0..archive.len() {
        let Ok(part) = archive.by_index(index) else { continue };
        let mut part = part.take(room);
        _ = io::copy(&mut part, &mut io::sink());
        room = part.limit();
    }
    match room {
        0 => Err(format!(
            "unpacked, it is over {} MB, which is the limit. Copy the issues into a new workbook, or save them as issues.csv.",
            limits::WORKBOOK_MB
        )),
        _ => Ok(()),
    }
}

fn read_sheets(bytes: &[u8]) -> Parsed<Vec<(String, Vec<Line>)>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let by_excel = workbook
        .workbook_properties()
        .is_ok_and(|properties| properties.application.is_some_and(|name| name.contains("Excel")));
    let epoch = Epoch { by_excel, from_1904: workbook.has_1904_epoch() };
    let worksheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let (mut sheets, mut cell_count, mut text_bytes) = (Vec::new(), 0, 0);
    for name in worksheets.map(|sheet| sheet.name.clone()).collect::<Vec<_>>() {
        // Cell by cell, since one stray cell in a far corner would make a whole range huge.
        let mut rows = BTreeMap::<u32, Vec<Cell>>::new();
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(unreadable)?;
        while let Some(found) = reader.next_cell().map_err(unreadable)? {
            // One stored text may fill any number of cells.
            let text = found.get_value().get_string().unwrap_or_default();
            text_bytes += text.len();
            columns::check_cell_length(text.chars().count())?;
            let most_bytes = (limits::WORKBOOK_MB << 20) as usize;
            limits::at_most(text_bytes, most_bytes, "bytes of text", limits::WRONG_FILE)?;
            let ((row, column), cell) = (found.get_position(), cell(found.get_value(), epoch));
            if !cell.text.is_empty() && (column as usize) < MAX_COLUMNS {
                let cells = rows.entry(row).or_default();
                cell_count += (column as usize + 1).saturating_sub(cells.len());
                columns::check_cell_count(cell_count)?;
                cells.resize(cells.len().max(column as usize + 1), Cell::default());
                cells[column as usize] = cell;
            }
        }
        drop(reader);
        sheets.push((
            name,
            rows.into_iter().map(|(row, cells)| Line { row: row as usize + 1, cells }).collect(),
        ));
    }
    Ok(sheets)
}

#[derive(Clone, Copy)]
struct Epoch {
    by_excel: bool,
    from_1904: bool,
}

fn cell(value: &DataRef, epoch: Epoch) -> Cell {
    let (text, form) = match value {
        DataRef::Empty => (String::new(), Form::Text),
        DataRef::String(text) | DataRef::DurationIso(text) => (tidy(text), Form::Text),
        DataRef::SharedString(text) => (tidy(text), Form::Text),
        DataRef::Int(number) => (number.to_string(), Form::Text),
        DataRef::Float(number) => (number.to_string(), Form::Text),
        DataRef::Bool(value) => (value.to_string(), Form::Text),
        DataRef::DateTimeIso(text) => (text.chars().take(10).collect(), Form::Date),
        DataRef::DateTime(moment) => date(moment, epoch),
        DataRef::Error(error) => (
            error.to_string(),
            Form::Faulty("the cell's formula has failed. Type the value itself."),
        ),
    };
    Cell { text, form }
}

fn date(moment: &ExcelDateTime, epoch: Epoch) -> (String, Form) {
    // Excel counts a 29 February 1900 that never was, so before March 1900 it is a day apart from other programs.
    let first_sure_day = match epoch {
        Epoch { from_1904: true, .. } => 0.0,
        Epoch { by_excel: true, .. } => 1.0,
        Epoch { .. } => 61.0,
    };
    if moment.is_duration() || !(first_sure_day..1e6).contains(&moment.as_f64()) {
        let fault = "the cell holds a time, or a date so early that spreadsheets disagree about it. Format the column as text and type it again.";
        return (moment.as_f64().to_string(), Form::Faulty(fault));
    }
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    (format!("{year:04}-{month:02}-{day:02}"), Form::Date)
}
