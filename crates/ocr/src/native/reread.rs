//! Looks again at the words that were doubtful, in other tones, and keeps the clearest opinion.
//!
//! No one treatment suits faint, blurred and grainy film alike, and a page may have all three.

use std::ops::Range;

use rayon::prelude::*;

use super::decode::{self, Reading, Token, Vocabulary};
use super::lattice::{Lattice, Step};
use super::legible::LegibilityFilter;
use super::model::Model;
use super::strip::View;
use super::tone_variant::ToneVariant;
use crate::OcrError;

/// A word that costs this many nats is doubtful. A clear dictionary word costs about one.
const DOUBTFUL: f32 = 4.0;
/// The steps on each side of a passage that the network is shown with it.
const CONTEXT: usize = 8;

/// Keeps a variant in which faint letters vanish from winning by having fewer.
const LETTER_CREDIT: f32 = 0.3;
/// Every variant is tried on this many passages, and the best few on all.
const TRIAL: usize = 20;
const KEPT: usize = 3;

/// Doubtful words that follow each other.
struct Passage {
    line: usize,
    steps: Range<usize>,
    /// With their context.
    shown: Range<usize>,
}

/// Improves the `lattices` that gave the `readings`. `run` passes views through the network.
/// Returns whether each line has changed.
pub(super) fn reread(
    run: impl Fn(&[View]) -> Result<Vec<Lattice>, OcrError>,
    model: &Model,
    vocabulary: &Vocabulary,
    views: &[View],
    readings: &[Reading],
    lattices: &mut [Lattice],
) -> Result<Vec<bool>, OcrError> {
    let others = model.recogniser.format().second_looks;
    let mut changed = vec![false; lattices.len()];
    if others.is_empty() {
        return Ok(changed);
    }
    let filter = LegibilityFilter::new(&model.alphabet, readings);
    let lines = readings.iter().enumerate().filter(|(_, reading)| !filter.is_hopeless(reading));
    let passages: Vec<Passage> =
        lines.flat_map(|(line, reading)| doubts(model, line, reading)).collect();
    let look = |passages: &[&Passage], variants: &[ToneVariant]| {
        let shown = |one: &&Passage| {
            let (view, steps) = (views[one.line], one.shown.clone());
            variants.iter().map(move |variant| view.part(steps.clone(), *variant))
        };
        run(&passages.iter().flat_map(shown).collect::<Vec<_>>())
    };
    let scorer = Scorer { model, vocabulary };

    let stride = passages.len().div_ceil(TRIAL).max(1);
    let tried = if others.len() > KEPT { &passages[..] } else { &[] };
    let sample: Vec<&Passage> = tried.iter().step_by(stride).collect();

    let mut ranks: Vec<_> = others.iter().map(|variant| (0.0, *variant)).collect();
    for (passage, opinions) in sample.iter().zip(look(&sample, others)?.chunks(others.len())) {
        let cost = |opinion: &[Step]| scorer.cost(&opinion[passage.inner()]);
        let first = cost(&lattices[passage.line][passage.shown.clone()]);
        for (rank, opinion) in ranks.iter_mut().zip(opinions) {
            // A variant that does worse is outweighed, so its losses matter less than its gains.
            let loss = cost(opinion) - first;
            rank.0 += loss.min(loss / 3.0);
        }
    }
    ranks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let variants: Vec<ToneVariant> = ranks.iter().take(KEPT).map(|rank| rank.1).collect();

    let opinions = look(&passages.iter().collect::<Vec<_>>(), &variants)?;
    let choose = |(passage, others): (&Passage, &[Lattice])| {
        let first = &lattices[passage.line][passage.shown.clone()];
        let all: Vec<&[Step]> = others.iter().map(Vec::as_slice).chain([first]).collect();
        scorer.choose(&all, passage.inner())
    };
    let chosen: Vec<_> =
        passages.par_iter().zip(opinions.par_chunks(variants.len())).map(choose).collect();
    for (passage, (start, steps)) in passages.iter().zip(chosen) {
        let place = &mut lattices[passage.line][passage.shown.start + start..][..steps.len()];
        changed[passage.line] |= *place != *steps;
        place.copy_from_slice(&steps);
    }
    Ok(changed)
}

impl Passage {
    /// Its own steps among those shown.
    fn inner(&self) -> Range<usize> {
        self.steps.start - self.shown.start..self.steps.end - self.shown.start
    }
}

fn doubts(model: &Model, line: usize, reading: &Reading) -> Vec<Passage> {
    let mut passages: Vec<Passage> = Vec::new();
    for Token { steps, cost, .. } in reading.tokens(&model.alphabet) {
        let shown = steps.start.saturating_sub(CONTEXT)..reading.steps.min(steps.end + CONTEXT);
        match passages.last_mut() {
            _ if cost < DOUBTFUL => {}
            Some(last) if last.shown.end > shown.start => {
                (last.steps.end, last.shown.end) = (steps.end, shown.end)
            }
            _ => passages.push(Passage { line, steps, shown }),
        }
    }
    passages
}

struct Scorer<'a> {
    model: &'a Model,
    vocabulary: &'a Vocabulary,
}

impl Scorer<'_> {
    fn cost(&self, steps: &[Step]) -> f32 {
        let readings = decode::read_lines(self.model, self.vocabulary, &[steps]);
        readings.iter().map(|one| one.cost - LETTER_CREDIT * one.letters.len() as f32).sum()
    }

    /// The clearest of the `opinions` on some `steps`, and where it starts.
    fn choose(&self, opinions: &[&[Step]], steps: Range<usize>) -> (usize, Lattice) {
        // Opinions place a letter a step apart, so the seams go where none of them has one.
        let is_bare = |at: &usize| {
            let bare = |one: &&[Step]| one[*at].odds(self.model.alphabet.blank) > 0.8;
            opinions.iter().all(bare)
        };
        let start = (0..steps.start).rev().take(4).find(is_bare).unwrap_or(steps.start);
        let end = (steps.end..opinions[0].len()).take(4).find(is_bare).unwrap_or(steps.end);
        let priced = opinions.iter().map(|one| (self.cost(&one[start..end]), &one[start..end]));
        (start, priced.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1.to_vec())
    }
}
