//! How often a page uses each word. The models' dictionaries know no frequencies and few local names.

use std::collections::HashMap;

use super::Reading;
use crate::native::model::{Alphabet, Character, Kind};

/// A word counts only if the network was this sure of each of its letters.
const SURE: f32 = 0.6;

/// What a word earns by being used twice, and for each nat of its count.
const REPEATED: f32 = 1.0;
const FREQUENT: f32 = 0.85;

/// Stands for a word's letters, whatever their case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stem(u64);

impl Stem {
    pub(super) const EMPTY: Self = Self(0);

    pub(super) fn and(self, letter: &Character) -> Self {
        Self(mix(self.0, letter.lower_id))
    }
}

pub(super) fn mix(hash: u64, value: u32) -> u64 {
    (hash.rotate_left(23) ^ (u64::from(value) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[derive(Default)]
pub(crate) struct Vocabulary(HashMap<Stem, u32>);

impl Vocabulary {
    pub(crate) fn learn(&mut self, reading: &Reading, alphabet: &Alphabet) {
        let is_letter = |code| matches!(alphabet.get(code).kind, Kind::Lower | Kind::Upper);
        for word in reading.letters.split(|letter| !is_letter(letter.code)) {
            if !word.is_empty() && word.iter().all(|letter| letter.confidence >= SURE) {
                let letters = word.iter().map(|letter| alphabet.get(letter.code));
                *self.0.entry(letters.fold(Stem::EMPTY, Stem::and)).or_default() += 1;
            }
        }
    }

    /// In nats. A word that was seen once earns nothing, so that no reading vouches for itself.
    pub(super) fn familiarity(&self, stem: Stem) -> f32 {
        let count = self.0.get(&stem).filter(|count| **count > 1);
        count.map_or(0.0, |count| REPEATED + FREQUENT * (*count as f32).ln())
    }
}
