//! The network of the project's own models: convolutions only, with no curve but a floor at zero.

use simd::Simd;

use super::activation::byte_of;
use super::kernels::multiply;
use super::matrix::{ONE, Panel, SPAN, Sums, TILE, Tile, Weights};
use crate::native::lattice::{Lattice, Step};
use crate::native::recogniser::{Recogniser, Strip, StripFormat, WHITE};
use crate::native::tone_variant::ToneVariant;
use crate::native::vector::vectorised;

const FORMAT: StripFormat = StripFormat {
    rows: 32,
    step: 4,
    // Less than in `training/strips.py`: the layout's marks take in the ink that has spread, so
    // they stand about a tenth higher than the letters.
    headroom: 0.26,
    footroom: 0.39,
    margin: 0.25,
    stretch: 1.0,
    narrowest_letter: 6.5,
    coarsest: 1.8,
    first_look: FIRST_LOOK,
    // Larger, lighter and half a step on. A third look gains nothing.
    second_looks: &[ToneVariant { white: 0.0, room: 0.95, nudge: 2.0, ..FIRST_LOOK }],
};
const FIRST_LOOK: ToneVariant =
    ToneVariant { softening: 0.0, white: -0.25, black: 1.35, room: 1.0, nudge: 0.0 };

const TEMPERATURE: f32 = 0.9;
/// An output this far below the best, in nats, is not worth the search.
const FARTHEST: f32 = 7.0;

/// The byte of an activation of zero, and that of bare paper.
const NOTHING: u8 = 1;
const PAPER: u8 = 21;
const LEVELS: i32 = 2 * ONE;
/// The first layer sees squares of pixels of this side, which overlap by half.
const PATCH: usize = 4;

pub(crate) struct ConvNetwork {
    hidden: Vec<ConvLayer>,
    output: ConvLayer,
}

/// The places that a layer looks at. Pairs are down the line and along it.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) size: [usize; 2],
    pub(crate) stride: [usize; 2],
    pub(crate) padding: [usize; 2],
    /// Between its columns.
    pub(crate) dilation: usize,
}

pub(crate) struct ConvLayer {
    window: Window,
    outputs: usize,
    panels: Vec<[Panel; 2]>,
    /// For each panel: what is added to its sums, and the share of the layer's input that is too.
    biases: Vec<[f32; TILE]>,
    skips: Option<Vec<[f32; TILE]>>,
}

/// Activations by column, then row, then sixteen channels.
struct Features {
    tiles: Vec<Tile>,
    rows: usize,
    depth: usize,
}

impl Window {
    const POINT: Self = Self { size: [1, 1], stride: [1, 1], padding: [0, 0], dilation: 1 };

    fn rows_from(&self, rows: usize) -> Option<usize> {
        Some((rows + 2 * self.padding[0]).checked_sub(self.size[0])? / self.stride[0] + 1)
    }
}

impl ConvLayer {
    /// There is a bias and a skip for each row of the weights.
    pub(crate) fn new(window: Window, weights: &Weights, biases: &[f32], skips: &[f32]) -> Self {
        let outputs = weights.scales.len();
        let pair = |first| [first, first + SPAN].map(|at| Panel::new(weights, at, 0, ONE as f32));
        let spread = |values: &[f32]| {
            let tile = |own: &[f32]| std::array::from_fn(|at| *own.get(at % SPAN).unwrap_or(&0.0));
            values.chunks(SPAN).map(tile).collect()
        };
        Self {
            window,
            outputs,
            panels: (0..outputs).step_by(2 * SPAN).map(pair).collect(),
            biases: spread(biases),
            skips: skips.iter().any(|skip| *skip != 0.0).then(|| spread(skips)),
        }
    }

    fn run(&self, simd: Simd, input: &Features) -> Features {
        let Window { size: [height, width], stride, padding, dilation } = self.window;
        let (rows, depth) = (self.window.rows_from(input.rows).unwrap_or(1), self.biases.len());
        let columns = input.columns() / stride[1];
        let mut tiles = vec![[0; TILE]; columns * rows * depth];
        let mut seen = vec![[0; TILE]; width * height * input.depth];
        let mut sums = vec![[[0; TILE]; 2]; self.panels.len()];
        for (place, output) in tiles.chunks_mut(depth).enumerate() {
            let (x, y) = (place / rows * stride[1], place % rows * stride[0]);
            for (across, column) in seen.chunks_mut(height * input.depth).enumerate() {
                for (down, seen) in column.chunks_mut(input.depth).enumerate() {
                    let x = (x + across * dilation).wrapping_sub(padding[1]);
                    match input.at(x, (y + down).wrapping_sub(padding[0])) {
                        Some(tiles) => seen.copy_from_slice(tiles),
                        None => seen.fill([NOTHING; TILE]),
                    }
                }
            }
            self.multiply(simd, &seen, &mut sums);
            vectorised(
                simd,
                #[inline(always)]
                || self.activate(sums.as_flattened(), input.at(x, y).unwrap_or_default(), output),
            );
        }
        Features { tiles, rows, depth }
    }

    fn multiply(&self, simd: Simd, input: &[Tile], sums: &mut [[Sums; 2]]) {
        self.panels.iter().zip(sums).for_each(|(panels, sums)| multiply(simd, panels, input, sums));
    }

    #[inline(always)]
    fn activate(&self, sums: &[Sums], input: &[Tile], output: &mut [Tile]) {
        for (index, (sums, output)) in sums.iter().zip(output).enumerate() {
            let (panel, biases) = (&self.panels.as_flattened()[index], &self.biases[index]);
            let level = |at: usize| sums[at] as f32 * panel.scales[at] + biases[at];
            if let (Some(skips), Some(input)) = (&self.skips, input.get(index)) {
                let skips = &skips[index];
                for (at, output) in output.iter_mut().enumerate() {
                    *output = byte_of(level(at) + skips[at] * (f32::from(input[at]) - 1.0));
                }
            } else {
                output.iter_mut().enumerate().for_each(|(at, output)| *output = byte_of(level(at)));
            }
        }
    }
}

impl Features {
    /// Each square of pixels as the channels of one place.
    #[inline(always)]
    fn of(strips: &[Strip]) -> Self {
        const HALF: usize = PATCH / 2;
        let (stride, rows) = (FORMAT.rows + 2, FORMAT.rows / HALF);
        let steps = strips.iter().map(|strip| strip.steps).max().unwrap_or(0);
        let mut tiles = vec![[NOTHING; TILE]; steps * FORMAT.step / HALF * rows];
        for (lane, strip) in strips.iter().enumerate() {
            let byte = |pixel: &i16| {
                let darkness = i32::from(WHITE) - i32::from(*pixel);
                ((darkness * LEVELS + i32::from(WHITE)) / (2 * i32::from(WHITE))) as u8 + NOTHING
            };
            let mut bytes: Vec<u8> = strip.pixels.iter().map(byte).collect();
            for column in bytes.chunks_mut(stride) {
                (column[0], column[stride - 1]) = (PAPER, PAPER);
            }
            let last = bytes.len() - stride;
            bytes[..stride].fill(PAPER);
            bytes[last..].fill(PAPER);
            let squares = bytes.windows(PATCH * stride).step_by(HALF * stride);
            for (tiles, columns) in tiles.chunks_mut(rows).zip(squares) {
                for (y, tile) in tiles.iter_mut().enumerate() {
                    for (x, own) in tile[lane * SPAN..][..SPAN].chunks_mut(PATCH).enumerate() {
                        own.copy_from_slice(&columns[x * stride + y * HALF..][..PATCH]);
                    }
                }
            }
        }
        Self { tiles, rows, depth: 1 }
    }

    fn columns(&self) -> usize {
        self.tiles.len() / (self.rows * self.depth)
    }

    #[inline(always)]
    fn at(&self, x: usize, y: usize) -> Option<&[Tile]> {
        let start = x.checked_mul(self.rows * self.depth).filter(|_| y < self.rows)?;
        self.tiles.get(start..)?.get(y * self.depth..(y + 1) * self.depth)
    }

    /// Empties each lane past its strip's end, so that a longer neighbour makes no difference.
    fn trim(&mut self, strips: &[Strip], steps: usize) {
        let tiles_in_a_step = self.tiles.len() / steps.max(1);
        for (lane, strip) in strips.iter().enumerate() {
            for tile in &mut self.tiles[strip.steps * tiles_in_a_step..] {
                tile[lane * SPAN..][..SPAN].fill(NOTHING);
            }
        }
    }
}

impl ConvNetwork {
    /// None unless the layers bring a strip down to one place for each step. Each layer's inputs
    /// are the outputs of the one before.
    pub(crate) fn new(mut hidden: Vec<ConvLayer>) -> Option<Self> {
        let output = hidden.pop().filter(|last| last.window.size == Window::POINT.size)?;
        let mut windows = hidden.iter().map(|layer| layer.window);
        let stride: usize = windows.clone().map(|window| window.stride[1]).product();
        let rows = windows.try_fold(FORMAT.rows / 2, |rows, window| window.rows_from(rows))?;
        (rows == 1 && stride * PATCH / 2 == FORMAT.step).then_some(Self { hidden, output })
    }

    pub(crate) fn classes(&self) -> usize {
        self.output.outputs
    }

    #[inline(always)]
    fn step(&self, sums: &[Sums], lane: usize, scores: &mut [[f32; SPAN]]) -> Step {
        let panels = self.output.panels.as_flattened().iter().zip(&self.output.biases);
        for ((scores, sums), (panel, biases)) in scores.iter_mut().zip(sums).zip(panels) {
            let sums = &sums.as_chunks::<SPAN>().0[lane];
            *scores = std::array::from_fn(|row| sums[row] as f32 * panel.scales[row] + biases[row]);
        }
        Step::from_scores(&scores.as_flattened()[..self.classes()], TEMPERATURE, FARTHEST)
    }
}

impl Recogniser for ConvNetwork {
    fn format(&self) -> StripFormat {
        FORMAT
    }

    fn read(&self, simd: Simd, strips: &[Strip]) -> Vec<Lattice> {
        let steps = strips.iter().map(|strip| strip.steps).max().unwrap_or(0);
        let mut features = vectorised(
            simd,
            #[inline(always)]
            || Features::of(strips),
        );
        for layer in &self.hidden {
            features = layer.run(simd, &features);
            features.trim(strips, steps);
        }
        let mut lattices: Vec<_> =
            strips.iter().map(|one| Lattice::with_capacity(one.steps)).collect();
        let mut sums = vec![[[0; TILE]; 2]; self.output.panels.len()];
        let mut scores = vec![[0.0; SPAN]; self.output.biases.len()];
        for (step, input) in features.tiles.chunks(features.depth).enumerate() {
            self.output.multiply(simd, input, &mut sums);
            for lane in (0..strips.len()).filter(|lane| step < strips[*lane].steps) {
                lattices[lane].push(vectorised(
                    simd,
                    #[inline(always)]
                    || self.step(sums.as_flattened(), lane, &mut scores),
                ));
            }
        }
        lattices
    }
}
