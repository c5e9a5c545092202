//! The printed part of a page, ready to be laid on paper of any size.

use image::imageops::{self, FilterType};
use image::{GrayImage, Luma};

use super::random::mix;

/// The rows of the smallest copy.
const SMALLEST: u32 = 100;
/// The rows of the copy that says where there is ink.
const INK_ROWS: u32 = 90;

/// Print without margins, on white.
pub struct Print {
    /// Each about two thirds as large as the one before.
    copies: Vec<GrayImage>,
    inked: GrayImage,
}

impl Print {
    /// Takes a picture of a page, or of a part of one, and makes its paper white.
    pub fn new(page: &GrayImage) -> Self {
        let (width, height) = page.dimensions();
        let lightest = pooled(page, 10, |grays| grays.max().unwrap_or(255));
        let paper = lightest.iter().fold(1, |most, gray| *gray.max(&most));
        let lighting = imageops::resize(&lightest, width, height, FilterType::Triangle);
        let mut white = page.clone();
        for (gray, light) in white.iter_mut().zip(lighting.iter()) {
            // A dark picture is no shadow.
            *gray =
                (f32::from(*gray) * 255.0 / f32::from(*light).max(0.8 * f32::from(paper))) as u8;
        }
        let mut grays = white.to_vec();
        let usual = *grays.select_nth_unstable(white.len() * 4 / 5).1;
        white
            .iter_mut()
            .for_each(|it| *it = (f32::from(*it) * 255.0 / f32::from(usual.max(170))) as u8);
        let inked = pooled(&white, INK_ROWS, |grays| 255 * u8::from(grays.min() < Some(170)));
        let mut copies = vec![white];
        while let Some(last) = copies.last().filter(|last| last.height() > SMALLEST) {
            let [width, height] = [last.width(), last.height()].map(|side| (side * 2).div_ceil(3));
            copies.push(imageops::resize(last, width, height, FilterType::CatmullRom));
        }
        Self { copies, inked }
    }

    /// Drops the copies that no frame of this many rows needs.
    pub fn for_frames_of(mut self, rows: u32) -> Self {
        let needless = self.copies.iter().filter(|copy| copy.height() > rows).count();
        self.copies.drain(..needless.saturating_sub(1));
        self
    }

    pub(super) fn is_wide(&self) -> bool {
        self.inked.width() > INK_ROWS * 5 / 4
    }

    /// The smallest copy with at least these rows, or else the largest.
    pub(super) fn copy(&self, rows: f32) -> &GrayImage {
        self.copies.iter().rfind(|copy| copy.height() as f32 >= rows).unwrap_or(&self.copies[0])
    }

    pub(super) fn inked(&self) -> &GrayImage {
        &self.inked
    }
}

/// The gray, from 0 to 1, at a place that is given in shares of the picture's sides.
pub(super) fn gray_at(image: &GrayImage, at: [f32; 2]) -> f32 {
    let size = [image.width(), image.height()];
    let [(left, right, across), (top, bottom, down)] = [0, 1].map(|axis| {
        let place = (at[axis] * size[axis] as f32 - 0.5).max(0.0);
        let first = (place as u32).min(size[axis] - 1);
        (first, (first + 1).min(size[axis] - 1), place - first as f32)
    });
    let gray = |x: u32, y: u32| f32::from(image.as_raw()[(y * size[0] + x) as usize]);
    let row = |y| mix(gray(left, y), gray(right, y), across);
    mix(row(top), row(bottom), down) / 255.0
}

/// A copy of some rows, each pixel of which sums up its square of the picture.
fn pooled(
    image: &GrayImage,
    rows: u32,
    pool: impl Fn(&mut dyn Iterator<Item = u8>) -> u8,
) -> GrayImage {
    let (width, height) = image.dimensions();
    let columns = (rows * width).div_ceil(height);
    GrayImage::from_fn(columns, rows, |x, y| {
        let across = x * width / columns..((x + 1) * width).div_ceil(columns);
        let down = y * height / rows..((y + 1) * height).div_ceil(rows);
        Luma([pool(&mut down.flat_map(|y| across.clone().map(move |x| image.get_pixel(x, y)[0])))])
    })
}
