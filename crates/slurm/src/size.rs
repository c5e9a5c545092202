//! The cores and memory that a task asks for.

use settings::RunSettings as Run;

/// Few enough to start soon on a busy cluster.
const USUAL_CORES: usize = 8;
/// Holds the largest usual frame, of 130 megapixels, with all the work on its pages.
const FRAME_MB: u64 = 768;
/// The program, its OCR models and a reel's records.
const OVERHEAD_MB: u64 = 1024;

/// One size serves every task of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TaskSize {
    /// And so workers.
    pub cores: usize,
    /// For frames, as `run.memory` counts it.
    pub budget_mb: u64,
    /// Asked of Slurm.
    pub memory_mb: u64,
}

impl TaskSize {
    /// The most that any of the reels sets. What none sets is chosen to fit the `node`.
    pub fn of(runs: &[Run], node: Option<(usize, u64)>) -> Self {
        let (node_cores, node_mb) = node.unwrap_or((usize::MAX, u64::MAX));
        let cores =
            runs.iter().filter_map(|run| run.jobs).max().unwrap_or(USUAL_CORES.min(node_cores));
        let set =
            runs.iter().filter_map(|run| run.memory).max().map(|bytes| bytes.div_ceil(1 << 20));
        let memory_mb = match set {
            Some(budget) => budget + OVERHEAD_MB,
            None => ((cores as u64 + 1) * FRAME_MB + OVERHEAD_MB).min(node_mb),
        };
        let budget_mb = set.unwrap_or(memory_mb.saturating_sub(OVERHEAD_MB).max(FRAME_MB));
        Self { cores, budget_mb, memory_mb }
    }
}
