//! Reads the lines that the layout found, each block in the language that suits it.

use std::cmp::Reverse;

use image::GrayImage;
use rayon::prelude::*;
use simd::Simd;

use super::decode::{self, Reading, Vocabulary};
use super::lattice::{Lattice, Step};
use super::layout::{Level, Line};
use super::model::Model;
use super::network::LANES;
use super::reread::reread;
use super::strip::View;
use crate::OcrError;
use crate::engine::Deadline;

/// The lines of a block that every language is tried on.
const TRIAL_LINES: usize = 3;
/// What another language must gain, in nats, to take a block from the main one.
const HOME_ADVANTAGE: f32 = 4.0;

pub(super) struct Recogniser<'a> {
    pub(super) image: &'a GrayImage,
    pub(super) level: Level,
    /// The page's resolution across over that down.
    pub(super) aspect: f32,
    pub(super) simd: Simd,
    pub(super) deadline: &'a Deadline<'a>,
}

impl Recogniser<'_> {
    /// For each block, the index of the model that reads a sample of it with the least doubt.
    pub(super) fn choose(
        &self,
        models: &[Model],
        blocks: &[Vec<Line>],
    ) -> Result<Vec<usize>, OcrError> {
        let mut best = vec![(f32::MAX, 0); blocks.len()];
        let samples: Vec<Vec<&Line>> = blocks.iter().map(|block| sample(block)).collect();
        for (index, model) in models.iter().enumerate().filter(|_| models.len() > 1) {
            let views: Vec<View> =
                samples.iter().flatten().map(|line| self.view(model, line)).collect();
            let lattices = self.run(model, &views)?;
            let cost = |lattice: &Lattice| {
                decode::read_lines(model, &Vocabulary::default(), &[lattice])[0].cost
            };
            let mut costs = lattices.iter().map(cost);
            for (best, sample) in best.iter_mut().zip(&samples) {
                let handicap = if index == 0 { 0.0 } else { HOME_ADVANTAGE };
                let cost = costs.by_ref().take(sample.len()).sum::<f32>() + handicap;
                if cost < best.0 {
                    *best = (cost, index);
                }
            }
        }
        Ok(best.into_iter().map(|(_, index)| index).collect())
    }

    /// Reads blocks twice over: the words that were clear the first time help with the rest.
    pub(super) fn read<'a>(
        &self,
        model: &Model,
        blocks: &[&'a [Line]],
    ) -> Result<(Vec<View<'a>>, Vec<Reading>), OcrError> {
        let views: Vec<View> =
            blocks.iter().copied().flatten().map(|line| self.view(model, line)).collect();
        let mut lattices = self.run(model, &views)?;
        let decode = |vocabulary: &Vocabulary, lattices: &[Lattice]| {
            let mut rest = lattices.iter().map(Vec::as_slice);
            let by_block: Vec<Vec<&[Step]>> =
                blocks.iter().map(|block| rest.by_ref().take(block.len()).collect()).collect();
            let read = |block: &Vec<&[Step]>| {
                self.deadline.check()?;
                Ok(decode::read_lines(model, vocabulary, block))
            };
            let readings = by_block.par_iter().map(read).collect::<Result<Vec<_>, OcrError>>()?;
            Ok(readings.into_iter().flatten().collect::<Vec<_>>())
        };
        let mut vocabulary = Vocabulary::default();
        let first = decode(&vocabulary, &lattices)?;
        first.iter().for_each(|reading| vocabulary.learn(reading, &model.alphabet));
        reread(|views| self.run(model, views), model, &vocabulary, &views, &first, &mut lattices)?;
        Ok((views, decode(&vocabulary, &lattices)?))
    }

    fn view<'a>(&self, model: &Model, line: &'a Line) -> View<'a> {
        View::new(line, model.network.height(), self.aspect)
    }

    /// Lines of like length go through the network together.
    pub(super) fn run(&self, model: &Model, views: &[View]) -> Result<Vec<Lattice>, OcrError> {
        let mut order: Vec<usize> = (0..views.len()).collect();
        order.sort_by_key(|index| Reverse(views[*index].steps()));
        let run = |batch: &[usize]| {
            self.deadline.check()?;
            let strips: Vec<_> =
                batch.iter().map(|at| views[*at].cut(self.image, self.level, self.simd)).collect();
            Ok(model.network.run(self.simd, &strips))
        };
        let batches: Vec<_> =
            order.par_chunks(LANES).with_max_len(1).map(run).collect::<Result<_, OcrError>>()?;
        let mut lattices = vec![Lattice::default(); views.len()];
        for (index, lattice) in order.into_iter().zip(batches.into_iter().flatten()) {
            lattices[index] = lattice;
        }
        Ok(lattices)
    }
}

/// The widest line from each part of a block.
fn sample(block: &[Line]) -> Vec<&Line> {
    let parts = block.chunks(block.len().div_ceil(TRIAL_LINES));
    parts
        .filter_map(|part| part.iter().max_by(|a, b| a.area.width().total_cmp(&b.area.width())))
        .collect()
}
