//! Takes the lean out of a page, in one resampling.
//!
//! The master is made tile by tile. The part of the frame under a tile is first copied, upright and
//! positive, into a patch that fits the cache, so the kernel knows nothing of edges or quarter turns.

use image::GrayImage;
use page::Resolution;
use simd::Simd;

use super::bicubic::{PADDING, Patch, Sampler};
use super::bounds::Bounds;
use crate::view::{View, draw_in_bands};

const TILE_WIDTH: usize = 512;
const TILE_HEIGHT: usize = 256;
/// No scanner's pixels are more oblong than this, and the bound keeps patches small.
const MOST_OBLONG: f64 = 8.0;

/// A turn of the paper about the upright frame's top-left corner. On unequal axes it is a turn in
/// inches, not in pixels.
#[derive(Clone, Copy)]
pub(super) struct Lean {
    cos: f64,
    /// Rows that a leaning line drops in each of its own columns.
    drop: f64,
    /// Columns that a leaning rule drifts leftwards in each of its own rows.
    drift: f64,
}

impl Lean {
    pub(super) fn new(degrees: f64, resolution: Resolution) -> Self {
        let aspect = resolution.y / resolution.x;
        let aspect = if aspect > 0.0 { aspect.clamp(1.0 / MOST_OBLONG, MOST_OBLONG) } else { 1.0 };
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self { cos, drop: sin * aspect, drift: sin / aspect }
    }

    /// From the upright frame to the level one.
    pub(super) fn take_out(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x * self.cos + y * self.drift, y * self.cos - x * self.drop]
    }

    fn put_back(self, [x, y]: [f64; 2]) -> [f64; 2] {
        [x * self.cos - y * self.drift, y * self.cos + x * self.drop]
    }
}

/// The rectangle of the levelled `view` whose top-left pixel is `origin`.
pub(super) fn level(
    view: &View,
    lean: Lean,
    origin: [i64; 2],
    [width, height]: [u32; 2],
    simd: Simd,
) -> GrayImage {
    let sampler = Sampler::new([lean.cos, lean.drop], simd);
    // A pixel's value lies at its centre, half a pixel in from its corner.
    let source = |x: usize, y: usize| {
        let centre = [origin[0] as f64 + x as f64 + 0.5, origin[1] as f64 + y as f64 + 0.5];
        lean.put_back(centre).map(|value| value - 0.5)
    };
    draw_in_bands(width, height, TILE_HEIGHT, |top, band| {
        let width = width as usize;
        let bottom = top + band.len() / width;
        let mut pixels = Vec::new();
        for left in (0..width).step_by(TILE_WIDTH) {
            let right = width.min(left + TILE_WIDTH);
            let corners = [(left, top), (right, top), (right, bottom), (left, bottom)];
            let under = Bounds::around(corners.map(|(x, y)| source(x, y)));
            let reach = [PADDING, sampler.rows_of_padding()].map(|pixels| pixels as f64);
            let start = [0, 1].map(|i| under.start[i].floor() - reach[i]);
            let [stride, rows] = [0, 1].map(|i| (under.end[i] + reach[i] - start[i]) as usize + 1);
            pixels.resize(stride * rows, 0);
            view.copy(start.map(|value| value as i64), stride, &mut pixels);
            let patch = Patch { pixels: &pixels, stride };
            for (y, row) in (top..).zip(band.chunks_exact_mut(width)) {
                let [x, y] = source(left, y);
                sampler.line(patch, [x - start[0], y - start[1]], &mut row[left..right]);
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::view::Orientation;

    #[test]
    fn every_simd_level_gives_the_portable_pixels() {
        let mut random = fastrand::Rng::with_seed(1);
        // Pure black and white overshoot the most, and would show any overflow.
        let mut tone = || [0, 255, random.u8(..)][random.usize(..3)];
        let image = GrayImage::from_fn(640, 330, |_, _| [tone()].into());
        let view =
            View { image: &image, orientation: Orientation::default(), inverted: false, ground: 9 };
        for degrees in [0.01, 3.1, -4.2, 8.2, -8.3, 10.0, -16.7, 25.0, -45.0] {
            for y in [300.0, 600.0] {
                let lean = Lean::new(degrees, Resolution { x: 300.0, y });
                let mut levels =
                    Simd::all().map(|simd| level(&view, lean, [-7, -9], [599, 301], simd));
                let portable = levels.next().unwrap();
                assert!(levels.all(|pixels| pixels == portable), "{degrees} degrees, {y} dpi");
            }
        }
    }
}
