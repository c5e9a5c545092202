//! Reduces a page by averaging areas, in integers.

use image::GrayImage;

/// The weights of one result add up to this, so each fits in a byte, and a weighted sum in 16 bits.
pub(super) const WHOLE: u16 = 128;
/// Enough source pixels for each result at up to 450 dpi.
pub(super) const USUAL_TAPS: usize = 4;
/// A vector kernel loads this many source pixels for each [`GROUP`] of results.
pub(super) const WINDOW: usize = 16;
pub(super) const GROUP: usize = WINDOW / USUAL_TAPS;

/// Makes the rows of a page at a smaller size. Neither side may be zero or larger than the page's.
pub(super) struct Shrinker<'a> {
    page: &'a GrayImage,
    across: Filter,
    down: Filter,
    sums: Vec<u16>,
    /// One result's worth of rows, averaged. It has room past its end for a last window.
    wide: Vec<u8>,
}

impl<'a> Shrinker<'a> {
    pub(super) fn new(page: &'a GrayImage, width: usize, height: usize) -> Self {
        let stride = page.width() as usize;
        let across = Filter::new(stride, width);
        let wide = vec![0; stride + across.taps.max(WINDOW)];
        Self {
            page,
            across,
            down: Filter::new(page.height() as usize, height),
            sums: vec![0; stride],
            wide,
        }
    }

    #[inline(always)]
    pub(super) fn row(
        &mut self,
        y: usize,
        row: &mut [u8],
        narrow: impl Fn(&[u8], &Filter, &mut [u8]),
    ) {
        let stride = self.sums.len();
        let sources = self.page.as_raw()[self.down.firsts[y] * stride..].chunks_exact(stride);
        let weights = &self.down.weights[y * self.down.taps..][..self.down.taps];
        self.sums.fill(WHOLE / 2);
        for (source, &weight) in sources.zip(weights).filter(|&(_, &weight)| weight > 0) {
            for (sum, &pixel) in self.sums.iter_mut().zip(source) {
                *sum += u16::from(pixel) * u16::from(weight);
            }
        }
        for (pixel, sum) in self.wide.iter_mut().zip(&self.sums) {
            *pixel = (sum / WHOLE) as u8;
        }
        narrow(&self.wide, &self.across, row);
    }
}

/// Averages along a row.
pub(super) fn narrow(wide: &[u8], filter: &Filter, row: &mut [u8]) {
    let windows = filter.firsts.iter().zip(filter.weights.chunks_exact(filter.taps));
    for (pixel, (&first, weights)) in row.iter_mut().zip(windows) {
        let pairs = wide[first..].iter().zip(weights);
        let sum: u16 = pairs.map(|(&pixel, &weight)| u16::from(pixel) * u16::from(weight)).sum();
        *pixel = ((sum + WHOLE / 2) / WHOLE) as u8;
    }
}

/// For each result along one axis: its first source pixel, and how much of it each one covers.
/// The last result is repeated to fill a whole block.
pub(super) struct Filter {
    pub(super) taps: usize,
    pub(super) firsts: Vec<usize>,
    pub(super) weights: Vec<u8>,
    /// For each weight, its pixel's place in its group's window. Empty past the usual taps.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "for the vector kernel"))]
    pub(super) places: Vec<u8>,
}

impl Filter {
    fn new(from: usize, to: usize) -> Self {
        let taps = (from.div_ceil(to) + 1).max(USUAL_TAPS);
        let results = (0..to.next_multiple_of(super::SIDE)).map(|result| result.min(to - 1));
        let firsts: Vec<usize> = results.clone().map(|result| result * from / to).collect();
        let mut weights = Vec::with_capacity(firsts.len() * taps);
        for (result, &first) in results.zip(&firsts) {
            // Rounding the running share, not each weight, makes the weights add up exactly.
            let share_before = |source: usize| {
                let covered = (source * to).saturating_sub(result * from).min(from);
                (covered * usize::from(WHOLE) + from / 2) / from
            };
            let weight = |source| (share_before(source + 1) - share_before(source)) as u8;
            weights.extend((first..first + taps).map(weight));
        }
        let mut places = Vec::new();
        for group in firsts.chunks_exact(GROUP).filter(|_| taps == USUAL_TAPS) {
            let starts = group.iter().map(|first| (first - group[0]) as u8);
            places.extend(starts.flat_map(|start| start..start + USUAL_TAPS as u8));
        }
        Self { taps, firsts, weights, places }
    }
}
