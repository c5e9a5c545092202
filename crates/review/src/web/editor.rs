//! The reel under review: its files as they are on the disk, the edits to them, and their undoing.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use reel::{ReelState, ReelView, Summary};
use settings::{CollationFile, CorrectionsFile, FileContents, Problem, Project, Settings};

use super::edits::{self, Change, Edit};
use super::http::{Refusal, Status};
use super::snapshot::{Snapshot, fingerprint, stat};

const MOST_UNDONE: usize = 500;

pub(super) struct ReelEditor {
    project: Project,
    pub(super) settings: Settings,
    pub(super) snapshot: Arc<Snapshot>,
    /// That of the last run that ended.
    pub(super) summary: Summary,
    pub(super) corrections: CorrectionsFile,
    pub(super) collation: CollationFile,
    /// Whether an edit has been saved since the snapshot was taken.
    pub(super) edited: bool,
    pub(super) done: Vec<Step>,
    pub(super) undone: Vec<Step>,
}

/// One saved edit.
pub(super) struct Step {
    pub(super) label: String,
    before: FileContents,
    after: FileContents,
}

impl ReelEditor {
    pub(super) fn open(project: Project, reel: &str) -> Result<Self, Vec<String>> {
        let version = version(&project, reel);
        let view = ReelView::of(&project, reel).map_err(|error| vec![error.to_string()])?;
        let settings = project.for_reel(&view.folders.settings).map_err(|it| messages(&it))?.value;
        let summary = reel::status(&project, reel);
        Ok(Self {
            corrections: CorrectionsFile::read(&view.folders.corrections),
            collation: CollationFile::read(&view.folders.collation, &settings),
            snapshot: Arc::new(Snapshot::new(view, version, &summary, &settings)),
            summary,
            edited: false,
            done: Vec::new(),
            undone: Vec::new(),
            settings,
            project,
        })
    }

    pub(super) fn status(&self) -> Summary {
        reel::status(&self.project, &self.summary.reel)
    }

    /// Catches up with whatever has happened on the disk.
    pub(super) fn refresh(&mut self) -> Result<(), Refusal> {
        let (version, summary) = (version(&self.project, &self.summary.reel), self.status());
        if summary.state != ReelState::Running {
            if version != self.snapshot.version {
                let view = ReelView::of(&self.project, &summary.reel);
                let view = view.map_err(|error| Status::Failed.because(error))?;
                self.snapshot = Arc::new(Snapshot::new(view, version, &summary, &self.settings));
                self.edited = false;
            }
            self.summary = summary;
        }
        // A faulty reel.toml is reported by the next run.
        if let Ok(settings) = self.project.for_reel(&self.snapshot.view.folders.settings) {
            self.settings = settings.value;
        }
        self.read_files();
        Ok(())
    }

    fn read_files(&mut self) {
        let folders = &self.snapshot.view.folders;
        self.collation = CollationFile::read(&folders.collation, &self.settings);
        let now = CorrectionsFile::read(&folders.corrections);
        if now.saved != self.corrections.saved {
            let none = BTreeMap::new();
            let corrections = now.corrections.as_ref().map_or(&none, |it| &it.value);
            Arc::make_mut(&mut self.snapshot).view.correct(corrections);
        }
        self.corrections = now;
    }

    pub(super) fn edit(
        &mut self,
        Edit { label, revision: seen, change }: Edit,
    ) -> Result<(), Refusal> {
        self.read_files();
        let before = match change {
            Change::Frames(_) => self.corrections.saved.clone(),
            Change::Issues(_) => self.collation.saved.clone(),
        };
        if revision(&before) != seen {
            return Err(changed_meanwhile(&before));
        }
        let after = match change {
            Change::Frames(patches) => {
                self.corrections.with(&edits::apply(patches, &self.snapshot)?)
            }
            Change::Issues(changes) => self.collation.with(&changes, &self.settings),
        };
        let after = after.map_err(unfit)?;
        if after != before {
            self.replace(&before, &after)?;
            self.undone.clear();
            self.done.drain(..self.done.len().saturating_sub(MOST_UNDONE));
            self.done.push(Step { label, before, after });
        }
        Ok(())
    }

    pub(super) fn undo(&mut self) -> Result<(), Refusal> {
        let Some(step) = self.done.pop() else { return Ok(()) };
        let outcome = self.replace(&step.after, &step.before);
        self.keep(step, outcome, true)
    }

    pub(super) fn redo(&mut self) -> Result<(), Refusal> {
        let Some(step) = self.undone.pop() else { return Ok(()) };
        let outcome = self.replace(&step.before, &step.after);
        self.keep(step, outcome, false)
    }

    /// Puts a step that was to be taken back, or taken again, where it now belongs.
    fn keep(
        &mut self,
        step: Step,
        outcome: Result<(), Refusal>,
        back: bool,
    ) -> Result<(), Refusal> {
        if let Err(Refusal(Status::Conflict, cause)) = outcome {
            for steps in [&mut self.done, &mut self.undone] {
                steps.retain(|other| other.after.path != step.after.path);
            }
            let message = format!("{cause} That change is kept, so earlier ones cannot be undone.");
            return Err(Status::Unprocessable.because(message));
        }
        if outcome.is_ok() == back { &mut self.undone } else { &mut self.done }.push(step);
        outcome
    }

    /// Copies the workbook into `issues.csv`, and keeps it under another name.
    pub(super) fn leave_workbook(&mut self) -> Result<(), Refusal> {
        self.read_files();
        if !self.collation.is_workbook {
            return Ok(());
        }
        let after = self.collation.as_csv(&self.settings).map_err(unfit)?;
        let book = self.collation.saved.path.clone();
        let name = |copy: u32| match copy {
            1 => book.with_file_name(format!("{}.xlsx", settings::FORMER_WORKBOOK)),
            _ => book.with_file_name(format!("{}-{copy}.xlsx", settings::FORMER_WORKBOOK)),
        };
        let kept = (1..).map(name).find(|path| !path.exists()).unwrap_or_default();
        fs::rename(&book, &kept).map_err(|error| unwritable(&book, &error))?;
        let before = FileContents { path: after.path.clone(), bytes: fs::read(&after.path).ok() };
        self.replace(&before, &after).inspect_err(|_| {
            // The first error is the one to report.
            let _ = fs::rename(&kept, &book);
        })
    }

    /// Writes `new`, unless the file no longer holds `old`.
    fn replace(&mut self, old: &FileContents, new: &FileContents) -> Result<(), Refusal> {
        if fs::read(&old.path).ok() != old.bytes {
            return Err(changed_meanwhile(old));
        }
        write(new).map_err(|error| unwritable(&new.path, &error))?;
        self.edited = true;
        self.read_files();
        Ok(())
    }
}

fn write(file: &FileContents) -> std::io::Result<()> {
    let Some(bytes) = &file.bytes else { return fs::remove_file(&file.path) };
    // A link stays a link, and the file's permissions stay too.
    let path = fs::canonicalize(&file.path).unwrap_or_else(|_| file.path.clone());
    let permissions = path.metadata().ok().map(|file| file.permissions());
    if permissions.as_ref().is_some_and(fs::Permissions::readonly) {
        return Err(std::io::Error::other("it is read-only"));
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    store::disk::write_whole(&path, &[bytes]).map_err(|error| match error {
        store::StoreError::Disk { detail, .. } => std::io::Error::other(detail),
        other => std::io::Error::other(other.to_string()),
    })?;
    // Some network shares take no permissions, and the edit is saved all the same.
    let _ = permissions.map(|permissions| fs::set_permissions(&path, permissions));
    Ok(())
}

/// Changes with any scan, and with any run.
fn version(project: &Project, reel: &str) -> String {
    let scans = project.paths().scans.join(reel);
    let folders = [scans.join("technical-targets"), scans];
    let entries = folders.iter().flat_map(fs::read_dir).flatten().flatten();
    let is_own = |name: &str| settings::REEL_FILES.contains(&name) || name.starts_with(['.', '~']);
    let scans = entries.filter(|it| !is_own(&it.file_name().to_string_lossy().to_lowercase()));
    let record = store::OutputFolder::of(project).reel(reel).record_file();
    let files = scans.map(|entry| entry.path()).chain([record]);
    fingerprint(&files.map(|path| (stat(&path), path)).collect::<BTreeSet<_>>())
}

/// What an edit names, to show that it was made with the file's present contents in sight.
pub(super) fn revision(file: &FileContents) -> String {
    fingerprint(&(&file.path, &file.bytes))
}

pub(super) fn messages(problems: &[Problem]) -> Vec<String> {
    problems.iter().map(Problem::to_string).collect()
}

fn unfit(problems: Vec<Problem>) -> Refusal {
    Status::Unprocessable.because(messages(&problems).join("\n"))
}

fn changed_meanwhile(file: &FileContents) -> Refusal {
    Status::Conflict.because(format!("{} was changed outside this page.", file.path.display()))
}

fn unwritable(path: &Path, error: &std::io::Error) -> Refusal {
    Status::Failed.because(format!(
        "{} cannot be saved ({error}). Close any program that has it open, and check the disk. If \
         the scans are read-only, set paths.settings in pipeline.toml.",
        path.display()
    ))
}
