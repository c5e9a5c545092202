//! Gives the film that no row accounts for to the proposed issues and the operator's drafts.

use std::collections::BTreeSet;
use std::ops::Range;

use collate::{DateCertainty, ProposedIssue};
use settings::{IssueRow, Problem};
use store::StoreError;

use super::drafts::Draft;
use super::film::Place;
use super::issue::{Issue, Slot};
use super::list::IssueList;

/// Lets a draft that has no date yet be read as a row.
const ANY_DATE: &str = "1900-01-01";

impl<'a> IssueList<'a> {
    pub(in crate::web) fn proposed(&self) -> &'a [ProposedIssue] {
        self.sources.proposal.map_or(&[], |it| &it.issues)
    }

    /// The page that a proposed issue began with, whether or not that is still delivered.
    pub(super) fn proposed_front(&self, index: usize) -> Option<Place> {
        let front = self.proposed()[index].pages.first()?;
        self.film.place_of(front.frame, front.page)
    }

    pub(super) fn find_proposed_starts(&mut self) {
        let declined = self.drafts.declined_starts.iter().filter_map(|it| self.film.locate(it));
        let declined: BTreeSet<Place> = declined.collect();
        let start = |(index, issue): (usize, &ProposedIssue)| {
            self.proposed_front(index).filter(|it| !declined.contains(it))?;
            let mut pages =
                issue.pages.iter().filter_map(|it| self.film.place_of(it.frame, it.page));
            pages.find(|&it| self.film.has(it))
        };
        self.proposed_starts = self.proposed().iter().enumerate().map(start).collect();
        let starts = self.proposed_starts.iter().zip(0..);
        self.proposed_by_start = starts.filter_map(|(start, at)| Some(((*start)?, at))).collect();
        let read =
            self.proposed().iter().zip(0..).filter(|(it, _)| it.certainty == DateCertainty::Read);
        let dated = read.filter_map(|(it, at)| Some(((it.date?.to_string(), it.edition), at)));
        self.proposed_by_date = dated.collect();
    }

    pub(super) fn proposed_at(&self, page: Option<Place>) -> Option<usize> {
        self.proposed_by_start.get(&page?).copied()
    }

    /// Where the pages themselves say that issue `at` starts, if they bear its date.
    pub(super) fn masthead_of(&self, at: usize) -> Option<Place> {
        self.proposed_starts[*self.proposed_by_date.get(&self.issues[at].key())?]
    }

    /// Takes away each proposed start that is at one of `pages`.
    pub(super) fn decline_starts(&mut self, pages: &[Place]) {
        for page in pages {
            if let Some(index) = self.proposed_by_start.remove(page) {
                self.proposed_starts[index] = None;
                let front = self.proposed_front(index).map(|it| self.film.anchor(it));
                self.drafts.declined_starts.extend(front);
            }
        }
    }

    fn start_of(&self, draft: &Draft) -> Option<usize> {
        match &draft.start {
            Some(anchor) => Some(self.film.index(self.film.locate(anchor)?)),
            None => Some(self.film.places.len()),
        }
    }

    /// As indexes of the film's pages.
    pub(super) fn draft_starts(&self) -> BTreeSet<usize> {
        let own = self.drafts.issues.iter().filter(|it| !it.is_missing);
        let proposed = self.proposed_starts.iter().flatten().map(|&it| self.film.index(it));
        own.filter_map(|it| self.start_of(it)).chain(proposed).collect()
    }

    pub(super) fn add_drafts(&mut self, free: &[Range<usize>]) -> Result<(), StoreError> {
        let (starts, (filmed, missing)): (_, (Vec<_>, Vec<_>)) =
            (self.draft_starts(), self.issues.iter().cloned().partition(Issue::is_filmed));
        let own = self.drafts.issues.iter().filter(|it| !it.is_missing);
        let own: Vec<_> = own.map(|it| (self.start_of(it), it.clone())).collect();
        let mut taken: Vec<String> = self.issues.iter().map(|it| it.id.clone()).collect();
        taken.extend(self.drafts.issues.iter().map(|it| it.id.clone()));
        self.issues = filmed;
        for &Range { start, end } in free {
            let inner = starts.range(start + 1..end).copied();
            let cuts: Vec<usize> = [start].into_iter().chain(inner).chain([end]).collect();
            for cut in cuts.windows(2) {
                // Of two drafts on one page, the earlier has lost all its pages.
                let draft = own.iter().rfind(|it| it.0 == Some(cut[0])).map(|it| &it.1);
                let mut issue = self.filmed_draft(draft, cut[0]..cut[1])?;
                while draft.is_none() && taken.contains(&issue.id) {
                    issue.id.push('+');
                }
                let is_later = |it: &Issue| match it.row {
                    Some(row) => self.preview.issues[row].pages.start > cut[0],
                    None => it.first() > issue.first(),
                };
                let at = self.issues.iter().position(is_later).unwrap_or(self.issues.len());
                self.issues.insert(at, issue);
            }
        }
        missing.into_iter().for_each(|issue| self.add_missing_row(issue));
        self.add_missing_drafts(&taken);
        Ok(())
    }

    /// An issue that starts at `first`, with what is proposed for that place.
    pub(super) fn proposed_draft(&self, first: Place) -> Issue {
        let mut issue = Issue { proposed: self.proposed_at(Some(first)), ..Issue::default() };
        let front = issue.proposed.and_then(|it| self.proposed_front(it)).unwrap_or(first);
        let anchor = self.film.anchor(front);
        issue.id = format!("{}:{}", anchor.id.unwrap_or(anchor.name), anchor.page);
        if let Some(it) = issue.proposed.map(|index| &self.proposed()[index]) {
            let cells = [
                ("date", it.date.map(|it| it.to_string())),
                ("date_as_labeled", it.date_as_labeled.map(|it| it.to_string())),
                ("volume", it.volume.map(|it| it.to_string())),
                ("number", it.number.map(|it| it.to_string())),
                ("edition", (it.edition > 1).then(|| it.edition.to_string())),
                ("lccn", it.lccn.clone()),
            ];
            cells.into_iter().for_each(|(name, text)| issue.set(name, text.unwrap_or_default()));
        }
        issue
    }

    fn filmed_draft(
        &self,
        draft: Option<&Draft>,
        pages: Range<usize>,
    ) -> Result<Issue, StoreError> {
        let first = self.film.places[pages.start];
        let mut issue = self.proposed_draft(first);
        let mut positions = vec![Slot::new(None).position; pages.len()];
        if let Some(draft) = draft {
            let date = issue.cell("date").to_owned();
            (issue.id, issue.cells, issue.is_changed) =
                (draft.id.clone(), draft.cells.clone(), true);
            if issue.cell("date").is_empty() {
                issue.set("date", date);
            }
            if let Ok(row) = self.read_alone(&issue) {
                issue.earlier = self.film.view.earlier_positions(&row, self.sources.settings)?;
                positions = row.positions_after(issue.earlier).unwrap_or(positions);
            }
        }
        self.fill(&mut issue, positions, pages.clone());
        if issue.count() != issue.found() {
            issue.take(&self.film.places[pages]);
        }
        if let Some(it) = issue.proposed.filter(|_| draft.is_none()).map(|it| &self.proposed()[it])
        {
            for (page, number) in it.pages.iter().zip(&it.page_numbers) {
                let page = self.film.place_of(page.frame, page.page);
                if let Some(at) = page.and_then(|it| issue.slot_of(it)) {
                    issue.slots[at].position.number = number.map(|it| it.to_string());
                }
            }
        }
        issue.set("pages", issue.count());
        issue.set("first_frame", self.film.pin(first));
        for (name, text) in settings::layout_cells(&issue.positions(), issue.earlier) {
            issue.set(&name, text);
        }
        Ok(issue)
    }

    /// What an issue's cells would say as a row, though it may still lack its date or its title.
    pub(super) fn read_alone(&self, issue: &Issue) -> Result<IssueRow, Vec<Problem>> {
        let (mut cells, settings) = (issue.cells.clone(), self.sources.settings);
        let title = settings.titles.first().map_or("", |it| &it.lccn);
        for (name, text) in [("date", ANY_DATE), ("pages", "0"), ("lccn", title)] {
            cells.entry(name.to_owned()).or_insert_with(|| text.to_owned());
        }
        self.sources.collation.read_alone(&cells, settings)
    }

    /// It has no pin, so it follows the row before it, and the drafts of earlier days.
    fn add_missing_row(&mut self, issue: Issue) {
        let before = self.issues.iter().rposition(|it| it.row.is_some() && it.row < issue.row);
        let mut at = before.map_or(0, |it| it + 1);
        let is_earlier = |it: &Issue| {
            let guess = it.proposed.and_then(|index| self.proposed()[index].guess);
            let (date, edition) = it.key();
            let date = guess.filter(|_| date.is_empty()).map_or(date, |it| it.to_string());
            it.row.is_none() && (date, edition) <= issue.key()
        };
        while self.issues.get(at).is_some_and(is_earlier) {
            at += 1;
        }
        self.issues.insert(at, issue);
    }

    fn add_missing_drafts(&mut self, taken: &[String]) {
        let own = self.drafts.issues.iter().filter(|it| it.is_missing).map(|draft| {
            let (id, cells) = (draft.id.clone(), draft.cells.clone());
            let start = self.start_of(draft).unwrap_or(self.film.places.len());
            (start, Issue { id, cells, is_changed: true, ..Issue::default() })
        });
        let mut missing: Vec<(usize, Issue)> = own.collect();
        for (proposed, start) in self.proposed().iter().zip(&self.proposed_starts) {
            let Some(start) = start.map(|it| self.film.index(it)) else { continue };
            for date in proposed.missing_before.iter().map(ToString::to_string) {
                let mut issue = Issue { id: format!("missing-{date}"), ..Issue::default() };
                let mut others = self.issues.iter().chain(missing.iter().map(|it| &it.1));
                if !others.any(|it| it.cell("date") == date)
                    && !self.drafts.declined_dates.contains(&date)
                    && !taken.contains(&issue.id)
                {
                    issue.set("date", date);
                    issue.set("lccn", proposed.lccn.clone().unwrap_or_default());
                    missing.push((start, issue));
                }
            }
        }
        for (start, issue) in missing {
            let is_later = |it: &Issue| it.first().is_some_and(|it| self.film.index(it) >= start);
            let mut at = self.issues.iter().position(is_later).unwrap_or(self.issues.len());
            let goes_before = |it: &Issue| {
                !it.is_filmed() && !issue.cell("date").is_empty() && it.key() > issue.key()
            };
            while at > 0 && goes_before(&self.issues[at - 1]) {
                at -= 1;
            }
            self.issues.insert(at, issue);
        }
    }
}
