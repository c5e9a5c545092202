//! One run of one reel, from the checks that it has passed to its summary.

use std::fs;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use page::Kind;
use rayon::ThreadPool;
use settings::{Collation, Medium as Source, Settings};

use crate::doubts::Doubt;
use crate::filing::{Clerk, Filed};
use crate::folders::Folders;
use crate::frame::Frame;
use crate::halt::{At, Halt};
use crate::lock::Lock;
use crate::own_files::OwnFiles;
use crate::placement::{self, Placement};
use crate::prepare::{Losses, Plan};
use crate::progress::{Event, Observer};
use crate::recipe::Recipe;
use crate::record::{FrameRecord, Identity, ReelRecord, Role, Stored};
use crate::scans::TECHNICAL_TARGETS;
use crate::store::Store;
use crate::summary::{Failure, FrameFlag, State, Summary, count, some_of};
use crate::work::{Timings, Workshop};
use crate::{batch, disk, doubts, inspection, status};

/// Stamping may find a result damaged, and so may stamping its replacement on a failing disk.
const MOST_ROUNDS: usize = 4;
/// How stale the count that `status` shows of a running reel may be.
const PROGRESS_INTERVAL: Duration = Duration::from_secs(2);

/// A reel that has passed its checks, and is locked until this is dropped.
pub struct Job {
    pub(crate) plan: Plan,
    pub(crate) warnings: Vec<String>,
    pub(crate) folders: Folders,
    pub(crate) store: Store,
    pub(crate) own_files: OwnFiles,
    pub(crate) settings: Settings,
    pub(crate) collation: Option<Collation>,
    pub(crate) recipe: Recipe,
    pub(crate) memory: u64,
    pub(crate) record: ReelRecord,
    pub(crate) frames: Vec<Frame>,
    pub(crate) retired: Vec<FrameRecord>,
    pub(crate) losses: Losses,
    pub(crate) _lock: Option<Lock>,
}

/// What a run is given by its caller, and the clock that it keeps.
struct Means<'a> {
    pool: &'a ThreadPool,
    observer: Observer<'a>,
    interrupt: &'a AtomicBool,
    timings: Timings,
}

impl Job {
    /// The work to do.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// What the checks found that holds nothing up.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The frames that have failed so far: before the run, those with a bad header.
    pub fn failures(&self) -> Vec<Failure> {
        self.frames.iter().filter_map(Frame::as_failure).collect()
    }

    /// The workers that the reel's settings ask for.
    pub fn jobs(&self) -> Option<usize> {
        self.settings.run.jobs
    }

    /// Where the run's log belongs.
    pub fn log_file(&self) -> PathBuf {
        self.folders.staging().join("run.log")
    }

    /// Does all that can be done. Setting `interrupt` stops it soon.
    pub fn run(mut self, pool: &ThreadPool, observer: Observer, interrupt: &AtomicBool) -> Summary {
        let start = Instant::now();
        let means = Means { pool, observer, interrupt, timings: Timings::default() };
        let mut summary = Summary {
            reel: self.folders.reel.clone(),
            // What the record says if the run never gets to say more.
            state: State::Interrupted,
            batch: self.folders.output.join(&self.settings.batch.name),
            frames: self.frames.len(),
            frames_done: self.frames_done(),
            warnings: std::mem::take(&mut self.warnings),
            ..Summary::default()
        };
        let mut outcome = self.start(&mut summary).and_then(|()| self.finish(&means, &mut summary));
        summary.failures = self.failures();
        summary.frames_done = self.frames_done();
        summary.work = means.timings.work_done();
        summary.seconds = start.elapsed().as_secs_f64();
        if outcome.is_ok() {
            summary.state = State::Done;
            self.record.summary = summary.clone();
            outcome = (self.record.save(&self.folders))
                .and_then(|()| status::consult_batch(&self.folders, &self.record, &mut summary));
        }
        if let Err(halt) = outcome {
            let interrupted = matches!(halt, Halt::Interrupted);
            summary.state = if interrupted { State::Interrupted } else { State::Failed };
            summary.problems.push(halt.to_string());
            self.record.summary = summary.clone();
            // The disk that stopped the run may refuse this too, and the record is true without it.
            let _ = self.record.save(&self.folders);
        }
        summary
    }

    /// Makes the disk and the records agree with what the checks found.
    fn start(&mut self, summary: &mut Summary) -> Result<(), Halt> {
        for folder in [self.folders.parts(), self.folders.frame_records(), self.folders.pictures()]
        {
            disk::make_folder(&folder).at(&folder)?;
        }
        self.record.summary = summary.clone();
        self.record.inputs = self.own_files.inputs.clone();
        self.record.save(&self.folders)?;
        self.own_files.keep(&self.settings)?;
        if self.own_files.are_kept_copies() {
            summary.warnings.push(format!(
                "The reel's scan folder has been cleared, so its settings and collation are read \
                 from the copies in {}. Make any change there.",
                self.own_files.folder().display()
            ));
        }
        self.clear_losses(&mut summary.warnings)?;
        for frame in self.frames.iter().filter(|frame| frame.unsaved) {
            if let Some(former) = &frame.former_name {
                let [from, to] =
                    [former, &frame.name].map(|it| FrameRecord::path(&self.folders, it));
                disk::if_present(fs::rename(from, &to)).at(&to)?;
            }
            frame.record.iter().try_for_each(|record| record.save(&self.folders))?;
        }
        self.sweep()
    }

    fn clear_losses(&self, warnings: &mut Vec<String>) -> Result<(), Halt> {
        let Losses { missing, damaged } = &self.losses;
        let homes = |files: &[Stored]| -> Vec<String> {
            files.iter().filter_map(|file| file.home.clone()).collect()
        };
        let (gone, changed) = (homes(missing), homes(damaged));
        damaged.iter().try_for_each(|file| self.store.set_aside(file).map(drop))?;
        if !changed.is_empty() || !gone.is_empty() {
            // With a file absent, its METS goes and the reel leaves batch.xml.
            batch::amend(&self.folders, |_| true, |entry| entry, warnings)?;
        }
        if !gone.is_empty() {
            warnings.push(format!("Missing, and to be made again: {}.", some_of(&gone)));
        }
        if !changed.is_empty() {
            warnings.push(format!(
                "Damaged or changed since they were written, and to be made again: {}. The files \
                 that were found are kept in {}.",
                some_of(&changed),
                self.folders.set_aside().display()
            ));
        }
        Ok(())
    }

    fn finish(&mut self, means: &Means, summary: &mut Summary) -> Result<(), Halt> {
        for _ in 0..MOST_ROUNDS {
            self.make(means)?;
            let (pages, collation) = (&self.settings.pages, self.collation.as_ref());
            let doubts = means.pool.install(|| doubts::gather(&self.frames, pages.find_twins));
            let placement = placement::place(&self.frames, collation, &doubts, pages.right_to_left);
            let clerk = Clerk {
                folders: &self.folders,
                store: &self.store,
                settings: &self.settings,
                rows: collation.map_or(&[], |collation| &collation.rows),
                timings: &means.timings,
                observer: means.observer,
                interrupt: means.interrupt,
            };
            let (frames, retired) = (&mut self.frames, std::mem::take(&mut self.retired));
            let file = || clerk.file(frames, &retired, &placement, &mut summary.warnings);
            if let Some(filed) = means.pool.install(file)? {
                self.sweep()?;
                self.validate(means, &filed, summary);
                self.record.identity = Some(Identity::of(&self.settings, &self.frames));
                self.record.filed = !filed.entry.issues.is_empty();
                self.sum_up(doubts, placement, filed, summary);
                return Ok(());
            }
        }
        let cause = std::io::Error::other("files read back differently from how they were written");
        Err(cause).at(&self.folders.parts())
    }

    fn make(&mut self, means: &Means) -> Result<(), Halt> {
        let progress = Mutex::new((self.record.clone(), Instant::now()));
        let observer = |event: Event| {
            (means.observer)(event);
            let (record, saved) = &mut *progress.lock().unwrap_or_else(PoisonError::into_inner);
            if let Event::Stepped { .. } = event {
                let Summary { frames, frames_done, .. } = &mut record.summary;
                *frames_done = (*frames_done + 1).min(*frames);
                // Only `status` reads this, and a failing disk is reported by the next result.
                if saved.elapsed() > PROGRESS_INTERVAL && record.save(&self.folders).is_ok() {
                    *saved = Instant::now();
                }
            }
        };
        let workshop = Workshop {
            recipe: &self.recipe,
            folders: &self.folders,
            store: &self.store,
            pool: means.pool,
            memory: self.memory,
            timings: &means.timings,
            observer: &observer,
            interrupt: means.interrupt,
        };
        workshop.make(&mut self.frames)
    }

    fn validate(&mut self, means: &Means, filed: &Filed, summary: &mut Summary) {
        let (frames, passed) = (&self.frames, &mut self.record.validated);
        let inspect =
            || inspection::inspect(&summary.batch, &filed.mets, frames, passed, means.observer);
        let findings =
            means.timings.time("validate", &summary.reel, || means.pool.install(inspect));
        inspection::report(findings, &self.settings.allow, summary);
    }

    fn sum_up(
        &self,
        doubts: Vec<Doubt>,
        placement: Placement,
        filed: Filed,
        summary: &mut Summary,
    ) {
        let Placement { images, waits, .. } = placement;
        summary.pages = images.iter().filter(|image| image.kind == Kind::Page).count();
        summary.targets = images.len() - summary.pages;
        summary.issues = filed.entry.issues.len();
        summary.unfiled = filed.unfiled;
        let flag =
            |(index, flag): Doubt| FrameFlag { frame: self.frames[index].name.clone(), flag };
        summary.flags = doubts.into_iter().map(flag).collect();
        summary.waits = [waits, filed.waits].concat();
        if self.collation.is_none() {
            summary.waits.push(format!(
                "{}: the reel has no collation yet. `pipeline review --reel {}` proposes one from \
                 the mastheads. Or list its issues in that file, one row each, with `date` and \
                 `pages`.",
                self.own_files.folder().join("issues.csv").display(),
                summary.reel
            ));
        }
        let is_unread = |image: &&placement::Image| {
            let frame = &self.frames[image.frame];
            let has_words = frame.pages()[image.page].part(Role::Words).is_some();
            frame.failure.is_none() && frame.wants_text(image.page) && !has_words
        };
        match images.iter().filter(is_unread).count() {
            0 => {}
            unread => summary.waits.push(format!(
                "OCR was left out for {}. Run the reel again without --no-ocr.",
                count(unread, "image")
            )),
        }
        let rule = validate::TECHNICAL_TARGETS;
        if self.settings.film.source == Source::Print {
            if summary.targets > 0 {
                let targets = count(summary.targets, "target");
                summary
                    .warnings
                    .push(format!("Paper originals have no targets, so unfiled/ keeps {targets}."));
            }
        } else if !self.frames.iter().any(|frame| frame.is_technical() && !frame.is_left_out())
            && !self.settings.allow.iter().any(|allowed| allowed == rule)
        {
            summary.waits.push(format!(
                "The reel has no technical target. Put 1 to 5 scans of the scanner's target into \
                 {TECHNICAL_TARGETS} in its scan folder, or set paths.technical_targets. If the \
                 Library has granted an exemption, add \"{rule}\" to validate.allow."
            ));
        }
    }

    fn sweep(&self) -> Result<(), Halt> {
        let records = self.frames.iter().flat_map(|frame| &frame.record).chain(&self.retired);
        crate::pictures::sweep(&self.folders, records.clone())?;
        self.store.sweep(records.flat_map(FrameRecord::all_files))
    }

    fn frames_done(&self) -> usize {
        let has_work = |frame| self.recipe.has_work(frame, self.recipe.standing_advice(frame));
        self.frames.iter().filter(|frame| frame.failure.is_none() && !has_work(frame)).count()
    }
}
