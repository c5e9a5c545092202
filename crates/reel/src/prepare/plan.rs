//! The work that a run has before it, and the disk that it needs.

use std::path::Path;

use serde::Serialize;

use super::folders::nearest_existing;
use crate::frame::Frame;
use crate::recipe::Recipe;
use crate::summary::byte_size;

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
    pub(super) fn new(reel: &str, frames: &[Frame], recipe: &Recipe, output: &Path) -> Self {
        let mut plan = Self {
            reel: reel.to_owned(),
            frames: frames.len(),
            bytes_free: fs4::available_space(nearest_existing(output)).ok(),
            ..Self::default()
        };
        for frame in frames {
            let advice = recipe.standing_advice(frame);
            if !recipe.has_work(frame, advice) {
                continue;
            }
            let lacks_master = recipe.page_needs(frame).any(|(needs, _)| needs.master);
            let to_cut = lacks_master || !recipe.is_cut_right(frame, advice);
            *(if to_cut { &mut plan.frames_to_cut } else { &mut plan.frames_to_complete }) += 1;
            let bytes_a_pixel = DERIVED_BYTES_A_PIXEL + f64::from(u8::from(to_cut));
            plan.bytes_needed += (frame.pixels() as f64 * bytes_a_pixel) as u64;
        }
        plan
    }

    pub(super) fn check_disk(&self, output: &Path) -> Result<(), String> {
        match self.bytes_free {
            Some(free) if free < self.bytes_needed => Err(format!(
                "{}: reel {} needs about {} of disk, and only {} is free. Free some space, or set \
                 paths.output to a larger disk.",
                output.display(),
                self.reel,
                byte_size(self.bytes_needed),
                byte_size(free)
            )),
            _ => Ok(()),
        }
    }
}
