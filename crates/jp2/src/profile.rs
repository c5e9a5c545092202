//! The figures of the Library of Congress's NDNP JPEG 2000 profile.

use image::GrayImage;

/// Pixels along each side of a tile.
pub const TILE_SIZE: u32 = 1024;
/// Wavelet decomposition levels.
pub const LEVELS: u8 = 6;
/// Coefficients along each side of a code block.
pub const BLOCK_SIZE: u32 = 64;
/// Quality layers.
pub const LAYERS: usize = 25;
/// Bits a pixel once each layer is added, coarsest first.
pub const LAYER_RATES: [f64; LAYERS] = [
    0.015625, 0.01858, 0.0221, 0.025, 0.03125, 0.03716, 0.04419, 0.05, 0.0625, 0.07, 0.088, 0.1,
    0.125, 0.15, 0.18, 0.21, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.84, 1.0,
];

/// The code-block style with selective arithmetic-coding bypass and nothing else.
pub(crate) const BYPASS_STYLE: u8 = 1;
/// Bytes of the markers that open a tile.
pub(crate) const TILE_HEADER_LEN: usize = 14;
/// Bytes of the last layer's budget that are left for the boxes.
const BOX_ALLOWANCE: usize = 2048;
/// For each tile. Under about 256 x 256 pixels, headers would use up one bit a pixel and leave no picture.
const LEAST_BUDGET: usize = 6144;

pub(crate) fn tile_count(width: u32, height: u32) -> u64 {
    u64::from(width.div_ceil(TILE_SIZE)) * u64::from(height.div_ceil(TILE_SIZE))
}

/// The most bytes of codestream once each layer is added.
pub(crate) fn layer_budgets(width: u32, height: u32) -> [usize; LAYERS] {
    let pixels = f64::from(width) * f64::from(height);
    let mut budgets = LAYER_RATES.map(|rate| (rate * pixels / 8.0) as usize);
    let least = LEAST_BUDGET * tile_count(width, height) as usize;
    let whole = budgets[LAYERS - 1].saturating_sub(BOX_ALLOWANCE).max(least);
    budgets[LAYERS - 1] = whole;
    budgets.map(|budget| budget.min(whole))
}

/// A tile's place in the image.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tile {
    pub(crate) left: usize,
    pub(crate) top: usize,
    pub(crate) width: usize,
    pub(crate) height: usize,
}

impl Tile {
    pub(crate) fn rows(self, image: &GrayImage) -> impl Iterator<Item = &[u8]> {
        let rows = image.chunks_exact(image.width() as usize).skip(self.top).take(self.height);
        rows.map(move |row| &row[self.left..][..self.width])
    }
}

/// An image's tiles, in the codestream's order.
pub(crate) fn tiles(width: u32, height: u32) -> impl Iterator<Item = Tile> {
    const SIZE: usize = TILE_SIZE as usize;
    let spans = |len: usize| (0..len).step_by(SIZE).map(move |at| (at, SIZE.min(len - at)));
    spans(height as usize).flat_map(move |(top, height)| {
        spans(width as usize).map(move |(left, width)| Tile { left, top, width, height })
    })
}
