//! The choice of instructions, and the two kernels that the compiler cannot vectorise itself.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

use simd::Simd;

use super::bands::BLOCK;
use super::block::contexts::{Labels, RUN, UNIFORM};
use super::block::planes::Bits;
use super::wavelet::Coefficients;

/// Room for one pass. A column of four has at most ten symbols, but is written as 16 bytes.
pub(super) type Symbols = [u8; BLOCK / 4 * BLOCK * 16];

/// Runs `work` compiled for the best instructions. That reaches only what is inlined into it.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn vectorised<T>(simd: Simd, work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    if simd.level() >= simd::Level::Avx2 {
        // SAFETY: `simd` vouches for the instructions.
        return unsafe { avx2::run(work) };
    }
    work()
}

/// Fills eight bit planes, from plane `shift` up, of the whole part of each magnitude times
/// `scale`, which must be under 2^31.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn slice_planes(
    simd: Simd,
    block: Coefficients,
    scale: f32,
    shift: i32,
    planes: &mut [Bits; 8],
    signs: &mut Bits,
) {
    #[cfg(target_arch = "x86_64")]
    if simd.level() >= simd::Level::Avx2 {
        // SAFETY: `simd` vouches for the instructions.
        return unsafe { avx2::slice_planes(block, scale, shift, planes, signs) };
    }
    portable::slice_planes(block, scale, shift, planes, signs);
}

/// Lists a pass's symbols in scan order, and returns their number.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn scan(simd: Simd, labels: &Labels, symbols: &mut Symbols) -> usize {
    #[cfg(target_arch = "x86_64")]
    if simd.level() >= simd::Level::Avx2 {
        // SAFETY: `simd` vouches for the instructions.
        return unsafe { avx2::scan(labels, symbols) };
    }
    portable::scan(labels, symbols)
}

/// A sign with no magnitude symbol before it marks the row that breaks a run. These come first.
const fn broken_run(row: usize) -> [u8; 3] {
    [RUN + 1, UNIFORM + row as u8 / 2, UNIFORM + row as u8 % 2]
}

/// The columns of a stripe that have any symbol but that of an empty run, and those that have it.
#[inline(always)]
fn columns(labels: &Labels, top: usize) -> (u64, u64) {
    let busy = labels.busy[top..top + 4].iter().fold(0, |any, row| any | row);
    (busy, !(busy | labels.planes[2][top] | labels.planes[3][top]))
}
