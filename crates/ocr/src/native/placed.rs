//! What has been read, with its place among the level lines of the page.

use super::layout::Area;

pub(super) struct PlacedLine {
    pub(super) area: Area,
    /// Its block in the layout, and its place there.
    pub(super) source: (usize, usize),
    /// Without words if it was illegible.
    pub(super) text: page::Line,
}

pub(super) struct PlacedBlock {
    pub(super) lines: Vec<PlacedLine>,
    /// The index of the language that it was read in.
    pub(super) language: usize,
}

impl PlacedLine {
    /// The letters and digits of its words that are more likely right than wrong.
    pub(super) fn sure_letters(&self) -> usize {
        let sure = self.text.words.iter().filter(|word| word.confidence >= 0.6);
        let counts = sure.map(|word| word.text.chars().filter(|one| one.is_alphanumeric()).count());
        counts.filter(|count| *count > 1).sum()
    }
}

impl PlacedBlock {
    pub(super) fn area(&self) -> Area {
        self.lines.iter().fold(Area::NONE, |all, line| all.union(line.area))
    }
}
