//! The PDF's picture: the page at 150 dpi, as a gray baseline JPEG of quality 40.
//!
//! The page is reduced and coded eight rows at a time, so no more than that is ever held. The
//! encoder is our own because, joined to the reduction like this, it takes about half as long as
//! libjpeg-turbo after a plain halving, and under a tenth as long as the `image` crate.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod dct;
mod jpeg;
mod shrink;

use image::GrayImage;
use page::Resolution;
use simd::Simd;

use crate::WriteError;
use dct::{Block, SIDE};
use shrink::Shrinker;

const PICTURE_DPI: f64 = 150.0;

/// The JPEG for [`Source::jpeg`](super::Source::jpeg): the page at 150 dpi, or as it is where it is
/// coarser than that.
pub fn picture(page: &GrayImage, resolution: Resolution) -> Result<Vec<u8>, WriteError> {
    let side = |pixels: u32, dpi: f64| {
        let reduced = (f64::from(pixels) * PICTURE_DPI / dpi).round() as u32;
        u16::try_from(reduced.max(1).min(pixels)).ok().filter(|&side| side > 0)
    };
    let (width, height) = page.dimensions();
    let size = side(width, resolution.x).zip(side(height, resolution.y));
    let (width, height) =
        size.ok_or(WriteError::PictureSize { width, height, dpi: resolution.x })?;
    Ok(encode(page, width, height, Simd::best()))
}

fn encode(page: &GrayImage, width: u16, height: u16, simd: Simd) -> Vec<u8> {
    #[cfg(target_arch = "x86_64")]
    if let Some(jpeg) = avx2::encode(simd, page, width, height) {
        return jpeg;
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = simd;
    encode_with(page, (width, height), shrink::narrow, dct::transform)
}

/// Inlined, so that its plain loops are compiled for the same processor as its two kernels.
#[inline(always)]
fn encode_with(
    page: &GrayImage,
    (width, height): (u16, u16),
    narrow: impl Fn(&[u8], &shrink::Filter, &mut [u8]),
    transform: impl Fn([[u8; SIDE]; SIDE]) -> Block,
) -> Vec<u8> {
    let mut writer = jpeg::Writer::new(width, height);
    let (width, height) = (usize::from(width), usize::from(height));
    let mut shrinker = Shrinker::new(page, width, height);
    let columns = width.div_ceil(SIDE);
    let mut band = vec![[0; SIDE]; columns * SIDE];
    let mut blocks = vec![Block::EMPTY; columns];
    for top in (0..height).step_by(SIDE) {
        for (y, row) in (top..).zip(band.chunks_exact_mut(columns)) {
            // Blocks that overhang the picture repeat its last row and column.
            shrinker.row(y.min(height - 1), row.as_flattened_mut(), &narrow);
        }
        for (column, block) in blocks.iter_mut().enumerate() {
            *block = transform(std::array::from_fn(|row| band[row * columns + column]));
        }
        writer.write(&blocks);
    }
    writer.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_level_gives_the_same_bytes() {
        let mut random = fastrand::Rng::with_seed(40);
        for round in 0..200 {
            let (width, height) = (random.u16(1..60), random.u16(1..30));
            let mut larger =
                |side: u16| random.u32(side.into()..=u32::from(side) * (1 + round % 5));
            let mut page = GrayImage::new(larger(width), larger(height));
            page.fill_with(|| if round % 2 == 0 { random.u8(..) } else { random.u8(..2) * 255 });
            let jpegs: Vec<_> =
                Simd::all().map(|simd| encode(&page, width, height, simd)).collect();
            assert!(jpegs.iter().all(|jpeg| *jpeg == jpegs[0]), "{:?}", page.dimensions());
        }
    }

    /// The pattern of each coefficient, at full contrast, gives the largest value that it can have.
    #[test]
    fn the_strongest_patterns_survive_as_they_do_in_another_encoder() {
        let page = GrayImage::from_fn(64, 128, |x, y| {
            let wave =
                |at: u32| (f64::from((2 * (at % 8) + 1) * (at / 8 % 8)) * 11.25).to_radians().cos();
            [if (wave(x) * wave(y) > 0.0) == (y < 64) { 255 } else { 0 }].into()
        });
        let error = |jpeg: &[u8]| -> f64 {
            let decoded = image::load_from_memory(jpeg).unwrap().into_luma8();
            decoded.iter().zip(page.iter()).map(|(&a, &b)| f64::from(a.abs_diff(b)).powi(2)).sum()
        };
        let mut other = Vec::new();
        image::codecs::jpeg::JpegEncoder::new_with_quality(&mut other, 40)
            .encode_image(&page)
            .unwrap();
        let ratio = error(&encode(&page, 64, 128, Simd::best())) / error(&other);
        assert!((0.9..1.05).contains(&ratio), "{ratio}");
    }
}
