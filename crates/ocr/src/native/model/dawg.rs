//! A dictionary, stored as a directed acyclic graph of letters.

use super::reader::{Fault, Reader};

const MAGIC: [u8; 2] = [42, 0];
const FLAG_BITS: u32 = 3;
const LAST_OF_NODE: u64 = 1;
/// Only the built-in lists use this flag.
const RARE: u64 = 2;
const ENDS_WORD: u64 = 4;
/// More than any Latin alphabet has letters.
const MOST_OPENINGS: usize = 512;

/// Each edge holds, from its low bits up: a letter, three flags, and the first edge of the next node.
#[derive(Default)]
pub(crate) struct Dawg {
    edges: Vec<u64>,
    letter_bits: u32,
    /// Where each first letter leads. The first node is by far the widest and the most visited.
    openings: Vec<Place>,
}

/// Where some letters have led.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// The first edge that goes on from here; past the end if none does.
    node: u32,
    /// Whether the letters so far are an entry.
    pub(crate) complete: bool,
    /// Whether that entry is a name, or a rare or foreign word.
    pub(crate) rare: bool,
}

impl Place {
    pub(crate) const START: Self = Self { node: 0, complete: false, rare: false };
    pub(crate) const NOWHERE: Self = Self { node: u32::MAX, complete: false, rare: false };
}

impl Dawg {
    /// A model need not have every dictionary: no bytes give an empty one.
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        const GARBLED: Fault = Fault::Damaged("one of its dictionaries is garbled");
        if bytes.is_empty() {
            return Ok(Self::default());
        }
        let mut reader = Reader(bytes);
        let (magic, letters, count) = (reader.array()?, reader.count()?, reader.count()?);
        let letter_bits = usize::BITS - letters.leading_zeros();
        let edges: Vec<u64> =
            reader.arrays(count)?.iter().map(|e| u64::from_le_bytes(*e)).collect();
        let leads_inside = |edge: &u64| edge >> (letter_bits + FLAG_BITS) < count as u64;
        // A node without an end would make every look-up a walk through the whole dictionary.
        let mut nodes = edges.split(|edge| edge >> letter_bits & LAST_OF_NODE != 0);
        if magic != MAGIC
            || letter_bits > u16::BITS
            || !edges.iter().all(leads_inside)
            || nodes.any(|node| node.len() > 2 * letters)
        {
            return Err(GARBLED);
        }
        Ok(Self::new(edges, letter_bits))
    }

    /// One of the built-in lists, whose edges are half as long.
    pub(super) fn parse_compact(reader: &mut Reader) -> Result<Self, Fault> {
        let count = reader.count()?;
        let edges = reader.arrays(count)?.iter().map(|edge| u32::from_le_bytes(*edge).into());
        Ok(Self::new(edges.collect(), u8::BITS))
    }

    fn new(edges: Vec<u64>, letter_bits: u32) -> Self {
        let mut dawg = Self { edges, letter_bits, openings: Vec::new() };
        let letters = 0..MOST_OPENINGS.min(1 << letter_bits) as u32;
        dawg.openings = letters.map(|letter| dawg.search(Place::START, letter)).collect();
        dawg
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    pub(crate) fn step(&self, from: Place, letter: u32) -> Place {
        match self.openings.get(letter as usize) {
            Some(place) if from.node == Place::START.node => *place,
            _ => self.search(from, letter),
        }
    }

    fn search(&self, from: Place, letter: u32) -> Place {
        for edge in self.edges.get(from.node as usize..).unwrap_or_default() {
            let flags = edge >> self.letter_bits;
            if edge & ((1 << self.letter_bits) - 1) == u64::from(letter) {
                let node = Some((flags >> FLAG_BITS) as u32).filter(|node| *node != 0);
                return Place {
                    node: node.unwrap_or(u32::MAX),
                    complete: flags & ENDS_WORD != 0,
                    rare: flags & RARE != 0,
                };
            }
            if flags & LAST_OF_NODE != 0 {
                break;
            }
        }
        Place::NOWHERE
    }
}
