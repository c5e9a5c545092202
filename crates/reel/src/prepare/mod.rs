//! Everything that can be checked in the first seconds. Nothing here changes a page or a record.

mod audit;
mod folders;
mod identity;
mod plan;
mod roster;

use std::collections::BTreeMap;
use std::path::Path;

use page::Resolution;
use rayon::prelude::*;
use settings::{FrameCorrection, LoadResult as Outcome, Project, Settings};

pub(crate) use self::audit::Losses;
pub use self::plan::Plan;
use self::roster::Roster;
use crate::folders::Folders;
use crate::frame::Frame;
use crate::halt::Halt;
use crate::job::Job;
use crate::lock::Lock;
use crate::own_files::OwnFiles;
use crate::recipe::{Recipe, ocr_options_for};
use crate::record::{FrameRecord, ReelRecord};
use crate::store::Store;
use crate::summary::{Failure, State, Summary, count, some_of};
use crate::{machine, status};

const MOST_FRAMES: usize = 10_000;
const MOST_TECHNICAL_TARGETS: usize = 5;
const NDNP_DPI: std::ops::RangeInclusive<f64> = 299.5..=400.5;

/// How a reel is to be run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Leave OCR out.
    pub no_ocr: bool,
    /// Only check: create nothing, not even a lock.
    pub dry_run: bool,
    /// Leave a filed reel alone if `pipeline.toml` has moved on from it.
    pub keep_identity: bool,
}

/// The outcome of the checks.
pub enum Prepared {
    /// The reel can be run.
    Ready(Box<Job>),
    /// It was refused, or is left as it was filed.
    Settled(Box<Summary>),
}

/// What the checks have found so far.
#[derive(Default)]
struct Findings {
    problems: Vec<String>,
    warnings: Vec<String>,
    failures: Vec<Failure>,
}

impl Findings {
    fn take<T>(&mut self, outcome: Outcome<T>) -> Option<T> {
        match outcome {
            Ok(loaded) => {
                self.warnings.extend(loaded.warnings.iter().map(ToString::to_string));
                Some(loaded.value)
            }
            Err(problems) => {
                self.problems.extend(problems.iter().map(ToString::to_string));
                None
            }
        }
    }
}

/// Checks a reel, and reports all its problems together. Call it inside the run's thread pool.
pub fn prepare(project: &Project, reel: &str, options: Options) -> Prepared {
    let mut found = Findings::default();
    match check(project, reel, options, &mut found) {
        Ok(Some(prepared)) => return prepared,
        Ok(None) => {}
        Err(halt) => found.problems.push(halt.to_string()),
    }
    Prepared::Settled(Box::new(Summary {
        reel: reel.to_owned(),
        state: State::Refused,
        problems: found.problems,
        warnings: found.warnings,
        failures: found.failures,
        ..Summary::default()
    }))
}

fn check(
    project: &Project,
    reel: &str,
    options: Options,
    found: &mut Findings,
) -> Result<Option<Prepared>, Halt> {
    if let Err(problem) = settings::check_reel_number(reel) {
        found.problems.push(problem);
        return Ok(None);
    }
    let paths = project.paths();
    let folders = Folders::new(&paths.output, reel);
    let scans = paths.scans.join(reel);
    if !scans.is_dir() && !folders.reel_record().exists() {
        found.problems.push(folders::no_such_reel(project, &scans));
        return Ok(None);
    }
    let own_files = OwnFiles::find(project, &folders)?;
    let settings = found.take(project.for_reel(own_files.folder()));
    let corrections = found.take(settings::load_corrections(own_files.folder()));
    found.problems.extend(folders::check_output(paths).err());
    let lock = match found.problems.is_empty() && !options.dry_run {
        true => Lock::try_take(&folders.lock())?,
        false => None,
    };
    if lock.is_none() && Lock::is_held(&folders.lock()) {
        found.problems.push(format!(
            "Reel {reel} is locked: another run is at work on it ({}). Wait for that run, or stop \
             it. `pipeline status` shows how far it is.",
            folders.lock().display()
        ));
        return Ok(None);
    }

    let record = ReelRecord::load(&folders)?.unwrap_or_default();
    let mut roster = Roster::draw_up(&scans, paths, FrameRecord::load_all(&folders)?, found)?;
    check_counts(&roster.frames, &scans, found);
    let Some(settings) = settings else { return Ok(None) };
    if let Some(change) = identity::moved_on(&record, &settings, &roster) {
        if options.keep_identity && record.filed {
            // Or the reel would pass for running.
            drop(lock);
            let mut summary = status::status(project, reel);
            summary.warnings = vec![format!(
                "Reel {reel} is left as it was filed, because pipeline.toml has moved on: \
                 {change}. To apply that to this reel, give `pipeline run --reel {reel}`."
            )];
            summary.left_as_filed = true;
            return Ok(Some(Prepared::Settled(Box::new(summary))));
        }
        found.warnings.push(format!("Since the last run of reel {reel}, {change}."));
    }

    let collation = found.take(settings::load_collation(own_files.folder(), &settings)).flatten();
    found.problems.extend(check_exemptions(&settings.allow).err());
    found.warnings.extend(missing_reel_facts(&settings, own_files.folder()));
    let languages = settings.titles.iter().flat_map(|title| &title.languages);
    let engine = (!options.no_ocr).then(|| ocr::open(&ocr_options_for(&settings.ocr, languages)));
    let engine = engine.transpose().unwrap_or_else(|error| {
        found.problems.push(format!("OCR cannot start: {error}"));
        None
    });
    // Telling a rescan from a copy means reading the file, which must not delay a refusal.
    if found.problems.is_empty() {
        roster.recognise();
    }
    let Roster { mut frames, retired } = roster;
    apply_corrections(&mut frames, corrections.unwrap_or_default(), own_files.folder(), found);
    settle_resolutions(&mut frames, &settings, found);

    let (store, recipe) = (Store::new(&folders), Recipe::new(&settings, engine));
    let losses = audit::audit(&store, &mut frames)?;
    let plan = Plan::new(reel, &frames, &recipe, &paths.output);
    found.problems.extend(plan.check_disk(&paths.output).err());
    if !found.problems.is_empty() {
        found.failures = frames.iter().filter_map(Frame::as_failure).collect();
        return Ok(None);
    }
    Ok(Some(Prepared::Ready(Box::new(Job {
        memory: settings.run.memory.unwrap_or_else(machine::default_memory),
        warnings: std::mem::take(&mut found.warnings),
        _lock: lock,
        plan,
        folders,
        store,
        own_files,
        settings,
        collation,
        recipe,
        record,
        frames,
        retired,
        losses,
    }))))
}

/// A reel's frames with their records and corrections, whatever a run would make of them.
pub(crate) fn list_frames(
    project: &Project,
    folders: &Folders,
    corrections: BTreeMap<String, FrameCorrection>,
) -> Result<Vec<Frame>, Halt> {
    let (scans, unheard) = (project.paths().scans.join(&folders.reel), &mut Findings::default());
    let records = FrameRecord::load_all(folders)?;
    let mut roster = Roster::draw_up(&scans, project.paths(), records, unheard)?;
    roster.recognise();
    apply_corrections(&mut roster.frames, corrections, &scans, unheard);
    Ok(roster.frames)
}

/// Whether each name in `validate.allow` is a rule.
pub fn check_exemptions(allow: &[String]) -> Result<(), String> {
    let is_rule = |name: &&String| validate::rule_names().any(|rule| rule == *name);
    let unknown: Vec<&String> = allow.iter().filter(|name| !is_rule(name)).collect();
    if unknown.is_empty() {
        return Ok(());
    }
    Err(format!(
        "validate.allow: there is no rule named {}. Copy the name from the finding that \
         `pipeline validate` prints, such as \"{}\".",
        some_of(&unknown),
        validate::TECHNICAL_TARGETS
    ))
}

fn missing_reel_facts(settings: &Settings, folder: &Path) -> Option<String> {
    let film = &settings.film;
    let facts = [
        ("film.position", film.position.is_some()),
        ("film.reduction_ratio", film.reduction_ratio.is_some()),
    ];
    let missing: Vec<&str> =
        facts.iter().filter(|(_, given)| !given).map(|(key, _)| *key).collect();
    let is_allowed = settings.allow.iter().any(|rule| rule == validate::REEL_FACT_MISSING);
    (!missing.is_empty() && film.source != settings::Medium::Print && !is_allowed).then(|| {
        format!(
            "{}: the Library wants {} for every reel. Add that before you deliver the batch; the \
             rerun takes only a moment.",
            folder.join("reel.toml").display(),
            missing.join(" and ")
        )
    })
}

fn check_counts(frames: &[Frame], scans: &Path, found: &mut Findings) {
    let technical = frames.iter().filter(|frame| frame.is_technical()).count();
    let (filmed, scans) = (frames.len() - technical, scans.display());
    if filmed == 0 {
        found.problems.push(format!(
            "{scans}: there are no frames in this folder. Put the scanner's TIFF, JP2, JPEG or \
             PNG files directly into it."
        ));
    } else if filmed > MOST_FRAMES {
        found.problems.push(format!(
            "{scans}: {filmed} frames are more than the {MOST_FRAMES} that a reel may have. Give \
             each reel a folder of its own."
        ));
    }
}

fn apply_corrections(
    frames: &mut [Frame],
    mut corrections: BTreeMap<String, FrameCorrection>,
    folder: &Path,
    found: &mut Findings,
) {
    for frame in frames.iter_mut() {
        frame.correction = corrections.remove(&frame.name).unwrap_or_default();
    }
    frames.par_iter_mut().for_each(|frame| {
        let saved_for = frame.correction.checksum.as_ref();
        if saved_for.is_some_and(|saved| frame.checksum().is_some_and(|now| now != *saved)) {
            frame.outdated_correction = Some(std::mem::take(&mut frame.correction));
        }
        if !frame.is_left_out() {
            frame.failure = frame.scan.as_ref().and_then(|scan| scan.header.clone().err());
        }
    });
    if !corrections.is_empty() {
        found.warnings.push(format!(
            "{}: the reel has no frame named {}, so that correction is not applied. Spell the \
             name as the file is spelt.",
            folder.join("corrections.toml").display(),
            some_of(&corrections.keys().collect::<Vec<_>>())
        ));
    }
    let technical = frames.iter().filter(|frame| frame.is_technical() && !frame.is_left_out());
    let technical: Vec<&String> = technical.map(|frame| &frame.name).collect();
    if technical.len() > MOST_TECHNICAL_TARGETS {
        found.problems.push(format!(
            "The reel has {} technical targets, and the Library takes 1 to \
             {MOST_TECHNICAL_TARGETS}: {}. Give the others exclude = true in corrections.toml.",
            technical.len(),
            some_of(&technical)
        ));
    }
}

fn settle_resolutions(frames: &mut [Frame], settings: &Settings, found: &mut Findings) {
    let (mut unknown, mut unusual) = (Vec::new(), Vec::new());
    for frame in frames.iter_mut().filter(|frame| !frame.is_left_out()) {
        let Some(Ok(header)) = frame.scan.as_ref().map(|scan| &scan.header) else { continue };
        let own_tag =
            settings::paper_resolution(header.resolution).filter(|_| frame.is_technical());
        frame.resolution = (frame.correction.dpi.map(Resolution::square))
            .or(own_tag)
            .or_else(|| settings.film.resolution(header.resolution));
        match frame.resolution {
            None => unknown.push(frame.name.clone()),
            Some(Resolution { x, y }) if !(NDNP_DPI.contains(&x) && NDNP_DPI.contains(&y)) => {
                let dpi = if NDNP_DPI.contains(&x) { y } else { x };
                unusual.push(format!("{} ({dpi:.0} dpi)", frame.name));
            }
            Some(_) => {}
        }
    }
    if !unknown.is_empty() {
        found.problems.push(format!(
            "The resolution on the paper is unknown for {}: {}. Set film.dpi in the reel's \
             reel.toml, or film.reduction_ratio if the scanner records the resolution on the film.",
            count(unknown.len(), "frame"),
            some_of(&unknown)
        ));
    }
    if !unusual.is_empty() && !settings.allow.iter().any(|it| it == validate::TIFF_RESOLUTION) {
        found.warnings.push(format!(
            "The resolution is outside 300 to 400 dpi for {}: {}. Nothing is rescaled, so the \
             Library will want an exemption. Once it is granted, add \"{}\" to validate.allow.",
            count(unusual.len(), "frame"),
            some_of(&unusual),
            validate::TIFF_RESOLUTION
        ));
    }
}
