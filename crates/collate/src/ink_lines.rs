//! Finds lines of small print in a masthead by their ink alone. OCR passes over one that is faint,
//! or lies between rules.

use image::GrayImage;

use crate::strip::{Strip, gray_at};

/// The heights that a date line's type may have, as shares of the page's.
const SIZES: std::ops::Range<f32> = 0.003..0.02;
/// A row of pixels through a line of print meets at least this many strokes. One along a rule does not.
const LEAST_STROKES: usize = 12;

/// The lines in `band`, whose `size` is its whole height, from the top down.
pub(crate) fn find(band: Strip, page: &GrayImage, page_height: f32) -> Vec<Strip> {
    let pixels = band.level(page);
    let (ink, paper) = (gray_at(&pixels, 0.01), gray_at(&pixels, 0.6));
    // Two limits, so that grain at the edge of a stroke does not count as more strokes.
    let [dark, light] = [0.3, 0.15].map(|share| paper - (share * (paper - ink)).max(40.0 * share));
    let strokes = |row: &[u8]| {
        let mut is_inside = false;
        let is_start = |&&gray: &&u8| {
            let was_inside = is_inside;
            is_inside = f32::from(gray) < if was_inside { light } else { dark };
            is_inside && !was_inside
        };
        row.iter().filter(is_start).count()
    };
    let counts: Vec<usize> = pixels.chunks(pixels.width() as usize).map(strokes).collect();
    let least = LEAST_STROKES.max(counts.iter().max().unwrap_or(&0) / 6);
    let (mut lines, mut top) = (Vec::new(), band.y - band.size / 2.0);
    for run in counts.chunk_by(|a, b| (*a >= least) == (*b >= least)) {
        let size = run.len() as f32;
        if run[0] >= least && SIZES.contains(&(size / page_height)) {
            lines.push(Strip { y: top + size / 2.0, size, ..band });
        }
        top += size;
    }
    lines
}
