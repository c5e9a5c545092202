//! Prefix beam search (Graves and Jaitly, 2014) through one line's lattice.

use super::spelling::{Speller, Spelling};
use super::vocabulary::mix;
use super::{Lattice, Vocabulary};
use crate::native::model::{Code, Kind, Model};

const WIDTH: usize = 12;
/// A path this much less likely than the best is given up.
const FAINTEST: f32 = 0.0001;
/// Faded print makes the network drop letters more often than invent them.
const LETTER_BONUS: f32 = 0.0;
const NO_NODE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Letter {
    pub(crate) code: Code,
    /// Where along the line the network gave it.
    pub(crate) step: u32,
    pub(crate) confidence: f32,
}

/// The best way through a line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// Spaces included.
    pub(crate) letters: Vec<Letter>,
    /// How unlikely it is, in nats, to the network and the dictionaries together.
    pub(crate) cost: f32,
}

/// Reads the lines of a block in turn, following broken words from one to the next.
pub(crate) fn read_lines<'a>(
    model: &Model,
    vocabulary: &Vocabulary,
    lattices: impl Iterator<Item = &'a Lattice>,
) -> Vec<Reading> {
    let speller = Speller { model, vocabulary };
    let mut search = Search { speller, paths: Vec::new(), next: Vec::new(), nodes: Vec::new() };
    let mut ending = Spelling::FRESH;
    lattices.map(|lattice| search.read(lattice, &mut ending)).collect()
}

/// All the ways of having read the same characters since the last space.
#[derive(Clone, Copy)]
struct Path {
    key: u64,
    spelling: Spelling,
    code: Code,
    /// The likelihood of those that end in a blank, and of those that still hold the last character.
    rested: f32,
    held: f32,
    /// The last character of the likeliest way, and that way's share in this step.
    node: u32,
    lead: f32,
}

impl Path {
    fn likelihood(&self) -> f32 {
        self.rested + self.held
    }
}

struct Node {
    before: u32,
    code: Code,
    step: u32,
}

struct Search<'a> {
    speller: Speller<'a>,
    paths: Vec<Path>,
    next: Vec<Path>,
    nodes: Vec<Node>,
}

impl Search<'_> {
    fn read(&mut self, lattice: &Lattice, ending: &mut Spelling) -> Reading {
        let code = self.speller.model.alphabet.blank;
        self.nodes.clear();
        self.paths.clear();
        self.paths.extend((0..).zip(ending.sequels()).map(|(key, (spelling, cost))| Path {
            key,
            spelling,
            code,
            rested: (-cost).exp(),
            held: 0.0,
            node: NO_NODE,
            lead: 0.0,
        }));
        let mut cost = 0.0;
        for step in 0..lattice.steps() {
            self.advance(lattice.choices(step), step as u32);
            cost -= self.prune().ln();
        }
        let total = |path: &Path| self.speller.end_line(&path.spelling) - path.likelihood().ln();
        let Some(best) = self.paths.iter().min_by(|a, b| total(a).total_cmp(&total(b))) else {
            return Reading::default();
        };
        *ending = best.spelling;
        Reading { letters: self.letters(best.node, lattice), cost: cost + total(best) }
    }

    fn advance(&mut self, choices: &[(Code, f32)], step: u32) {
        let alphabet = &self.speller.model.alphabet;
        let floor = FAINTEST * choices.first().map_or(0.0, |choice| choice.1);
        self.next.clear();
        for path in &self.paths {
            let odds = |code| choices.iter().find(|c| c.0 == code).map_or(0.0, |c| c.1);
            let rested = path.likelihood() * odds(alphabet.blank);
            let held = path.held * odds(path.code);
            self.next.push(Path { rested, held, lead: rested + held, ..*path });
        }
        for path in &self.paths {
            for &(code, odds) in choices.iter().filter(|choice| choice.0 != alphabet.blank) {
                // A doubled letter needs a blank between its halves.
                let held = odds * if code == path.code { path.rested } else { path.likelihood() };
                if held < floor {
                    continue;
                }
                let (character, mut spelling) = (alphabet.get(code), path.spelling);
                let held = held * (LETTER_BONUS - self.speller.add(&mut spelling, character)).exp();
                let key = if character.kind == Kind::Space { 0 } else { path.key };
                let (key, node) = (mix(key, code.into()), self.nodes.len() as u32);
                self.nodes.push(Node { before: path.node, code, step });
                match self.next.iter_mut().find(|other| other.key == key) {
                    Some(same) => {
                        same.held += held;
                        if held > same.lead {
                            (same.node, same.lead) = (node, held);
                        }
                    }
                    None => {
                        let (rested, lead) = (0.0, held);
                        self.next.push(Path { key, spelling, code, rested, held, node, lead });
                    }
                }
            }
        }
    }

    /// Keeps the likeliest paths, and returns what they were divided by to bring the best to one.
    fn prune(&mut self) -> f32 {
        let best = self.next.iter().map(Path::likelihood).fold(0.0, f32::max);
        if !best.is_normal() {
            return 1.0;
        }
        self.next.retain(|path| path.likelihood() >= best * FAINTEST);
        if self.next.len() > WIDTH {
            self.next.sort_by(|a, b| b.likelihood().total_cmp(&a.likelihood()));
            self.next.truncate(WIDTH);
        }
        for path in &mut self.next {
            (path.rested, path.held) = (path.rested / best, path.held / best);
        }
        std::mem::swap(&mut self.paths, &mut self.next);
        best
    }

    fn letters(&self, mut last: u32, lattice: &Lattice) -> Vec<Letter> {
        let (mut letters, mut end) = (Vec::new(), lattice.steps());
        while let Some(&Node { before, code, step }) = self.nodes.get(last as usize) {
            let choices = (step as usize..end).flat_map(|step| lattice.choices(step));
            let odds = choices.filter(|choice| choice.0 == code).map(|choice| choice.1);
            letters.push(Letter { code, step, confidence: odds.sum::<f32>().min(1.0) });
            (last, end) = (before, step as usize);
        }
        letters.reverse();
        letters
    }
}
