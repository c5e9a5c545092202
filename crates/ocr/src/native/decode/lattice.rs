//! What the network thought possible at each step along a line.

use crate::native::model::Code;

/// An output this far below the best, in nats, cannot win whatever the dictionary says.
const FARTHEST: f32 = 10.0;
const MOST_CHOICES: usize = 6;
/// The network learnt from clean type, and is too sure of itself on film.
const TEMPERATURE: f32 = 1.3;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lattice {
    choices: Vec<(Code, f32)>,
    /// Where each step's choices end.
    ends: Vec<u32>,
}

impl Lattice {
    /// Adds a step, from a score for each output.
    pub(crate) fn push(&mut self, scores: &[f32]) {
        let (eights, rest) = scores.as_chunks::<8>();
        let larger = |a: f32, b: f32| if a > b { a } else { b };
        let tops = eights.iter().fold([f32::MIN; 8], |tops, eight| {
            std::array::from_fn(|at| larger(tops[at], eight[at]))
        });
        let best = tops.iter().chain(rest).copied().fold(f32::MIN, larger);
        let start = self.choices.len();
        for (code, score) in scores.iter().enumerate().filter(|(_, s)| **s >= best - FARTHEST) {
            self.choices.push((code as Code, ((score - best) / TEMPERATURE).exp()));
        }
        let added = &mut self.choices[start..];
        let total: f32 = added.iter().map(|choice| choice.1).sum();
        added.iter_mut().for_each(|choice| choice.1 /= total);
        added.sort_by(|a, b| b.1.total_cmp(&a.1));
        self.choices.truncate(start + MOST_CHOICES);
        self.ends.push(self.choices.len() as u32);
    }

    pub(crate) fn steps(&self) -> usize {
        self.ends.len()
    }

    /// Outputs and their probabilities, the likeliest first.
    pub(crate) fn choices(&self, step: usize) -> &[(Code, f32)] {
        let start = step.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.choices[start as usize..self.ends[step] as usize]
    }
}
