//! A small picture of each frame, and its brightness, taken while its pixels are at hand.

use std::io;

use image::GrayImage;
use page::Resolution;

/// About what a laptop shows of a whole frame.
const LONGEST_SIDE: u64 = 1000;
/// Each of its pixels is the mean of this many by this many. Reading them all would take three
/// times as long, and look no better.
const SAMPLES: usize = 3;

/// The whole frame as it was scanned, as a small JPEG.
pub fn small_picture(frame: &GrayImage) -> io::Result<Vec<u8>> {
    let longest = u64::from(frame.width().max(frame.height())).max(LONGEST_SIDE);
    let [columns, rows] = [frame.width(), frame.height()].map(|length| {
        let side = (u64::from(length) * LONGEST_SIDE).div_ceil(longest) as usize;
        let place = |sample: usize| (2 * sample + 1) * length as usize / (2 * SAMPLES * side);
        let places = |pixel| std::array::from_fn(|at| place(pixel * SAMPLES + at));
        (0..side).map(places).collect::<Vec<[usize; SAMPLES]>>()
    });
    let mut small = GrayImage::new(columns.len() as u32, rows.len() as u32);
    let mut sums = vec![0_u16; frame.width() as usize];
    for (grays, ys) in small.chunks_exact_mut(columns.len().max(1)).zip(rows) {
        sums.fill(0);
        for row in ys.map(|y| &frame.as_raw()[y * sums.len()..]) {
            sums.iter_mut().zip(row).for_each(|(sum, &gray)| *sum += u16::from(gray));
        }
        for (gray, xs) in grays.iter_mut().zip(&columns) {
            *gray = (xs.iter().map(|&x| sums[x]).sum::<u16>() / (SAMPLES * SAMPLES) as u16) as u8;
        }
    }
    // The PDF's encoder is the quickest at hand, and keeps the size of what is this coarse.
    ndnp::pdf::picture(&small, Resolution::square(1.0)).map_err(io::Error::other)
}

/// The gray of a page's paper: three quarters of a grid of samples are darker.
pub(crate) fn brightness(page: &GrayImage) -> u8 {
    const SAMPLES_A_SIDE: u32 = 40;
    let along = |length: u32| (1..SAMPLES_A_SIDE).map(move |step| length * step / SAMPLES_A_SIDE);
    let points = along(page.height()).flat_map(|y| along(page.width()).map(move |x| (x, y)));
    let mut grays: Vec<u8> =
        points.filter_map(|(x, y)| Some(page.get_pixel_checked(x, y)?[0])).collect();
    grays.sort_unstable();
    grays.get(grays.len() * 3 / 4).copied().unwrap_or_default()
}
