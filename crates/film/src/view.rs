//! An image seen turned, mirrored or inverted. Pixels are moved, never mixed.

use image::GrayImage;
use page::Rotation;
use rayon::prelude::*;

use crate::buffer;

/// One of the eight ways to lay an image down: first the transposition, then the flips.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Orientation {
    pub(crate) transposed: bool,
    pub(crate) flip_x: bool,
    pub(crate) flip_y: bool,
}

impl Orientation {
    /// A clockwise turn, then perhaps a flip from left to right.
    pub(crate) fn new(rotation: Rotation, mirrored: bool) -> Self {
        let (transposed, flip_x, flip_y) = match rotation {
            Rotation::None => (false, false, false),
            Rotation::Quarter => (true, true, false),
            Rotation::Half => (false, true, true),
            Rotation::ThreeQuarters => (true, false, true),
        };
        Self { transposed, flip_x: flip_x != mirrored, flip_y }
    }

    /// A pair of figures for the stored axes, in the order of the axes as seen.
    pub(crate) fn axes<T>(self, [x, y]: [T; 2]) -> [T; 2] {
        if self.transposed { [y, x] } else { [x, y] }
    }

    /// Where a point of a stored image of `size` is seen.
    pub(crate) fn point(self, point: [f64; 2], size: [f64; 2]) -> [f64; 2] {
        let ([x, y], [width, height]) = (self.axes(point), self.axes(size));
        [if self.flip_x { width - x } else { x }, if self.flip_y { height - y } else { y }]
    }
}

/// An image in an [`Orientation`], on an endless ground.
pub(crate) struct View<'a> {
    pub(crate) image: &'a GrayImage,
    pub(crate) orientation: Orientation,
    pub(crate) inverted: bool,
    /// The gray seen beyond the image's edges.
    pub(crate) ground: u8,
}

/// Rows that one task copies. Transposed, they use whole cache lines of the source.
const BAND: usize = 256;
/// The side of a square that is transposed in registers.
const BLOCK: usize = 8;

impl View<'_> {
    /// A copy of the rectangle whose top-left pixel is `origin`.
    pub(crate) fn crop(&self, [left, top]: [i64; 2], width: u32, height: u32) -> GrayImage {
        draw_in_bands(width, height, BAND, |row, band| {
            self.copy([left, top + row as i64], width as usize, band);
        })
    }

    /// Fills `out`, which has rows of `width`, with what is seen from `origin` on.
    pub(crate) fn copy(&self, origin: [i64; 2], width: usize, out: &mut [u8]) {
        let size = [width, out.len() / width];
        let seen = self.orientation.axes([self.image.width(), self.image.height()]).map(i64::from);
        let start = [0, 1].map(|axis| origin[axis].clamp(0, seen[axis]));
        let end = [0, 1].map(|axis| (origin[axis] + size[axis] as i64).clamp(0, seen[axis]));
        let inside = [0, 1].map(|axis| (end[axis] - start[axis]) as usize);
        if inside != size {
            out.fill(self.ground);
        }
        if inside.contains(&0) {
            return;
        }
        let flips = [self.orientation.flip_x, self.orientation.flip_y];
        let first = [0, 1].map(|i| if flips[i] { seen[i] - end[i] } else { start[i] } as usize);
        let [x, y] = self.orientation.axes(first);
        let source = &self.image.as_raw()[y * self.image.width() as usize + x..];
        let out = &mut out[(start[1] - origin[1]) as usize * width..];
        let out = &mut out[(start[0] - origin[0]) as usize..];
        if self.orientation.transposed {
            self.copy_columns(source, inside, out, width);
        } else {
            self.copy_rows(source, inside, out, width);
        }
    }

    fn mask(&self) -> u8 {
        if self.inverted { u8::MAX } else { 0 }
    }

    fn copy_rows(&self, source: &[u8], [width, height]: [usize; 2], out: &mut [u8], stride: usize) {
        let (source_stride, mask) = (self.image.width() as usize, self.mask());
        for y in 0..height {
            let from = &source[flipped(self.orientation.flip_y, y, height) * source_stride..];
            let (from, to) = (&from[..width], &mut out[y * stride..][..width]);
            if self.orientation.flip_x {
                copy_reversed(from, to, mask);
            } else if self.inverted {
                to.iter_mut().zip(from).for_each(|(to, from)| *to = !from);
            } else {
                to.copy_from_slice(from);
            }
        }
    }

    fn copy_columns(&self, source: &[u8], size: [usize; 2], out: &mut [u8], stride: usize) {
        /// Columns copied together, so that each cache line of `out` is finished at one go.
        const SWATH: usize = 64;
        let [width, height] = size;
        let Orientation { flip_x, flip_y, .. } = self.orientation;
        let column =
            |x| &source[flipped(flip_x, x, width) * self.image.width() as usize..][..height];
        let place = |x, y| flipped(flip_y, y, height) * stride + x;
        if width < BLOCK || height < BLOCK {
            for (x, y) in (0..width).flat_map(|x| (0..height).map(move |y| (x, y))) {
                out[place(x, y)] = column(x)[y] ^ self.mask();
            }
            return;
        }
        let mask = u64::from_le_bytes([self.mask(); BLOCK]);
        // The last block of each axis overlaps the one before it.
        for swath in (0..width).step_by(SWATH) {
            for y in (0..height).step_by(BLOCK).map(|y| y.min(height - BLOCK)) {
                let blocks = (swath..width.min(swath + SWATH)).step_by(BLOCK);
                for x in blocks.map(|x| x.min(width - BLOCK)) {
                    let block = transpose(std::array::from_fn(|i| word(&column(x + i)[y..])));
                    for (i, row) in block.into_iter().enumerate() {
                        out[place(x, y + i)..][..BLOCK]
                            .copy_from_slice(&(row ^ mask).to_le_bytes());
                    }
                }
            }
        }
    }
}

/// A new image, whose bands of `rows` are drawn in parallel. `draw` is given a band's first row.
pub(crate) fn draw_in_bands(
    width: u32,
    height: u32,
    rows: usize,
    draw: impl Fn(usize, &mut [u8]) + Sync,
) -> GrayImage {
    let mut pixels = buffer::zeroed(width as usize * height as usize);
    let bands = pixels.par_chunks_mut(rows * width.max(1) as usize);
    bands.enumerate().for_each(|(index, band)| draw(index * rows, band));
    GrayImage::from_raw(width, height, pixels).expect("the buffer was made for this size")
}

fn flipped(flip: bool, index: usize, length: usize) -> usize {
    if flip { length - 1 - index } else { index }
}

fn word(bytes: &[u8]) -> u64 {
    let mut word = [0; BLOCK];
    word.copy_from_slice(&bytes[..BLOCK]);
    u64::from_le_bytes(word)
}

fn copy_reversed(from: &[u8], to: &mut [u8], mask: u8) {
    let ((head, words), (slots, tail)) = (from.as_rchunks(), to.as_chunks_mut());
    let wide_mask = u64::from_le_bytes([mask; BLOCK]);
    for (slot, word) in slots.iter_mut().zip(words.iter().rev()) {
        *slot = (u64::from_be_bytes(*word) ^ wide_mask).to_le_bytes();
    }
    tail.iter_mut().zip(head.iter().rev()).for_each(|(to, from)| *to = from ^ mask);
}

/// Transposes eight rows of eight bytes, by swapping ever smaller corners.
#[inline]
fn transpose(mut rows: [u64; BLOCK]) -> [u64; BLOCK] {
    for (step, mask) in
        [(4, 0x0000_0000_ffff_ffff), (2, 0x0000_ffff_0000_ffff), (1, 0x00ff_00ff_00ff_00ff)]
    {
        for pair in 0..BLOCK / 2 {
            let upper = pair / step * 2 * step + pair % step;
            let difference = ((rows[upper] >> (8 * step)) ^ rows[upper + step]) & mask;
            rows[upper] ^= difference << (8 * step);
            rows[upper + step] ^= difference;
        }
    }
    rows
}
