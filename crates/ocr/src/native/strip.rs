//! Cuts a line from the gray page: straight, at the network's height, and evenly lit.

use std::ops::Range;

use image::GrayImage;
use simd::Simd;

use super::layout::{Area, Level, Line, quantile};
use super::recogniser::{Strip, StripFormat, WHITE};
use super::tone::{self, TONES_PER_GRAY};
use super::tone_variant::ToneVariant;
use super::vector::vectorised;

/// Narrow type is widened by this factor at most.
const MOST_WIDENING: f32 = 1.7;
/// No line of print is this many times as long as it is high.
const MOST_STEPS: usize = 6000;
/// Places on the page are held to this many binary places.
const BITS: u32 = 16;
/// Samples taken together: a whole column, with the usual models.
const RUN: usize = 40;

/// One way to show a line, or a part of it, to the network.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) line: &'a Line,
    light: ToneVariant,
    format: StripFormat,
    steps: usize,
    /// How far along the line the first column begins.
    start: f32,
    /// Of a pixel of the strip, in the page's.
    width: f32,
    height: f32,
}

impl<'a> View<'a> {
    /// `aspect` is the page's resolution across over that down.
    pub(super) fn new(line: &'a Line, format: StripFormat, aspect: f32) -> Self {
        let height = line.ascent * (1.0 + format.headroom + format.footroom) / format.rows as f32;
        let width = height * aspect / format.stretch;
        let letter = quantile(line.letters.iter().map(Area::width), 0.6) / width;
        let width = width / (format.narrowest_letter / letter.max(1.0)).clamp(1.0, MOST_WIDENING);
        let margin = format.margin * line.ascent;
        let steps = ((line.closed_width() + 2.0 * margin) / width / format.step as f32).ceil();
        let steps = (steps as usize).clamp(1, MOST_STEPS);
        Self { line, format, light: format.first_look, steps, start: -margin, width, height }
    }

    /// Some of the same steps, in another light.
    pub(super) fn part(self, steps: Range<usize>, light: ToneVariant) -> Self {
        let start =
            self.start + ((steps.start * self.format.step) as f32 + light.nudge) * self.width;
        Self { light, steps: steps.len(), start, height: self.height * light.room, ..self }
    }

    pub(super) fn steps(&self) -> usize {
        self.steps
    }

    /// The level coordinate of a place that is given in steps.
    pub(super) fn locate(&self, step: f32) -> f32 {
        self.line.locate(self.start + step * self.format.step as f32 * self.width)
    }

    pub(super) fn cut(&self, image: &GrayImage, level: Level, simd: Simd) -> Strip {
        let stride = self.format.rows + 2;
        let mut pixels = vec![WHITE; (self.steps * self.format.step + 2) * stride];
        let columns = 0..self.steps * self.format.step;
        let mut tones = vec![0; columns.len() * stride];
        self.fetch_ahead(image, level);
        vectorised(
            simd,
            #[inline(always)]
            || {
                for (column, tones) in columns.zip(tones.chunks_mut(stride)) {
                    self.sample(image, level, column, tones);
                }
                if self.line.inverted {
                    tones.iter_mut().for_each(|tone| *tone = 255 * TONES_PER_GRAY - *tone);
                }
                tone::develop(&mut tones, self.light, stride, &mut pixels[stride..]);
            },
        );
        Strip { pixels, steps: self.steps }
    }

    /// Brings the line's pixels into the cache by rows. Sampling by columns would wait for each.
    fn fetch_ahead(&self, image: &GrayImage, level: Level) {
        const CACHE_LINE: usize = 64;
        let [left, right] = [0, self.steps].map(|step| self.locate(step as f32));
        let (top, bottom) = (self.line.area.top, self.line.area.bottom);
        let room = 0.4 * self.line.ascent;
        let area = level.bounds(Area { left, top: top - room, right, bottom: bottom + room });
        let rows = image.as_raw().chunks(image.width().max(1) as usize);
        let rows = rows.skip(area.y as usize).take(area.height as usize);
        let parts =
            rows.filter_map(|row| row.get(area.x as usize..row.len().min(area.right() as usize)));
        let touched = parts.flat_map(|part| part.iter().step_by(CACHE_LINE).chain(part.last()));
        std::hint::black_box(touched.fold(0, |all, gray| all | gray));
    }

    /// Large type is sampled several times for each pixel, or its hairlines would be missed.
    #[inline(always)]
    fn sample(&self, image: &GrayImage, level: Level, column: usize, tones: &mut [i16]) {
        let times = (self.height / self.format.coarsest).ceil().clamp(1.0, 4.0);
        let offsets = (0..times as usize).map(|index| (index as f32 + 0.5) / times);
        for across in offsets.clone() {
            let x = self.line.locate(self.start + (column as f32 + across) * self.width);
            let middle = self.line.baseline(x)
                - (1.0 + self.format.headroom - self.format.footroom) / 2.0 * self.line.ascent;
            let top = middle - (self.format.rows / 2 + 1) as f32 * self.height;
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
///
/// Only the fetching goes sample by sample. The loops before and after it become vector code.
#[inline(always)]
fn add_column(image: &GrayImage, start: [f32; 2], step: [f32; 2], share: f32, tones: &mut [i16]) {
    let (width, pixels) = (image.width() as usize, &image.as_raw()[..]);
    let weight = (256.0 * f32::from(TONES_PER_GRAY) / share) as i32;
    let [across, down] = [(0, image.width()), (1, image.height())]
        .map(|(axis, side)| Walk::new(start[axis] - 0.5, step[axis], side));
    let (upper, lower) = (pixels, pixels.get(width..).unwrap_or_default());
    let origin = down.origin * width + across.origin;
    for (first, tones) in (0..).step_by(RUN).zip(tones.chunks_mut(RUN)) {
        let [mut xs, mut ys, mut places, mut squares] = [[0; RUN]; 4];
        for at in 0..RUN {
            (xs[at], ys[at]) = (across.at(first + at as i32), down.at(first + at as i32));
            places[at] = (ys[at] >> BITS).wrapping_mul(width as i32).wrapping_add(xs[at] >> BITS);
        }
        for (square, place) in squares.iter_mut().zip(&places[..tones.len()]) {
            let at = origin.wrapping_add(*place as usize);
            let pair = |row: &[u8]| row.get(at..)?.first_chunk().map(|it| u16::from_le_bytes(*it));
            if let (Some(lower), Some(upper)) = (pair(lower), pair(upper)) {
                *square = i32::from(upper) | i32::from(lower) << 16;
            }
        }
        let mut added = [0; RUN];
        for at in 0..RUN {
            let gray = |index: u32| squares[at] >> (8 * index) & 255;
            let blend = |a: i32, b: i32, at: i32| (a << 8) + (b - a) * (at >> 8 & 255);
            let (upper, lower) = (blend(gray(0), gray(1), xs[at]), blend(gray(2), gray(3), xs[at]));
            added[at] = (((blend(upper, lower, ys[at]) >> 8) * weight) >> 16) as i16;
        }
        tones.iter_mut().zip(added).for_each(|(tone, added)| *tone += added);
    }
}

/// Even steps along one axis of the page, in fixed point from a pixel nearby, stopping at its edges.
struct Walk {
    origin: usize,
    start: i32,
    step: i32,
    least: i32,
    most: i32,
}

impl Walk {
    #[inline(always)]
    fn new(start: f32, step: f32, side: u32) -> Self {
        const FAR: i64 = 1 << 30;
        let fixed = |value: f32| (value * (1 << BITS) as f32) as i64;
        let (start, last) = (fixed(start), (((i64::from(side) - 1) << BITS) - 1).max(0));
        let origin = start.clamp(0, last) >> BITS;
        let near = |place: i64| place.saturating_sub(origin << BITS).clamp(-FAR, FAR) as i32;
        let (origin, step) = (origin as usize, fixed(step) as i32);
        Self { origin, start: near(start), step, least: near(0), most: near(last) }
    }

    #[inline(always)]
    fn at(&self, index: i32) -> i32 {
        self.start.wrapping_add(self.step.wrapping_mul(index)).min(self.most).max(self.least)
    }
}
