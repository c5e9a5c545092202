//! How familiar each word is: in the language at large, and on this page, which has the local names.

use crate::native::lattice::{Code, Lattice};
use crate::native::model::{ByStem, Kind, Model, Stem};

/// A word counts only if the network was this sure of each of its letters.
const SURE: f32 = 0.6;

/// Each further use on a page makes a word as likely as one that comes this often in a million.
const IN_A_MILLION: f32 = 60.0;
/// With a Tesseract model: what a word earns by being used twice, and for each nat of its count.
const REPEATED: f32 = 1.0;
const FREQUENT: f32 = 0.85;

/// What each familiar word earns, in nats.
#[derive(Default)]
pub(crate) struct Vocabulary(ByStem<f32>);

impl Vocabulary {
    pub(crate) fn of_language(model: &Model) -> Self {
        Self(model.frequencies.iter().map(|(stem, often)| (*stem, often.ln())).collect())
    }

    /// A word that was seen once earns nothing, so that no reading vouches for itself.
    pub(crate) fn with_page(mut self, page: &[Lattice], model: &Model) -> Self {
        let mut counts = ByStem::<u32>::default();
        for lattice in page {
            let best = lattice.iter().filter_map(|step| step.choices().first().copied());
            let best: Vec<(Code, f32)> = best.collect();
            let held =
                best.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0 != model.alphabet.blank);
            let letters: Vec<_> = held
                .map(|run| (model.alphabet.get(run[0].0), run.iter().any(|step| step.1 >= SURE)))
                .collect();
            for word in letters.split(|(one, _)| !matches!(one.kind, Kind::Lower | Kind::Upper)) {
                if !word.is_empty() && word.iter().all(|(_, is_sure)| *is_sure) {
                    let stem =
                        word.iter().fold(Stem::EMPTY, |stem, (one, _)| stem.and(one.lower_id));
                    *counts.entry(stem).or_default() += 1;
                }
            }
        }
        for (stem, count) in counts.into_iter().filter(|(_, count)| *count > 1) {
            let earned = self.0.entry(stem).or_default();
            *earned = match model.letter_odds {
                Some(_) => (earned.exp() + (count - 1) as f32 * IN_A_MILLION).ln(),
                None => REPEATED + FREQUENT * (count as f32).ln(),
            };
        }
        self
    }

    pub(super) fn familiarity(&self, stem: Stem) -> f32 {
        self.0.get(&stem).copied().unwrap_or(0.0)
    }
}
