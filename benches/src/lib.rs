//! The work that the benchmarks time and the gate counts: each stage alone, and a whole reel.

mod fixture;
mod workload;

pub use fixture::Fixture;
pub use workload::{Amount, Task, WORKLOADS, Workload};

/// Nothing here is for operators, so any error will do.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
