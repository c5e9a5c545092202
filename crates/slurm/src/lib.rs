//! Reels as Slurm jobs. Slurm alone knows how the jobs stand; we keep only which task has which reel.

mod commands;
mod script;
mod size;
mod submission;

pub use commands::{SlurmJob, check_present, largest_node};
pub use script::{JobScript, JobScripts, shell_line};
pub use size::TaskSize;
pub use submission::{JobQueue, Submission};
