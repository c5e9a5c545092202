//! Reads volume, issue and page numbers, and holds the first two against the neighbours'.

use std::ops::Range;

use crate::rows::{Row, Token};
use crate::spelling::digits;
use crate::vocabulary::Vocabulary;

/// A number, and the tokens that it and its caption take.
pub(crate) type Found = (u32, Range<usize>);

/// `VOL. XII`, `SIXTEENTH YEAR` or `4. Jahrgang`.
pub(crate) fn volume(tokens: &[Token], known: &Vocabulary) -> Option<Found> {
    let after = |at: usize| {
        known.volume.find(&tokens[at].letters).filter(|_| !is_before_day(&tokens[at..], known))?;
        let letters = &tokens.get(at + 1)?.letters;
        // A numeral's I is often read as 1, and as l, which no capital tells from fifty.
        let is_roman = letters.iter().any(|it| b"XV".contains(it));
        let printed = tokens[at + 1].word.text.replace(['l', '1', '|', '!'], "I").to_uppercase();
        let numeral = printed
            .split(|c: char| !c.is_alphabetic())
            .find(|it| it.len() == letters.len() && *it != "VOL");
        let value = digits(letters).filter(|_| !is_roman).or_else(|| spelt(numeral?.as_bytes()))?;
        Some((value, at..at + 2))
    };
    let before = |at: usize| {
        known.year.find(&tokens[at].letters)?;
        let last = &tokens.get(at.checked_sub(1)?)?.letters;
        let both = at.checked_sub(2).and_then(|first| {
            Some((spelt(&[&tokens[first].letters[..], last].join(&b' '))?, first..at + 1))
        });
        let ordinal = known.ordinals.find(last).map(|index| index as u32 + 1);
        let figure = last.iter().take_while(|it| it.is_ascii_digit()).count();
        // `$2 A YEAR` and `ONE YEAR` are prices.
        let is_ordinal = [b"TH", b"ST", b"ND", b"RD"].iter().any(|it| last.ends_with(*it));
        let one = ordinal.or_else(|| digits(&last[..figure])).or_else(|| spelt(last));
        let found = both.or(one.map(|value| (value, at - 1..at + 1)));
        found.filter(|_| is_ordinal || !tokens[at].letters.starts_with(b"YE"))
    };
    (0..tokens.len())
        .filter_map(|at| before(at).or_else(|| after(at)))
        .find(|it| (1..400).contains(&it.0))
}

/// Whether the figure after a caption stands nearer to a month, as in `Jahrgang.   1. Juni`.
fn is_before_day(tokens: &[Token], known: &Vocabulary) -> bool {
    let [caption, figure, month, ..] = tokens else { return false };
    let gap =
        |one: &Token, next: &Token| next.word.bounds.x.saturating_sub(one.word.bounds.right());
    known.months.find(&month.letters).is_some() && gap(caption, figure) > 2 * gap(figure, month)
}

fn spelt(letters: &[u8]) -> Option<u32> {
    settings::normal_volume(str::from_utf8(letters).ok()?).ok()?.parse().ok()
}

/// `NO. 46` or `NUMBER 12,345`. A whole number, counted from the paper's founding, is the last resort.
pub(crate) fn number(tokens: &[Token], known: &Vocabulary) -> Option<Found> {
    let after = |at: usize| {
        known.number.find(&tokens[at].letters).filter(|_| !is_before_day(&tokens[at..], known))?;
        let before = tokens[..at].last().map(|it| &it.letters[..]);
        if before.is_some_and(|it| it.ends_with(b"PHONE") || it == b"BOX") {
            return None;
        }
        let (value, taken) = figure(&tokens[at + 1..])?;
        // `Le numéro 10 cent.` is a price.
        let is_price = |it: &Token| it.letters.starts_with(b"CENT") && taken == 1;
        let is_price = tokens.get(at + 2).is_some_and(is_price);
        (!is_price).then_some((value, at..at + 1 + taken))
    };
    let is_whole =
        |found: &Found| tokens[..found.1.start].last().is_some_and(|it| it.letters == b"WHOLE");
    let (whole, own): (Vec<Found>, Vec<Found>) =
        (0..tokens.len()).filter_map(after).partition(is_whole);
    // A Sunday paper may print its own number beside the daily's, and either may be the one to record.
    let is_plain = own.iter().all(|it| it.0 == own[0].0);
    own.into_iter().chain(whole).next().filter(|_| is_plain)
}

/// The number that `tokens` start with, perhaps parted at the thousands, and how many it takes.
pub(crate) fn figure(tokens: &[Token]) -> Option<(u32, usize)> {
    let first = tokens.first()?;
    let value = digits(&first.letters)?;
    let is_close = |next: &&Token| {
        let (one, other) = (first.word.bounds, next.word.bounds);
        other.x < one.right() + one.height.max(other.height)
    };
    let Some(next) = tokens.get(1).filter(is_close).filter(|_| first.letters.len() <= 2) else {
        return Some((value, 1));
    };
    // A bracket or a rule after it is read as a stroke.
    let rest = next.letters.strip_suffix(b"|").filter(|it| it.len() == 3).unwrap_or(&next.letters);
    match digits(rest) {
        Some(units) if rest.len() == 3 => Some((value * 1000 + units, 2)),
        // The thousands alone would be a wrong number.
        Some(_) if std::ptr::eq(first.word, next.word) || first.word.text.ends_with(',') => None,
        Some(_) if tokens.get(2).is_none_or(|it| !it.letters.starts_with(b"PAGE")) => None,
        None if std::ptr::eq(first.word, next.word) && (2..=4).contains(&rest.len()) => None,
        _ => Some((value, 1)),
    }
}

/// `PAGE THREE`, or a lone figure in a corner of a running head. `date` is the row's date line.
pub(crate) fn folio(
    row: &Row,
    date: Range<usize>,
    paper: page::Rect,
    known: &Vocabulary,
) -> Option<u32> {
    let tokens = &row.tokens;
    let figure = |token: &Token| {
        digits(&token.letters).or_else(|| spelt(&token.letters).filter(|_| token.letters.len() > 2))
    };
    let captioned = tokens
        .windows(2)
        .find_map(|pair| known.page.find(&pair[0].letters).and_then(|_| figure(&pair[1])));
    let in_corner = |at: usize| {
        let token = tokens.get(at).filter(|_| !date.contains(&at))?;
        let across = token.word.bounds.x.saturating_sub(paper.x) as f32 / paper.width as f32;
        figure(token).filter(|_| !(0.15..0.8).contains(&across) && token.word.confidence >= 0.5)
    };
    let cornered = || in_corner(0).or_else(|| in_corner(tokens.len().checked_sub(1)?));
    captioned.or_else(cornered).filter(|folio| (1..=200).contains(folio))
}

/// What became of a number that was held against its neighbours'.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CheckedNumber {
    /// Another issue's number is in step with it.
    Confirmed(u32),
    /// It was read, and no run of numbers speaks against it.
    Alone(u32),
    /// The numbers on both sides leave room for this one only.
    Filled(u32),
    Unknown,
}

impl CheckedNumber {
    pub(crate) fn value(self) -> Option<u32> {
        match self {
            Self::Confirmed(value) | Self::Alone(value) | Self::Filled(value) => Some(value),
            Self::Unknown => None,
        }
    }
}

/// Settles numbers that should rise as `counts` do. Volumes stand still, so their counts are all 0.
pub(crate) fn settle(read: &[Option<u32>], counts: &[i64]) -> Vec<CheckedNumber> {
    /// How many readings on each side may confirm one.
    const REACH: usize = 3;
    let offset = |index: usize| Some(i64::from(read[index]?) - counts[index]);
    let sides = |index: usize| -> [Box<dyn Iterator<Item = usize>>; 2] {
        [Box::new((0..index).rev()), Box::new(index + 1..read.len())]
    };
    let confirmed: Vec<Option<i64>> = (0..read.len())
        .map(|index| {
            let near =
                sides(index).map(|side| side.filter_map(offset).take(REACH).collect::<Vec<_>>());
            // Two like misreadings do not outvote a run that goes on around them.
            let votes = |of: i64| near.iter().flatten().filter(|&&it| it == of).count();
            let outvoted = |own: i64| {
                near[0].iter().any(|&it| near[1].contains(&it) && votes(it) > votes(own) + 1)
            };
            offset(index).filter(|&own| votes(own) > 0 && !outvoted(own))
        })
        .collect();
    let settle_one = |index: usize| {
        let value = |offset: i64| u32::try_from(offset + counts[index]).ok().filter(|&it| it > 0);
        let around = sides(index).map(|mut side| side.find_map(|other| confirmed[other]));
        match (confirmed[index], around, read[index]) {
            (Some(_), _, Some(own)) => CheckedNumber::Confirmed(own),
            (_, [Some(before), Some(after)], _) if before == after => {
                value(before).map_or(CheckedNumber::Unknown, CheckedNumber::Filled)
            }
            (_, [None, None], Some(own)) | (_, _, Some(own @ 1)) => CheckedNumber::Alone(own),
            // At an end of the reel, a new volume or a printer's slip may show in one issue only.
            (_, [Some(side), None] | [None, Some(side)], Some(own))
                if value(side).is_some_and(|it| it.abs_diff(own) <= 1) =>
            {
                CheckedNumber::Alone(own)
            }
            _ => CheckedNumber::Unknown,
        }
    };
    (0..read.len()).map(settle_one).collect()
}
