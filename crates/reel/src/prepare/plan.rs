//! The work that a run has before it, and the disk that it needs.

use process::{Frame, Recipe};
use serde::Serialize;
use store::{OutputFolder, ReelStore};

use crate::causes::{RunProblem, shown};

/// A master takes one byte a pixel. The JP2 takes an eighth, and the rest is allowed as much again.
const DERIVED_BYTES_A_PIXEL: f64 = 0.25;

/// What `run --dry-run` prints.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Plan {
    /// The reel's number.
    pub reel: String,
    /// Frames, technical targets included.
    pub frames: usize,
    /// Frames to analyse and cut, with all that follows from that.
    pub frames_to_cut: usize,
    /// Frames already cut that lack a JP2, a PDF or their text.
    pub frames_to_complete: usize,
    /// An estimate, on the safe side.
    pub bytes_needed: u64,
    /// On the output's disk, where the system will say.
    pub bytes_free: Option<u64>,
}

impl Plan {
    pub(super) fn new(store: &ReelStore, frames: &[Frame], recipe: &Recipe) -> Self {
        let mut plan = Self {
            reel: store.number().to_owned(),
            frames: frames.len(),
            bytes_free: store.output().free_bytes(),
            ..Self::default()
        };
        for frame in frames.iter().filter(|frame| recipe.has_work(frame)) {
            let to_cut = recipe.must_cut(frame);
            *(if to_cut { &mut plan.frames_to_cut } else { &mut plan.frames_to_complete }) += 1;
            let bytes_a_pixel = DERIVED_BYTES_A_PIXEL + f64::from(u8::from(to_cut));
            plan.bytes_needed += (frame.pixels() as f64 * bytes_a_pixel) as u64;
        }
        plan
    }

    /// Whether any frame has costly work.
    pub fn has_work(&self) -> bool {
        self.frames_to_cut + self.frames_to_complete > 0
    }

    pub(super) fn check_disk(&self, output: &OutputFolder) -> Option<RunProblem> {
        let (needed, free) = (self.bytes_needed, self.bytes_free?);
        let (output, reel) = (shown(output.path()), self.reel.clone());
        (free < needed).then_some(RunProblem::TooLittleDisk { output, reel, needed, free })
    }
}
