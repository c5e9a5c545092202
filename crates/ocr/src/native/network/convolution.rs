//! The first layers: sixteen 3x3 filters, and the strongest answer in each 3x3 cell.

use super::activation::{quantise, tanh};
use super::matrix::{SPAN, Weights};

pub(crate) const CHANNELS: usize = SPAN;
/// The side of a cell, and so the pixels in one step along a line.
pub(crate) const POOL: usize = 3;
/// The pixel value of paper. Ink is its negative.
pub(crate) const WHITE: i16 = 127 << 7;
const TAPS: usize = 9;
/// With this, nine products' upper halves fit 16 bits.
const WEIGHT_SHIFT: u32 = 6;

pub(crate) struct Convolution {
    /// Column by column.
    taps: [[i16; CHANNELS]; TAPS],
    scales: [f32; CHANNELS],
    bias: [f32; CHANNELS],
}

impl Convolution {
    /// None if the filters are of another size or number.
    pub(crate) fn new(weights: &Weights) -> Option<Self> {
        if weights.scales.len() != CHANNELS || weights.inputs() != TAPS {
            return None;
        }
        let weight = |channel, tap| weights.row(channel).nth(tap).unwrap_or_default();
        let unit = f32::from(WHITE) * (1 << WEIGHT_SHIFT) as f32 / 65536.0;
        // Each product is rounded down, by a half on average.
        let lost = TAPS as f32 / 2.0 / unit;
        Some(Self {
            taps: std::array::from_fn(|tap| {
                std::array::from_fn(|channel| (weight(channel, tap) << WEIGHT_SHIFT) as i16)
            }),
            scales: std::array::from_fn(|channel| weights.scales[channel] / unit),
            bias: std::array::from_fn(|c| (weight(c, TAPS) as f32 + lost) * weights.scales[c]),
        })
    }

    /// The features of the cell whose surrounding 5x5 pixels start `pixels`, column by column.
    #[inline(always)]
    pub(super) fn cell(&self, pixels: &[i16], stride: usize, features: &mut [u8; CHANNELS]) {
        let columns: [&[i16]; POOL + 2] =
            std::array::from_fn(|x| &pixels[x * stride..][..POOL + 2]);
        // The curve only rises, so it need be applied to the largest sum alone.
        for (channel, feature) in features.iter_mut().enumerate() {
            let mut largest = i16::MIN;
            for x in 0..POOL {
                for y in 0..POOL {
                    let mut sum = 0_i16;
                    for tap in 0..TAPS {
                        let pixel = i32::from(columns[x + tap / 3][y + tap % 3]);
                        let product = pixel * i32::from(self.taps[tap][channel]);
                        sum = sum.wrapping_add((product >> 16) as i16);
                    }
                    largest = largest.max(sum);
                }
            }
            *feature =
                quantise(tanh(f32::from(largest) * self.scales[channel] + self.bias[channel]));
        }
    }
}
