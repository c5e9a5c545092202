//! Measures one page's pixels.

use image::{GrayImage, imageops};
use page::Resolution;

/// The page is judged in so many tiles each way, without the outermost, where film and fold show.
const TILES: u32 = 8;
/// The side of the square that is read by OCR, in inches.
const PATCH_INCHES: f64 = 4.0;
/// With less between ink and paper, in gray levels, there is no print whose edges can be judged.
const LEAST_CONTRAST: f64 = 20.0;
const MM_PER_INCH: f64 = 25.4;

/// The value that `share` of those counted do not exceed.
fn percentile(counts: &[u32], share: f64) -> f64 {
    let mut left = share * counts.iter().map(|&it| f64::from(it)).sum::<f64>();
    let reaches = |&count: &u32| {
        left -= f64::from(count);
        left <= 0.0
    };
    counts.iter().position(reaches).unwrap_or(0) as f64
}

fn histogram(levels: impl Iterator<Item = u8>) -> [u32; 256] {
    let mut counts = [0; 256];
    levels.for_each(|level| counts[usize::from(level)] += 1);
    counts
}

/// How light the bare paper is, in gray levels.
pub(crate) struct PaperTone {
    pub(crate) usual: f64,
    /// From the darker to the lighter parts of the page, as a share of the lighter.
    pub(crate) spread: f64,
}

pub(crate) fn paper_tone(page: &GrayImage) -> PaperTone {
    let (width, height) = (page.width() / TILES, page.height() / TILES);
    let tile = |(column, row): (u32, u32)| {
        let rows = (row * height..(row + 1) * height).step_by(3);
        let pixels =
            rows.flat_map(|y| (column * width..(column + 1) * width).map(move |x| page[(x, y)][0]));
        percentile(&histogram(pixels), 0.9) as u8
    };
    let inner = (1..TILES - 1).flat_map(|row| (1..TILES - 1).map(move |column| (column, row)));
    let tones = histogram(inner.map(tile));
    // The darkest tiles may be photographs.
    let [dark, usual, light] = [0.15, 0.5, 0.9].map(|share| percentile(&tones, share));
    PaperTone { usual, spread: (light - dark) / light.max(1.0) }
}

/// The square of the page that has most strokes, which is where the small print is.
pub(crate) fn busiest_patch(page: &GrayImage, resolution: Resolution) -> GrayImage {
    let side = |dpi: f64, most: u32| ((PATCH_INCHES * dpi) as u32).min(most - most / 10);
    let (width, height) = (side(resolution.x, page.width()), side(resolution.y, page.height()));
    let strokes = |&(left, top): &(u32, u32)| {
        let rows =
            page.as_raw().chunks(page.width() as usize).skip(top as usize).take(height as usize);
        let steps =
            rows.step_by(8).flat_map(|row| row[left as usize..][..width as usize].windows(3));
        steps.map(|it| u64::from(it[0].abs_diff(it[2]).min(40))).sum::<u64>()
    };
    let corners = (1..6).flat_map(|row| {
        (1..6).map(move |column| {
            ((page.width() - width) * column / 6, (page.height() - height) * row / 6)
        })
    });
    let (left, top) = corners.max_by_key(strokes).unwrap_or_default();
    imageops::crop_imm(page, left, top, width, height).to_image()
}

/// How far it is from paper to ink across a stroke's edge, in millimetres of the paper.
///
/// It is the contrast over the steepest slopes, on the worse axis, since film that moved is blurred
/// along one only. None if the patch has no print.
pub(crate) fn edge_width(patch: &GrayImage, resolution: Resolution) -> Option<f64> {
    let levels = histogram(patch.iter().copied());
    let contrast = percentile(&levels, 0.9) - percentile(&levels, 0.01);
    let (pixels, width) = (patch.as_raw(), patch.width() as usize);
    let along = |step: usize, aside: usize, dpi: f64| {
        // Three lines are averaged, so that grain does not pass for sharpness.
        let level = |at: usize| {
            [0, aside, 2 * aside].map(|it| i32::from(pixels[at + it])).iter().sum::<i32>()
        };
        let places = 0..pixels.len().saturating_sub(2 * width + 2);
        let slopes = histogram(places.map(|at| ((level(at + step) - level(at)).abs() / 3) as u8));
        contrast / percentile(&slopes, 0.99).max(1.0) / dpi * MM_PER_INCH
    };
    (contrast >= LEAST_CONTRAST)
        .then(|| along(1, width, resolution.x).max(along(width, 1, resolution.y)))
}
