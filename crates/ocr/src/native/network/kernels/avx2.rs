//! The kernels in AVX2.

use std::arch::x86_64::*;

use super::super::matrix::{LANES, Panel, SPAN, Sums, Tile};
use super::{CHANNELS, POOL, Taps, Window, four};

const ROWS: usize = 8;

/// Eight rows by eight lanes at a time, with each tile's products added in 16 bits.
#[target_feature(enable = "avx2")]
pub(super) fn multiply(panels: &[Panel; 2], input: &[Tile], sums: &mut [Sums; 2]) {
    for (panel, sums) in panels.iter().zip(sums) {
        for first in [0, ROWS] {
            let mut totals = [load(&panel.bias[first..]); LANES];
            for (square, tile) in panel.squares.iter().zip(input) {
                let offsets = load(&square.offsets[first..]);
                let quads = [0, 1, 2, 3].map(|quad| load(&square.quads[quad][first..]));
                for (lane, total) in totals.iter_mut().enumerate() {
                    // The halves may wrap on the way; packing made sure that they end in range.
                    let mut halves = offsets;
                    for (quad, weights) in quads.iter().enumerate() {
                        let activations = _mm256_set1_epi32(four(tile, lane, quad));
                        halves =
                            _mm256_add_epi16(halves, _mm256_maddubs_epi16(activations, *weights));
                    }
                    let whole = _mm256_madd_epi16(halves, _mm256_set1_epi16(1));
                    *total = _mm256_add_epi32(*total, whole);
                }
            }
            for (lane, total) in totals.into_iter().enumerate() {
                let place = &mut sums[lane * SPAN + first..][..ROWS];
                // SAFETY: `place` is 32 bytes long, and the store needs no alignment.
                unsafe { _mm256_storeu_si256(place.as_mut_ptr().cast(), total) };
            }
        }
    }
}

/// All sixteen filters at a time.
#[target_feature(enable = "avx2")]
pub(super) fn filter<'a, 'b>(
    taps: &Taps,
    cells: impl Iterator<Item = (&'a mut [i16; CHANNELS], Window<'b>)>,
) {
    let taps = taps.map(|weights| load(weights.as_chunks::<2>().0));
    for (cell, window) in cells {
        let mut largest = _mm256_set1_epi16(i16::MIN);
        for x in 0..POOL {
            for y in 0..POOL {
                let mut sums = _mm256_setzero_si256();
                for (tap, weights) in taps.iter().enumerate() {
                    let pixel = _mm256_set1_epi16(window[x + tap / 3][y + tap % 3]);
                    sums = _mm256_add_epi16(sums, _mm256_mulhi_epi16(pixel, *weights));
                }
                largest = _mm256_max_epi16(largest, sums);
            }
        }
        // SAFETY: `cell` is 32 bytes long, and the store needs no alignment.
        unsafe { _mm256_storeu_si256(cell.as_mut_ptr().cast(), largest) };
    }
}

/// The first eight of some rows, which are four bytes of integers each.
#[inline]
#[target_feature(enable = "avx2")]
fn load<T: Copy>(rows: &[T]) -> __m256i {
    const { assert!(size_of::<T>() == 4) };
    // SAFETY: the slice is 32 bytes long, and the load needs no alignment.
    unsafe { _mm256_loadu_si256(rows[..ROWS].as_ptr().cast()) }
}
