//! Seeded pictures, and how far apart two pictures are.

use fastrand::Rng;
use image::{GrayImage, Luma, imageops};
use jp2::Encoder;
use page::Resolution;

pub(crate) const ENCODERS: [Encoder; 2] = [Encoder::Native, Encoder::OpenJpeg];

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind {
    Flat,
    Noise,
    /// Strokes of pure black on pure white.
    Hard,
    /// Soft strokes on shaded paper, with film grain.
    Grainy,
    /// A screen of dots, which contexts predict far better than counts do.
    Halftone,
}

pub(crate) const KINDS: [Kind; 5] =
    [Kind::Flat, Kind::Noise, Kind::Hard, Kind::Grainy, Kind::Halftone];

pub(crate) fn picture(kind: Kind, width: u32, height: u32, seed: u64) -> GrayImage {
    let mut rng = Rng::with_seed(seed);
    let level = [0, 255, 128, rng.u8(..)][rng.usize(..4)];
    let ink = strokes(width, height, &mut rng);
    let inked = |x: u32, y: u32| u32::from(ink[(x.min(width - 1), y.min(height - 1))][0] == 0);
    GrayImage::from_fn(width, height, |x, y| {
        Luma([match kind {
            Kind::Flat => level,
            Kind::Noise => rng.u8(..),
            Kind::Hard => ink[(x, y)][0],
            Kind::Grainy => {
                let cover: u32 = (0..9).map(|near| inked(x + near % 3, y + near / 3)).sum();
                (215 - 30 * x / width - 18 * cover + rng.u32(..12) + rng.u32(..12)) as u8
            }
            Kind::Halftone => 255 * u8::from((x % 6 + y % 6) * width > 10 * x),
        }])
    })
}

/// Patches of any kind and contrast, on a ground of any kind.
pub(crate) fn collage(width: u32, height: u32, rng: &mut Rng) -> GrayImage {
    let mut image = picture(KINDS[rng.usize(..KINDS.len())], width, height, rng.u64(..));
    for _ in 0..rng.u8(1..5) {
        let kind = KINDS[rng.usize(..KINDS.len())];
        let mut patch = picture(kind, rng.u32(1..=width), rng.u32(1..=height), rng.u64(..));
        let fade = rng.u8(0..5);
        patch.iter_mut().for_each(|gray| *gray >>= fade);
        let [left, top] = [width, height].map(i64::from).map(|len| rng.i64(-len / 8..=len / 2));
        imageops::replace(&mut image, &patch, left, top);
    }
    image
}

fn strokes(width: u32, height: u32, rng: &mut Rng) -> GrayImage {
    let mut image = GrayImage::from_pixel(width, height, Luma([255]));
    for _ in 0..=width * height / 150 {
        let (left, top) = (rng.u32(..width), rng.u32(..height));
        let (long, short) = (rng.u32(3..16), rng.u32(1..4));
        let (across, down) = if rng.bool() { (long, short) } else { (short, long) };
        for y in top..height.min(top + down) {
            (left..width.min(left + across)).for_each(|x| image[(x, y)] = Luma([0]));
        }
    }
    image
}

/// A whole JP2 file at 400 dpi.
pub(crate) fn file(image: &GrayImage, encoder: Encoder) -> Vec<u8> {
    let codestream = jp2::encode(image, encoder).unwrap();
    let (resolution, xml) = (Resolution { x: 400.0, y: 400.0 }, Some("<page/>"));
    [jp2::header(image.width(), image.height(), resolution, xml, codestream.len()), codestream]
        .concat()
}

fn differences<'a>(first: &'a GrayImage, second: &'a GrayImage) -> impl Iterator<Item = u8> {
    assert_eq!(first.dimensions(), second.dimensions());
    first.iter().zip(second.iter()).map(|(first, second)| first.abs_diff(*second))
}

pub(crate) fn largest_difference(first: &GrayImage, second: &GrayImage) -> u8 {
    differences(first, second).max().unwrap()
}

/// In decibels; 100 for equal pictures.
pub(crate) fn psnr(first: &GrayImage, second: &GrayImage) -> f64 {
    let squares: u64 = differences(first, second).map(|gap| u64::from(gap).pow(2)).sum();
    (10.0 * (255.0 * 255.0 * first.len() as f64 / squares as f64).log10()).min(100.0)
}
