//! Which reels there are, and how each stands. Nothing here writes, or waits for a run.

use std::path::Path;

use settings::Project;

use crate::batch::Standing;
use crate::disk;
use crate::folders::{Folders, STAGING};
use crate::halt::Halt;
use crate::lock::Lock;
use crate::own_files::OwnFiles;
use crate::record::{Entry, ReelRecord};
use crate::scans::{Listing, NaturalKey, TECHNICAL_TARGETS, file_name};
use crate::summary::{State, Summary, some_of};

/// Each folder of scans, and each reel that was run before its scans were cleared, in order.
pub fn list_reels(project: &Project) -> Result<Vec<String>, Halt> {
    let paths = project.paths();
    let has_other_use = |folder: &Path| {
        let others = [&paths.technical_targets, &paths.settings];
        folder.ends_with(TECHNICAL_TARGETS) || others.iter().any(|it| it.as_deref() == Some(folder))
    };
    let mut folders = disk::entries(&paths.scans)?;
    folders.retain(|folder| folder.is_dir() && !has_other_use(folder));
    let mut reels: Vec<String> = folders.iter().map(|folder| file_name(folder)).collect();
    let staged = disk::entries(&paths.output.join(STAGING))?.into_iter().map(|it| file_name(&it));
    reels.extend(staged.filter(|reel| Folders::new(&paths.output, reel).reel_record().exists()));
    reels.retain(|reel| !reel.starts_with(['.', '$', '@']) && reel != "lost+found");
    reels.retain(|reel| reel != "System Volume Information");
    reels.sort_by_cached_key(|reel| NaturalKey::of(reel));
    reels.dedup();
    Ok(reels)
}

/// How a reel stands now.
pub fn status(project: &Project, reel: &str) -> Summary {
    let blank = Summary { reel: reel.to_owned(), ..Summary::default() };
    read(project, blank.clone()).unwrap_or_else(|halt| Summary {
        state: State::Failed,
        problems: vec![halt.to_string()],
        ..blank
    })
}

fn read(project: &Project, blank: Summary) -> Result<Summary, Halt> {
    let folders = Folders::new(&project.paths().output, &blank.reel);
    let running = Lock::is_held(&folders.lock());
    let Some(record) = ReelRecord::load(&folders)? else {
        let frames = Listing::of(&project.paths().scans.join(&blank.reel))?.images.len();
        let state = if running { State::Running } else { State::New };
        return Ok(Summary { state, frames, ..blank });
    };
    let mut summary = record.summary.clone();
    if running {
        summary.state = State::Running;
    } else if summary.state == State::Done {
        let own_files = OwnFiles::find(project, &folders)?;
        let (changed, removed) = own_files.changes_since(&record.inputs);
        for (what, names) in [("New or changed", changed), ("Removed", removed)] {
            if !names.is_empty() {
                let names = some_of(&names);
                summary.waits.push(format!("{what} since the last run: {names}. Run it again."));
            }
        }
        consult_batch(&folders, &record, &mut summary)?;
    }
    Ok(summary)
}

/// Completes the summary of a run that got to its end, with what other reels can change after it.
pub(crate) fn consult_batch(
    folders: &Folders,
    record: &ReelRecord,
    summary: &mut Summary,
) -> Result<(), Halt> {
    if let Some(identity) = &record.identity {
        summary.batch = folders.output.join(&identity.batch);
        let entries = Entry::load_all(&folders.output, &identity.batch)?;
        Standing::of(&entries, &summary.batch).tell(summary);
    }
    summary.settle();
    Ok(())
}
