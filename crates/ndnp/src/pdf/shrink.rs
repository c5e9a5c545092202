//! Reduces a page by averaging areas. It works in integers, so every processor gets the same bytes.

use image::GrayImage;

/// The weights of one result add up to this, so a weighted column of bytes fits in 16 bits.
const WHOLE: usize = 256;
/// Enough source pixels for each result at up to 450 dpi. A fixed count unrolls the inner loop.
const USUAL_TAPS: usize = 4;

/// The page at a smaller size, row by row. Neither side may be zero or larger than the page's.
pub(super) fn shrink(page: &GrayImage, width: usize, height: usize) -> Vec<u8> {
    let stride = page.width() as usize;
    let across = Filter::new(stride, width);
    let down = Filter::new(page.height() as usize, height);
    let mut pixels = vec![0; width * height];
    let mut sums = vec![0u16; stride + across.taps];
    for (row, (first, weights)) in pixels.chunks_exact_mut(width).zip(down.windows(down.taps)) {
        sums.fill(0);
        let sources = page.as_raw()[first * stride..].chunks_exact(stride);
        for (source, &weight) in sources.zip(weights).filter(|&(_, &weight)| weight > 0) {
            for (sum, &pixel) in sums.iter_mut().zip(source) {
                *sum += u16::from(pixel) * weight;
            }
        }
        match across.taps {
            USUAL_TAPS => narrow(&sums, &across, USUAL_TAPS, row),
            taps => narrow(&sums, &across, taps, row),
        }
    }
    pixels
}

#[inline(always)]
fn narrow(sums: &[u16], filter: &Filter, taps: usize, row: &mut [u8]) {
    const DIVISOR: u32 = (WHOLE * WHOLE) as u32;
    for (pixel, (first, weights)) in row.iter_mut().zip(filter.windows(taps)) {
        let pairs = sums[first..first + taps].iter().zip(weights);
        let total: u32 = pairs.map(|(&sum, &weight)| u32::from(sum) * u32::from(weight)).sum();
        *pixel = ((total + DIVISOR / 2) / DIVISOR) as u8;
    }
}

/// For each result along one axis: its first source pixel, and how much of it each one covers.
struct Filter {
    taps: usize,
    firsts: Vec<usize>,
    weights: Vec<u16>,
}

impl Filter {
    fn new(from: usize, to: usize) -> Self {
        let taps = (from.div_ceil(to) + 1).max(USUAL_TAPS);
        let firsts: Vec<usize> = (0..to).map(|result| result * from / to).collect();
        let mut weights = Vec::with_capacity(to * taps);
        for (result, &first) in firsts.iter().enumerate() {
            // Rounding the running share, not each weight, makes the weights add up exactly.
            let share_before = |source: usize| {
                let covered = (source * to).saturating_sub(result * from).min(from);
                (covered * WHOLE + from / 2) / from
            };
            let weight = |source| (share_before(source + 1) - share_before(source)) as u16;
            weights.extend((first..first + taps).map(weight));
        }
        Self { taps, firsts, weights }
    }

    #[inline(always)]
    fn windows(&self, taps: usize) -> impl Iterator<Item = (usize, &[u16])> {
        self.firsts.iter().copied().zip(self.weights.chunks_exact(taps))
    }
}
