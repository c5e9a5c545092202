//! Runs a model's network over several lines at once, so that each step is a matrix product.

mod activation;
mod convolution;
mod kernels;
mod lstm;
mod matrix;

pub(super) use convolution::{Convolution, WHITE};
pub(super) use lstm::Lstm;
pub(super) use matrix::{CHANNELS, LANES, POOL, Weights};
use matrix::{Panel, SPAN, TILE, Tile, ZERO};
use simd::Simd;

use super::lattice::{Lattice, Step};
use super::vector::vectorised;

pub(super) struct Network {
    height: usize,
    convolution: Convolution,
    /// Sums up each column of cells, from the top down.
    column: Lstm,
    along: Vec<Lstm>,
    output: Vec<[Panel; 2]>,
    classes: usize,
}

/// A line of print at the network's height.
pub(super) struct Strip {
    /// Column by column, with a border of one pixel all round.
    pub(super) pixels: Vec<i16>,
    /// Its width, in cells.
    pub(super) steps: usize,
}

impl Network {
    pub(super) fn new(
        height: usize,
        convolution: Convolution,
        column: Lstm,
        along: Vec<Lstm>,
        output: &Weights,
    ) -> Self {
        let classes = output.scales.len();
        let pair = |first| [first, first + SPAN].map(|first| Panel::new(output, first, 0, 1.0));
        let output = (0..classes).step_by(2 * SPAN).map(pair).collect();
        Self { height, convolution, column, along, output, classes }
    }

    pub(super) fn height(&self) -> usize {
        self.height
    }

    pub(super) fn classes(&self) -> usize {
        self.classes
    }

    /// Reads up to [`LANES`] strips. No strip's result depends on the others.
    pub(super) fn run(&self, simd: Simd, strips: &[Strip]) -> Vec<Lattice> {
        let steps = strips.iter().map(|strip| strip.steps).max().unwrap_or(0);
        let mut features = self.columns(simd, strips, steps);
        let mut width = self.column.output_tiles();
        for lstm in &self.along {
            let (mut memory, tiles) = (lstm.memory(), lstm.output_tiles());
            let mut outputs = vec![[0; TILE]; steps * tiles];
            for step in 0..steps {
                let step = if lstm.reversed { steps - 1 - step } else { step };
                for (lane, strip) in strips.iter().enumerate() {
                    if lstm.reversed && step + 1 == strip.steps {
                        memory.forget_lane(lane);
                    }
                }
                let output = &mut outputs[step * tiles..][..tiles];
                lstm.step(simd, &mut memory, &features[step * width..][..width], output);
            }
            (features, width) = (outputs, tiles);
        }
        self.classify(simd, strips, features.chunks(width))
    }

    fn columns(&self, simd: Simd, strips: &[Strip], steps: usize) -> Vec<Tile> {
        let (stride, tiles) = (self.height + 2, self.column.output_tiles());
        let mut features = vec![[0; TILE]; steps * tiles];
        let mut memory = self.column.memory();
        let mut cells = vec![[ZERO; TILE]; self.height / POOL];
        let mut sums = vec![[0; TILE]; cells.len()];
        for (step, output) in features.chunks_mut(tiles).enumerate() {
            let lanes = strips.iter().map(|strip| match step < strip.steps {
                true => &strip.pixels[step * POOL * stride..],
                false => &[],
            });
            self.convolution.step(simd, lanes, stride, &mut sums, &mut cells);
            memory.forget();
            for cell in cells.chunks(1) {
                self.column.step(simd, &mut memory, cell, output);
            }
        }
        features
    }

    fn classify<'a>(
        &self,
        simd: Simd,
        strips: &[Strip],
        steps: impl Iterator<Item = &'a [Tile]>,
    ) -> Vec<Lattice> {
        let mut lattices: Vec<_> =
            strips.iter().map(|one| Lattice::with_capacity(one.steps)).collect();
        let mut sums = vec![[[0; TILE]; 2]; self.output.len()];
        let mut scores = vec![[0.0; SPAN]; 2 * self.output.len()];
        for (step, features) in steps.enumerate() {
            for (panels, sums) in self.output.iter().zip(&mut sums) {
                kernels::multiply(simd, panels, features, sums);
            }
            for lane in (0..strips.len()).filter(|lane| step < strips[*lane].steps) {
                let panels = self.output.as_flattened().iter().zip(sums.as_flattened());
                for (scores, (panel, sums)) in scores.iter_mut().zip(panels) {
                    let sums = &sums.as_chunks::<SPAN>().0[lane];
                    *scores = std::array::from_fn(|row| sums[row] as f32 * panel.scales[row]);
                }
                let scores = &scores.as_flattened()[..self.classes];
                lattices[lane].push(vectorised(
                    simd,
                    #[inline(always)]
                    || Step::from_scores(scores),
                ));
            }
        }
        lattices
    }
}
