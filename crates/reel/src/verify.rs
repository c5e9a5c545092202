//! Reads every file of a reel through, and compares it with the checksum taken when it was written.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use serde::Serialize;
use settings::Project;

use crate::batch::{Ledger, batches_of};
use crate::checksum;
use crate::disk::{Stat, if_present};
use crate::folders::Folders;
use crate::halt::{At, Halt};
use crate::lock::Lock;
use crate::progress::{Event, Observer, Phase};
use crate::record::{FrameRecord, ReelRecord};
use crate::store::{Condition, Store};
use crate::summary::{State, some_of};

/// What `verify` found of one reel.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Verification {
    /// The reel's number.
    pub reel: String,
    /// Whether a run held the reel, so that nothing was checked.
    pub locked: bool,
    /// Files checked.
    pub files: usize,
    /// Files whose bytes have changed.
    pub damaged: Vec<PathBuf>,
    /// Files that are gone.
    pub missing: Vec<PathBuf>,
}

impl Verification {
    fn note(&mut self, path: PathBuf, condition: Condition) {
        self.files += 1;
        match condition {
            Condition::Sound(_) => {}
            Condition::Missing => self.missing.push(path),
            Condition::Damaged => self.damaged.push(path),
        }
    }
}

/// Checks a reel, and marks what is damaged for its next run to rebuild. None if it was never run.
pub fn verify(
    project: &Project,
    reel: &str,
    observer: Observer,
    interrupt: &AtomicBool,
) -> Result<Option<Verification>, Halt> {
    let folders = Folders::new(&project.paths().output, reel);
    let mut found = Verification { reel: reel.to_owned(), ..Verification::default() };
    if !folders.reel_record().exists() {
        return Ok(None);
    }
    let Some(_lock) = Lock::try_take(&folders.lock())? else {
        return Ok(Some(Verification { locked: true, ..found }));
    };
    let records = FrameRecord::load_all(&folders)?;
    observer(Event::Began { phase: Phase::Verifying, steps: records.len() });
    let verify = |record: FrameRecord| {
        if interrupt.load(Ordering::Relaxed) {
            return Err(Halt::Interrupted);
        }
        let pages = record.pages.len();
        verify_frame(&folders, record).inspect(|_| observer(Event::Stepped { pages }))
    };
    let frames = records.into_par_iter().map(verify).collect::<Result<Vec<_>, Halt>>()?;
    frames.into_iter().flatten().for_each(|(path, condition)| found.note(path, condition));
    for batch in batches_of(&folders)? {
        // Other reels rewrite batch.xml. Every run reads these files through, so they need no mark.
        let _lock = Lock::wait_for(&folders.batch_file(&batch, "lock"))?;
        for (path, recorded) in Ledger::load(&folders, &batch)?.files_of(reel) {
            let path = folders.output.join(&batch).join(path);
            let condition = match if_present(checksum::of_file(&path)).at(&path)? {
                None => Condition::Missing,
                Some(checksum) if checksum == recorded => Condition::Sound(Stat::default()),
                Some(_) => Condition::Damaged,
            };
            found.note(path, condition);
        }
    }
    tell_status(&folders, &found)?;
    Ok(Some(found))
}

fn verify_frame(
    folders: &Folders,
    mut record: FrameRecord,
) -> Result<Vec<(PathBuf, Condition)>, Halt> {
    let (store, mut files) = (Store::new(folders), Vec::new());
    for file in record.pages.iter_mut().flat_map(|page| page.files.values_mut()) {
        let condition = store.examine(file)?;
        if condition == Condition::Damaged {
            // A run trusts a file whose size and time are as recorded.
            file.stat = Stat::default();
        }
        files.push((store.locate(file), condition));
    }
    if files.iter().any(|(_, condition)| *condition == Condition::Damaged) {
        record.save(folders)?;
    }
    Ok(files)
}

fn tell_status(folders: &Folders, found: &Verification) -> Result<(), Halt> {
    let faults = found.damaged.iter().chain(&found.missing);
    let names: Vec<String> = faults.map(|path| path.display().to_string()).collect();
    let Some(mut record) = ReelRecord::load(folders)?.filter(|_| !names.is_empty()) else {
        return Ok(());
    };
    record.summary.state = State::Failed;
    record.summary.problems = vec![format!(
        "Damaged or missing: {}. Run the reel again to rebuild them.",
        some_of(&names)
    )];
    record.save(folders)
}
