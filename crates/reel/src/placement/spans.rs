//! Cuts the film at the collation's pins, and shares each span's pages out among its rows.

use std::ops::Range;

use jiff::civil::Date;
use page::FlagName;

use crate::summary::{count, some_of};

/// A frame, and a page of it in reading order.
pub(super) type Place = (usize, usize);

pub(super) struct Film {
    pub(super) frames: Vec<Entry>,
    /// The delivered newspaper pages, in order.
    pub(super) pages: Vec<Place>,
}

/// What matters here of a frame.
pub(super) struct Entry {
    pub(super) name: String,
    pub(super) failed: bool,
    /// Its open flags that doubt the count.
    pub(super) doubts: Vec<FlagName>,
}

/// What matters here of a row.
pub(super) struct Row {
    number: usize,
    date: Date,
    pages: usize,
    /// A frame's name, and its page from 1.
    pin: Option<(String, usize)>,
}

impl From<&settings::IssueRow> for Row {
    fn from(row: &settings::IssueRow) -> Self {
        let pin = row.first_frame.as_ref().map(|pin| (pin.frame.clone(), pin.page));
        Self { number: row.row, date: row.date, pages: row.pages, pin }
    }
}

struct Span {
    rows: Range<usize>,
    start: Place,
    end: Place,
    /// What is wrong with the pins in it, or at its end.
    bad_pins: Vec<String>,
}

impl Film {
    /// For each row its range of `pages`, unless it is held back; and the reasons for holding.
    pub(super) fn share_out(&self, rows: &[Row]) -> (Vec<Option<Range<usize>>>, Vec<String>) {
        let (mut shares, mut reasons) = (vec![None; rows.len()], Vec::new());
        for span in self.cut(rows) {
            let before = |place: Place| self.pages.partition_point(|&page| page < place);
            let pages = before(span.start)..before(span.end);
            if let Some(reason) = self.reason_to_hold(&span, &rows[span.rows.clone()], pages.len())
            {
                reasons.push(reason);
                continue;
            }
            let mut next = pages.start;
            for index in span.rows {
                shares[index] = Some(next..next + rows[index].pages);
                next += rows[index].pages;
            }
        }
        (shares, reasons)
    }

    fn cut(&self, rows: &[Row]) -> Vec<Span> {
        let end = (self.frames.len(), 0);
        let from = |row, start| Span { rows: row..rows.len(), start, end, bad_pins: Vec::new() };
        let (mut spans, mut open) = (Vec::new(), from(0, (0, 0)));
        // An issue that was not digitised starts nowhere.
        for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.pages > 0) {
            let Some((name, page)) = &row.pin else { continue };
            let pin = if *page > 1 { format!("{name}:{page}") } else { name.clone() };
            let bad = |fault: &str| format!("first_frame {pin} in row {} {fault}", row.number);
            let Some(frame) = self.frames.iter().position(|frame| frame.name == *name) else {
                open.bad_pins.push(bad("names no frame of this reel"));
                continue;
            };
            let start = (frame, page.saturating_sub(1));
            let has_rows = rows[open.rows.start..index].iter().any(|row| row.pages > 0);
            if start <= open.start && has_rows {
                open.bad_pins.push(bad("is not after the pin before it"));
                continue;
            }
            let mut next = from(index, start);
            let first = self.pages.get(self.pages.partition_point(|&page| page < start));
            if first.is_none_or(|first| first.0 != frame) && !self.frames[frame].failed {
                next.bad_pins.push(bad("names no delivered page"));
                if *page > 1 {
                    // A frame that was left unsplit would take this issue's page into the last one.
                    open.bad_pins.clone_from(&next.bad_pins);
                }
            }
            (open.rows.end, open.end) = (index, start);
            spans.push(std::mem::replace(&mut open, next));
        }
        spans.push(open);
        spans
    }

    fn reason_to_hold(&self, span: &Span, rows: &[Row], found: usize) -> Option<String> {
        let frames = &self.frames[span.start.0..span.end.0 + usize::from(span.end.1 > 0)];
        let failed: Vec<&str> = frames.iter().filter(|it| it.failed).map(|it| &*it.name).collect();
        let doubts: Vec<String> = (frames.iter())
            .flat_map(|frame| frame.doubts.iter().map(|flag| format!("{} ({flag})", frame.name)))
            .collect();
        let wanted: usize = rows.iter().map(|row| row.pages).sum();
        let issues = rows.iter().filter(|row| row.pages > 0).count();
        let cause = if !span.bad_pins.is_empty() {
            format!("But {}. Correct first_frame, or that frame.", span.bad_pins.join(", and "))
        } else if !failed.is_empty() {
            format!(
                "But {} failed, so the count cannot be trusted. Mend that first.",
                some_of(&failed)
            )
        } else if wanted != found {
            likely_cause(wanted, found, &doubts)
        } else if issues > 1 && !doubts.is_empty() {
            format!(
                "The counts agree, but two mistakes can cancel out, and these flags are open: {}. \
                 Correct or dismiss them in corrections.toml, or give each issue its first_frame.",
                some_of(&doubts)
            )
        } else {
            return None;
        };
        let stretch = match frames.iter().find(|it| !crate::frame::is_technical(&it.name)) {
            Some(first) => format!("from {} to {}", first.name, frames.last()?.name),
            None => "there".to_owned(),
        };
        let claim = match rows {
            [] => "no row comes before the first pin".to_owned(),
            [row] => format!("row {} ({}) has {}", row.number, row.date, count(wanted, "page")),
            [first, .., last] => format!(
                "rows {} to {} ({} to {}) have {}",
                first.number,
                last.number,
                first.date,
                last.date,
                count(wanted, "page")
            ),
        };
        Some(format!("{claim}, and the film {stretch} has {found}. {cause}"))
    }
}

fn likely_cause(wanted: usize, found: usize, doubts: &[String]) -> String {
    let (difference, usual) = if found > wanted {
        (
            format!("{} too many", count(found - wanted, "page")),
            "a page filmed twice, a target taken for a page, or an issue without a row",
        )
    } else {
        (
            format!("{} too few", count(wanted - found, "page")),
            "a two-up frame left unsplit, a frame not scanned, or a missing page counted in `pages`",
        )
    };
    let step = match doubts {
        [] => {
            "Correct the rows, or the frame in corrections.toml. A first_frame on each row narrows \
               the search."
                .to_owned()
        }
        _ => format!("Look first at {}.", some_of(doubts)),
    };
    format!("The film has {difference}; the likely cause is {usual}. {step}")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Frames named `0`, `1` and so on, with the given numbers of pages.
    fn film(pages: &[usize]) -> Film {
        let entry = |index: usize| Entry { name: index.to_string(), failed: false, doubts: vec![] };
        let places = |(frame, &pages): (usize, &usize)| (0..pages).map(move |page| (frame, page));
        Film {
            frames: (0..pages.len()).map(entry).collect(),
            pages: pages.iter().enumerate().flat_map(places).collect(),
        }
    }

    fn row(pages: usize, pin: Option<(&str, usize)>) -> Row {
        let pin = pin.map(|(name, page)| (name.to_owned(), page));
        Row { number: 2, date: Date::constant(1897, 3, 4), pages, pin }
    }

    #[test]
    fn a_pin_confines_a_wrong_count_to_its_span() {
        let rows = [row(2, None), row(0, None), row(3, Some(("2", 2))), row(2, Some(("5", 1)))];
        let (shares, reasons) = film(&[0, 1, 2, 2, 1, 2]).share_out(&rows);
        assert_eq!(shares, [Some(0..2), Some(2..2), None, Some(6..8)]);
        assert!(reasons[0].contains("has 3 pages, and the film from 2 to 4 has 4"), "{reasons:?}");
    }

    #[test]
    fn bad_pins_hold_every_row_that_they_leave_in_doubt() {
        let held = |pin| {
            let rows = [row(2, None), row(2, Some(("2", 1))), row(2, Some(pin))];
            let shares = film(&[0, 2, 1, 1, 0, 2]).share_out(&rows).0;
            shares.iter().map(Option::is_none).collect::<Vec<_>>()
        };
        assert_eq!(held(("5", 1)), [false, false, false]);
        assert_eq!(held(("4", 1)), [false, false, true], "a target");
        assert_eq!(held(("3", 2)), [false, true, true], "the second page of an unsplit frame");
        assert_eq!(held(("9", 1)), [false, true, true], "no such frame");
        assert_eq!(held(("1", 1)), [false, true, true], "out of order");
    }

    /// Miscounts frames at random, each with its flag or failure, and pins some rows truly.
    #[test]
    fn flagged_mistakes_never_shift_a_page_to_another_issue() {
        let mut filed = 0;
        for seed in 0..2000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (mut rows, mut counts, mut owners, mut mistakes) = (vec![], vec![], vec![], vec![]);
            for issue in 0..rng.usize(1..6) {
                let (first, frames) = (counts.len().to_string(), rng.usize(1..4));
                rows.push(row(2 * frames, rng.bool().then_some((&first, 1))));
                for _ in 0..frames {
                    let found = if rng.u8(..6) == 0 { [0, 1, 3][rng.usize(..3)] } else { 2 };
                    mistakes.push(found != 2);
                    owners.extend(std::iter::repeat_n(issue, found));
                    counts.push(found);
                }
            }
            let mut film = film(&counts);
            for (frame, _) in film.frames.iter_mut().zip(mistakes).filter(|(_, wrong)| *wrong) {
                if rng.bool() { frame.failed = true } else { frame.doubts.push(FlagName::Split) }
            }
            for (issue, share) in film.share_out(&rows).0.into_iter().enumerate() {
                let pages = &owners[share.unwrap_or_default()];
                assert!(pages.iter().all(|&owner| owner == issue), "seed {seed}");
                filed += pages.len();
            }
        }
        assert!(filed > 5000, "only {filed} pages were filed at all");
    }
}
