//! The part of an image that is the page's own paper.

use std::ops::Range;

use image::GrayImage;
use page::Quad;

/// For each row of an image, the columns inside the paper's corners.
pub(crate) struct Outline {
    spans: Vec<Range<usize>>,
}

impl Outline {
    /// Without corners, the whole image is paper.
    pub(crate) fn new(image: &GrayImage, corners: Option<Quad>) -> Self {
        let width = image.width() as usize;
        let span = |y| corners.map_or(0..width, |quad| crossing(&quad, f64::from(y) + 0.5, width));
        Self { spans: (0..image.height()).map(span).collect() }
    }

    pub(crate) fn span(&self, y: usize) -> Range<usize> {
        self.spans[y].clone()
    }

    /// Row `y` of `image`, as far as it is paper.
    pub(crate) fn row<'a>(&self, image: &'a GrayImage, y: usize) -> &'a [u8] {
        &image.as_raw()[y * image.width() as usize..][self.span(y)]
    }

    /// The median gray inside, which on any page of print is the paper's.
    pub(crate) fn paper_tone(&self, image: &GrayImage) -> u8 {
        const SAMPLE_STEP: usize = 7;
        let rows = (0..self.spans.len()).step_by(SAMPLE_STEP).map(|y| self.row(image, y));
        let mut tones: Vec<u8> =
            rows.flat_map(|row| row.iter().step_by(SAMPLE_STEP)).copied().collect();
        let middle = tones.len() / 2;
        if tones.is_empty() { u8::MAX } else { *tones.select_nth_unstable(middle).1 }
    }
}

/// The columns at which the level `y` is inside a convex `quad`.
fn crossing(quad: &Quad, y: f64, width: usize) -> Range<usize> {
    let (mut left, mut right) = (f64::INFINITY, f64::NEG_INFINITY);
    for (index, &[x0, y0]) in quad.iter().enumerate() {
        let [x1, y1] = quad[(index + 1) % 4];
        if (y0 <= y) != (y1 <= y) {
            let x = x0 + (x1 - x0) * (y - y0) / (y1 - y0);
            (left, right) = (left.min(x), right.max(x));
        }
    }
    let column = |x: f64| (x.round() as usize).min(width);
    if left < right { column(left)..column(right) } else { 0..0 }
}
