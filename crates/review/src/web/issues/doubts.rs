//! What is in doubt about an issue, each with the buttons that would settle it.
//!
//! No fix is offered that the mastheads contradict.

use std::ops::Range;

use collate::DateCertainty;
use page::count;
use reel::{Blocker, PinFault, Wait};
use serde::Serialize;

use super::actions::Action;
use super::film::Place;
use super::list::IssueList;
use crate::remedies::worded;

#[derive(Serialize)]
pub(in crate::web) struct Doubt {
    text: String,
    /// Whether the next run will hold the issue back for it.
    holds: bool,
    /// Each with its button's label.
    fixes: Vec<(String, Action)>,
    /// A frame to look at.
    frame: Option<usize>,
}

impl Doubt {
    fn new(text: String, holds: bool) -> Self {
        Self { text, holds, fixes: Vec::new(), frame: None }
    }

    fn fix(mut self, label: impl ToString, action: Action) -> Self {
        self.fixes.push((label.to_string(), action));
        self
    }
}

impl IssueList<'_> {
    pub(in crate::web) fn doubts(&self, at: usize) -> Vec<Doubt> {
        let mut doubts = Vec::from_iter(self.of_count(at));
        doubts.extend(self.of_blockers(at));
        doubts.extend(self.of_heads(at));
        doubts
    }

    /// The pages of each issue in the span of `at`, if the mastheads settle them all.
    pub(super) fn shares_by_mastheads(&self, at: usize) -> Option<Vec<(usize, Range<usize>)>> {
        let span = self.span(at);
        let pages = || span.iter().flat_map(|&it| self.issues[it].pages());
        let mut cuts = vec![self.film.index(pages().min()?)];
        for &issue in &span[1..] {
            cuts.push(self.film.index(self.masthead_of(issue)?));
        }
        cuts.push(self.film.index(pages().max()?) + 1);
        let shares: Vec<_> =
            span.iter().zip(cuts.windows(2)).map(|(&at, it)| (at, it[0]..it[1])).collect();
        let is_sound = |(at, pages): &(usize, Range<usize>)| {
            !pages.is_empty()
                && pages.end <= self.film.places.len()
                && !self.has_other_masthead(*at, &self.film.places[pages.clone()])
        };
        shares.iter().all(is_sound).then_some(shares)
    }

    /// Whether the front page of another day is among `pages`, after the first.
    fn has_other_masthead(&self, at: usize, pages: &[Place]) -> bool {
        let fronts = pages.iter().skip(1).filter_map(|&it| self.proposed_at(Some(it)));
        let mut read =
            fronts.map(|it| &self.proposed()[it]).filter(|it| it.certainty == DateCertainty::Read);
        read.any(|it| it.date.is_some_and(|it| it.to_string() != self.issues[at].cell("date")))
    }

    fn is_misplaced(&self, at: usize) -> bool {
        self.masthead_of(at).is_some_and(|page| Some(page) != self.issues[at].first())
    }

    fn of_count(&self, at: usize) -> Option<Doubt> {
        let (issue, span) = (&self.issues[at], self.span(at));
        let blocker = &self.preview.blockers[issue.held_by?];
        if self.adds_up(at) || !matches!(blocker, Blocker::Miscount { .. }) {
            return None;
        }
        let id = issue.id.clone();
        let [wanted, found] = [super::Issue::count, super::Issue::found]
            .map(|of| span.iter().map(|&it| of(&self.issues[it])).sum::<usize>());
        let shares = self.shares_by_mastheads(at);
        let last = span.last().copied().unwrap_or(at);
        let is_end_right = self.filmed_after(last).is_none_or(|it| !self.is_misplaced(it));
        let shares = shares.filter(|_| is_end_right && !self.is_misplaced(span[0]));
        if span.len() == 1 {
            let step = match shares {
                Some(_) if found < wanted => {
                    " If a page was not filmed, press Missing page before or after."
                }
                Some(_) => "",
                None => " Check where it starts, and where the next issue does.",
            };
            let text =
                format!("Its count is {}, but the film has {found}.{step}", count(wanted, "page"));
            let fix =
                shares.map(|_| (format!("Make it {found}"), Action::TakeFilmCount { issue: id }));
            return Some(Doubt { fixes: Vec::from_iter(fix), ..Doubt::new(text, true) });
        }
        let text = format!(
            "{} issues from {} have {wanted} pages between them, but the film has {found}.",
            span.len(),
            self.issues[span[0]].cell("date")
        );
        Some(match shares {
            Some(shares) => {
                let own = shares.iter().find(|it| it.0 == at).map_or(0, |it| it.1.len());
                let text = format!("{text} By the mastheads, this one has {own}.");
                Doubt::new(text, true)
                    .fix("Count by the mastheads", Action::CountByMastheads { issue: id })
            }
            None => {
                let step = "Find the first that does not open with its front page, and move its \
                            start. If all do, correct Pages of the last.";
                Doubt::new(format!("{text} {step}"), true)
            }
        })
    }

    fn of_blockers(&self, at: usize) -> Vec<Doubt> {
        let (issue, mut doubts) = (&self.issues[at], Vec::new());
        let Some(row) = issue.row.map(|it| self.sources.collation.rows[it].0) else {
            return doubts;
        };
        let look = |text: String, frame: Option<&String>| Doubt {
            frame: self.film.view.frames.iter().position(|it| Some(&it.name) == frame),
            ..Doubt::new(text, true)
        };
        for (index, blocker) in self.preview.blockers.iter().enumerate() {
            let in_words = || {
                let (reel, blocker) = (String::new(), blocker.clone());
                worded(&Wait::Blocked { reel, collation: None, blocker })
            };
            doubts.extend(match blocker {
                Blocker::BadPosition { row: own, .. } | Blocker::BadLayout { row: own, .. } => {
                    (*own == row).then(|| Doubt::new(in_words(), true))
                }
                _ if issue.held_by != Some(index) => None,
                Blocker::BadPins { pins, .. } => Some(match pins.iter().find(|it| it.row == row) {
                    Some(pin) => self.of_pin(at, &pin.pin, pin.fault),
                    None => Doubt::new(
                        "It waits until the start of an issue near it is mended.".into(),
                        true,
                    ),
                }),
                Blocker::FailedFrames { frames, .. } => {
                    let text = format!(
                        "{} failed, so the count cannot be trusted.",
                        page::some_of(frames)
                    );
                    Some(look(text, frames.first()))
                }
                Blocker::FramesNotRun { frames, .. } => {
                    let text = format!(
                        "The count is a guess until {} has been run.",
                        page::some_of(frames)
                    );
                    Some(Doubt::new(text, false))
                }
                Blocker::UnsureCorrections { frames, .. } => Some(look(in_words(), frames.first())),
                Blocker::OpenFlags { doubts, .. } => doubts.first().map(|(frame, flag)| {
                    let title = crate::flags::title(*flag);
                    look(format!("It waits for the flag on {frame}: {title}"), Some(frame))
                }),
                _ => None,
            });
        }
        doubts
    }

    fn of_pin(&self, at: usize, pin: &str, fault: PinFault) -> Doubt {
        let issue = &self.issues[at];
        let fault = match fault {
            PinFault::NoSuchFrame => "is no frame of this reel",
            PinFault::OutOfOrder => "is not after the start of the issue before",
            PinFault::NoDeliveredPage => "is no page of the batch",
            PinFault::Unsure => "was another picture before the frames were renamed",
        };
        let doubt = Doubt::new(format!("It is to start at {pin}, which {fault}."), true);
        let page = self.masthead_of(at).or(issue.first()).map(|it| self.film.pin(it));
        match page.filter(|it| it != pin) {
            Some(page) => doubt
                .fix(format!("Start at {page}"), Action::StartAt { issue: issue.id.clone(), page }),
            None => doubt,
        }
    }

    fn of_heads(&self, at: usize) -> Vec<Doubt> {
        let (issue, mut doubts) = (&self.issues[at], Vec::new());
        let id = || issue.id.clone();
        // In a span that does not add up, the count is the cause of all else.
        if !self.adds_up(at) && self.span(at).len() > 1 && self.shares_by_mastheads(at).is_some() {
            return doubts;
        }
        let use_date = |text: &str, date: String| {
            let cells = [("date".to_owned(), date.clone())].into();
            Doubt::new(format!("{text} {date}."), false)
                .fix(format!("Use {date}"), Action::Set { issue: id(), cells })
        };
        let is_listed = |date: &String| self.issues.iter().any(|it| it.cell("date") == date);
        if let Some(proposed) = issue.proposed.map(|it| &self.proposed()[it]) {
            let date = proposed.date.map(|it| it.to_string()).filter(|it| !is_listed(it));
            let date = date.filter(|it| !issue.cell("date_as_labeled").contains(it));
            doubts.extend(date.map(|it| use_date("Its pages suggest", it)));
            let guess = proposed.guess.filter(|_| issue.cell("date").is_empty());
            doubts.extend(guess.map(|it| use_date("Perhaps", it.to_string())));
        }
        if let Some(page) =
            self.masthead_of(at).filter(|_| issue.is_filmed() && self.is_misplaced(at))
        {
            let page = self.film.pin(page);
            let doubt = Doubt::new(format!("The masthead of this date is on {page}."), false);
            doubts
                .push(doubt.fix(format!("Start at {page}"), Action::StartAt { issue: id(), page }));
        }
        for front in issue.pages().filter(|&it| Some(it) != issue.first()) {
            let Some(proposed) = self.proposed_at(Some(front)).map(|it| &self.proposed()[it])
            else {
                continue;
            };
            // That of a listed issue is told there.
            if (0..self.issues.len()).all(|it| self.masthead_of(it) != Some(front)) {
                let page = self.film.pin(front);
                let date = proposed.date.map(|it| format!(", of {it}")).unwrap_or_default();
                let doubt = Doubt::new(format!("{page} looks like a front page{date}."), false)
                    .fix("Start an issue there", Action::Split { issue: id(), page: page.clone() })
                    .fix("It is none", Action::DeclineStart { page });
                doubts.push(doubt);
            }
        }
        doubts
    }
}
