//! Fails when a stage has got slower, or has stopped using the second core.
//!
//! Arguments: `counts` or `scaling` for only that half, or `renew` to write the baseline.

mod baseline;
mod counts;
mod scaling;

use std::path::Path;
use std::process::ExitCode;

use benches::{Fixture, Result};

fn main() -> Result<ExitCode> {
    // `cargo bench` adds its own flag.
    let args: Vec<String> = std::env::args().skip(1).filter(|arg| arg != "--bench").collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    if let [counts::CHILD, folder, name, times] = args[..] {
        counts::serve(&Fixture::open(Path::new(folder)), name, times.parse()?)?;
        return Ok(ExitCode::SUCCESS);
    }
    let folder = scratch()?;
    let fixture = Fixture::make(folder.path())?;
    let hold_counts = || baseline::compare(&counts::measure(&fixture)?);
    let holds = match args[..] {
        [] => hold_counts()? & scaling::holds(&fixture)?,
        ["counts"] => hold_counts()?,
        ["scaling"] => scaling::holds(&fixture)?,
        ["renew"] => baseline::renew(&counts::measure(&fixture)?).map(|()| true)?,
        _ => return Err("give counts, scaling, renew, or nothing".into()),
    };
    Ok(if holds { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// In memory where there is room, so that a busy disk cannot pass for lost parallelism.
fn scratch() -> std::io::Result<tempfile::TempDir> {
    const NEEDED: u64 = 512 << 20;
    match fs4::available_space("/dev/shm") {
        Ok(free) if free >= NEEDED => tempfile::tempdir_in("/dev/shm"),
        _ => tempfile::tempdir(),
    }
}
