//! A sheet's dates as a whole, since one row can show how another is meant.

use std::cell::Cell;
use std::collections::BTreeMap;

use jiff::civil::Date;

use super::columns::{Column, Sheet};
use super::dates::{Parts, Written, parse, parse_for};
use super::{Form, Line};
use crate::DateOrder;
use crate::problem::quoted;
use crate::value::Parsed;

const SET_ORDER: &str = "Set collation.date_order to \"month-first\" or \"day-first\", or write the dates as in 1916-05-12.";

/// How a sheet's open dates are read.
pub(super) struct DateReader {
    set: DateOrder,
    /// For each separator, the first rows that prove month-first and day-first. `12.5.1916` is
    /// another person's habit than `5/13/1916`, so neither proves anything about the other.
    proofs: BTreeMap<char, (Option<usize>, Option<usize>)>,
    /// An open order has one remedy, so it is told for the first such row only.
    told: Cell<bool>,
}

impl DateReader {
    pub(super) fn new(sheet: &Sheet, set: DateOrder) -> Self {
        let mut proofs = BTreeMap::<_, (Option<usize>, Option<usize>)>::new();
        let mut dated = Vec::new();
        for line in &sheet.lines {
            let Some(cell) = sheet.cell(line, Column::Date) else { continue };
            let Ok(written) = parse(&cell.text) else { continue };
            if let (Some(separator), Some(order)) = (written.open, written.proves()) {
                let (month_first, day_first) = proofs.entry(separator).or_default();
                if order == DateOrder::MonthFirst { month_first } else { day_first }
                    .get_or_insert(line.row);
            }
            dated.push((*line, cell.form, written));
        }
        check_swapped_cells(sheet, &dated);
        Self { set, proofs, told: Cell::new(false) }
    }

    fn tell_once(&self, message: String) -> Parsed<Option<Parts>> {
        if self.told.replace(true) { Ok(None) } else { Err(message) }
    }

    /// None if the order is open, and that is told already.
    fn parts(&self, typed: &str, written: &Written) -> Parsed<Option<Parts>> {
        let (parts, Some(separator)) = (written.parts, written.open) else {
            return Ok(Some(written.parts));
        };
        let proofs = self.proofs.get(&separator).copied().unwrap_or_default();
        let order = match (self.set, proofs, written.proves()) {
            _ if parts == parts.swapped()
                || !(parts.is_printable() || parts.swapped().is_printable()) =>
            {
                return Ok(Some(parts));
            }
            (DateOrder::Auto, (Some(month_first), Some(day_first)), _) => {
                return self.tell_once(format!("{} cannot be trusted, since row {month_first} has the month first and row {day_first} the day. Correct the one that is wrong. {SET_ORDER}",
                    quoted(typed)
                ));
            }
            (DateOrder::Auto, _, Some(order)) => order,
            (DateOrder::Auto, (Some(_), None), None) => DateOrder::MonthFirst,
            (DateOrder::Auto, (None, Some(_)), None) => DateOrder::DayFirst,
            (DateOrder::Auto, (None, None), None) => {
                let spelt = |parts: Parts| {
                    parts.date().map(|date| date.strftime("%B %-d").to_string()).unwrap_or_default()
                };
                return self.tell_once(format!(
                    "{} may be {} or {}, and no other row settles it. {SET_ORDER}",
                    quoted(typed),
                    spelt(parts),
                    spelt(parts.swapped())
                ));
            }
            (set, _, Some(order)) if set != order => {
                return Err(format!(
                    "{} is not in the order that collation.date_order gives. Correct the date or the setting.",
                    quoted(typed)
                ));
            }
            (set, ..) => set,
        };
        Ok(Some(if order == DateOrder::DayFirst { parts.swapped() } else { parts }))
    }

    /// None as for `parts`.
    pub(super) fn date(&self, typed: &str, is_monthly: bool) -> Parsed<Option<Date>> {
        let written = parse_for(typed, is_monthly)?;
        let Some(parts) = self.parts(typed, &written)? else { return Ok(None) };
        let date = parts.date().ok_or_else(|| format!("{} is not in the calendar. Write the true date here, and a misprint under date_as_labeled.", quoted(typed)))?;
        if !(1600..2100).contains(&date.year()) {
            return Err(format!(
                "{} is in the year {}. Correct the year.",
                quoted(typed),
                date.year()
            ));
        }
        match written.weekday {
            Some(named) if named != date.weekday() => Err(format!(
                "{} was a {:?}. Correct the date or the weekday.",
                quoted(typed),
                date.weekday()
            )),
            _ => Ok(Some(date)),
        }
    }

    /// Misprinted dates, as `YYYY-MM-DD`.
    pub(super) fn labels(&self, typed: &str, is_monthly: bool) -> Parsed<Vec<String>> {
        let mut labels = Vec::new();
        for typed in typed.split(['|', ';']).map(str::trim).filter(|typed| !typed.is_empty()) {
            let Some(parts @ Parts { year, month, day }) =
                self.parts(typed, &parse_for(typed, is_monthly)?)?
            else {
                continue;
            };
            if !parts.is_printable() {
                return Err(format!(
                    "{} has no such month or day. Describe the misprint under comment instead.",
                    quoted(typed)
                ));
            }
            labels.push(format!("{year:04}-{month:02}-{day:02}"));
        }
        Ok(labels)
    }
}

/// Excel reads what is typed in its own order. If the typist's differs, `12/5/1916` becomes the
/// wrong date unseen, and the only trace is that `13/5/1916` stays text.
fn check_swapped_cells(sheet: &Sheet, dated: &[(&Line, Form, Written)]) {
    let converted = || dated.iter().filter(|(_, form, _)| *form == Form::Date);
    let refused = dated
        .iter()
        .find(|(_, _, written)| written.proves().is_some() && written.parts.year >= 1900);
    let swappable = converted().find(|(.., written)| written.parts != written.parts.swapped());
    if let (Some((text, ..)), Some((line, ..))) = (refused, swappable)
        && converted().all(|(.., written)| written.parts.day <= 12)
    {
        let message = format!(
            "the spreadsheet took this for a date but left row {} as text, so it has probably swapped day and month. Type the dates again as in 1916-05-12.",
            text.row
        );
        sheet.error(line.row, Column::Date, message);
    }
}
