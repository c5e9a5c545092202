//! LZW, in both the standard form and the one that libtiff wrote before 1992.
//!
//! Every string in the table has already been output, so an entry is just its place there, and a
//! code is decoded by one copy rather than by following a chain of bytes.

use std::ops::Range;

use crate::buffer;

const CLEAR: usize = 256;
const FIRST_FREE: usize = 258;
const CODES: usize = 4096;
/// The single bytes lie before the output, so that they are copied like any other string.
const LITERALS: usize = 256;
/// Short strings are copied at this fixed length.
const WORD: usize = 16;

/// Decodes `length` bytes, and returns where in `out` they are.
pub(super) fn decode(stored: &[u8], length: usize, out: &mut Vec<u8>) -> Option<Range<usize>> {
    let end = LITERALS + length;
    u32::try_from(end + CODES).ok()?;
    let out = buffer::at_least(out, end + CODES + WORD);
    // The old form opens with its clear code low bit first.
    match stored {
        [0, second, ..] if second & 1 == 1 => expand::<true>(stored, out, end)?,
        _ => expand::<false>(stored, out, end)?,
    }
    Some(LITERALS..end)
}

fn expand<const OLD: bool>(stored: &[u8], out: &mut [u8], end: usize) -> Option<()> {
    // Start and length of each code's string.
    let mut table = [(0u32, 0u32); CODES];
    for byte in 0..LITERALS {
        (out[byte], table[byte]) = (byte as u8, (byte as u32, 1));
    }
    let (mut bit, mut at) = (0, LITERALS);
    // The entry that the next code will begin. Each is entered a byte longer than what was just
    // output, as that byte is about to follow it.
    let (mut free, mut width) = (FIRST_FREE, 9);
    while at < end {
        let code = code_at::<OLD>(stored, bit, width)?;
        bit += width;
        if code.wrapping_sub(CLEAR) < FIRST_FREE - CLEAR || code >= free {
            if code != CLEAR {
                return None;
            }
            (free, width) = (FIRST_FREE, 9);
            continue;
        }
        let (start, length) = table[code % CODES];
        let (start, length) = (start as usize, length as usize);
        if length <= WORD {
            out.copy_within(start..start + WORD, at);
        } else {
            out.copy_within(start..start + length, at);
        }
        if start + length > at {
            // The newest entry ends with its own first byte, which was not yet there to copy.
            out[at + length - 1] = out[start];
        }
        if free < CODES {
            table[free] = (at as u32, length as u32 + 1);
            free += 1;
            if free == (1 << width) + usize::from(OLD) && width < 12 {
                width += 1;
            }
        }
        at += length;
    }
    Some(())
}

#[inline]
fn code_at<const OLD: bool>(stored: &[u8], bit: usize, width: usize) -> Option<usize> {
    let bytes = match stored.get(bit / 8..bit / 8 + 4) {
        Some(&[a, b, c, d]) => [a, b, c, d],
        _ if bit + width > 8 * stored.len() => return None,
        _ => std::array::from_fn(|n| stored.get(bit / 8 + n).copied().unwrap_or(0)),
    };
    Some(match OLD {
        true => u32::from_le_bytes(bytes) >> (bit % 8) & ((1 << width) - 1),
        false => u32::from_be_bytes(bytes) << (bit % 8) >> (32 - width),
    } as usize)
}
