//! Cuts a line from the gray page: straight, at the network's height, and evenly lit.

use std::ops::Range;

use image::GrayImage;
use simd::Simd;

use super::layout::{Level, Line};
use super::light::{Light, PLAIN};
use super::network::{POOL, Strip, WHITE};
use super::tone::{self, TONES_PER_GRAY};
use super::vector::vectorised;

/// The network sees this far above the capitals and below the baseline, in ascents.
const HEADROOM: f32 = 0.42;
const FOOTROOM: f32 = 0.68;
/// Lines are widened by this factor.
const STRETCH: f32 = 1.04;
/// Shown beyond each end, in ascents. The network reads stops and quotation marks into a wider margin.
const MARGIN: f32 = 0.15;
/// No line of print is this many times as long as it is high.
const MOST_STEPS: usize = 6000;

/// One way to show a line, or a part of it, to the network.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) line: &'a Line,
    light: Light,
    rows: usize,
    steps: usize,
    /// How far along the line the first column begins.
    start: f32,
    /// Of a pixel of the strip, in the page's.
    width: f32,
    height: f32,
}

impl<'a> View<'a> {
    /// `aspect` is the page's resolution across over that down.
    pub(super) fn new(line: &'a Line, rows: usize, aspect: f32) -> Self {
        let height = line.ascent * (1.0 + HEADROOM + FOOTROOM) / rows as f32;
        let width = height * aspect / STRETCH;
        let margin = MARGIN * line.ascent;
        let steps = ((line.closed_width() + 2.0 * margin) / width / POOL as f32).ceil() as usize;
        let steps = steps.clamp(1, MOST_STEPS);

        Self { line, light: PLAIN, rows, steps, start: -margin, width, height }
    }

    /// Some of the same steps, in another light.
    pub(super) fn part(self, steps: Range<usize>, light: Light) -> Self {
        let start = self.start + ((steps.start * POOL) as f32 + light.nudge) * self.width;
        Self { light, steps: steps.len(), start, height: self.height * light.room, ..self }
    }

    pub(super) fn steps(&self) -> usize {
        self.steps
    }

    /// The level coordinate of a place that is given in steps.
    pub(super) fn locate(&self, step: f32) -> f32 {
        self.line.locate(self.start + step * POOL as f32 * self.width)
    }

    pub(super) fn cut(&self, image: &GrayImage, level: Level, simd: Simd) -> Strip {
        let stride = self.rows + 2;
        let mut pixels = vec![WHITE; (self.steps * POOL + 2) * stride];
        let columns = 0..self.steps * POOL;
        let mut tones = vec![0; columns.len() * stride];
        for (column, tones) in columns.zip(tones.chunks_mut(stride)) {
            self.sample(image, level, column, tones);
        }
        if self.line.inverted {
            tones.iter_mut().for_each(|tone| *tone = 255 * TONES_PER_GRAY - *tone);
        }
        let shown = &mut pixels[stride..];
        vectorised(
            simd,
            #[inline(always)]
            || tone::develop(&mut tones, self.light, stride, shown),
        );
        Strip { pixels, steps: self.steps }
    }

    /// Large type is sampled several times for each pixel, or its hairlines would be missed.
    fn sample(&self, image: &GrayImage, level: Level, column: usize, tones: &mut [i16]) {
        let times = (self.height * 0.75).ceil().clamp(1.0, 4.0);
        let offsets = (0..times as usize).map(|index| (index as f32 + 0.5) / times);
        for across in offsets.clone() {
            let x = self.line.locate(self.start + (column as f32 + across) * self.width);
            let middle =
                self.line.baseline(x) - (1.0 + HEADROOM - FOOTROOM) / 2.0 * self.line.ascent;
            let top = middle - (self.rows / 2 + 1) as f32 * self.height;
            for down in offsets.clone() {
                let start = level.to_page(x, top + down * self.height);
                let next = level.to_page(x, top + (down + 1.0) * self.height);
                add_column(
                    image,
                    start,
                    [next[0] - start[0], next[1] - start[1]],
                    times * times,
                    tones,
                );
            }
        }
    }
}

/// Adds bilinear samples of the page at even steps, each divided by `share`.
fn add_column(image: &GrayImage, start: [f32; 2], step: [f32; 2], share: f32, tones: &mut [i16]) {
    const BITS: u32 = 16;
    let fixed = |value: f32| (value * (1 << BITS) as f32) as i64;
    let (width, pixels) = (image.width() as usize, &image.as_raw()[..]);
    let limits = [image.width(), image.height()].map(|side| ((i64::from(side) - 1) << BITS) - 1);
    let ([mut x, mut y], [dx, dy]) = (start.map(|at| fixed(at - 0.5)), step.map(fixed));
    let weight = (256.0 * f32::from(TONES_PER_GRAY) / share) as i32;
    for tone in tones {
        let (across, down) = (x.min(limits[0]).max(0), y.min(limits[1]).max(0));
        let at = (down >> BITS) as usize * width + (across >> BITS) as usize;
        let blend = |a: i32, b: i32, at: i64| (a << 8) + (b - a) * (at >> 8 & 255) as i32;
        if let Some([a, b, .., c, d]) = pixels.get(at..at + width + 2) {
            let [upper, lower] =
                [(a, b), (c, d)].map(|(a, b)| blend((*a).into(), (*b).into(), across));
            *tone += (((blend(upper, lower, down) >> 8) * weight) >> 16) as i16;
        }
        (x, y) = (x + dx, y + dy);
    }
}
