//! Prefix beam search (Graves and Jaitly, 2014) through the lattices of a block's lines.

use super::spelling::{Speller, Spelling};
use super::{Letter, Reading, Vocabulary};
use crate::native::lattice::{Code, Step};
use crate::native::model::{Kind, Model, mix};

const WIDTH: usize = 12;
/// A path this much less likely than the best is given up.
const FAINTEST: f32 = 0.0001;

const NO_NODE: u32 = u32::MAX;
/// The step of the node that ends a line.
const LINE_END: u32 = u32::MAX;

/// Reads the lines of a block as one text, so that both parts of a broken word vouch for each other.
pub(crate) fn read_lines(
    model: &Model,
    vocabulary: &Vocabulary,
    lattices: &[&[Step]],
) -> Vec<Reading> {
    let start = Path::opening(0, Spelling::FRESH, model.alphabet.blank, 1.0, NO_NODE);
    let speller = Speller { model, vocabulary };
    let mut search = Search { speller, paths: vec![start], next: Vec::new(), nodes: Vec::new() };
    let costs: Vec<Vec<f32>> = lattices.iter().map(|lattice| search.read(lattice)).collect();
    let best = search.paths.iter().max_by(|a, b| a.likelihood().total_cmp(&b.likelihood()));
    let mut last = best.map_or(NO_NODE, |path| path.node);
    let reading = |(lattice, costs): (&&[Step], Vec<f32>)| Reading {
        letters: search.take_line(&mut last, lattice, &costs),
        cost: costs[lattice.len()],
        steps: lattice.len(),
    };
    let mut readings: Vec<Reading> = lattices.iter().zip(costs).rev().map(reading).collect();
    readings.reverse();
    readings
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
    fn opening(key: u64, spelling: Spelling, code: Code, held: f32, node: u32) -> Self {
        Self { key, spelling, code, rested: 0.0, held, node, lead: held }
    }

    fn likelihood(&self) -> f32 {
        self.rested + self.held
    }

    fn join(self, paths: &mut Vec<Self>) {
        let Some(same) = paths.iter_mut().find(|other| other.key == self.key) else {
            return paths.push(self);
        };
        same.held += self.held;
        if self.lead > same.lead {
            (same.node, same.lead) = (self.node, self.lead);
        }
    }
}

struct Node {
    before: u32,
    /// At a line's end, the blank; or a hyphen that the network missed.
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
    /// Returns the line's cost after each step, and after its end.
    fn read(&mut self, lattice: &[Step]) -> Vec<f32> {
        let (mut cost, blank) = (0.0, self.speller.model.alphabet.blank);
        let mut costs = Vec::with_capacity(lattice.len() + 1);
        for (step, choices) in lattice.iter().map(Step::choices).enumerate() {
            match choices {
                [(only, _)] if *only == blank => {
                    self.paths
                        .iter_mut()
                        .for_each(|path| (path.rested, path.held) = (path.likelihood(), 0.0));
                }
                choices => {
                    self.advance(choices, step as u32);
                    cost -= self.prune().ln();
                }
            }
            costs.push(cost);
        }
        self.end_line();
        costs.push(cost - self.prune().ln());
        costs
    }

    fn advance(&mut self, choices: &[(Code, f32)], step: u32) {
        let alphabet = &self.speller.model.alphabet;
        let odds = |code| choices.iter().find(|c| c.0 == code).map_or(0.0, |c| c.1);
        let (floor, blank) =
            (FAINTEST * choices.first().map_or(0.0, |c| c.1), odds(alphabet.blank));
        self.next.clear();
        for path in &self.paths {
            let (rested, held) = (path.likelihood() * blank, path.held * odds(path.code));
            if rested + held > 0.0 {
                self.next.push(Path { rested, held, lead: rested + held, ..*path });
            }
        }
        for path in &self.paths {
            for &(code, odds) in choices.iter().filter(|choice| choice.0 != alphabet.blank) {
                // A doubled letter needs a blank between its halves.
                let held = odds * if code == path.code { path.rested } else { path.likelihood() };
                if held < floor {
                    continue;
                }
                let (character, mut spelling) = (alphabet.get(code), path.spelling);
                let held = held * (-self.speller.add(&mut spelling, character)).exp();
                let key = if character.kind == Kind::Space { 0 } else { path.key };
                let node = self.nodes.len() as u32;
                self.nodes.push(Node { before: path.node, code, step });
                Path::opening(mix(key, code.into()), spelling, code, held, node)
                    .join(&mut self.next);
            }
        }
    }

    fn end_line(&mut self) {
        let alphabet = &self.speller.model.alphabet;
        self.next.clear();
        for path in &self.paths {
            for sequel in self.speller.sequels(&path.spelling) {
                let code = if sequel.lacks_hyphen { alphabet.hyphen } else { alphabet.blank };
                let (node, held) =
                    (self.nodes.len() as u32, path.likelihood() * (-sequel.cost).exp());
                self.nodes.push(Node { before: path.node, code, step: LINE_END });
                let key = if sequel.goes_on { path.key } else { 0 };
                Path::opening(key, sequel.spelling, alphabet.blank, held, node)
                    .join(&mut self.next);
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
            self.next
                .select_nth_unstable_by(WIDTH, |a, b| b.likelihood().total_cmp(&a.likelihood()));
            self.next.truncate(WIDTH);
        }
        for path in &mut self.next {
            (path.rested, path.held) = (path.rested / best, path.held / best);
        }
        std::mem::swap(&mut self.paths, &mut self.next);
        best
    }

    /// The letters of the line that the node `last` ends. Moves `last` to the end of the line before.
    fn take_line(&self, last: &mut u32, lattice: &[Step], costs: &[f32]) -> Vec<Letter> {
        const SUPPLIED: f32 = 0.5;
        let (mut letters, mut end) = (Vec::new(), lattice.len());
        let Some(&Node { before, code, .. }) = self.nodes.get(*last as usize) else {
            return letters;
        };
        if code != self.speller.model.alphabet.blank {
            letters.push(Letter { code, step: end as u32, confidence: SUPPLIED, cost: costs[end] });
        }
        *last = before;
        while let Some(node) = self.nodes.get(*last as usize).filter(|node| node.step != LINE_END) {
            let Node { before, code, step } = *node;
            // The network may spread a letter over two or three steps.
            let doubts = lattice[step as usize..end].iter().take(3).map(|one| 1.0 - one.odds(code));
            let (confidence, cost) = (1.0 - doubts.product::<f32>(), costs[step as usize]);
            letters.push(Letter { code, step, confidence, cost });
            (*last, end) = (before, step as usize);
        }
        letters.reverse();
        letters
    }
}
