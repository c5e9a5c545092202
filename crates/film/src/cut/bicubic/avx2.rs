//! Sixteen pixels at a time, one group to each half of a register.
//!
//! A group's taps lie within 16 columns and a few rows, so shuffles do the work of gathers.

#![allow(unsafe_code)]

use std::arch::x86_64::*;

use simd::Level;

use super::{BIAS, BYTE_WHOLE, GROUP, PLACE_BITS, Patch, Sampler, WHOLE};

/// Does as much of a line as suits the kernel, and returns the rest with its anchor.
pub(super) fn line<'a>(
    sampler: &Sampler,
    patch: Patch,
    anchor: [i64; 2],
    out: &'a mut [u8],
) -> ([i64; 2], &'a mut [u8]) {
    let kernel = match sampler.rows_crossed() {
        _ if sampler.simd.level() < Level::Avx2 => return (anchor, out),
        0 | 1 => pairs::<5>,
        2 => pairs::<6>,
        3..=5 => pairs::<9>,
        _ => return (anchor, out),
    };
    let (whole, rest) = out.as_chunks_mut();
    // SAFETY: `sampler.simd` vouches for AVX2.
    (unsafe { kernel(sampler, patch, anchor, whole) }, rest)
}

/// `ROWS` is how many rows the taps of one group may touch.
#[target_feature(enable = "avx2")]
fn pairs<const ROWS: usize>(
    sampler: &Sampler,
    patch: Patch,
    mut anchor: [i64; 2],
    out: &mut [[u8; 2 * GROUP]],
) -> [i64; 2] {
    let [x_offsets, y_offsets] = sampler.offsets.map(|offsets| {
        let [a, b, c, d, e, f, g, h] = offsets.map(|offset| offset as i16);
        _mm256_broadcastsi128_si256(_mm_setr_epi16(a, b, c, d, e, f, g, h))
    });
    let reach = (ROWS - 1) * patch.stride + 16;
    for out in out {
        let next = sampler.advance(anchor);
        let ((low, [low_x, low_y]), (high, [high_x, high_y])) =
            (patch.locate(anchor), patch.locate(next));
        anchor = sampler.advance(next);
        let (low, high) = (&patch.pixels[low..][..reach], &patch.pixels[high..][..reach]);
        let fractions = _mm256_setr_m128i(
            _mm_cvtsi32_si128(low_x | low_y << 16),
            _mm_cvtsi32_si128(high_x | high_y << 16),
        );
        let x = _mm256_add_epi16(_mm256_shuffle_epi8(fractions, splat(0x0100)), x_offsets);
        let y = _mm256_add_epi16(_mm256_shuffle_epi8(fractions, splat(0x0302)), y_offsets);

        let columns = _mm256_mullo_epi16(whole_part(x), splat(0x0101));
        let left_taps = _mm256_add_epi16(columns, splat(0x0100));
        let right_taps = _mm256_add_epi16(columns, splat(0x0302));
        let [left_weights, right_weights] = negated_byte_weights(x);
        let mut rows = [_mm256_setzero_si256(); ROWS];
        for (row, sum) in rows.iter_mut().enumerate() {
            let at = row * patch.stride;
            // SAFETY: both slices are `reach` long, which is 16 bytes past the last row's start.
            let pixels = unsafe {
                _mm256_loadu2_m128i(high.as_ptr().add(at).cast(), low.as_ptr().add(at).cast())
            };
            let left = _mm256_maddubs_epi16(_mm256_shuffle_epi8(pixels, left_taps), left_weights);
            let right =
                _mm256_maddubs_epi16(_mm256_shuffle_epi8(pixels, right_taps), right_weights);
            *sum = _mm256_add_epi16(_mm256_add_epi16(left, splat(BIAS)), right);
        }
        // Each pixel moves its own four rows to the front.
        for crossed in 0..ROWS - 4 {
            let lower = _mm256_cmpgt_epi16(whole_part(y), splat(crossed as i32));
            for row in 0..ROWS - 1 - crossed {
                rows[row] = _mm256_blendv_epi8(rows[row], rows[row + 1], lower);
            }
        }
        let gray = down_columns([rows[0], rows[1], rows[2], rows[3]], y);
        let gray =
            _mm_packus_epi16(_mm256_castsi256_si128(gray), _mm256_extracti128_si256(gray, 1));
        // SAFETY: `out` is 16 bytes.
        unsafe { _mm_storeu_si128(out.as_mut_ptr().cast(), gray) };
    }
    anchor
}

#[inline]
#[target_feature(enable = "avx2")]
fn down_columns(rows: [__m256i; 4], place: __m256i) -> __m256i {
    let [first, third, fourth] = lobes(place);
    let second = second_weight([first, third, fourth], WHOLE);
    let term = |row: usize, weight| _mm256_mulhrs_epi16(rows[row], weight);
    let outer = _mm256_add_epi16(term(0, negate(first)), term(3, negate(fourth)));
    let sum = _mm256_add_epi16(_mm256_add_epi16(term(1, second), term(2, third)), outer);
    _mm256_srai_epi16(_mm256_sub_epi16(splat(BIAS / 2 + 32), sum), 6)
}

/// Weights for the left and the right pair of taps. Negated, because a byte holds -128 but not 128.
#[inline]
#[target_feature(enable = "avx2")]
fn negated_byte_weights(place: __m256i) -> [__m256i; 2] {
    let [first, third, fourth] = lobes(place);
    let narrow = |lobe| _mm256_mulhrs_epi16(lobe, splat(1 << 8));
    let (first, third, fourth) = (narrow(first), narrow(third), narrow(fourth));
    let second = second_weight([first, third, fourth], BYTE_WHOLE);
    [
        _mm256_sub_epi16(first, _mm256_slli_epi16(second, 8)),
        _mm256_sub_epi8(_mm256_slli_epi16(fourth, 8), third),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
fn lobes(place: __m256i) -> [__m256i; 3] {
    let t = _mm256_and_si256(_mm256_slli_epi16(place, 15 - PLACE_BITS as i32), splat(0x7fff));
    let arch = _mm256_sub_epi16(t, _mm256_mulhrs_epi16(t, t));
    let late = _mm256_mulhrs_epi16(arch, t);
    let first = _mm256_srai_epi16(_mm256_sub_epi16(arch, late), 2);
    let fourth = _mm256_srai_epi16(late, 2);
    let third = _mm256_sub_epi16(_mm256_srai_epi16(t, 1), first);
    [first, _mm256_add_epi16(third, _mm256_add_epi16(fourth, fourth)), fourth]
}

#[inline]
#[target_feature(enable = "avx2")]
fn second_weight([first, third, fourth]: [__m256i; 3], whole: i32) -> __m256i {
    _mm256_add_epi16(_mm256_sub_epi16(splat(whole), third), _mm256_add_epi16(first, fourth))
}

#[inline]
#[target_feature(enable = "avx2")]
fn whole_part(place: __m256i) -> __m256i {
    _mm256_srli_epi16(place, PLACE_BITS as i32)
}

#[inline]
#[target_feature(enable = "avx2")]
fn negate(value: __m256i) -> __m256i {
    _mm256_sub_epi16(_mm256_setzero_si256(), value)
}

#[inline]
#[target_feature(enable = "avx2")]
fn splat(value: i32) -> __m256i {
    _mm256_set1_epi16(value as i16)
}
