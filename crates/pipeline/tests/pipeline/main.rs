//! Small end-to-end runs of the binary.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod assessing;
mod batches;
mod browser;
mod checks;
#[cfg(unix)]
mod cluster;
mod collating;
mod commands;
#[cfg(unix)]
mod exports;
mod faults;
mod first_run;
mod guide;
mod holding;
mod metadata;
mod readback;
mod report;
mod reruns;
mod review;
mod reviewer;
#[cfg(unix)]
mod signals;
mod station;
