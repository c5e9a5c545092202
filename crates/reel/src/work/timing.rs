//! Logs each stage's time, and counts what a run did.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use crate::summary::WorkDone;

/// For each stage, how often it ran and its seconds in all.
#[derive(Debug, Default)]
pub(crate) struct Timings(Mutex<BTreeMap<&'static str, (usize, f64)>>);

impl Timings {
    pub(crate) fn time<T>(&self, stage: &'static str, of: &str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        let seconds = start.elapsed().as_secs_f64();
        tracing::info!(stage, seconds = format_args!("{seconds:.3}"), "{of}");
        let mut stages = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (runs, total) = stages.entry(stage).or_default();
        *runs += 1;
        *total += seconds;
        result
    }

    pub(crate) fn work_done(&self) -> WorkDone {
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
