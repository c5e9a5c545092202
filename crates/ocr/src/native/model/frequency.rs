//! Tables of words, keyed by a hash that grows letter by letter as a word is read.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

pub(crate) type ByStem<T> = HashMap<Stem, T, BuildHasherDefault<Unhashed>>;

/// Stands for a word's letters, whatever their case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stem(u64);

impl Stem {
    pub(crate) const EMPTY: Self = Self(0);

    /// Takes a lower-case letter's number in the word list.
    pub(crate) fn and(self, letter: u32) -> Self {
        Self(mix(self.0, letter))
    }
}

pub(crate) fn mix(hash: u64, value: u32) -> u64 {
    (hash.rotate_left(23) ^ (u64::from(value) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A stem is a hash already.
#[derive(Default)]
pub(crate) struct Unhashed(u64);

impl Hasher for Unhashed {
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.0 = mix(self.0, (*byte).into()));
    }

    fn write_u64(&mut self, stem: u64) {
        self.0 = stem;
    }
}

/// Each line holds a word and a number.
pub(super) fn parse(lines: &str, letters: &[String]) -> ByStem<f32> {
    let ids: HashMap<char, u32> =
        letters.iter().zip(0..).filter_map(|(text, id)| Some((text.chars().next()?, id))).collect();
    let entry = |line: &str| {
        let (word, number) = line.split_once(' ')?;
        let stem = word.chars().try_fold(Stem::EMPTY, |stem, one| Some(stem.and(*ids.get(&one)?)));
        Some((stem?, number.parse().ok()?))
    };
    lines.lines().filter_map(entry).collect()
}
