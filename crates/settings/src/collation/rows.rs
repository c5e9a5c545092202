//! Makes issues of a sheet's rows, and holds them against each other and their titles.

use std::collections::HashMap;
use std::path::Path;

use super::columns::{Column, Sheet};
use super::date_column::DateReader;
use super::positions::{self, Layout};
use super::{IssueRow, Line, Pin, RowPresence, numbering};
use crate::problem::quoted;
use crate::title::lccn;
use crate::value::{self, Parsed, is_digits};
use crate::{Settings, TitleSettings, check_reel_number, limits};

const SECTION_WORDS: usize = 6;

pub(super) fn read(sheet: &Sheet, folder: &Path, settings: &Settings) -> Vec<IssueRow> {
    let calendar = DateReader::new(sheet, settings.date_order);
    let (mut rows, mut pages) = (Vec::new(), 0);
    for line in &sheet.lines {
        let Some(row) = read_row(sheet, line, &calendar, folder, &settings.titles) else {
            continue;
        };
        pages += row.pages + row.layout.missing.len();
        let things = "pages in the issues up to here";
        if let Err(refusal) =
            limits::at_most(pages, limits::REEL_PAGES, things, "Check the counts.")
        {
            sheet.error(line.row, Column::Pages, refusal);
            break;
        }
        rows.push(row);
    }
    check_repeats(sheet, &rows);
    check_dates(sheet, &rows, &settings.titles);
    rows
}

/// Every cell is read before a faulty row is given up, so that all its problems are told.
fn read_row(
    sheet: &Sheet,
    line: &Line,
    calendar: &DateReader,
    folder: &Path,
    titles: &[TitleSettings],
) -> Option<IssueRow> {
    let (row, has) = (line.row, |column| sheet.cell(line, column).is_some());
    if !has(Column::Date) {
        sheet.error(
            row,
            Column::Date,
            "it is empty. Give every issue its date, as in 1916-05-12, or remove the row.",
        );
    }
    let lccn = match titles {
        _ if has(Column::Lccn) => sheet.get(line, Column::Lccn, |typed| known_lccn(typed, titles)),
        [title] => Some(title.lccn.clone()),
        _ => {
            sheet.error(row, Column::Lccn, format!("it is not given, and this reel has several titles. Write one of {} in every row.", lccns(titles)));
            None
        }
    };
    // Without a known title the row is refused already, and a month alone adds no second fault.
    let title = titles.iter().find(|title| Some(&title.lccn) == lccn.as_ref());
    let is_monthly = title.is_none_or(TitleSettings::is_monthly_or_rarer);
    let date = sheet.get(line, Column::Date, |typed| calendar.date(typed, is_monthly)).flatten();
    let edition = match has(Column::Edition) {
        true => sheet.get(line, Column::Edition, edition),
        false => Some(1),
    };
    let extent = read_extent(sheet, line);
    let mut first_frame = sheet.get(line, Column::FirstFrame, pin);
    let continues_from =
        sheet.get(line, Column::ContinuesFrom, |typed| earlier_reel(typed, folder));
    let missing = sheet.get(line, Column::MissingPages, positions::missing_pages);
    let is_counted = missing.is_some() || !has(Column::MissingPages);
    let layout = Layout {
        missing: missing.unwrap_or_default(),
        numbers: sheet.get(line, Column::PageNumbers, positions::page_numbers).unwrap_or_default(),
        sections: sheet.get(line, Column::Sections, positions::sections).unwrap_or_default(),
    };
    if layout.sections.values().any(|label| label.split_whitespace().count() > SECTION_WORDS) {
        sheet.warn(row, Column::Sections, format!("the Library wants a section's label kept to about {SECTION_WORDS} words. Give only its main heading."));
    }
    let mut positions = Vec::new();
    match extent {
        Some((0, _)) => {
            if layout != Layout::default() || continues_from.is_some() {
                sheet.error(row, Column::Pages, "an issue that is not digitised has no pages to describe. Empty missing_pages, page_numbers, sections and continues_from, or give the count.");
            }
            if first_frame.take().is_some() {
                sheet.warn(row, Column::FirstFrame, "an issue without pages starts nowhere, so this pin is not used. Move it to the next issue that has pages.");
            }
        }
        Some((pages, _)) if is_counted && !has(Column::ContinuesFrom) => {
            match layout.positions(pages, 0) {
                Ok(found) => positions = found,
                Err((column, message)) => sheet.error(row, column, message),
            }
        }
        _ => {}
    }
    let edition_label = sheet.get(line, Column::EditionLabel, value::text);
    let volume = sheet.get(line, Column::Volume, numbering::volume);
    let number = sheet.get(line, Column::Number, numbering::number);
    let comment = sheet.get(line, Column::Comment, value::text);
    let mut dates_as_labeled = sheet
        .get(line, Column::DateAsLabeled, |typed| calendar.labels(typed, is_monthly))
        .unwrap_or_default();
    let (date, (pages, status)) = (date?, extent?);
    // The dictionary wants only dates that are wrong.
    dates_as_labeled.retain(|label| *label != date.to_string());
    Some(IssueRow {
        row,
        lccn: lccn?,
        date,
        edition: edition?,
        edition_label,
        volume,
        number,
        dates_as_labeled,
        status,
        comment,
        pages,
        first_frame,
        continues_from,
        positions,
        layout,
    })
}

/// `pages` and `status`, which must agree.
fn read_extent(sheet: &Sheet, line: &Line) -> Option<(usize, RowPresence)> {
    let status = sheet.get(line, Column::Status, RowPresence::parse);
    let pages = sheet.get(line, Column::Pages, |typed| value::whole(typed, 0..=limits::PAGES));
    let is_faulty = |column, is_read: bool| !is_read && sheet.cell(line, column).is_some();
    if is_faulty(Column::Status, status.is_some()) || is_faulty(Column::Pages, pages.is_some()) {
        return None;
    }
    let fault = match (pages, status) {
        (Some(pages @ 1..), None | Some(RowPresence::Present)) => {
            return Some((pages as usize, RowPresence::Present));
        }
        (Some(0), None) => {
            let message = "it is empty for an issue without pages, so \"Not digitized, publishing unknown\" is recorded. If you know more, write \"published\" or \"not published\".";
            sheet.warn(line.row, Column::Status, message);
            return Some((0, RowPresence::PublishingUnknown));
        }
        (None, None | Some(RowPresence::Present)) => {
            "it is empty. Write the number of pages delivered, or 0 for an issue that is not digitised."
        }
        (Some(0), Some(RowPresence::Present)) => {
            "it is 0, but the status is Present. Correct one of them."
        }
        (None | Some(0), Some(status)) => return Some((0, status)),
        (Some(_), Some(_)) => {
            "the status says that the issue is not digitised, yet it has pages. Write 0, or make the status Present."
        }
    };
    sheet.error(line.row, Column::Pages, fault);
    None
}

fn lccns(titles: &[TitleSettings]) -> String {
    titles.iter().map(|title| title.lccn.as_str()).collect::<Vec<_>>().join(", ")
}

fn known_lccn(typed: &str, titles: &[TitleSettings]) -> Parsed<String> {
    let lccn = lccn::normalise(typed)?;
    if titles.iter().any(|title| title.lccn == lccn) {
        return Ok(lccn);
    }
    Err(format!(
        "{lccn} is not among this reel's titles ({}). Correct it, or list every title under [[titles]] in reel.toml.",
        lccns(titles)
    ))
}

/// Two digits of a folder's name hold it.
fn edition(typed: &str) -> Parsed<u32> {
    value::whole(typed, 1..=99)
        .map_err(|cause| format!("{cause} A name such as Extra goes under edition_label."))
}

fn pin(typed: &str) -> Parsed<Pin> {
    let (frame, page) = typed.rsplit_once(':').unwrap_or((typed, "1"));
    match (frame.trim(), value::whole(page.trim(), 1..=9)) {
        (frame, Ok(page)) if !frame.is_empty() => {
            Ok(Pin { frame: value::text(frame)?, page: page as usize })
        }
        _ => Err(format!(
            "{} is not a frame. Write its file's name, as in 0004.tif, or 0004.tif:2 for its second page.",
            quoted(typed)
        )),
    }
}

fn earlier_reel(typed: &str, folder: &Path) -> Parsed<String> {
    let bare = value::without_zero_fraction(typed.trim_start_matches('\''));
    // A number format puts a barcode's digits in threes.
    let groups: Vec<_> = bare.split([',', '.', ' ']).collect();
    let is_grouped =
        groups.len() > 2 && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group));
    let number = &if is_grouped { groups.concat() } else { bare.to_owned() }[..];
    if number.to_uppercase().split_once("E+").is_some_and(|(_, power)| is_digits(power)) {
        return Err(format!(
            "the spreadsheet has rounded the reel number to {typed}. Format the column as text and type it again."
        ));
    }
    if folder.file_name().is_some_and(|own| own == number) {
        return Err(
            "this is the reel's own number. Name the reel that holds the issue's first pages."
                .into(),
        );
    }
    check_reel_number(number)?;
    let exists = |name: &str| folder.with_file_name(name).is_dir();
    match (1..=12).map(|zeros| "0".repeat(zeros) + number).find(|padded| exists(padded)) {
        Some(padded) if !exists(number) => Err(format!(
            "there is no reel {number}, but there is {padded}, and spreadsheets drop leading zeros. Format the column as text and type it again."
        )),
        _ => Ok(number.to_owned()),
    }
}

fn check_repeats(sheet: &Sheet, rows: &[IssueRow]) {
    let (mut issues, mut pins) = (HashMap::new(), HashMap::new());
    for issue in rows {
        if let Some(first) = issues.insert((&issue.lccn, issue.date, issue.edition), issue.row) {
            let message = format!(
                "row {first} is also edition {} of {}. Correct the date, number the day's editions under `edition`, or exclude a second filming in corrections.toml and remove its row.",
                issue.edition, issue.date
            );
            sheet.error(issue.row, Column::Date, message);
        }
        if let Some((pin, first)) =
            issue.first_frame.as_ref().and_then(|pin| Some((pin, pins.insert(pin, issue.row)?)))
        {
            let message = format!(
                "row {first} also starts at {pin}. Correct one of them; a frame's second page is {}:2.",
                pin.frame
            );
            sheet.error(issue.row, Column::FirstFrame, message);
        }
    }
}

fn check_dates(sheet: &Sheet, rows: &[IssueRow], titles: &[TitleSettings]) {
    let mut latest = HashMap::new();
    for issue in rows {
        let IssueRow { row, date, .. } = *issue;
        if let Some((before, earlier_row)) =
            latest.insert(&issue.lccn, (date, row)).filter(|(before, _)| *before > date)
        {
            sheet.warn(row, Column::Date, format!("{date} comes after {before} in row {earlier_row}. Check both; if the film has them in this order, they are right."));
        }
        let usual = titles
            .iter()
            .find(|title| title.lccn == issue.lccn)
            // The first of a month may only stand for the month.
            .filter(|title| !(title.is_monthly_or_rarer() && date.day() == 1))
            .map_or(&[][..], |title| &title.published_on);
        if !usual.is_empty() && !usual.contains(&date.weekday()) {
            sheet.warn(row, Column::Date, format!("{date} was a {:?}, which is not in title.published_on. Check it against the page.", date.weekday()));
        }
    }
    if let Some(issue) = rows.iter().find(|issue| issue.date.year() >= 2000) {
        let message = format!(
            "{} is late for a filmed newspaper, and spreadsheets turn the year 16 into 2016. Check the century in every row.",
            issue.date
        );
        sheet.warn(issue.row, Column::Date, message);
    }
}
