//! The 9-7 wavelet by lifting (annex F), streamed so that only one row of code blocks is held.
//!
//! Products and sums are never fused, so every processor gives the same coefficients.

use image::GrayImage;
use simd::Simd;

use super::bands::{BLOCK, Band};
use super::kernels::vectorised;
use crate::profile::{LEVELS, TILE_SIZE, Tile};

const ALPHA: f32 = -1.586_134_3;
const BETA: f32 = -0.052_980_118;
const GAMMA: f32 = 0.882_911_1;
const DELTA: f32 = 0.443_506_87;
/// Pairs of mirrored samples that the filters reach beyond each end.
const REACH: usize = 2;
/// Floats from one row of a band to the next. Not a power of two, to spread over the cache.
pub(super) const STRIDE: usize = TILE_SIZE as usize / 2 + 16;

type Row = [f32; STRIDE];

/// One code block. Each of its rows is filled out to [`BLOCK`] values with zeros.
#[derive(Clone, Copy)]
pub(super) struct Coefficients<'a> {
    pub(super) band: Band,
    pub(super) width: usize,
    rows: &'a [Row],
    left: usize,
}

impl<'a> Coefficients<'a> {
    pub(super) fn height(self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub(super) fn rows(self) -> impl Iterator<Item = &'a [f32; BLOCK]> {
        self.rows.iter().map(move |row| &row.as_chunks().0[self.left / BLOCK])
    }
}

/// Working memory, kept from tile to tile.
pub(super) struct Wavelet {
    simd: Simd,
    /// The low band that is being split, and the one that is being made.
    lows: [Vec<Row>; 2],
    /// The current row of code blocks in each of the three detail bands.
    details: [Vec<Row>; 3],
    lines: Box<Lines>,
}

struct Lines {
    /// An odd row and the even row after it, each as its low and its high half.
    incoming: [[Row; 2]; 2],
    /// For each half, the latest row of each lifting step.
    steps: [[Row; 4]; 2],
}

impl Wavelet {
    pub(super) fn new(simd: Simd) -> Self {
        let blank = [0.0; STRIDE];
        let lines = Box::new(Lines { incoming: [[blank; 2]; 2], steps: [[blank; 4]; 2] });
        Self { simd, lows: Default::default(), details: Default::default(), lines }
    }

    /// Hands over every code block of a tile; those of one band come in raster order.
    pub(super) fn transform(
        &mut self,
        image: &GrayImage,
        tile: Tile,
        take: &mut dyn FnMut(Coefficients),
    ) {
        vectorised(
            self.simd,
            #[inline(always)]
            || {
                (1..=LEVELS).for_each(
                    #[inline(always)]
                    |level| self.split(image, tile, level, take),
                )
            },
        );
        let (width, height) = Band::LOWEST.size(tile);
        hand_over(Band::LOWEST, width, &mut self.lows[usize::from(LEVELS % 2)][..height], take);
    }

    #[inline(always)]
    fn split(
        &mut self,
        image: &GrayImage,
        tile: Tile,
        level: u8,
        take: &mut dyn FnMut(Coefficients),
    ) {
        let [width, height] = [tile.width, tile.height].map(|len| len.div_ceil(1 << (level - 1)));
        let (across, down) = (width.div_ceil(2), height.div_ceil(2));
        let [even_levels, odd_levels] = &mut self.lows;
        let (source, low) =
            if level % 2 == 1 { (even_levels, odd_levels) } else { (odd_levels, even_levels) };
        low.resize(low.len().max(down), [0.0; STRIDE]);
        for rows in &mut self.details {
            rows.resize(rows.len().max(down.min(BLOCK)), [0.0; STRIDE]);
        }
        let Lines { incoming, steps } = &mut *self.lines;
        // The first turns only fill `steps`; the rows that they put out are written over.
        for turn in 0..down + 2 * REACH {
            for (parity, halves) in incoming.iter_mut().enumerate() {
                let y = mirror((2 * turn + parity) as isize - 2 * REACH as isize - 1, height);
                if level == 1 {
                    let start = (tile.top + y) * image.width() as usize + tile.left;
                    deal_pixels(&image.as_raw()[start..][..width], halves);
                } else {
                    deal(&source[y][..width], halves, |value| value);
                }
                lift_across(halves, across);
            }
            let y = turn.saturating_sub(2 * REACH);
            let [high_low, low_high, high_high] =
                self.details.each_mut().map(|rows| &mut rows[y % BLOCK]);
            let [odd, even] = &*incoming;
            lift_down(&odd[0], &even[0], &mut steps[0], &mut low[y], low_high, across);
            lift_down(&odd[1], &even[1], &mut steps[1], high_low, high_high, across);
            if turn >= 2 * REACH && (y % BLOCK == BLOCK - 1 || y == down - 1) {
                for (band, rows) in Band::details(level).into_iter().zip(&mut self.details) {
                    let (width, height) = band.size(tile);
                    let filled = (height - y / BLOCK * BLOCK).min(BLOCK);
                    hand_over(band, width, &mut rows[..filled], take);
                }
            }
        }
    }
}

fn hand_over(band: Band, width: usize, rows: &mut [Row], take: &mut dyn FnMut(Coefficients)) {
    if rows.is_empty() {
        return;
    }
    for row in rows.iter_mut() {
        row[width..width.next_multiple_of(BLOCK)].fill(0.0);
    }
    for left in (0..width).step_by(BLOCK) {
        take(Coefficients { band, width: BLOCK.min(width - left), rows, left });
    }
}

/// Reflects a position about the first and the last of `len` samples.
#[inline(always)]
fn mirror(mut at: isize, len: usize) -> usize {
    let last = len as isize - 1;
    if last == 0 {
        return 0;
    }
    while at < 0 || at > last {
        at = if at < 0 { -at } else { 2 * last - at };
    }
    at as usize
}

/// Deals a row into its even and its odd samples, with [`REACH`] mirrored pairs at each end.
#[inline(always)]
fn deal<T: Copy>(row: &[T], halves: &mut [Row; 2], value: impl Fn(T) -> f32) {
    let [evens, odds] = &mut *halves;
    for ((even, odd), pair) in
        evens[REACH..].iter_mut().zip(&mut odds[REACH..]).zip(row.as_chunks::<2>().0)
    {
        (*even, *odd) = (value(pair[0]), value(pair[1]));
    }
    let after = row.len() / 2 + REACH..row.len().div_ceil(2) + 2 * REACH;
    for pair in (0..REACH).chain(after) {
        let at = 2 * (pair as isize - REACH as isize);
        evens[pair] = value(row[mirror(at, row.len())]);
        odds[pair] = value(row[mirror(at + 1, row.len())]);
    }
}

#[inline(always)]
fn deal_pixels(row: &[u8], halves: &mut [Row; 2]) {
    deal(row, halves, |pixel| (i32::from(pixel) - 128) as f32);
}

/// Leaves `len` low-pass and high-pass values in the halves, from [`REACH`] on.
#[inline(always)]
fn lift_across([evens, odds]: &mut [Row; 2], len: usize) {
    // Whole vectors only: what lies past the mirrored ends never reaches a value that is kept.
    let len = (len + 2 * REACH).next_multiple_of(8);
    lift(&mut odds[..len], evens, ALPHA);
    lift(&mut evens[1..=len], odds, BETA);
    lift(&mut odds[..len], evens, GAMMA);
    lift(&mut evens[1..=len], odds, DELTA);
}

#[inline(always)]
fn lift(values: &mut [f32], neighbours: &[f32], weight: f32) {
    for ((value, before), after) in values.iter_mut().zip(neighbours).zip(&neighbours[1..]) {
        *value += weight * (before + after);
    }
}

/// Takes two more rows, and gives the low-pass and high-pass rows that they complete.
#[inline(always)]
fn lift_down(
    odd: &Row,
    even: &Row,
    steps: &mut [Row; 4],
    low: &mut Row,
    high: &mut Row,
    len: usize,
) {
    let [last_even, first_high, first_low, last_high] = steps;
    for x in 0..len.next_multiple_of(8).min(STRIDE - 16) {
        let predicted = odd[x + REACH] + ALPHA * (last_even[x] + even[x + REACH]);
        let updated = last_even[x] + BETA * (first_high[x] + predicted);
        let detail = first_high[x] + GAMMA * (first_low[x] + updated);
        low[x] = first_low[x] + DELTA * (last_high[x] + detail);
        high[x] = detail;
        (last_even[x], first_high[x]) = (even[x + REACH], predicted);
        (first_low[x], last_high[x]) = (updated, detail);
    }
}
