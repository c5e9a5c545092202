//! The MQ arithmetic coder (annex C), without branches on the data.
//!
//! It only works out the code value. Carries, bit stuffing and termination are the
//! [`Segment`]'s, once the whole value is known.

use std::hint::select_unpredictable;

use super::contexts::{RUN, UNIFORM};
use super::segment::{End, Segment};

/// Table C.2: the estimate Qe, the next state after a likely and after an unlikely decision, and
/// whether the unlikely one becomes the likely one.
#[rustfmt::skip]
const STATES: [(u16, u8, u8, u8); 47] = [
    (0x5601, 1, 1, 1), (0x3401, 2, 6, 0), (0x1801, 3, 9, 0), (0x0AC1, 4, 12, 0),
    (0x0521, 5, 29, 0), (0x0221, 38, 33, 0), (0x5601, 7, 6, 1), (0x5401, 8, 14, 0),
    (0x4801, 9, 14, 0), (0x3801, 10, 14, 0), (0x3001, 11, 17, 0), (0x2401, 12, 18, 0),
    (0x1C01, 13, 20, 0), (0x1601, 29, 21, 0), (0x5601, 15, 14, 1), (0x5401, 16, 14, 0),
    (0x5101, 17, 15, 0), (0x4801, 18, 16, 0), (0x3801, 19, 17, 0), (0x3401, 20, 18, 0),
    (0x3001, 21, 19, 0), (0x2801, 22, 19, 0), (0x2401, 23, 20, 0), (0x2201, 24, 21, 0),
    (0x1C01, 25, 22, 0), (0x1801, 26, 23, 0), (0x1601, 27, 24, 0), (0x1401, 28, 25, 0),
    (0x1201, 29, 26, 0), (0x1101, 30, 27, 0), (0x0AC1, 31, 28, 0), (0x09C1, 32, 29, 0),
    (0x08A1, 33, 30, 0), (0x0521, 34, 31, 0), (0x0441, 35, 32, 0), (0x02A1, 36, 33, 0),
    (0x0221, 37, 34, 0), (0x0141, 38, 35, 0), (0x0111, 39, 36, 0), (0x0085, 40, 37, 0),
    (0x0049, 41, 38, 0), (0x0025, 42, 39, 0), (0x0015, 43, 40, 0), (0x0009, 44, 41, 0),
    (0x0005, 45, 42, 0), (0x0001, 45, 43, 0), (0x5601, 46, 46, 0),
];

/// For twice a state plus its likely decision: what a 0 and what a 1 does, in four bytes each.
/// Two hold Qe, one the next index in this table, and the top bit marks the unlikely decision.
static MOVES: [u64; 256] = {
    let mut moves = [0; 256];
    let mut index = 0;
    while index < 2 * STATES.len() {
        let ((estimate, after_likely, after_unlikely, switch), sense) =
            (STATES[index / 2], index as u8 % 2);
        let likely = estimate as u64 | ((2 * after_likely + sense) as u64) << 16;
        let unlikely = estimate as u64
            | ((2 * after_unlikely + (sense ^ switch)) as u64) << 16
            | UNLIKELY as u64;
        moves[index] = if sense == 0 { likely | unlikely << 32 } else { unlikely | likely << 32 };
        index += 1;
    }
    moves
};

const UNLIKELY: u32 = 1 << 31;
/// A narrower interval is doubled until it is this wide.
const LEAST_WIDTH: u32 = 0x8000;
/// The code register gives up a word when it holds this many bits, and so keeps at least 16.
const FULL_BITS: u32 = 48;

/// Empty runs come in long stretches, which are taken this many at a time.
const STRETCH: usize = 8;

pub(super) struct Mq {
    /// Each context's entry of [`MOVES`]. There is room for any symbol, to spare a check.
    contexts: [u64; 128],
    interval: Interval,
}

#[derive(Clone, Copy)]
struct Interval {
    width: u32,
    low: u64,
    /// Bits of the code value in `low`; any above them are a carry.
    held: u32,
}

impl Mq {
    pub(super) fn new() -> Self {
        Self { contexts: [0; _], interval: Interval::WHOLE }
    }

    /// The states at the start of a code block (table D.7).
    pub(super) fn reset_contexts(&mut self) {
        self.contexts[..usize::from(RUN / 2)].fill(MOVES[0]);
        for (symbol, state) in [(0, 4), (RUN, 3), (UNIFORM, 46)] {
            self.contexts[usize::from(symbol / 2)] = MOVES[2 * state];
        }
    }

    #[inline(always)]
    pub(super) fn code_pass(&mut self, symbols: &[u8], segment: &mut Segment) {
        let mut interval = self.interval;
        let (stretches, rest) = symbols.as_chunks::<STRETCH>();
        for stretch in stretches {
            if *stretch == [RUN; STRETCH]
                && interval.skip(self.contexts[usize::from(RUN / 2)] as u32)
            {
                continue;
            }
            for &symbol in stretch {
                interval.narrow(symbol, &mut self.contexts, segment);
            }
        }
        for &symbol in rest {
            interval.narrow(symbol, &mut self.contexts, segment);
        }
        self.interval = interval;
        let ceiling = Some((interval.low + u64::from(interval.width)) as u16);
        segment.end_pass(End { bits: segment.bits() + interval.held as usize, ceiling });
    }

    /// Moves the rest of the code value to the segment, and starts another. Contexts carry on.
    pub(super) fn flush(&mut self, segment: &mut Segment) {
        let Interval { mut low, mut held, .. } =
            std::mem::replace(&mut self.interval, Interval::WHOLE);
        if held >= 32 {
            segment.take_word(&mut low, &mut held);
        }
        segment.push_tail(low, held);
    }
}

impl Interval {
    const WHOLE: Self = Self { width: LEAST_WIDTH, low: 0, held: LEAST_WIDTH.ilog2() };

    #[inline(always)]
    fn narrow(&mut self, symbol: u8, contexts: &mut [u64; 128], segment: &mut Segment) {
        let context = &mut contexts[usize::from(symbol / 2)];
        let entry = context.wrapping_shr(u32::from(symbol) << 5) as u32;
        let moved = MOVES[usize::from((entry >> 16) as u8)];
        let estimate = entry & 0xFFFF;
        let rest = self.width - estimate;
        // The likely decision gets the larger part, whichever that is.
        let lower_part = (rest.wrapping_sub(estimate) ^ entry) & UNLIKELY != 0;
        let width = select_unpredictable(lower_part, estimate, rest);
        let low = self.low + u64::from(select_unpredictable(lower_part, 0, estimate));
        *context = select_unpredictable(width >= LEAST_WIDTH, *context, moved);
        let shift = (width << 16).leading_zeros();
        *self = Self { width: width << shift, low: low << shift, held: self.held + shift };
        if self.held >= FULL_BITS {
            segment.take_word(&mut self.low, &mut self.held);
        }
    }

    /// Codes a stretch of one decision at once, if none of it would change the context's state.
    #[inline(always)]
    fn skip(&mut self, entry: u32) -> bool {
        let total = (entry & 0xFFFF) * STRETCH as u32;
        let quiet = entry & UNLIKELY == 0 && self.width >= LEAST_WIDTH + total;
        if quiet {
            self.width -= total;
            self.low += u64::from(total);
        }
        quiet
    }
}

/// Packs the decisions of passes that bypass the arithmetic coder (D.6).
#[derive(Default)]
pub(super) struct Raw {
    bits: u64,
    held: u32,
}

impl Raw {
    #[inline(always)]
    pub(super) fn code_pass(&mut self, symbols: &[u8], segment: &mut Segment) {
        let mut raw = std::mem::take(self);
        let (eights, rest) = symbols.as_chunks();
        for &eight in eights {
            // The product gathers the low bit of each byte in its top byte, the first one highest.
            let decisions = u64::from_le_bytes(eight) & 0x0101_0101_0101_0101;
            raw.push(decisions.wrapping_mul(0x8040_2010_0804_0201) >> 56, 8, segment);
        }
        rest.iter().for_each(|&symbol| raw.push(u64::from(symbol & 1), 1, segment));
        *self = raw;
        segment.end_pass(End { bits: segment.bits() + self.held as usize, ceiling: None });
    }

    #[inline(always)]
    fn push(&mut self, bits: u64, count: u32, segment: &mut Segment) {
        (self.bits, self.held) = (self.bits << count | bits, self.held + count);
        if self.held >= 32 {
            segment.take_word(&mut self.bits, &mut self.held);
        }
    }

    pub(super) fn flush(&mut self, segment: &mut Segment) {
        let Self { bits, held } = std::mem::take(self);
        segment.push_tail(bits, held);
    }
}

#[cfg(test)]
mod tests;
