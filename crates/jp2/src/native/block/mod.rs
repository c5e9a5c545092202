//! The block coder (annex D). It first works out what each pass is worth, then codes only those
//! that rate control might keep.

pub(super) mod contexts;
mod mq;
mod passes;
pub(super) mod planes;
mod segment;

use simd::Simd;

use super::bands::{BANDS, Band, Orientation, Step};
use super::hull::{Cut, convex_hull};
use super::kernels::{Symbols, vectorised};
use super::wavelet::Coefficients;
use contexts::Labels;
use mq::{Mq, Raw};
use passes::{PassEstimate, Passes};
use planes::{FRACTION_PLANES, Planes};
use segment::Segment;

/// From this pass on, counting from 0, two passes in three bypass the arithmetic coder.
const FIRST_RAW_PASS: usize = 10;
/// The most that a pass is taken to gain for a bit, in squares of its plane's unit.
const STEEPEST_PASS: f32 = 1.0;

/// A coded block.
#[derive(Default)]
pub(super) struct Block {
    /// The band's top bit planes that are all zero here.
    pub(super) blank_planes: u8,
    pub(super) bytes: Vec<u8>,
    /// The bytes that it takes to decode each pass and those before it.
    pub(super) lengths: Vec<usize>,
    pub(super) cuts: Vec<Cut>,
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Propagation,
    Refinement,
    Cleanup,
}

impl Pass {
    /// A block opens with the cleanup pass of its top plane.
    fn at(index: usize) -> Self {
        [Self::Cleanup, Self::Propagation, Self::Refinement][index % 3]
    }
}

/// Whether a codeword segment ends with this pass (table D.9).
pub(super) fn ends_segment(pass: usize) -> bool {
    pass + 1 >= FIRST_RAW_PASS && Pass::at(pass) != Pass::Propagation
}

/// Working memory, kept from block to block.
pub(super) struct Coder {
    simd: Simd,
    steps: [Step; BANDS],
    planes: Planes,
    /// From the top plane down.
    passes: Vec<Passes>,
    outlooks: Vec<PassEstimate>,
    labels: Labels,
    symbols: Symbols,
    mq: Mq,
    raw: Raw,
    segment: Segment,
    bytes: Vec<u8>,
}

impl Coder {
    pub(super) fn new(simd: Simd) -> Box<Self> {
        let mut steps = [Band::LOWEST.step(); BANDS];
        Band::all().for_each(|band| steps[band.index()] = band.step());
        Box::new(Self {
            simd,
            steps,
            planes: Planes::new(),
            passes: Vec::new(),
            outlooks: Vec::new(),
            labels: Labels::new(),
            symbols: Symbols::new(),
            mq: Mq::new(),
            raw: Raw::default(),
            segment: Segment::default(),
            bytes: Vec::new(),
        })
    }

    /// The block's cuts, with estimates for their sizes. Nothing is coded.
    pub(super) fn foresee(&mut self, block: Coefficients) -> Vec<Cut> {
        self.survey(block, 0.0);
        convex_hull(self.outlooks.iter().map(|pass| (pass.gain, pass.bits / 8.0)))
    }

    /// Codes the passes that promise to gain at least `floor` for a byte.
    pub(super) fn code(&mut self, block: Coefficients, floor: f32) -> Block {
        let blank_planes = self.survey(block, floor);
        let (mut count, mut profit) = (0, 0.0);
        for (index, pass) in self.outlooks.iter().enumerate() {
            profit += pass.gain - floor * pass.bits / 8.0;
            if profit > 0.0 {
                (count, profit) = (index + 1, 0.0);
            }
        }
        let mut lengths = Vec::with_capacity(count);
        self.bytes.clear();
        self.mq.reset_contexts();
        for pass in 0..count {
            let raw = pass >= FIRST_RAW_PASS && Pass::at(pass) != Pass::Cleanup;
            self.label(pass, raw, block.band.orientation);
            self.code_pass(raw);
            if ends_segment(pass) || pass + 1 == count {
                if raw {
                    self.raw.flush(&mut self.segment);
                } else {
                    self.mq.flush(&mut self.segment);
                }
                self.segment.finish(&mut self.bytes, &mut lengths);
            }
        }
        let sizes =
            lengths.iter().scan(0, |before, &len| Some(len - std::mem::replace(before, len)));
        let passes = self.outlooks.iter().zip(sizes).map(|(pass, size)| (pass.gain, size as f32));
        let cuts = convex_hull(passes);
        Block { blank_planes, bytes: self.bytes.clone(), lengths, cuts }
    }

    /// Traces every plane that could hold a pass above `floor`, and returns the blank ones' count.
    fn survey(&mut self, block: Coefficients, floor: f32) -> u8 {
        let step = self.steps[block.band.index()];
        let unit = |plane: usize| (1u64 << plane) as f32;
        let too_fine = |&plane: &usize| 8.0 * STEEPEST_PASS * unit(2 * plane) < floor;
        let lowest = (0..step.planes().into()).take_while(too_fine).count();
        let Self { simd, planes, passes, outlooks, .. } = self;
        outlooks.clear();
        let depth = vectorised(
            *simd,
            #[inline(always)]
            || {
                planes.load(*simd, block, step.scale * unit(FRACTION_PLANES) / unit(lowest));
                let depth = planes.count.saturating_sub(FRACTION_PLANES);
                passes.resize(passes.len().max(depth), Passes::BLANK);
                for index in 0..depth {
                    if index > 0 {
                        passes[index].before = passes[index - 1].after;
                    }
                    let worth = passes[index].trace(planes, planes.count - 1 - index);
                    let weight = unit(2 * (lowest + depth - 1 - index));
                    let worth = worth.map(|pass| PassEstimate { gain: pass.gain * weight, ..pass });
                    outlooks.extend(&worth[if index == 0 { 2 } else { 0 }..]);
                }
                depth
            },
        );
        step.planes() - (lowest + depth) as u8
    }

    fn label(&mut self, pass: usize, raw: bool, orientation: Orientation) {
        let Self { simd, planes, passes, labels, .. } = self;
        let index = pass.div_ceil(3);
        let plane = &passes[index];
        vectorised(
            *simd,
            #[inline(always)]
            || match Pass::at(pass) {
                Pass::Propagation if raw => labels.of_raw_sweep(plane.propagation(), planes),
                Pass::Propagation => labels.of_sweep(plane.propagation(), planes, orientation),
                Pass::Refinement => {
                    let bits = &planes.magnitudes[planes.count - 1 - index];
                    labels.of_refinement(plane, &passes[index - 1].before, bits);
                }
                Pass::Cleanup => labels.of_sweep(plane.cleanup(), planes, orientation),
            },
        );
    }

    fn code_pass(&mut self, bypass: bool) {
        let Self { simd, labels, symbols, mq, raw, segment, .. } = self;
        let symbols = symbols.scan(*simd, labels);
        vectorised(
            *simd,
            #[inline(always)]
            || {
                if bypass {
                    raw.code_pass(symbols, segment)
                } else {
                    mq.code_pass(symbols, segment)
                }
            },
        );
    }
}
