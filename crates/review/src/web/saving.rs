//! Works one edit into the reel's files, with all that must change along with it.

use std::collections::BTreeMap;

use page::count;
use reel::ReelView;
use settings::{
    CollationFile, CorrectionsFile, FileContents, FrameCorrection, PageCorrection, Pin, RowChange,
};

use super::editor::{ReelEditor, revision, unfit};
use super::edits::{self, Change, Decision, Edit};
use super::history::{Prepared, Step, changed_meanwhile};
use super::http::{Refusal, Status};
use super::issues::{Action, Film, IssueList, Outcome, RowIds, reasons};

type Corrections = BTreeMap<String, FrameCorrection>;

impl ReelEditor {
    pub(super) fn prepare(&self, edit: Edit) -> Result<Prepared, Refusal> {
        let (file, now) = match edit.change {
            Change::Frames(_) => (&self.corrections.saved, revision(&self.corrections.saved)),
            Change::Issues(_) => (&self.collation.saved, revision(&self.collation.saved)),
            Change::List(_) => (&self.collation.saved, self.list_revision()),
        };
        if now != edit.revision {
            return Err(changed_meanwhile(&file.path));
        }
        let ids = [self.ids.clone(), self.ids.clone()];
        let step = Step { number: 0, label: edit.label, files: Vec::new(), ids, renames: false };
        let mut prepared = Prepared { step, notice: None, created: None };
        match edit.change {
            Change::Frames(decisions) => self.correct(decisions, &edit.exposures, &mut prepared)?,
            Change::Issues(changes) => {
                let after = self.change_rows(changes, &mut prepared.step)?;
                prepared.step.ids[1] = self.ids.find_in(&after);
            }
            Change::List(action) => self.act(action, &mut prepared)?,
        }
        prepared.step.files.retain(|[before, after]| before != after);
        Ok(prepared)
    }

    fn act(&self, action: Action, prepared: &mut Prepared) -> Result<(), Refusal> {
        let old = self.list(true)?;
        let mut list = old.clone();
        prepared.created = list.act(action).map_err(refused)?;
        let outcome = list.outcome(&old).map_err(refused)?;
        self.save(&list, outcome, Corrections::new(), &mut prepared.step)
    }

    fn correct(
        &self,
        decisions: BTreeMap<String, Decision>,
        exposures: &[Vec<(String, usize)>],
        prepared: &mut Prepared,
    ) -> Result<(), Refusal> {
        let (changes, before) = (edits::apply(decisions, &self.snapshot)?, &self.snapshot.view);
        let mut all = self.corrections_by_todays_names()?.corrections.map_err(unfit)?.value;
        all.extend(changes.clone());
        all.retain(|_, it| *it != FrameCorrection::default());
        let mut after = before.clone();
        after.correct(&all);
        if after.frames.len() != before.frames.len() {
            return Err(refused("Nothing is left of that frame. Put its scan back first."));
        }
        let is_changed = |&at: &usize| changes.contains_key(&before.frames[at].name);
        let frames: Vec<usize> = (0..before.frames.len()).filter(is_changed).collect();

        let old = self.list(true)?;
        let mut list = old.clone();
        for group in exposures {
            let place =
                |(key, page): &(String, usize)| old.film.place_of(self.snapshot.index(key)?, *page);
            list.remember_exposures(&group.iter().filter_map(place).collect::<Vec<_>>());
        }
        let mut notes = list.follow(Film::new(&after, &self.settings), &frames);
        let mut outcome = list.outcome(&old).map_err(refused)?;
        if self.collation.is_workbook && !std::mem::take(&mut outcome.rows).is_empty() {
            notes =
                vec!["The workbook is never rewritten, so check its counts under Collate.".into()];
        }
        notes.splice(..0, left_out(before, &after, &frames));
        prepared.notice = (!notes.is_empty()).then(|| notes.join(" "));
        self.save(&list, outcome, changes, &mut prepared.step)
    }

    fn save(
        &self,
        list: &IssueList,
        Outcome { rows, ids, drafts, positions }: Outcome,
        mut corrections: Corrections,
        step: &mut Step,
    ) -> Result<(), Refusal> {
        for (place, position) in positions {
            let frame = list.film.frame(place);
            if frame.outdated_correction().is_some() {
                let name = &frame.name;
                return Err(refused(format!(
                    "First apply or discard the old correction of {name}."
                )));
            }
            let entry = corrections.entry(frame.name.clone());
            let correction = entry.or_insert_with(|| frame.correction().clone());
            let pages = frame.expected_pages().len().max(correction.pages.len());
            correction.pages.resize(pages, PageCorrection::default());
            correction.pages[list.film.page_of(place)].position = position;
            correction.checksum = frame.checksum();
        }
        if !corrections.is_empty() {
            let after = self.corrections_by_todays_names()?.with(&corrections).map_err(unfit)?;
            step.renames |= !self.snapshot.view.followed_corrections.is_empty();
            step.files.push([self.corrections.saved.clone(), after]);
        }
        if !rows.is_empty() {
            step.ids[1] = RowIds::new(&self.change_rows(rows, step)?, ids);
        }
        step.files.push([self.drafts.saved.clone(), self.drafts.with(&drafts)]);
        Ok(())
    }

    /// A file that had today's names only in part could be read in two ways.
    fn corrections_by_todays_names(&self) -> Result<CorrectionsFile, Refusal> {
        let followed = self.snapshot.view.followed_corrections.iter();
        let names: BTreeMap<_, _> = followed.map(|it| (it.typed.clone(), it.now.clone())).collect();
        match names.is_empty() {
            true => Ok(self.corrections.clone()),
            false => self.corrections.renamed(&names).map_err(unfit),
        }
    }

    /// Likewise, every pin that follows its picture gets today's name.
    fn change_rows(
        &self,
        changes: Vec<RowChange>,
        step: &mut Step,
    ) -> Result<CollationFile, Refusal> {
        let (view, file) = (&self.snapshot.view, &self.collation);
        let issues = file.issues.as_ref().map_or(&[][..], |it| &it.value);
        let followed = view.followed_pins(issues);
        let renamed = issues.iter().zip(&file.rows).filter_map(|(issue, (_, row))| {
            let pin = issue.first_frame.as_ref()?;
            let frame = followed.iter().find(|it| it.typed == pin.frame)?.now.clone()?;
            let pin = Pin { frame, page: pin.page }.to_string();
            Some(RowChange::Set { row: row.clone(), cells: [("first_frame".into(), pin)].into() })
        });
        let changes: Vec<RowChange> = renamed.chain(changes).collect();
        let saved: FileContents =
            file.with(&changes, &self.settings).map_err(|it| refused(reasons(&it)))?;
        let after = CollationFile::of(saved.clone(), &self.settings);
        if after.issues.as_ref().is_ok_and(|it| !view.followed_pins(&it.value).is_empty()) {
            return Err(refused(
                "The frames have been renamed, and after this change the run could not tell which \
                 pictures the issues start at. Correct a date or a volume, press Run again, and \
                 then make this change.",
            ));
        }
        step.renames |= !followed.is_empty();
        step.files.push([file.saved.clone(), saved]);
        Ok(after)
    }
}

fn refused(reason: impl std::fmt::Display) -> Refusal {
    Status::Unprocessable.because(reason)
}

/// Tells which images leave the batch. Two pages that are joined do not.
fn left_out(before: &ReelView, after: &ReelView, frames: &[usize]) -> Option<String> {
    let lost = frames.iter().filter_map(|&at| {
        let [was, now] = [before, after].map(|view| &view.frames[at]);
        let mut pages = was.expected_pages().into_iter().zip(now.expected_pages());
        let page = pages.position(|(was, now)| was.is_some() && now.is_none());
        match now.is_left_out() {
            true => (!was.is_left_out()).then(|| now.name.clone()),
            false => Some(page::page_name(&now.name, page?, now.expected_pages().len())),
        }
    });
    match &lost.collect::<Vec<_>>()[..] {
        [] => None,
        [name] => Some(format!("{name} is left out of the batch.")),
        names => {
            Some(format!("Images of {} are left out of the batch.", count(names.len(), "frame")))
        }
    }
}
