//! How reels and their batches stand now. This is the only place where a reel becomes done.
//!
//! A reel is done when its last run got to its end with nothing to wait for, its inputs are as that
//! run read them, and its batch's files are as the records say. A batch is ready when each of its
//! reels is done. Nothing here writes.

use std::collections::{BTreeMap, HashMap};

use batch::{BatchState, Blocker};
use settings::Project;
use store::{FileStat, LockedReel, OutputFolder, ReelRecord, ReelStore, RunEnd, StoreError};

use crate::causes::Wait;
use crate::inputs::ReelInputs;
use crate::renaming;
use crate::summary::{ReelState, Summary};

/// How a reel stands.
pub fn status(project: &Project, reel: &str) -> Summary {
    statuses(project, &[reel.to_owned()]).remove(0)
}

/// How each of `reels` stands. Each batch is looked at once.
pub fn statuses(project: &Project, reels: &[String]) -> Vec<Summary> {
    let mut survey = Survey::new(project, None);
    reels.iter().map(|reel| survey.reel(reel).unwrap_or_else(|it| unreadable(reel, it))).collect()
}

/// How each reel of a batch stands; none if that cannot be told.
pub fn statuses_in(project: &Project, batch: &str) -> Vec<Summary> {
    let mut survey = Survey::new(project, None);
    survey.batch(batch).map(|reels| reels.values().cloned().collect()).unwrap_or_default()
}

/// How the reel of a run that has just ended stands, though that run still holds it.
pub(crate) fn of_own_reel(project: &Project, reel: &LockedReel) -> Result<Summary, StoreError> {
    Survey::new(project, Some(reel.number())).reel(reel.number())
}

fn unreadable(reel: &str, error: StoreError) -> Summary {
    Summary { problems: vec![error.into()], ..Summary::new(reel, ReelState::Failed) }
}

/// What has been read so far.
struct Survey<'a> {
    project: &'a Project,
    output: OutputFolder,
    /// The reel that the caller has locked.
    own: Option<&'a str>,
    records: HashMap<String, Result<Option<ReelRecord>, StoreError>>,
    /// The reels of each batch.
    batches: HashMap<String, BTreeMap<String, Summary>>,
    /// Each reel whose folder has been renamed, with its new number.
    renamed: Option<BTreeMap<String, String>>,
}

impl<'a> Survey<'a> {
    fn new(project: &'a Project, own: Option<&'a str>) -> Self {
        let (records, batches) = Default::default();
        Self { project, output: OutputFolder::of(project), own, records, batches, renamed: None }
    }

    fn record(&mut self, store: &ReelStore) -> Result<Option<&ReelRecord>, StoreError> {
        let record = self.records.entry(store.number().to_owned());
        record
            .or_insert_with(|| store.reel_record())
            .as_ref()
            .map(Option::as_ref)
            .map_err(Clone::clone)
    }

    fn reel(&mut self, reel: &str) -> Result<Summary, StoreError> {
        let store = self.output.reel(reel);
        match self.record(&store)?.and_then(ReelRecord::batch) {
            Some(batch) => {
                let summary = self.batch(&batch)?.get(reel).cloned();
                Ok(summary.unwrap_or_else(|| Summary::new(reel, ReelState::New)))
            }
            None => self.by_itself(&store).map(|(summary, _)| summary),
        }
    }

    /// How a reel stands without regard to its batch, and whether its last run got to its end.
    fn by_itself(&mut self, store: &ReelStore) -> Result<(Summary, bool), StoreError> {
        let (project, reel) = (self.project, store.number());
        let is_running = self.own != Some(reel) && store.is_locked()?;
        let Some(record) = self.record(store)?.cloned() else {
            let frames = process::ScanFolder::of(project, reel)?.film.images.len();
            let state = match (is_running, store.was_run()?) {
                (true, _) => ReelState::Running,
                (false, true) => ReelState::Interrupted,
                (false, false) => ReelState::New,
            };
            return Ok((Summary { frames, ..Summary::new(reel, state) }, false));
        };
        if record.withdrawn && !is_running {
            let frames = record.run.frames;
            return Ok((Summary { frames, ..Summary::new(reel, ReelState::Withdrawn) }, false));
        }
        let mut summary = Summary::of_record(reel, record.run.clone());
        summary.batch =
            record.batch().map(|it| self.output.batch(&it).folder()).unwrap_or_default();
        summary.outdated = record.outdated_stages();
        if is_running {
            summary.state = ReelState::Running;
        }
        if is_running || record.run.end != RunEnd::Finished {
            return Ok((summary, false));
        }
        let inputs = ReelInputs::with_record(project, store, record)?;
        let (mut names, removed) = inputs.files.changes();
        names.splice(..0, changed_scans(&inputs.scans.files(), &inputs.record.inputs));
        summary.waits.extend((!names.is_empty()).then_some(Wait::InputsChanged { names }));
        summary
            .waits
            .extend((!removed.is_empty()).then_some(Wait::InputsRemoved { names: removed }));
        if inputs.scans.film.images.is_empty() {
            if self.renamed.is_none() {
                self.renamed = Some(renaming::likely_renamings(project)?);
            }
            let to = self.renamed.as_ref().and_then(|renamed| renamed.get(reel)).cloned();
            summary.waits.extend(to.map(|to| Wait::FolderRenamed { to }));
        }
        Ok((summary, true))
    }

    fn batch(&mut self, name: &str) -> Result<&BTreeMap<String, Summary>, StoreError> {
        if !self.batches.contains_key(name) {
            let reels = self.read_batch(name)?;
            self.batches.insert(name.to_owned(), reels);
        }
        Ok(&self.batches[name])
    }

    fn read_batch(&mut self, name: &str) -> Result<BTreeMap<String, Summary>, StoreError> {
        let batch = self.output.batch(name);
        let _still = batch.hold_still()?;
        let entries = batch.entries()?;
        let state = BatchState::of(&batch, &entries)?;
        let mut changed = state.changed_files()?;
        let (mut reels, mut unfinished) = (BTreeMap::new(), Vec::new());
        for store in self.output.staged_reels()? {
            let reel = store.number();
            let is_bound_here = self.record(&store).is_ok_and(|record| {
                record.and_then(ReelRecord::batch).is_some_and(|batch| batch == name)
            });
            if !is_bound_here || (!entries.contains_key(reel) && store.is_copy()?) {
                // It has yet to finish leaving, or its record cannot be read.
                unfinished.extend(
                    entries.contains_key(reel).then(|| (reel.to_owned(), ReelState::Interrupted)),
                );
                continue;
            }
            let (mut summary, has_ended) = match self.by_itself(&store) {
                Err(error) if self.own != Some(reel) => (unreadable(reel, error), false),
                outcome => outcome?,
            };
            if has_ended {
                settle(&mut summary, &state, changed.remove(reel));
            }
            unfinished.extend(
                (summary.state != ReelState::Done).then(|| (reel.to_owned(), summary.state)),
            );
            reels.insert(reel.to_owned(), summary);
        }
        for (reel, summary) in &mut reels {
            summary.batch_waits_for =
                unfinished.iter().filter(|it| it.0 != *reel).cloned().collect();
        }
        Ok(reels)
    }
}

/// Completes the summary of a run that got to its end, with what the batch says now.
fn settle(summary: &mut Summary, state: &BatchState, changed: Option<Blocker>) {
    let reel = summary.reel.clone();
    let is_listed = state.is_listed(&reel);
    summary.waits_for_another_reel = state.waits_for_another_reel(&reel);
    summary.in_batch = is_listed && changed.is_none();
    let blockers = state.blockers(&reel).iter().cloned().chain(changed);
    let blocked = |blocker| Wait::Blocked { reel: reel.clone(), collation: None, blocker };
    summary.waits.extend(blockers.map(blocked));
    if summary.state == ReelState::Waiting && summary.waits.is_empty() {
        match is_listed {
            true => summary.state = ReelState::Done,
            false => summary.waits.push(Wait::NotListed),
        }
    }
}

/// The scans that are new or changed. Clearing them changes no batch.
fn changed_scans(
    now: &BTreeMap<String, FileStat>,
    before: &BTreeMap<String, FileStat>,
) -> Vec<String> {
    let mut alike: HashMap<FileStat, usize> = HashMap::new();
    before.values().for_each(|stat| *alike.entry(stat.size_and_time()).or_default() += 1);
    // A copy that kept its size and time is the same scan, unless another could have taken its place.
    let is_same = |now: &FileStat, then: &FileStat| {
        let outline = then.size_and_time();
        now == then
            || (now.size_and_time() == outline && (alike[&outline] == 1 || *then == outline))
    };
    let changed =
        now.iter().filter(|(name, now)| !before.get(*name).is_some_and(|it| is_same(now, it)));
    changed.map(|(name, _)| name.clone()).collect()
}
