//! Thirty-two rows by eight lanes at a time, with VNNI's four-byte dot products.

use std::arch::x86_64::*;

use super::super::matrix::{LANES, Panel, SPAN, Sums, Tile};
use super::four;

#[target_feature(enable = "avx512f,avx512vnni")]
pub(super) fn multiply([upper, lower]: &[Panel; 2], input: &[Tile], sums: &mut [Sums; 2]) {
    let mut totals = [[load(&upper.bias_and_offsets), load(&lower.bias_and_offsets)]; LANES];
    for ((upper, lower), tile) in upper.squares.iter().zip(&lower.squares).zip(input) {
        for quad in 0..4 {
            let weights = [load(&upper.quads[quad]), load(&lower.quads[quad])];
            for (lane, totals) in totals.iter_mut().enumerate() {
                let activations = _mm512_set1_epi32(four(tile, lane, quad));
                totals[0] = _mm512_dpbusd_epi32(totals[0], activations, weights[0]);
                totals[1] = _mm512_dpbusd_epi32(totals[1], activations, weights[1]);
            }
        }
    }
    for (lane, totals) in totals.into_iter().enumerate() {
        for (sums, total) in sums.iter_mut().zip(totals) {
            let place = &mut sums[lane * SPAN..][..SPAN];
            // SAFETY: `place` is 64 bytes long, and the store needs no alignment.
            unsafe { _mm512_storeu_si512(place.as_mut_ptr().cast(), total) };
        }
    }
}

/// Sixteen rows, which are four bytes of integers each.
#[inline]
#[target_feature(enable = "avx512f")]
fn load<T: Copy>(rows: &[T; SPAN]) -> __m512i {
    const { assert!(size_of::<T>() == 4) };
    // SAFETY: the array is 64 bytes long, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(rows.as_ptr().cast()) }
}
