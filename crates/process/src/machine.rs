//! The cores and the memory that a run may use.

use std::num::NonZero;

use rayon::{ThreadPool, ThreadPoolBuilder};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// Where the system will not say how much memory it has.
const MODEST_MEMORY: u64 = 2 << 30;

/// A pool of `jobs` threads, or one for each core that this process may use.
pub fn thread_pool(jobs: Option<usize>) -> Result<ThreadPool, String> {
    let jobs = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    ThreadPoolBuilder::new()
        .num_threads(jobs)
        .thread_name(|index| format!("worker-{index}"))
        .build()
        .map_err(|error| {
            format!("Cannot start {jobs} workers ({error}). Ask for fewer with --jobs.")
        })
}

/// Half of the machine's memory, or of a container's or cluster job's limit.
pub fn default_memory() -> u64 {
    let Ok(mut system) = System::new() else { return MODEST_MEMORY / 2 };
    system.refresh_memory();
    let limit = sysinfo::get_current_pid().ok().and_then(|pid| {
        let only_us = ProcessesToUpdate::Some(&[pid]);
        system.refresh_processes_specifics(only_us, false, ProcessRefreshKind::nothing());
        system.process(pid)?.cgroup_limits()
    });
    let totals = [limit.map(|limit| limit.total_memory), Some(system.total_memory())];
    totals.into_iter().flatten().filter(|&total| total > 0).min().unwrap_or(MODEST_MEMORY) / 2
}
