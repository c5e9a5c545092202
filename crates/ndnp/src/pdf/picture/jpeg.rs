//! A baseline JPEG's segments, and its Huffman coding with the tables of ITU-T T.81, annex K.

use std::sync::LazyLock;

use super::dct::{self, AREA, Block, ZIGZAG};

/// How many codes there are of each length from 1.
const DC_COUNTS: [u8; 16] = [0, 1, 5, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0];
const AC_COUNTS: [u8; 16] = [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125];
/// Each is a run of zeros and a value's size. All the others have 16 bits, and follow in order.
const COMMON_AC_SYMBOLS: [u8; 37] = [
    0x01, 0x02, 0x03, 0x00, 0x04, 0x11, 0x05, 0x12, 0x21, 0x31, 0x41, 0x06, 0x13, 0x51, 0x61, 0x07,
    0x22, 0x71, 0x14, 0x32, 0x81, 0x91, 0xA1, 0x08, 0x23, 0x42, 0xB1, 0xC1, 0x15, 0x52, 0xD1, 0xF0,
    0x24, 0x33, 0x62, 0x72, 0x82,
];
const LONGEST_RUN: usize = 15;
/// No code with its value has more than three bytes.
const MOST_BYTES_A_BLOCK: usize = 3 * AREA;

/// Bits to write: the bits themselves above the low byte, which holds how many.
type Code = u32;

/// One Huffman table.
struct Table {
    /// As a DHT segment has it.
    definition: Vec<u8>,
    /// By the run of zeros before it, the code of each value that fits in a byte.
    codes: Box<[[Code; 256]; LONGEST_RUN + 1]>,
}

static DC: LazyLock<Table> = LazyLock::new(|| Table::new(0x00, DC_COUNTS, (0..12).collect()));
static AC: LazyLock<Table> = LazyLock::new(|| {
    let is_rare =
        |symbol: &u8| (1..=10).contains(&(symbol % 16)) && !COMMON_AC_SYMBOLS.contains(symbol);
    Table::new(
        0x10,
        AC_COUNTS,
        COMMON_AC_SYMBOLS.into_iter().chain((0..=255).filter(is_rare)).collect(),
    )
});

impl Table {
    fn new(class: u8, counts: [u8; 16], symbols: Vec<u8>) -> Self {
        let lengths =
            (1..).zip(counts).flat_map(|(len, count)| std::iter::repeat_n(len, count.into()));
        let mut prefixes = [(0, 0); 256];
        let (mut next, mut last_len) = (0u32, 0);
        for (&symbol, len) in symbols.iter().zip(lengths) {
            next <<= len - last_len;
            prefixes[usize::from(symbol)] = (next, len);
            (next, last_len) = (next + 1, len);
        }
        let code = |run: usize, value: i8| {
            let size = u8::BITS - value.unsigned_abs().leading_zeros();
            let bits = (i32::from(value) - i32::from(value < 0)) as u32 & ((1 << size) - 1);
            let (prefix, len) = prefixes[run << 4 | size as usize];
            (prefix << size | bits) << 8 | (len + size)
        };
        let codes = std::array::from_fn(|run| std::array::from_fn(|value| code(run, value as i8)));
        Self { definition: [&[class], &counts[..], &symbols].concat(), codes: Box::new(codes) }
    }
}

/// Bits on their way into whole bytes.
#[derive(Clone, Copy, Default)]
struct Bits {
    pending: u64,
    count: u32,
    /// Whole bytes so far.
    len: usize,
}

impl Bits {
    /// Stores eight bytes whatever the count, which is cheaper than a branch that cannot be foreseen.
    #[inline(always)]
    fn put(&mut self, code: Code, bytes: &mut [u8]) {
        self.pending = self.pending << (code & 63) | u64::from(code >> 8);
        self.count += code & 63;
        let aligned = self.pending.wrapping_shl(self.count.wrapping_neg());
        bytes[self.len..self.len + 8].copy_from_slice(&aligned.to_be_bytes());
        self.len += self.count as usize / 8;
        self.count %= 8;
    }
}

pub(super) struct Writer {
    file: Vec<u8>,
    /// One row of blocks, coded but not yet escaped.
    row: Vec<u8>,
    bits: Bits,
    last_dc: i8,
}

impl Writer {
    pub(super) fn new(width: u16, height: u16) -> Self {
        let mut file = Vec::with_capacity(usize::from(width) * usize::from(height) / 4);
        file.extend([0xFF, 0xD8]);
        let mut segment = |marker: u8, parts: &[&[u8]]| {
            let body = parts.concat();
            file.extend([0xFF, marker]);
            file.extend((body.len() as u16 + 2).to_be_bytes());
            file.extend(body);
        };
        let [jfif, steps, baseline_frame, huffman, scan] = [0xE0, 0xDB, 0xC0, 0xC4, 0xDA];
        segment(jfif, &[b"JFIF\0", &[1, 1, 0, 0, 1, 0, 1, 0, 0]]);
        segment(steps, &[&[0], &ZIGZAG.map(|(across, down)| dct::step(across, down))]);
        let one_component = [1, 1, 0x11, 0];
        segment(
            baseline_frame,
            &[&[8], &height.to_be_bytes(), &width.to_be_bytes(), &one_component],
        );
        segment(huffman, &[&DC.definition, &AC.definition]);
        segment(scan, &[&[1, 1, 0, 0, 63, 0]]);
        let row = vec![0; (usize::from(width) / dct::SIDE + 2) * MOST_BYTES_A_BLOCK];
        Self { file, row, bits: Bits::default(), last_dc: 0 }
    }

    /// Codes one row of blocks.
    #[inline(always)]
    pub(super) fn write(&mut self, blocks: &[Block]) {
        let (dc, ac, row) = (&DC.codes[0], &*AC.codes, &mut self.row[..]);
        let (end_of_block, sixteen_zeros) = (ac[0][0], ac[LONGEST_RUN][0]);
        let mut bits = self.bits;
        for Block { coefficients, used } in blocks {
            bits.put(dc[usize::from((coefficients[0] - self.last_dc) as u8)], row);
            self.last_dc = coefficients[0];
            let (mut left, mut next) = (used & !1, 1);
            while left != 0 {
                let at = left.trailing_zeros() as usize;
                let mut run = at - next;
                while run > LONGEST_RUN {
                    bits.put(sixteen_zeros, row);
                    run -= LONGEST_RUN + 1;
                }
                bits.put(ac[run][usize::from(coefficients[at] as u8)], row);
                (left, next) = (left & (left - 1), at + 1);
            }
            if next < AREA {
                bits.put(end_of_block, row);
            }
        }
        self.bits = bits;
        self.flush();
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        const SEVEN_ONES: Code = 0x7F << 8 | 7;
        self.bits.put(SEVEN_ONES, &mut self.row);
        self.flush();
        self.file.extend([0xFF, 0xD9]);
        self.file
    }

    /// A zero follows each byte that would pass for the start of a marker.
    fn flush(&mut self) {
        let bytes = &self.row[..std::mem::take(&mut self.bits.len)];
        let mut start = 0;
        for at in memchr::memchr_iter(0xFF, bytes) {
            self.file.extend(&bytes[start..=at]);
            self.file.push(0);
            start = at + 1;
        }
        self.file.extend(&bytes[start..]);
    }
}
