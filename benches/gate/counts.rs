//! Counts each workload's instructions with Valgrind. Unlike time, they ignore a noisy machine.

use std::fs;
use std::process::Command;

use benches::{Fixture, Result, WORKLOADS};
use rayon::prelude::*;

/// The argument by which this program starts itself under Valgrind.
pub(crate) const CHILD: &str = "work";

/// Each count is that of preparing and working, less that of preparing alone.
pub(crate) fn measure(fixture: &Fixture) -> Result<Vec<(&'static str, u64)>> {
    // The longest come last, and should start first.
    let each = WORKLOADS.iter().rev().par_bridge().map(|workload| {
        let [idle, busy] = [0, 1].map(|times| count(fixture, workload.name, times));
        Ok((workload.name, busy?.saturating_sub(idle?)))
    });
    let mut counts = each.collect::<Result<Vec<_>>>()?;
    counts.sort_by_key(|(name, _)| WORKLOADS.iter().position(|it| it.name == *name));
    Ok(counts)
}

/// The child's part.
pub(crate) fn serve(fixture: &Fixture, name: &str, times: usize) -> Result<()> {
    let workload = WORKLOADS.iter().find(|it| it.name == name).ok_or("no such workload")?;
    reel::thread_pool(Some(1))?.install(|| {
        let task = (workload.prepare)(fixture)?;
        (0..times).try_for_each(|_| task.run())
    })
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
