//! The AVX2 twins of [`shrink::narrow`] and [`dct::transform`].

#![allow(unsafe_code, reason = "vector kernels")]

use std::arch::x86_64::*;
use std::mem::transmute;

use image::GrayImage;
use simd::{Level, Simd};

use super::dct::{self, AREA, Block, MID_GRAY_SUM, SCALES, SIDE, ZIGZAG};
use super::shrink::{self, Filter, GROUP, USUAL_TAPS, WHOLE, WINDOW};

/// None on a processor without AVX2.
pub(super) fn encode(simd: Simd, page: &GrayImage, width: u16, height: u16) -> Option<Vec<u8>> {
    // SAFETY: `simd` vouches for these instructions.
    (simd.level() >= Level::Avx2).then(|| unsafe { encode_here(page, (width, height)) })
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn encode_here(page: &GrayImage, size: (u16, u16)) -> Vec<u8> {
    super::encode_with(
        page,
        size,
        |wide, by, row| narrow(wide, by, row),
        |pixels| transform(pixels),
    )
}

fn vector(bytes: [u8; 32]) -> __m256i {
    // SAFETY: both are 32 bytes, and any bits are a value of either.
    unsafe { transmute(bytes) }
}

fn window(wide: &[u8], first: usize) -> __m128i {
    let mut bytes = [0; WINDOW];
    bytes.copy_from_slice(&wide[first..first + WINDOW]);
    // SAFETY: both are 16 bytes, and any bits are a value of either.
    unsafe { transmute(bytes) }
}

#[target_feature(enable = "avx2")]
fn narrow(wide: &[u8], filter: &Filter, row: &mut [u8]) {
    if filter.taps != USUAL_TAPS {
        return shrink::narrow(wide, filter, row);
    }
    // The multiplication wants one side signed, so pixels are lowered by 128 and the sum raised.
    let restore = _mm256_set1_epi32(i32::from(WHOLE) * 128 + i32::from(WHOLE) / 2);
    let tables = filter.places.as_chunks().0.iter().zip(filter.weights.as_chunks().0);
    let results = row.as_chunks_mut().0.iter_mut().zip(filter.firsts.as_chunks::<SIDE>().0);
    for ((result, firsts), (&places, &weights)) in results.zip(tables) {
        let windows = _mm256_set_m128i(window(wide, firsts[GROUP]), window(wide, firsts[0]));
        let pixels = _mm256_shuffle_epi8(windows, vector(places));
        let pairs =
            _mm256_maddubs_epi16(vector(weights), _mm256_xor_si256(pixels, _mm256_set1_epi8(-128)));
        let sums = _mm256_add_epi32(_mm256_madd_epi16(pairs, _mm256_set1_epi16(1)), restore);
        let means = _mm256_srli_epi32::<{ WHOLE.ilog2() as i32 }>(sums);
        let words =
            _mm_packs_epi32(_mm256_castsi256_si128(means), _mm256_extracti128_si256::<1>(means));
        *result = _mm_cvtsi128_si64(_mm_packus_epi16(words, words)).to_le_bytes();
    }
}

/// For each half of the zigzag order, what to take from each 16 bytes of the packed coefficients.
const GATHER: [[[u8; 32]; 4]; 2] = {
    const NOTHING: u8 = 0x80;
    let mut gather = [[[NOTHING; 32]; 4]; 2];
    let mut index = 0;
    while index < AREA {
        // Packing works within 128-bit lanes, and so leaves the block as four squares.
        let (across, down) = ZIGZAG[index];
        let (square, place) = (across / 4 * 2 + down / 4, across % 4 * 4 + down % 4);
        gather[index / 32][square][index % 32] = place as u8;
        index += 1;
    }
    gather
};

#[inline]
#[target_feature(enable = "avx2")]
fn transform(pixels: [[u8; SIDE]; SIDE]) -> Block {
    let mut rows = [_mm256_setzero_ps(); SIDE];
    for (row, pixels) in rows.iter_mut().zip(pixels) {
        *row =
            _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_cvtsi64_si128(i64::from_le_bytes(pixels))));
    }
    let mut whole = down_the_rows(transpose(down_the_rows(rows)));
    whole[0] = _mm256_sub_ps(whole[0], _mm256_zextps128_ps256(_mm_set_ss(MID_GRAY_SUM)));
    let steps = |across: usize| {
        let [a, b, c, d, e, f, g, h] = SCALES[across];
        _mm256_cvtps_epi32(_mm256_mul_ps(whole[across], _mm256_setr_ps(a, b, c, d, e, f, g, h)))
    };
    let words = |first| _mm256_packs_epi32(steps(first), steps(first + 1));
    let (low, high) =
        (_mm256_packs_epi16(words(0), words(2)), _mm256_packs_epi16(words(4), words(6)));
    let squares = [
        _mm256_permute4x64_epi64::<0x44>(low),
        _mm256_permute4x64_epi64::<0xEE>(low),
        _mm256_permute4x64_epi64::<0x44>(high),
        _mm256_permute4x64_epi64::<0xEE>(high),
    ];
    let (mut halves, mut zeros) = ([_mm256_setzero_si256(); 2], 0);
    for (index, half) in halves.iter_mut().enumerate() {
        for (square, places) in squares.into_iter().zip(GATHER[index]) {
            *half = _mm256_or_si256(*half, _mm256_shuffle_epi8(square, vector(places)));
        }
        let is_zero = _mm256_movemask_epi8(_mm256_cmpeq_epi8(*half, _mm256_setzero_si256()));
        zeros |= u64::from(is_zero as u32) << (32 * index);
    }
    // SAFETY: both are 64 bytes, and any bits are a value of either.
    Block { coefficients: unsafe { transmute::<[__m256i; 2], [i8; AREA]>(halves) }, used: !zeros }
}

#[inline]
#[target_feature(enable = "avx2")]
fn down_the_rows(rows: [__m256; SIDE]) -> [__m256; SIDE] {
    let scale = |row, factor| _mm256_mul_ps(row, _mm256_set1_ps(factor));
    dct::butterflies(rows, |a, b| _mm256_add_ps(a, b), |a, b| _mm256_sub_ps(a, b), scale)
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose([r0, r1, r2, r3, r4, r5, r6, r7]: [__m256; SIDE]) -> [__m256; SIDE] {
    let weave = |a, b| (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
    let within_lanes = |a, b, c, d| {
        let ((ac_low, ac_high), (bd_low, bd_high)) = (weave(a, c), weave(b, d));
        (weave(ac_low, bd_low), weave(ac_high, bd_high))
    };
    let ((a0, a1), (a2, a3)) = within_lanes(r0, r1, r2, r3);
    let ((b0, b1), (b2, b3)) = within_lanes(r4, r5, r6, r7);
    let low = |a, b| _mm256_permute2f128_ps::<0x20>(a, b);
    let high = |a, b| _mm256_permute2f128_ps::<0x31>(a, b);
    [
        low(a0, b0),
        low(a1, b1),
        low(a2, b2),
        low(a3, b3),
        high(a0, b0),
        high(a1, b1),
        high(a2, b2),
        high(a3, b3),
    ]
}
