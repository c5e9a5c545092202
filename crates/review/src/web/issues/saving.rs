//! Turns a changed list into changes to the files. Only cells whose meaning has changed are written.

use settings::{Cells, RowChange, layout_cells};

use super::drafts::{Draft, Drafts};
use super::film::Place;
use super::issue::Issue;
use super::list::IssueList;

pub(in crate::web) struct Outcome {
    pub(in crate::web) rows: Vec<RowChange>,
    /// Those of the rows afterwards.
    pub(in crate::web) ids: Vec<String>,
    pub(in crate::web) drafts: Drafts,
    /// Pages whose corrections are to give another position, or none.
    pub(in crate::web) positions: Vec<(Place, Option<usize>)>,
}

impl IssueList<'_> {
    /// What makes this list of `old`.
    pub(in crate::web) fn outcome(&mut self, old: &IssueList) -> Result<Outcome, String> {
        let was = |issue: &Issue| old.issues.iter().find(|it| it.id == issue.id);
        let (mut positions, none) = (Vec::new(), Issue::default());
        for at in 0..self.issues.len() {
            let was = was(&self.issues[at]).unwrap_or(&none);
            self.write_cells(at, was)?;
            positions.extend(self.page_positions(&self.issues[at], was));
        }
        let typed = |issue: &Issue| Some(self.sources.collation.rows[issue.row?].1.clone());
        let stays =
            |issue: &Issue| self.issues.iter().any(|it| it.id == issue.id && it.is_confirmed);
        let gone = old.issues.iter().filter(|it| !stays(it)).filter_map(typed);
        let mut rows: Vec<RowChange> = gone.map(|row| RowChange::Remove { row }).collect();
        for (at, issue) in self.issues.iter().enumerate().filter(|(_, it)| it.is_confirmed) {
            let Some((row, was)) = typed(issue).zip(was(issue)) else {
                let before = self.issues[at..].iter().filter(|it| it.is_confirmed).find_map(typed);
                rows.push(RowChange::Insert { before, cells: issue.cells.clone() });
                continue;
            };
            let names = issue.cells.keys().chain(was.cells.keys());
            let changed = names.filter(|name| issue.cell(name) != was.cell(name));
            let cells: Cells =
                changed.map(|name| (name.clone(), issue.cell(name).into())).collect();
            rows.extend((!cells.is_empty()).then_some(RowChange::Set { row, cells }));
        }
        let confirmed = self.issues.iter().filter(|it| it.is_confirmed);
        let ids = confirmed.map(|it| it.id.clone()).collect();
        if self.sources.collation.issues.is_ok() {
            self.keep_drafts(old);
        }
        Ok(Outcome { rows, ids, drafts: self.drafts.clone(), positions })
    }

    fn write_cells(&mut self, at: usize, was: &Issue) -> Result<(), String> {
        // A row starts where the one before it ends, so one that follows a draft needs a pin.
        let follows_draft = self.filmed_before(at).is_some_and(|it| !self.issues[it].is_confirmed);
        let issue = &mut self.issues[at];
        let needs_pin =
            issue.row.is_none() || (follows_draft && issue.cell("first_frame").is_empty());
        if let Some(first) = issue.first().filter(|_| needs_pin || issue.wants_pin) {
            issue.set("first_frame", self.film.pin(first));
        }
        let (now, before) = (issue.positions(), was.positions());
        if (&now, issue.earlier) == (&before, was.earlier) {
            return Ok(());
        }
        if let Some(cause) = &issue.bad_layout {
            return match issue.earlier == was.earlier {
                true => Err(format!("{} has a fault to mend first. {cause}", issue.name())),
                false => Ok(()),
            };
        }
        if issue.count() != was.count() {
            issue.set("pages", issue.count());
        }
        let said = layout_cells(&before, was.earlier);
        for (name, text) in layout_cells(&now, issue.earlier) {
            if text != said[&name] || name == "page_numbers" {
                issue.set(&name, text);
            }
        }
        Ok(())
    }

    /// A position counts through its issue, so it changes with the slots before it.
    fn page_positions(&self, issue: &Issue, was: &Issue) -> Vec<(Place, Option<usize>)> {
        if (&issue.slots, issue.earlier) == (&was.slots, was.earlier)
            || issue.count() != issue.found()
        {
            return Vec::new();
        }
        let is_as_filmed = issue.pages().is_sorted();
        let slots = issue.slots.iter().filter(|it| it.is_counted).zip(issue.earlier + 1..);
        let changes = slots.filter_map(|(slot, position)| {
            let given = self.film.position(slot.page?);
            let wanted = (!is_as_filmed && (given.is_some() || slot.is_placed)).then_some(position);
            (wanted != given).then_some((slot.page?, wanted))
        });
        changes.collect()
    }

    /// A draft that says no more than its proposal is not kept, so that a later run can better it.
    fn keep_drafts(&mut self, old: &IssueList) {
        let is_same_film = self.film.places == old.film.places;
        let (mut kept, mut inside) = (Vec::new(), Vec::new());
        for (at, issue) in self.issues.iter().enumerate().filter(|(_, it)| !it.is_confirmed) {
            let was = old.issues.iter().find(|it| it.id == issue.id);
            let has_moved = was.is_none_or(|was| was.first() != issue.first())
                && (is_same_film || self.proposed_at(issue.first()) != issue.proposed);
            let is_retyped = is_same_film && was.is_none_or(|was| was.cells != issue.cells);
            if issue.is_changed || has_moved || is_retyped {
                let start = self.issues[at..].iter().find_map(Issue::first);
                kept.push(Draft {
                    id: issue.id.clone(),
                    start: start.map(|it| self.film.anchor(it)),
                    is_missing: !issue.is_filmed(),
                    cells: issue.cells.clone(),
                });
            }
            inside.extend(issue.pages().filter(|&it| Some(it) != issue.first()));
        }
        self.drafts.issues = kept;
        self.decline_starts(&inside);
    }
}
