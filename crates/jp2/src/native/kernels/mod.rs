//! The choice of instructions, and the two kernels that the compiler cannot vectorise itself.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

#[cfg(target_arch = "x86_64")]
use simd::Level;
use simd::Simd;

use super::bands::BLOCK;
use super::block::contexts::{Labels, RUN, UNIFORM};
use super::block::planes::Bits;
use super::wavelet::Coefficients;

/// One pass's symbols, in scan order.
pub(super) struct Symbols {
    /// Past `len` they are all empty runs, so that those need only be counted. A column of four
    /// has at most ten symbols, but may be written as 16 bytes.
    bytes: [u8; BLOCK / 4 * BLOCK * 16],
    len: usize,
}

impl Symbols {
    pub(super) fn new() -> Self {
        Self { bytes: [RUN; _], len: 0 }
    }

    pub(super) fn scan(&mut self, simd: Simd, labels: &Labels) -> &[u8] {
        self.bytes[..self.len].fill(RUN);
        self.len = match simd.level() {
            // SAFETY: `simd` vouches for the instructions.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 | Level::Avx512 => unsafe { avx2::scan(labels, &mut self.bytes) },
            _ => portable::scan(labels, &mut self.bytes),
        };
        &self.bytes[..self.len]
    }
}

/// Runs `work` compiled for the best instructions. That reaches only what is inlined into it.
#[inline(always)]
pub(super) fn vectorised<T>(simd: Simd, work: impl FnOnce() -> T) -> T {
    match simd.level() {
        // SAFETY: `simd` vouches for the instructions.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 | Level::Avx512 => unsafe { avx2::run(work) },
        _ => work(),
    }
}

/// Fills eight bit planes, from plane `shift` up, of the whole part of each magnitude times
/// `scale`, which must be under 2^31.
pub(super) fn slice_planes(
    simd: Simd,
    block: Coefficients,
    scale: f32,
    shift: i32,
    planes: &mut [Bits; 8],
    signs: &mut Bits,
) {
    match simd.level() {
        // SAFETY: `simd` vouches for the instructions.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 | Level::Avx512 => unsafe {
            avx2::slice_planes(block, scale, shift, planes, signs)
        },
        _ => portable::slice_planes(block, scale, shift, planes, signs),
    }
}

/// Asks for bytes to be brought into the cache. A tile's rows lie too far apart to be foreseen.
#[inline(always)]
pub(super) fn prefetch(bytes: &[u8]) {
    for _line in bytes.chunks(64) {
        // SAFETY: every x86-64 processor has the instruction, and it reads nothing.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T1>(_line.as_ptr().cast());
        }
    }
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
