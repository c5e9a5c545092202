//! Lays the saved rows along the film, as the preview has them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use collate::Proposal;
use page::FlagName;
use reel::{Blocker, Failure, FrameFlag, HeldSpan, Preview, ReelView};
use settings::{CollationFile, IssueRow, Pin, Position, Settings};
use store::StoreError;

use super::drafts::Drafts;
use super::film::{Film, Place};
use super::identity::RowIds;
use super::issue::{Issue, Slot};

/// The most pages that a failed frame is taken to have.
const FRAME_PAGES: usize = 2;

/// All that the list is made from.
#[derive(Clone, Copy)]
pub(in crate::web) struct Sources<'a> {
    pub(in crate::web) view: &'a ReelView,
    pub(in crate::web) settings: &'a Settings,
    pub(in crate::web) flags: &'a [FrameFlag],
    pub(in crate::web) failures: &'a [Failure],
    pub(in crate::web) collation: &'a CollationFile,
    pub(in crate::web) ids: &'a RowIds,
    pub(in crate::web) drafts: &'a Drafts,
    /// None until the heads have been read.
    pub(in crate::web) proposal: Option<&'a Proposal>,
}

#[derive(Clone)]
pub(in crate::web) struct IssueList<'a> {
    /// In film order.
    pub(in crate::web) issues: Vec<Issue>,
    pub(in crate::web) film: Film<'a>,
    pub(in crate::web) preview: Preview,
    pub(super) drafts: Drafts,
    pub(super) sources: Sources<'a>,
    /// Where each proposed issue starts, unless the operator has declined that.
    pub(super) proposed_starts: Vec<Option<Place>>,
    /// The proposed issues by those starts.
    pub(super) proposed_by_start: BTreeMap<Place, usize>,
    /// Those whose dates were read, by date and edition.
    pub(super) proposed_by_date: BTreeMap<(String, u32), usize>,
}

impl<'a> IssueList<'a> {
    pub(in crate::web) fn new(sources: Sources<'a>) -> Result<Self, StoreError> {
        let Sources { view, settings, collation, .. } = sources;
        let rows = collation.issues.as_ref().map_or(&[][..], |it| &it.value);
        let preview = view.preview(rows, settings, sources.flags, sources.failures)?;
        let mut list = Self {
            film: Film::of_pages(view, &preview.pages, settings),
            drafts: sources.drafts.clone(),
            issues: Vec::new(),
            proposed_starts: Vec::new(),
            proposed_by_start: BTreeMap::new(),
            proposed_by_date: BTreeMap::new(),
            preview,
            sources,
        };
        let saved = |(index, (_, cells)): (usize, &(usize, settings::Cells))| Issue {
            id: sources.ids.get(index).to_owned(),
            row: Some(index),
            is_confirmed: true,
            cells: cells.clone(),
            ..Issue::default()
        };
        list.issues = collation.rows.iter().enumerate().map(saved).collect();
        // The rows of a faulty file have no places.
        if collation.issues.is_ok() {
            list.find_proposed_starts();
            let free = list.lay_rows(rows)?;
            list.add_drafts(&free)?;
        }
        Ok(list)
    }

    /// Gives the stretches of the film that no row accounts for.
    fn lay_rows(&mut self, rows: &[IssueRow]) -> Result<Vec<Range<usize>>, StoreError> {
        let Sources { view, settings, .. } = self.sources;
        let (followed, starts) = (view.followed_pins(rows), self.draft_starts());
        let mut filmed = rows.iter().zip(&self.preview.issues).filter(|(row, _)| row.pages > 0);
        let first = filmed.next().map_or(self.film.places.len(), |(_, it)| it.pages.start);
        let mut free = Vec::from_iter(Some(0..first));
        for (index, row) in rows.iter().enumerate() {
            let mut issue = std::mem::take(&mut self.issues[index]);
            issue.set("date", row.date);
            if let Some(Pin { frame, page }) = row.first_frame.clone() {
                let now =
                    followed.iter().find(|it| it.typed == frame).and_then(|it| it.now.clone());
                let pin = Pin { frame: now.unwrap_or(frame), page };
                issue.pinned_at = self.film.named(&pin);
                issue.set("first_frame", pin);
            }
            let holds = |blocker: &Blocker| {
                let rows = span_of(blocker).and_then(|span| span.rows);
                rows.is_some_and(|[first, last]| (first.0..=last.0).contains(&row.row))
            };
            if row.pages > 0 {
                let Range { start, end } = self.preview.issues[index].pages;
                let counted = end.min(start + row.pages);
                let own_end = starts.range(counted..end).next().copied().unwrap_or(end);
                free.push(own_end..end);
                issue.held_by = self.preview.blockers.iter().position(holds);
                issue.earlier = view.earlier_positions(row, settings)?;
                let positions = row.positions_after(issue.earlier).unwrap_or_else(|cause| {
                    issue.bad_layout = Some(cause);
                    vec![Slot::new(None).position; row.pages]
                });
                self.fill(&mut issue, positions, start..own_end);
                issue.proposed = self.proposed_at(issue.first());
            }
            self.issues[index] = issue;
        }
        free.retain(|stretch| !stretch.is_empty());
        Ok(free)
    }

    /// Puts a stretch of the film's pages at an issue's positions.
    pub(super) fn fill(&self, issue: &mut Issue, positions: Vec<Position>, stretch: Range<usize>) {
        let slot = |(position, page)| Slot { position, ..Slot::new(page) };
        issue.slots = positions.iter().map(|it| slot((it.clone(), None))).collect();
        let (count, pages) = (issue.count(), &self.film.places[stretch]);
        let (pages, surplus) = pages.split_at(count.min(pages.len()));
        let mut pages: Vec<Result<Place, usize>> = pages.iter().copied().map(Ok).collect();
        let short = count - pages.len();
        if let Some(frame) = self.only_failed_frame(issue).filter(|_| short <= FRAME_PAGES) {
            let at = pages.partition_point(|it| it.is_ok_and(|it| it.0 < frame));
            pages.splice(at..at, vec![Err(frame); short]);
        }
        let fill = |obeys: bool| {
            let position = |page: Option<Place>| self.film.position(page.filter(|_| obeys)?);
            let placed = pages.iter().map(|&it| (it, position(it.ok())));
            reel::fill_positions(positions.clone(), placed, issue.earlier).ok()
        };
        // A position that is not free has its blocker, and the pages then stand as filmed.
        let filled = fill(true).or_else(|| fill(false)).unwrap_or_default();
        for (slot, (_, page)) in issue.slots.iter_mut().zip(filled) {
            (slot.page, slot.failed) = (page.and_then(Result::ok), page.and_then(Result::err));
        }
        let beyond = |&page: &Place| Slot { is_counted: false, ..Slot::new(Some(page)) };
        issue.slots.extend(surplus.iter().map(beyond));
    }

    fn only_failed_frame(&self, issue: &Issue) -> Option<usize> {
        let Blocker::FailedFrames { frames, .. } = &self.preview.blockers[issue.held_by?] else {
            return None;
        };
        let [name] = &frames[..] else { return None };
        self.film.view.frames.iter().position(|it| it.name == *name)
    }

    /// The indexes of the filmed issues in the span of issue `at`, if that is held; else its own.
    pub(super) fn span(&self, at: usize) -> Vec<usize> {
        let held_by = self.issues[at].held_by;
        let is_in =
            |&it: &usize| it == at || (held_by.is_some() && self.issues[it].held_by == held_by);
        (0..self.issues.len()).filter(is_in).collect()
    }

    pub(super) fn adds_up(&self, at: usize) -> bool {
        self.span(at).iter().all(|&it| self.issues[it].count() == self.issues[it].found())
    }

    pub(super) fn filmed_before(&self, at: usize) -> Option<usize> {
        self.issues[..at].iter().rposition(Issue::is_filmed)
    }

    pub(super) fn filmed_after(&self, at: usize) -> Option<usize> {
        (at + 1..self.issues.len()).find(|&it| self.issues[it].is_filmed())
    }

    /// The exposures of each page that was filmed more than once, excluded ones too.
    pub(in crate::web) fn exposures(&self) -> Vec<BTreeSet<Place>> {
        let (film, frames) = (&self.film, self.film.view.by_name());
        let index = |name: &str| film.view.frames.iter().position(|it| it.name == name);
        let pair = |FrameFlag { frame, flag }: &FrameFlag| {
            let (other, page) = ReelView::other_page(&frames, flag)?;
            let own = film.place_of(index(frame)?, flag.page?.checked_sub(1)?)?;
            let is_denied =
                |it: &reel::FrameView| it.correction().dismissed.contains(&FlagName::Twin);
            let pair = BTreeSet::from([film.place_of(index(&other.name)?, page)?, own]);
            (!is_denied(other) && !is_denied(film.frame(own))).then_some(pair)
        };
        let flagged = self.sources.flags.iter().filter(|it| it.flag.name == FlagName::Twin);
        let kept = self.drafts.exposures.iter();
        let kept = kept.map(|it| it.iter().filter_map(|it| film.locate(it)).collect());
        let mut groups: Vec<BTreeSet<Place>> = Vec::new();
        for mut group in flagged.filter_map(pair).chain(kept) {
            let (joined, apart): (Vec<_>, _) =
                groups.into_iter().partition(|it| !it.is_disjoint(&group));
            group.extend(joined.into_iter().flatten());
            groups = apart;
            groups.extend((group.len() > 1).then_some(group));
        }
        groups
    }

    /// Notes that these are exposures of one page.
    pub(in crate::web) fn remember_exposures(&mut self, places: &[Place]) {
        let anchors: Vec<_> = places.iter().map(|&it| self.film.anchor(it)).collect();
        if !self.drafts.exposures.contains(&anchors) {
            self.drafts.exposures.push(anchors);
        }
    }
}

pub(super) fn span_of(blocker: &Blocker) -> Option<&HeldSpan> {
    match blocker {
        Blocker::BadPins { span, .. }
        | Blocker::UnsureCorrections { span, .. }
        | Blocker::FailedFrames { span, .. }
        | Blocker::FramesNotRun { span, .. }
        | Blocker::Miscount { span, .. }
        | Blocker::OpenFlags { span, .. } => Some(span),
        _ => None,
    }
}
