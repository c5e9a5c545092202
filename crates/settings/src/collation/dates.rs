//! Dates as people and spreadsheets write them. What can be read in two ways is never guessed.

use std::cell::Cell;
use std::collections::BTreeMap;

use jiff::civil::{Date, Weekday};

use super::columns::{Column, Sheet};
use super::{Form, Line};
use crate::DateOrder;
use crate::problem::quoted;
use crate::title::weekday;
use crate::value::{Parsed, is_digits, without_zero_fraction};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const SET_ORDER: &str = "Set collation.date_order to \"month-first\" or \"day-first\", or write the dates as in 1916-05-12.";

/// A date whose parts are told apart, though a misprint such as 30 February is not in the calendar.
#[derive(Clone, Copy, PartialEq)]
struct Parts {
    year: i16,
    month: i8,
    day: i8,
}

impl Parts {
    fn swapped(self) -> Self {
        Self { month: self.day, day: self.month, ..self }
    }

    fn is_printable(self) -> bool {
        (1..=12).contains(&self.month) && (1..=31).contains(&self.day)
    }

    fn date(self) -> Option<Date> {
        Date::new(self.year, self.month, self.day).ok()
    }
}

struct Written {
    /// As if the month came first, where the form leaves that open.
    parts: Parts,
    /// What parts the numbers of such a form: the `/` of `5/12/1916`.
    open: Option<char>,
    weekday: Option<Weekday>,
}

impl Written {
    /// The only order in which an open form is a date.
    fn proves(&self) -> Option<DateOrder> {
        match (self.open?, self.parts.is_printable(), self.parts.swapped().is_printable()) {
            (_, true, false) => Some(DateOrder::MonthFirst),
            (_, false, true) => Some(DateOrder::DayFirst),
            _ => None,
        }
    }
}

pub(super) fn month(word: &str) -> Option<i8> {
    let word = word.to_lowercase();
    MONTHS
        .iter()
        .position(|name| word.len() >= 3 && name.starts_with(&word))
        .map(|index| index as i8 + 1)
}

pub(super) fn is_date(text: &str) -> bool {
    text.len() < 64
        && parse(text.trim())
            .is_ok_and(|written| written.parts.is_printable() || written.proves().is_some())
}

/// Drops the midnight that exports add. Any other time may have crossed a day with its time zone.
fn without_midnight(text: &str) -> &str {
    let Some((before, after)) = text.split_once(':') else { return text };
    let date = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let zone = after.trim_start_matches(['0', ':', '.']).trim();
    let is_zone = matches!(zone, "" | "z" | "utc" | "am") || zone.starts_with(['+', '-']);
    match &before[date.len()..] {
        "0" | "00" if is_zone => date.trim_end_matches([' ', 't']),
        "12" if zone == "am" => date.trim_end(),
        _ => text,
    }
}

fn parse(typed: &str) -> Parsed<Written> {
    let lower = typed.to_lowercase();
    let text = without_zero_fraction(without_midnight(lower.trim_start_matches('\'')));
    let unreadable =
        || format!("{} is not a date. Write it as in 1916-05-12 or May 12, 1916.", quoted(typed));
    let (mut numbers, mut months, mut day_name) = (Vec::new(), Vec::new(), None);
    for word in words(text) {
        match (is_digits(word), month(word), weekday(word)) {
            (true, ..) => numbers.push(word),
            (_, Some(month), _) => months.push(month),
            (_, _, Some(day)) if day_name.is_none() => day_name = Some(day),
            _ if matches!(word, "st" | "nd" | "rd" | "th" | "d" | "of" | "the") => {}
            _ => return Err(unreadable()),
        }
    }
    let small = |digits: &str| digits.parse::<i8>().ok().filter(|_| digits.len() <= 2);
    let separator = || {
        text.trim_start_matches(|c: char| !c.is_ascii_digit()).chars().find(|c| !c.is_ascii_digit())
    };
    let (year, month, day, open) = match (&numbers[..], &months[..]) {
        (&[all], []) if all.len() == 8 => (&all[..4], small(&all[4..6]), small(&all[6..]), None),
        (&[year, month, day], []) if year.len() == 4 => (year, small(month), small(day), None),
        (&[first, second, year], []) => (year, small(first), small(second), separator()),
        (&[year, day], &[month]) if year.len() == 4 => (year, Some(month), small(day), None),
        (&[day, year], &[month]) => (year, Some(month), small(day), None),
        ([_], []) => {
            return Err(format!(
                "{} is a number, not a date. Format the column as dates, or write it as in 1916-05-12.",
                quoted(typed)
            ));
        }
        _ => return Err(unreadable()),
    };
    if year.len() == 2 {
        return Err(format!(
            "{} does not give the century. Write the year in full, as in 1916-05-12.",
            quoted(typed)
        ));
    }
    match (year.parse(), month, day) {
        (Ok(year @ 1000..=2999), Some(month), Some(day)) => {
            Ok(Written { parts: Parts { year, month, day }, open, weekday: day_name })
        }
        _ => Err(unreadable()),
    }
}

/// Runs of digits and of letters. Any other mark, such as the `?` of a doubt, is a word too.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start_matches([' ', ',', '.', '/', '-', '‐', '‑', '–', '−']);
        let first = text.chars().next()?;
        let ends =
            |c: char| if first.is_ascii_digit() { !c.is_ascii_digit() } else { !c.is_alphabetic() };
        let (word, rest) =
            text.split_at(text.find(ends).unwrap_or(text.len()).max(first.len_utf8()));
        text = rest;
        Some(word)
    })
}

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
    pub(super) fn date(&self, typed: &str) -> Parsed<Option<Date>> {
        let written = parse(typed)?;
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
    pub(super) fn labels(&self, typed: &str) -> Parsed<Vec<String>> {
        let mut labels = Vec::new();
        for typed in typed.split(['|', ';']).map(str::trim).filter(|typed| !typed.is_empty()) {
            let Some(parts @ Parts { year, month, day }) = self.parts(typed, &parse(typed)?)?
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
