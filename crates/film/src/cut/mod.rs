//! From a frame and its analysis to the pixels of one master.

mod bicubic;
mod bounds;
mod level;
mod plan;

use image::GrayImage;
use page::{Quad, Resolution, Rotation};
use serde::{Deserialize, Serialize};
use simd::Simd;

use crate::view::{Orientation, View};
use level::Lean;
pub use plan::plan_cut;

/// The operator's wishes for every page.
#[derive(Clone, Debug, PartialEq)]
pub struct CutOptions {
    /// Whether to drop the film around the paper. A frame of two pages is split regardless.
    pub crop: bool,
    /// Film kept beyond each edge of the paper, but for the gutter.
    pub margin_inches: f64,
    /// Whether leaning pages are levelled at all.
    pub deskew: bool,
    /// A page that leans this much or less keeps its pixels as they are.
    pub deskew_above_degrees: f64,
}

/// All that decides a master's pixels: equal cuts of one frame give equal masters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cut {
    /// The master's columns.
    pub width: u32,
    /// The master's rows.
    pub height: u32,
    /// In the master's axes.
    pub resolution: Resolution,
    /// The paper's corners in the master.
    pub outline: Quad,
    /// Whether the page is resampled.
    pub levelled: bool,
    /// The clockwise lean that is taken out.
    pub degrees: f64,
    /// The master's top-left pixel, in the frame once that is upright and level.
    pub origin: [i64; 2],
    /// Whether the frame is inverted.
    pub negative: bool,
    /// The turn that sets the frame upright.
    pub rotation: Rotation,
    /// Whether it is flipped after the turn.
    pub mirrored: bool,
}

/// The master: positive, upright, and either a bit-exact crop or resampled once.
pub fn cut(frame: &GrayImage, cut: &Cut) -> GrayImage {
    let view = View {
        image: frame,
        orientation: Orientation::new(cut.rotation, cut.mirrored),
        inverted: cut.negative,
        ground: rim_tone(frame, cut.negative),
    };
    if cut.levelled {
        let lean = Lean::new(cut.degrees, cut.resolution);
        level::level(&view, lean, cut.origin, [cut.width, cut.height], Simd::best())
    } else {
        view.crop(cut.origin, cut.width, cut.height)
    }
}

/// The median gray along the frame's edges, to fill corners that levelling swings in from outside.
fn rim_tone(frame: &GrayImage, inverted: bool) -> u8 {
    const SAMPLES_A_SIDE: u64 = 32;
    let (right, bottom) = (frame.width().saturating_sub(1), frame.height().saturating_sub(1));
    let mut tones: Vec<u8> = (0..SAMPLES_A_SIDE)
        .map(|step| [right, bottom].map(|end| (u64::from(end) * step / SAMPLES_A_SIDE) as u32))
        .flat_map(|[x, y]| [[x, y], [right - x, bottom - y]])
        .flat_map(|[x, y]| [(x, 0), (x, bottom), (0, y), (right, y)])
        .filter_map(|(x, y)| frame.get_pixel_checked(x, y))
        .map(|pixel| if inverted { !pixel[0] } else { pixel[0] })
        .collect();
    tones.sort_unstable();
    tones.get(tones.len() / 2).copied().unwrap_or(0)
}
