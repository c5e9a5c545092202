//! Counts each workload's instructions with Valgrind. Unlike time, they ignore a noisy machine.

use std::fs;
use std::process::Command;

use benches::{Fixture, Result, WORKLOADS};
use rayon::prelude::*;

/// The argument by which this program starts itself under Valgrind.
pub(crate) const CHILD: &str = "work";
/// Starting a pool varies by some 100,000 instructions, which would show in less work than this.
const QUICK: u64 = 10_000_000;
/// How often such work is repeated.
const QUICK_TIMES: usize = 100;

pub(crate) fn measure(fixture: &Fixture) -> Result<Vec<(&'static str, u64)>> {
    // The longest come last, and should start first.
    let longest_first = WORKLOADS.iter().rev().par_bridge();
    let each = longest_first.map(|it| Ok((it.name, cost(fixture, it.name)?)));
    let mut counts = each.collect::<Result<Vec<_>>>()?;
    counts.sort_by_key(|(name, _)| WORKLOADS.iter().position(|it| it.name == *name));
    Ok(counts)
}

/// The child's part.
pub(crate) fn serve(fixture: &Fixture, name: &str, times: usize) -> Result<()> {
    let workload = WORKLOADS.iter().find(|it| it.name == name).ok_or("no such workload")?;
    process::thread_pool(Some(1))?.install(|| {
        let task = (workload.prepare)(fixture)?;
        (0..times).try_for_each(|_| task.run())
    })
}

/// The count of preparing and working, less that of preparing alone.
fn cost(fixture: &Fixture, name: &str) -> Result<u64> {
    let idle = count(fixture, name, 0)?;
    let mean = |times| Ok(count(fixture, name, times)?.saturating_sub(idle) / times as u64);
    match mean(1) {
        Ok(..QUICK) => mean(QUICK_TIMES),
        once => once,
    }
}

fn count(fixture: &Fixture, name: &str, times: usize) -> Result<u64> {
    let file = fixture.folder().join(format!("{name}-{times}.counts"));
    let output = Command::new("valgrind")
        .args(["--tool=cachegrind", "--cache-sim=no", "--quiet"])
        .arg(format!("--cachegrind-out-file={}", file.display()))
        .arg(std::env::current_exe()?)
        .arg(CHILD)
        .arg(fixture.folder())
        .args([name, &times.to_string()])
        .output()
        .map_err(|error| format!("valgrind cannot be started: {error}"))?;
    if !output.status.success() {
        return Err(format!("{name} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    let counts = fs::read_to_string(file)?;
    let total = counts.lines().find_map(|line| line.strip_prefix("summary:"));
    Ok(total.ok_or("Valgrind wrote no summary")?.trim().parse()?)
}
