//! What must be decided across reels when each is run by a process of its own, as on a cluster.

use std::collections::BTreeSet;
use std::path::PathBuf;

use settings::Project;

use crate::prepare::{CheckedReel, RunOptions, check};
use crate::summary::{ReelState, Summary};

/// Whether a reel needs a task.
pub enum ReelNeed {
    /// Some process is at work on it.
    Running,
    /// It is done, and has no costly work.
    Done,
    /// It has passed its checks, and has work.
    Task(Box<CheckedReel>),
    /// It could not start, or is to be left alone.
    NotRun(Box<Summary>),
}

/// Whether a batch can be validated.
pub enum BatchCheck {
    /// Yes. This is its folder.
    Due(PathBuf),
    /// No: the files of this reel, which is only partly in it, would be reported as strays.
    WaitsFor(PathBuf, String),
}

/// Checks the reel that stands as `summary` says.
pub fn need_of(project: &Project, summary: &Summary, options: &RunOptions) -> ReelNeed {
    if summary.state == ReelState::Running {
        return ReelNeed::Running;
    }
    match check(project, &summary.reel, options) {
        Ok(checked) if summary.state == ReelState::Done && !checked.plan.has_work() => {
            ReelNeed::Done
        }
        Ok(checked) => ReelNeed::Task(Box::new(checked)),
        Err(summary) => ReelNeed::NotRun(summary),
    }
}

/// Those of `all` that ran before the reel whose issue they continue, and could not file those pages.
pub fn reels_to_refile(all: &[Summary]) -> Vec<String> {
    let waiting =
        all.iter().filter(|it| it.waits_for_another_reel && it.state == ReelState::Waiting);
    waiting.map(|it| it.reel.clone()).collect()
}

/// The batches that list one of the `own` reels, given how `all` stand.
pub fn batches_to_validate(own: &[&Summary], all: &[Summary]) -> Vec<BatchCheck> {
    let batches: BTreeSet<&PathBuf> =
        own.iter().filter(|it| it.in_batch).map(|it| &it.batch).collect();
    let is_settled =
        |it: &Summary| it.state != ReelState::Running && (it.in_batch || it.issues == 0);
    let check = |batch: &PathBuf| match all.iter().find(|it| it.batch == *batch && !is_settled(it))
    {
        Some(other) => BatchCheck::WaitsFor(batch.clone(), other.reel.clone()),
        None => BatchCheck::Due(batch.clone()),
    };
    batches.into_iter().map(check).collect()
}
