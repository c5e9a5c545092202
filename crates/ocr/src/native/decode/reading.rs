//! What a line was read as.

use std::ops::Range;

use crate::native::lattice::Code;
use crate::native::model::{Alphabet, Kind};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Letter {
    pub(crate) code: Code,
    /// Where along the line the network gave it.
    pub(crate) step: u32,
    pub(crate) confidence: f32,
    /// That of the line so far.
    pub(crate) cost: f32,
}

/// The best way through a line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// Spaces included.
    pub(crate) letters: Vec<Letter>,
    /// How unlikely it is, in nats, to the network and the dictionaries together.
    pub(crate) cost: f32,
    pub(crate) steps: usize,
}

/// What stands between two spaces.
pub(crate) struct Token<'a> {
    pub(crate) letters: &'a [Letter],
    /// From one space to the other.
    pub(crate) steps: Range<usize>,
    pub(crate) cost: f32,
}

impl Reading {
    pub(crate) fn cost_of_a_letter(&self) -> f32 {
        self.cost / self.letters.len().max(1) as f32
    }

    /// They cover the whole line, so some may be empty.
    pub(crate) fn tokens(&self, alphabet: &Alphabet) -> Vec<Token<'_>> {
        let is_space = |letter: &Letter| alphabet.get(letter.code).kind == Kind::Space;
        let spaces = self.letters.iter().filter(|letter| is_space(letter));
        let ends = spaces.map(|space| (space.step as usize, space.cost));
        let (mut start, mut paid) = (0, 0.0);
        let token = |(letters, (end, cost))| {
            let token = Token { letters, steps: start..end, cost: cost - paid };
            (start, paid) = (end, cost);
            token
        };
        self.letters.split(is_space).zip(ends.chain([(self.steps, self.cost)])).map(token).collect()
    }
}

/// The mean confidence.
pub(crate) fn sureness<'a>(letters: impl Iterator<Item = &'a Letter> + Clone) -> f32 {
    letters.clone().map(|letter| letter.confidence).sum::<f32>() / letters.count().max(1) as f32
}
