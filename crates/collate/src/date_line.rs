//! Finds a date in a row, and keeps every value that each of its parts may have had.
//!
//! Scores, here and in the rest of the proposal, are natural logarithms of odds.

use std::ops::{Range, RangeInclusive};

use jiff::civil::Date;

use crate::rows::Token;
use crate::spelling::distance;
use crate::vocabulary::{Names, Vocabulary};

const YEARS: RangeInclusive<usize> = 1690..=2030;
/// One part alone scores less than this.
const LEAST_SCORE: f32 = 8.5;
/// What `MAY` scores.
const CLEAN_SHORT_NAME: f32 = 6.0;
const CLEAN_DAY: f32 = 6.0;
const CLEAN_YEAR: f32 = 7.0;
/// What one wrong digit costs.
const DIGIT_SLIP: f32 = 4.0;
const ORDINAL_ENDINGS: [&[u8]; 9] =
    [b"STEN", b"TEN", b"TH", b"ST", b"ND", b"RD", b"GO", b"ER", b"DE"];

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Weekday,
    Month,
    Day,
    Year,
}

/// The values that a part may have, with their scores. Weekdays count from 0, for Monday.
pub(crate) type Values = Vec<(usize, f32)>;

#[derive(Clone, Default)]
pub(crate) struct DateLine {
    parts: [Values; 4],
    /// Of its best values, less what their spacing costs.
    pub(crate) score: f32,
    /// Its tokens in the row.
    pub(crate) span: Range<usize>,
}

struct Hit {
    part: Part,
    span: Range<usize>,
    values: Values,
    score: f32,
}

impl Part {
    pub(crate) const ALL: [Self; 4] = [Self::Weekday, Self::Month, Self::Day, Self::Year];

    pub(crate) fn of(self, date: Date) -> usize {
        match self {
            Self::Weekday => date.weekday().to_monday_zero_offset() as usize,
            Self::Month => date.month() as usize,
            Self::Day => date.day() as usize,
            Self::Year => date.year() as usize,
        }
    }
}

impl DateLine {
    /// The best date among `tokens`, leaving out those that `is_taken`.
    pub(crate) fn find(
        tokens: &[Token],
        is_taken: impl Fn(usize) -> bool,
        known: &Vocabulary,
    ) -> Option<Self> {
        use Part::{Day, Month, Weekday, Year};
        let mut hits = Vec::new();
        for span in (0..tokens.len()).flat_map(|start| [start..start + 1, start..start + 2]) {
            let Some(pieces) = tokens.get(span.clone()) else { continue };
            if span.clone().any(&is_taken) || pieces.iter().any(|piece| piece.in_prose) {
                continue;
            }
            let letters: Vec<u8> =
                pieces.iter().flat_map(|it| it.letters.iter().copied()).collect();
            for part in Part::ALL {
                let values = values(part, &letters, known);
                if let Some(best) = values.iter().map(|it| it.1).reduce(f32::max) {
                    let score = best - 0.2 * (pieces.len() - 1) as f32;
                    hits.push(Hit { part, span: span.clone(), values, score });
                }
            }
        }
        let orders = [[Weekday, Month, Day, Year], [Weekday, Day, Month, Year]];
        let lines = orders.iter().map(|order| Self::default().extended(order, &hits, 0));
        lines.reduce(Self::better).filter(Self::is_date)
    }

    /// Any weekday with any small figure after it is not enough.
    fn is_date(&self) -> bool {
        let has = |part| !self.values(part).is_empty();
        self.score >= LEAST_SCORE && (has(Part::Month) || has(Part::Year))
    }

    fn better(self, other: Self) -> Self {
        if other.score > self.score { other } else { self }
    }

    /// The best way to go on with the parts in `order`, after `lost` parts that were not found.
    fn extended(self, order: &[Part], hits: &[Hit], lost: usize) -> Self {
        let Some((&part, rest)) = order.split_first() else { return self };
        let mut best = self.clone().extended(rest, hits, lost + 1);
        // Words such as `morning` and `de` stand between the parts.
        let room = 2 + lost;
        for hit in hits.iter().filter(|hit| hit.part == part) {
            let between = if self.span.is_empty() {
                Some(0)
            } else {
                hit.span.start.checked_sub(self.span.end)
            };
            let Some(between) = between.filter(|&between| between <= room) else { continue };
            let mut line = self.clone();
            line.parts[part as usize].clone_from(&hit.values);
            line.score += hit.score - 0.6 * between as f32;
            line.span =
                if self.span.is_empty() { hit.span.start } else { self.span.start }..hit.span.end;
            best = best.better(line.extended(rest, hits, 0));
        }
        best
    }

    pub(crate) fn values(&self, part: Part) -> &Values {
        &self.parts[part as usize]
    }

    /// The likeliest value of a part, if one stands out.
    pub(crate) fn value(&self, part: Part) -> Option<usize> {
        let values = self.values(part);
        let &(value, best) = values.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        values.iter().all(|it| it.0 == value || it.1 < best - 1.0).then_some(value)
    }

    /// Whether a part was read as that of `date`; none if it was not read.
    pub(crate) fn agrees(&self, part: Part, date: Date) -> Option<bool> {
        Some(self.value(part)? == part.of(date))
    }

    /// The date as it was read, if all of it was.
    pub(crate) fn date(&self) -> Option<Date> {
        let [year, month, day] = [Part::Year, Part::Month, Part::Day].map(|part| self.value(part));
        Date::new(year? as i16, month? as i8, day? as i8).ok()
    }

    /// Whether its month, day and year were each read without a slip.
    pub(crate) fn is_clean(&self) -> bool {
        let clean =
            [(Part::Month, CLEAN_SHORT_NAME), (Part::Day, CLEAN_DAY), (Part::Year, CLEAN_YEAR)];
        clean.iter().all(|&(part, score)| self.values(part).iter().any(|it| it.1 >= score))
    }

    pub(crate) fn support(&self, part: Part, value: usize) -> f32 {
        self.values(part).iter().find(|it| it.0 == value).map_or(0.0, |it| it.1)
    }
}

fn values(part: Part, letters: &[u8], known: &Vocabulary) -> Values {
    let digits = letters.iter().filter(|it| it.is_ascii_digit()).count();
    match part {
        Part::Weekday => named(&known.weekdays, letters, 0),
        Part::Month => named(&known.months, letters, 1),
        Part::Day => {
            let bare = ORDINAL_ENDINGS.iter().find_map(|ending| letters.strip_suffix(*ending));
            let bare = bare
                .or(letters.strip_suffix(b"D").filter(|it| matches!(it.last(), Some(b'2' | b'3'))));
            let bare = bare.filter(|_| digits > 0).unwrap_or(letters);
            if !(1..=2).contains(&bare.len()) {
                return Values::new();
            }
            let days = numbered(1..=31, bare.strip_prefix(b"0").unwrap_or(bare), CLEAN_DAY);
            // Letters alone pass for a day only if each has a digit's shape.
            let is_day = digits > 0
                || days.iter().any(|it| it.1 > CLEAN_DAY - 0.31 * DIGIT_SLIP * bare.len() as f32);
            if is_day { days } else { Values::new() }
        }
        Part::Year if digits >= 2 && (3..=5).contains(&letters.len()) => {
            numbered(YEARS, letters, CLEAN_YEAR)
        }
        Part::Year => Values::new(),
    }
}

fn named(names: &Names, letters: &[u8], first: usize) -> Values {
    let mut values = Values::new();
    for (value, length, slips) in names.near(letters, 0.4) {
        // A short name is more easily met by chance.
        let score = (3.0 + length).min(7.5) - slips * if length > 6.0 { 2.0 } else { 3.0 };
        match values.iter_mut().find(|it| it.0 == value + first) {
            Some(known) => known.1 = known.1.max(score),
            None => values.push((value + first, score)),
        }
    }
    values
}

fn numbered(range: RangeInclusive<usize>, letters: &[u8], clean: f32) -> Values {
    let score = |value: usize| clean - DIGIT_SLIP * distance(letters, value.to_string().as_bytes());
    range.map(|value| (value, score(value))).filter(|it| it.1 > 0.5).collect()
}
