//! Cuts the film at the collation's pins, and shares each span's pages out among its rows.

use std::collections::HashMap;
use std::ops::Range;

use jiff::civil::Date;
use settings::Pin;

use super::film::{CollationRow, FilmFrame, FrameState};
use crate::causes::{BadPin, Blocker, HeldSpan, PinFault};

/// A frame, and a page of it in reading order.
pub(super) type Place = (usize, usize);

pub(super) struct Film<'a> {
    pub(super) frames: &'a [FilmFrame],
    /// The delivered newspaper pages, in order.
    pub(super) pages: Vec<Place>,
}

/// What matters here of a row.
pub(super) struct Row {
    number: usize,
    date: Date,
    pages: usize,
    pin: Option<Pin>,
    has_unsure_pin: bool,
}

pub(super) struct Shares {
    /// For each row its range of the pages, and whether it is held back.
    pub(super) rows: Vec<(Range<usize>, bool)>,
    pub(super) blockers: Vec<Blocker>,
    /// Whether every pin and count fits.
    pub(super) fits: bool,
}

struct Span {
    rows: Range<usize>,
    start: Place,
    end: Place,
    /// What is wrong with the pins in it, or at its end.
    bad_pins: Vec<BadPin>,
}

impl From<&CollationRow> for Row {
    fn from(CollationRow { issue, has_unsure_pin }: &CollationRow) -> Self {
        let (pin, has_unsure_pin) = (issue.first_frame.clone(), *has_unsure_pin);
        Self { number: issue.row, date: issue.date, pages: issue.pages, pin, has_unsure_pin }
    }
}

impl Film<'_> {
    pub(super) fn share_out(&self, rows: &[Row]) -> Shares {
        let mut spans = self.cut(rows);
        let fits = spans.iter().all(|span| {
            let wanted: usize = rows[span.rows.clone()].iter().map(|row| row.pages).sum();
            let is_counted = |frame: &FilmFrame| frame.state == FrameState::Counted;
            span.bad_pins.iter().all(|pin| pin.fault == PinFault::Unsure)
                && self.frames_of(span).all(is_counted)
                && wanted == self.pages_of(span).len()
        });
        let mut shares = Shares { rows: Vec::new(), blockers: Vec::new(), fits };
        for span in &mut spans {
            // Counts that all fit leave only one place for each pin.
            span.bad_pins.retain(|_| !fits);
            let (pages, own) = (self.pages_of(span), &rows[span.rows.clone()]);
            let blocker = self.blocker(span, own, pages.len());
            let (mut next, last) = (pages.start, own.iter().rposition(|row| row.pages > 0));
            for (index, row) in own.iter().enumerate() {
                let wanted = if Some(index) == last { pages.end } else { next + row.pages };
                let end = wanted.min(pages.end);
                shares.rows.push((next..end, blocker.is_some()));
                next = end;
            }
            shares.blockers.extend(blocker);
        }
        shares
    }

    fn pages_of(&self, span: &Span) -> Range<usize> {
        let before = |place: Place| self.pages.partition_point(|&page| page < place);
        before(span.start)..before(span.end)
    }

    fn frames_of(&self, span: &Span) -> impl Iterator<Item = &FilmFrame> + Clone {
        let frames = &self.frames[span.start.0..span.end.0 + usize::from(span.end.1 > 0)];
        frames.iter().filter(|frame| !frame.technical)
    }

    fn cut(&self, rows: &[Row]) -> Vec<Span> {
        let by_name: HashMap<&str, usize> =
            self.frames.iter().map(|it| &*it.name).zip(0..).collect();
        let end = (self.frames.len(), 0);
        let from = |row, start| Span { rows: row..rows.len(), start, end, bad_pins: Vec::new() };
        let (mut spans, mut open) = (Vec::new(), from(0, (0, 0)));
        // An issue that was not digitised starts nowhere.
        for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.pages > 0) {
            let Some(pin) = &row.pin else { continue };
            let bad = |fault| BadPin { pin: pin.to_string(), row: row.number, fault };
            let Some(&frame) = by_name.get(&*pin.frame) else {
                open.bad_pins.push(bad(PinFault::NoSuchFrame));
                continue;
            };
            let start = (frame, pin.page.saturating_sub(1));
            let has_rows = rows[open.rows.start..index].iter().any(|row| row.pages > 0);
            if start <= open.start && has_rows {
                open.bad_pins.push(bad(PinFault::OutOfOrder));
                continue;
            }
            let mut next = from(index, start);
            let first = self.pages.get(self.pages.partition_point(|&page| page < start));
            let is_counted = self.frames[frame].state == FrameState::Counted;
            if first.is_none_or(|first| first.0 != frame) && is_counted {
                next.bad_pins.push(bad(PinFault::NoDeliveredPage));
                if pin.page > 1 {
                    // A frame that was left unsplit would take this issue's page into the last one.
                    open.bad_pins.push(bad(PinFault::NoDeliveredPage));
                }
            }
            if row.has_unsure_pin {
                next.bad_pins.push(bad(PinFault::Unsure));
                open.bad_pins.extend(has_rows.then(|| bad(PinFault::Unsure)));
            }
            (open.rows.end, open.end) = (index, start);
            spans.push(std::mem::replace(&mut open, next));
        }
        spans.push(open);
        spans
    }

    fn blocker(&self, cut: &Span, rows: &[Row], found: usize) -> Option<Blocker> {
        let frames = self.frames_of(cut);
        let named = |is: &dyn Fn(&FilmFrame) -> bool| {
            let names: Vec<String> =
                frames.clone().filter(|it| is(it)).map(|it| it.name.clone()).collect();
            Some(names).filter(|names| !names.is_empty())
        };
        let doubts: Vec<_> = (frames.clone())
            .flat_map(|frame| frame.doubts.iter().map(|flag| (frame.name.clone(), *flag)))
            .collect();
        let ends = frames.clone().next().zip(frames.clone().last());
        let span = HeldSpan {
            rows: rows.first().zip(rows.last()).map(|(a, b)| [a, b].map(|it| (it.number, it.date))),
            frames: ends.map(|(first, last)| [first.name.clone(), last.name.clone()]),
            wanted: rows.iter().map(|row| row.pages).sum(),
            found,
        };
        let issues = rows.iter().filter(|row| row.pages > 0).count();
        Some(if !cut.bad_pins.is_empty() {
            Blocker::BadPins { span, pins: cut.bad_pins.clone() }
        } else if let Some(frames) = named(&|it| it.has_unsure_correction) {
            Blocker::UnsureCorrections { span, frames }
        } else if let Some(frames) = named(&|it| it.state == FrameState::Failed) {
            Blocker::FailedFrames { span, frames }
        } else if let Some(frames) = named(&|it| it.state == FrameState::NotRun) {
            Blocker::FramesNotRun { span, frames }
        } else if span.wanted != found {
            Blocker::Miscount { span, doubts }
        } else if issues > 1 && !doubts.is_empty() {
            Blocker::OpenFlags { span, doubts }
        } else {
            return None;
        })
    }
}

#[cfg(test)]
mod tests {
    use page::FlagName;

    use super::*;

    /// Frames named `0`, `1` and so on.
    fn frames(count: usize) -> Vec<FilmFrame> {
        (0..count).map(|at| FilmFrame { name: at.to_string(), ..FilmFrame::default() }).collect()
    }

    /// Each row's pages unless they are held back, and why.
    fn share_out(
        frames: &[FilmFrame],
        pages: &[usize],
        rows: &[Row],
    ) -> (Vec<Option<Range<usize>>>, Vec<Blocker>) {
        let places = |(frame, &pages): (usize, &usize)| (0..pages).map(move |page| (frame, page));
        let film = Film { frames, pages: pages.iter().enumerate().flat_map(places).collect() };
        let Shares { rows, blockers, .. } = film.share_out(rows);
        (rows.into_iter().map(|(pages, is_held)| (!is_held).then_some(pages)).collect(), blockers)
    }

    fn row(pages: usize, pin: Option<(&str, usize)>) -> Row {
        let pin = pin.map(|(name, page)| Pin { frame: name.to_owned(), page });
        Row { number: 2, date: Date::constant(1897, 3, 4), pages, pin, has_unsure_pin: false }
    }

    #[test]
    fn an_unsure_pin_stands_only_if_every_count_fits() {
        let unsure = |pin| Row { has_unsure_pin: true, ..row(2, Some((pin, 1))) };
        let held = |rows: [Row; 3]| {
            share_out(&frames(6), &[1; 6], &rows).0.iter().map(Option::is_none).collect::<Vec<_>>()
        };
        assert_eq!(held([unsure("0"), unsure("2"), unsure("4")]), [false; 3]);
        // The middle span has the right count, and the wrong pages.
        assert_eq!(held([unsure("1"), unsure("3"), unsure("5")]), [true; 3]);
    }

    #[test]
    fn a_pin_confines_a_wrong_count_to_its_span() {
        let rows = [row(2, None), row(0, None), row(3, Some(("2", 2))), row(2, Some(("5", 1)))];
        let (shares, reasons) = share_out(&frames(6), &[0, 1, 2, 2, 1, 2], &rows);
        assert_eq!(shares, [Some(0..2), Some(2..2), None, Some(6..8)]);
        let [Blocker::Miscount { span, .. }] = &reasons[..] else { panic!("{reasons:?}") };
        assert_eq!((span.wanted, span.found), (3, 4));
        assert_eq!(span.frames, Some(["2", "4"].map(String::from)));
    }

    #[test]
    fn bad_pins_hold_every_row_that_they_leave_in_doubt() {
        let held = |pin| {
            let rows = [row(2, None), row(2, Some(("2", 1))), row(2, Some(pin))];
            let shares = share_out(&frames(6), &[0, 2, 1, 1, 0, 2], &rows).0;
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
            let mut frames = frames(counts.len());
            for (frame, _) in frames.iter_mut().zip(mistakes).filter(|(_, wrong)| *wrong) {
                if rng.bool() {
                    frame.state = FrameState::Failed
                } else {
                    frame.doubts.push(FlagName::Split)
                }
            }
            for (issue, share) in share_out(&frames, &counts, &rows).0.into_iter().enumerate() {
                let pages = &owners[share.unwrap_or_default()];
                assert!(pages.iter().all(|&owner| owner == issue), "seed {seed}");
                filed += pages.len();
            }
        }
        assert!(filed > 5000, "only {filed} pages were filed at all");
    }
}
