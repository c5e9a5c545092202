//! Dates as people and spreadsheets write them. What can be read in two ways is never guessed.

use jiff::civil::{Date, Weekday};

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

/// A date whose parts are told apart, though a misprint such as 30 February is not in the calendar.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parts {
    pub(super) year: i16,
    pub(super) month: i8,
    pub(super) day: i8,
}

impl Parts {
    pub(super) fn swapped(self) -> Self {
        Self { month: self.day, day: self.month, ..self }
    }

    pub(super) fn is_printable(self) -> bool {
        (1..=12).contains(&self.month) && (1..=31).contains(&self.day)
    }

    pub(super) fn date(self) -> Option<Date> {
        Date::new(self.year, self.month, self.day).ok()
    }
}

pub(super) struct Written {
    /// As if the month came first, where the form leaves that open.
    pub(super) parts: Parts,
    /// What parts the numbers of such a form: the `/` of `5/12/1916`.
    pub(super) open: Option<char>,
    pub(super) weekday: Option<Weekday>,
    /// Whether it names no day, so that `parts` has the first.
    is_month_alone: bool,
}

impl Written {
    /// The only order in which an open form is a date.
    pub(super) fn proves(&self) -> Option<DateOrder> {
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
        && parse(text.trim()).is_ok_and(|written| {
            !written.is_month_alone && (written.parts.is_printable() || written.proves().is_some())
        })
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

pub(super) fn parse(typed: &str) -> Parsed<Written> {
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
    let month_alone = match (&numbers[..], &months[..]) {
        (&[year], &[month]) => Some((year, Some(month))),
        (&[year, month] | &[month, year], []) if year.len() == 4 => Some((year, small(month))),
        _ => None,
    };
    let month_alone = month_alone.filter(|(year, _)| year.len() == 4 && day_name.is_none());
    let (year, month, day, open) = match (&numbers[..], &months[..]) {
        _ if let Some((year, month)) = month_alone => (year, month, Some(1), None),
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
            let (parts, is_month_alone) = (Parts { year, month, day }, month_alone.is_some());
            Ok(Written { parts, open, weekday: day_name, is_month_alone })
        }
        _ => Err(unreadable()),
    }
}

/// A month alone means its first day, but only for a title that came out monthly or more rarely.
pub(super) fn parse_for(typed: &str, is_monthly: bool) -> Parsed<Written> {
    let written = parse(typed)?;
    if written.is_month_alone && !is_monthly && written.parts.is_printable() {
        return Err(format!(
            "{} gives no day. Write it as in 1916-05-12, or set title.frequency to \"Monthly\" if the issues are dated by month.",
            quoted(typed)
        ));
    }
    Ok(written)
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
