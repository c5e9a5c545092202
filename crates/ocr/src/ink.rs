//! How much of a page looks printed, whether or not it can be read.

use image::GrayImage;

use crate::outline::Outline;

/// A patch holds a few letters of body type at any usual resolution.
const PATCH: usize = 32;
/// One row in this many is looked at.
const ROW_STEP: usize = 8;
/// Averaging this many neighbours quiets the film's grain, and keeps a stroke.
const SMOOTHING: usize = 4;
/// Bare paper varies by less than this many gray levels within a patch.
const PRINT_CONTRAST: u16 = 32;

/// The share of the paper's patches that hold both light and dark.
pub(crate) fn printed_share(image: &GrayImage, outline: &Outline) -> f32 {
    let (mut printed, mut all) = (0_u32, 0_u32);
    for top in (0..image.height() as usize).step_by(PATCH) {
        let mut ranges = vec![(u16::MAX, 0); (image.width() as usize).div_ceil(PATCH)];
        for y in (top..(top + PATCH).min(image.height() as usize)).step_by(ROW_STEP) {
            let left = outline.span(y).start;
            for (index, run) in outline.row(image, y).as_chunks::<SMOOTHING>().0.iter().enumerate()
            {
                let tone = run.iter().map(|&gray| u16::from(gray)).sum::<u16>() / SMOOTHING as u16;
                let (darkest, lightest) = &mut ranges[(left + index * SMOOTHING) / PATCH];
                (*darkest, *lightest) = (tone.min(*darkest), tone.max(*lightest));
            }
        }
        for contrast in ranges.iter().filter_map(|(dark, light)| light.checked_sub(*dark)) {
            all += 1;
            printed += u32::from(contrast >= PRINT_CONTRAST);
        }
    }
    printed as f32 / all.max(1) as f32
}
