//! Logs each stage's time, and counts what a run did.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::record::WorkDone;

/// For each stage, how often it ran and its seconds in all.
#[derive(Debug, Default)]
pub struct StageTimes(Mutex<BTreeMap<&'static str, (usize, f64)>>);

impl StageTimes {
    /// Does `work` on the frame or page called `of`, in a span of its own.
    pub fn time<T>(&self, stage: &'static str, of: &str, work: impl FnOnce() -> T) -> T {
        let _span = tracing::info_span!("stage", name = %stage).entered();
        let start = Instant::now();
        let result = work();
        let seconds = start.elapsed().as_secs_f64();
        tracing::info!(seconds = format_args!("{seconds:.3}"), "{of}");
        let mut stages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (runs, total) = stages.entry(stage).or_default();
        *runs += 1;
        *total += seconds;
        result
    }

    /// The counts and times so far.
    pub fn work_done(&self) -> WorkDone {
        let stages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let runs = |stage| stages.get(stage).map_or(0, |&(runs, _)| runs);
        let seconds = |(&stage, &(_, total)): (&&str, &(usize, f64))| {
            (stage.to_owned(), (total * 1000.0).round() / 1000.0)
        };
        WorkDone {
            frames_read: runs("read"),
            pages_cut: runs("cut"),
            pages_encoded: runs("jp2"),
            pages_recognised: runs("ocr"),
            files_stamped: runs("stamp"),
            stage_seconds: stages.iter().map(seconds).collect(),
        }
    }
}
