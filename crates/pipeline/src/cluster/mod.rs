//! Reels as Slurm jobs. Slurm alone knows how the jobs stand; we keep only which task has which reel.

pub(crate) mod script;
pub(crate) mod size;
pub(crate) mod slurm;
pub(crate) mod submission;
