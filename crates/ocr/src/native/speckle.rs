//! Takes salt-and-pepper noise out of a copy of the page.

use std::borrow::Cow;

use image::GrayImage;
use rayon::prelude::*;

/// A speck differs from each of its four neighbours by this many gray levels.
const STARK: u8 = 48;
/// A page is speckled if one pixel in this many is a speck.
const RARITY: usize = 500;
const ROW_STEP: usize = 37;

/// The page itself unless it is speckled.
pub(super) fn cleaned(image: &GrayImage) -> Cow<'_, GrayImage> {
    let (width, height) = (image.width() as usize, image.height() as usize);
    let rows = |y: usize| [y - 1, y, y + 1].map(|y| &image.as_raw()[y * width..][..width]);
    let samples = (1..height.saturating_sub(1)).step_by(ROW_STEP).map(rows);
    let specks: usize = samples.clone().map(|rows| crosses(rows).filter(is_speck).count()).sum();
    if specks * RARITY <= samples.len() * width {
        return Cow::Borrowed(image);
    }
    let mut copy = image.clone();
    copy.par_chunks_mut(width).enumerate().take(height - 1).skip(1).for_each(|(y, row)| {
        for (pixel, (own, [a, b, c, d])) in row[1..].iter_mut().zip(crosses(rows(y))) {
            // The middle two of the neighbours, so that specks which touch go too.
            let (one, other) = (a.min(b).max(c.min(d)), a.max(b).min(c.max(d)));
            let median = own.clamp(one.min(other), one.max(other));
            *pixel = if own.abs_diff(median) >= STARK / 2 { one.midpoint(other) } else { own };
        }
    });
    Cow::Owned(copy)
}

/// Each inner pixel of the middle row, and its four neighbours.
fn crosses([above, row, below]: [&[u8]; 3]) -> impl Iterator<Item = (u8, [u8; 4])> {
    let upright = above.iter().zip(below).skip(1);
    row.array_windows()
        .zip(upright)
        .map(|(&[left, own, right], (&up, &down))| (own, [left, right, up, down]))
}

fn is_speck(&(own, around): &(u8, [u8; 4])) -> bool {
    around.iter().all(|other| other.abs_diff(own) >= STARK)
}
