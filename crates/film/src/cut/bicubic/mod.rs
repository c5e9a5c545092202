//! Catmull-Rom interpolation over 4 x 4 pixels along a slanting line.
//!
//! All arithmetic is in integers, so the portable code here and the AVX2 kernel agree to the bit.

#[cfg(target_arch = "x86_64")]
mod avx2;

use simd::Simd;

/// Pixels whose places are reckoned from one anchor.
const GROUP: usize = 8;
/// Fraction bits of an anchor, enough that adding up steps never drifts.
const ANCHOR_BITS: u32 = 32;
/// Fraction bits of a pixel's place.
const PLACE_BITS: u32 = 12;
/// The sum of the weights down a column.
const WHOLE: i32 = 1 << 14;
/// The sum of the weights along a row, which must fit bytes.
const BYTE_WHOLE: i32 = 1 << 7;
/// Centres a row's weighted sum in 16 bits, overshoot included.
const BIAS: i32 = 1 << 14;
/// Columns that a patch needs on each side of the line: a kernel loads 16 at once.
pub(super) const PADDING: usize = 16;

/// Source pixels, padded all round the lines that are sampled.
#[derive(Clone, Copy)]
pub(super) struct Patch<'a> {
    pub(super) pixels: &'a [u8],
    pub(super) stride: usize,
}

impl Patch<'_> {
    /// The index of the first tap at an anchor, and the anchor's fractions.
    #[inline]
    fn locate(self, anchor: [i64; 2]) -> (usize, [i32; 2]) {
        let [x, y] = anchor.map(|value| (value >> ANCHOR_BITS) as usize - 1);
        let fractions = anchor.map(|value| (value as u32 >> (ANCHOR_BITS - PLACE_BITS)) as i32);
        (y * self.stride + x, fractions)
    }
}

/// Samples lines of one slope.
pub(super) struct Sampler {
    /// From one anchor to the next.
    step: [i64; 2],
    /// From a group's first pixel up to its anchor, which is level with its highest.
    rise: f64,
    /// From the anchor to each pixel of a group, for each axis. Never negative.
    offsets: [[i32; GROUP]; 2],
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    simd: Simd,
}

impl Sampler {
    /// `step` leads from one sample to the next, and goes rightwards by at most one column.
    pub(super) fn new(step: [f64; 2], simd: Simd) -> Self {
        let rise = (step[1] * (GROUP - 1) as f64).min(0.0);
        let offsets = |step: f64, anchor: f64| {
            std::array::from_fn(|i| fixed(i as f64 * step - anchor, PLACE_BITS) as i32)
        };
        Self {
            step: step.map(|step| fixed(step * GROUP as f64, ANCHOR_BITS)),
            rise,
            offsets: [offsets(step[0], 0.0), offsets(step[1], rise)],
            simd,
        }
    }

    /// Rows that a patch needs above and below the line.
    pub(super) fn rows_of_padding(&self) -> usize {
        self.rows_crossed() + 6
    }

    /// The most rows by which a pixel can lie below its anchor's row.
    fn rows_crossed(&self) -> usize {
        (self.offsets[1][0].max(self.offsets[1][GROUP - 1]) as usize).div_ceil(1 << PLACE_BITS)
    }

    /// Fills `out` with samples from `start` on, where the patch's first pixel is at `[0, 0]`.
    pub(super) fn line(&self, patch: Patch, start: [f64; 2], out: &mut [u8]) {
        let anchor = [start[0], start[1] + self.rise].map(|value| fixed(value, ANCHOR_BITS));
        #[cfg(target_arch = "x86_64")]
        let (anchor, out) = avx2::line(self, patch, anchor, out);
        self.portable_line(patch, anchor, out);
    }

    fn advance(&self, anchor: [i64; 2]) -> [i64; 2] {
        [anchor[0] + self.step[0], anchor[1] + self.step[1]]
    }

    fn portable_line(&self, patch: Patch, mut anchor: [i64; 2], out: &mut [u8]) {
        for group in out.chunks_mut(GROUP) {
            let (first, fractions) = patch.locate(anchor);
            for (index, out) in group.iter_mut().enumerate() {
                let places = [0, 1].map(|axis| fractions[axis] + self.offsets[axis][index]);
                let [x, y] = places.map(|place| (place >> PLACE_BITS) as usize);
                let taps = &patch.pixels[first + y * patch.stride + x..];
                *out = interpolate(taps, patch.stride, places);
            }
            anchor = self.advance(anchor);
        }
    }
}

fn fixed(value: f64, bits: u32) -> i64 {
    (value * (1u64 << bits) as f64 + 0.5) as i64
}

fn interpolate(taps: &[u8], stride: usize, [x, y]: [i32; 2]) -> u8 {
    let across = complete(lobes(x).map(|lobe| scale(lobe, 1 << 8)), BYTE_WHOLE);
    let mut sum = 0;
    for (row, weight) in complete(lobes(y), WHOLE).into_iter().enumerate() {
        let taps = taps[row * stride..][..4].iter().zip(across);
        let row: i32 = taps.map(|(&tap, weight)| i32::from(tap) * weight).sum();
        sum += scale(BIAS - row, weight);
    }
    ((BIAS / 2 + 32 - sum) >> 6).clamp(0, 255) as u8
}

/// The sizes of the first, third and fourth weights at a place, out of [`WHOLE`].
fn lobes(place: i32) -> [i32; 3] {
    let t = (place & ((1 << PLACE_BITS) - 1)) << (15 - PLACE_BITS);
    let arch = t - scale(t, t);
    let late = scale(arch, t);
    let (first, fourth) = ((arch - late) >> 2, late >> 2);
    [first, (t >> 1) - first + 2 * fourth, fourth]
}

/// All four weights. The second takes up the rounding, so a flat gray stays as it is.
fn complete([first, third, fourth]: [i32; 3], whole: i32) -> [i32; 4] {
    [-first, whole + first + fourth - third, third, -fourth]
}

/// The rounded product of a value and a fraction of 2^15.
fn scale(value: i32, fraction: i32) -> i32 {
    (value * fraction + (1 << 14)) >> 15
}
