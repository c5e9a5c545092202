//! Times one worker against two, since instruction counts cannot see lost parallelism.

use std::time::Instant;

use benches::{Fixture, Result, Task, WORKLOADS};
use rayon::ThreadPool;

/// Serialised work gives about 1, and sound work about 1.9.
const LEAST_RATIO: f64 = 1.4;
/// Noise only ever adds time, so each side's best round is the truest.
const LEAST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 25;

pub(crate) fn holds(fixture: &Fixture) -> Result<bool> {
    if std::thread::available_parallelism()?.get() < 2 {
        println!("One worker against two is skipped: this machine has one core.");
        return Ok(true);
    }
    let pools = [reel::thread_pool(Some(1))?, reel::thread_pool(Some(2))?];
    println!("One worker's best time over two workers', at least {LEAST_RATIO}:");
    let mut holds = true;
    for workload in WORKLOADS.iter().filter(|workload| workload.spreads) {
        let ratio = ratio(&(workload.prepare)(fixture)?, &pools)?;
        let verdict = if ratio < LEAST_RATIO { "FAILS: it leaves a core idle" } else { "" };
        println!("  {:<9}{ratio:>9.2} {verdict}", workload.name);
        holds &= verdict.is_empty();
    }
    Ok(holds)
}

fn ratio(task: &Task, pools: &[ThreadPool; 2]) -> Result<f64> {
    let mut best = [f64::INFINITY; 2];
    for round in 1..=MOST_ROUNDS {
        for (pool, best) in pools.iter().zip(&mut best) {
            let start = Instant::now();
            pool.install(|| task.run())?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
        if round >= LEAST_ROUNDS && best[0] / best[1] >= LEAST_RATIO {
            break;
        }
    }
    Ok(best[0] / best[1])
}
