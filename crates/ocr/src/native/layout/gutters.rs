//! Finds what parts one column from the next: rules, and white channels with type along them.

use super::level::Area;
use super::rules::PageInk;

/// Cells to a body height, across. Down, a cell is one body height.
const FINENESS: usize = 4;
/// Spaces between words line up by chance for a few lines, but their edges seldom do, and wide
/// ones seldom do. So each kind of channel must pass its own number of rows of type.
const FLUSH_ROWS: f32 = 16.0;
const WIDE_ROWS: f32 = 16.0;
const VERY_WIDE_ROWS: f32 = 6.0;
/// A channel may move aside by a cell in this many rows, as the paper bends.
const DRIFT_ROWS: usize = 5;

/// A kind of white channel. Its lengths are in cells.
struct Channel {
    narrowest: usize,
    /// Type this near lines it.
    near: usize,
    rows: f32,
}

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Paper,
    Ink,
    Rule,
}

pub(super) struct Gutters {
    body: f32,
    across: usize,
    cells: Vec<Cell>,
    /// One or more where a cell lies in a gutter.
    strengths: Vec<f32>,
}

/// Whether a mark is too slight to tell from a speck or a scrap of a rule.
pub(super) fn is_slight(area: &Area, body: f32) -> bool {
    area.height() < 0.5 * body || area.width() < 0.22 * body
}

impl Gutters {
    pub(super) fn find(print: &PageInk, body: f32) -> Self {
        let marks = print.marks.iter().map(|mark| &mark.area);
        let all =
            marks.clone().chain(&print.upright).fold(Area::NONE, |all, area| all.union(*area));
        let across = (all.right / body) as usize * FINENESS + 2 * FINENESS;
        let cells = vec![Cell::Paper; across * ((all.bottom / body) as usize + 2)];
        let mut gutters = Self { body, across, strengths: vec![0.0; cells.len()], cells };
        // The box of a picture or a frame says little about where its ink is.
        let is_type = |area: &&Area| !is_slight(area, body) && area.height() < 12.0 * body;
        for area in marks.filter(is_type).chain(&print.lying) {
            gutters.paint(area, Cell::Ink);
        }
        for rule in &print.upright {
            let reach = body / 2.0;
            gutters.paint(
                &Area { top: rule.top - reach, bottom: rule.bottom + reach, ..*rule },
                Cell::Rule,
            );
        }
        for (narrowest, near, rows) in
            [(2, 2, FLUSH_ROWS), (8, 10, WIDE_ROWS), (14, 12, VERY_WIDE_ROWS)]
        {
            let channel = Channel { narrowest, near, rows };
            gutters.trace(&gutters.survey(&channel), channel.rows);
        }
        gutters.bridge();
        gutters
    }

    /// Whether a rule stands between two places on the row at `y`.
    pub(super) fn is_ruled(&self, left: f32, right: f32, y: f32) -> bool {
        self.cells[self.span(left, right, y)].contains(&Cell::Rule)
    }

    /// Whether a gap in a line of letters of height `size` is the end of that line.
    pub(super) fn divide(&self, left: f32, right: f32, y: f32, size: f32) -> bool {
        // A headline's spaces are as wide as the gutters that it spans.
        let scale = size / self.body;
        let (narrowest, weakest) =
            if scale > 1.6 { (0.9 * size, scale / 1.6) } else { (0.4 * self.body, 1.0) };
        let strengths = &self.strengths[self.span(left, right, y)];
        self.is_ruled(left, right, y)
            || scale <= 1.6 && right - left >= 0.25 * self.body && self.is_certain(left, right, y)
            || right - left >= narrowest && strengths.iter().any(|strength| *strength >= weakest)
    }

    /// Whether a gap lies in a gutter that is far too long for chance.
    pub(super) fn is_certain(&self, left: f32, right: f32, y: f32) -> bool {
        self.strengths[self.span(left, right, y)].iter().any(|strength| *strength >= 2.5)
    }

    /// Carries gutters past the blots that interrupt them for a few rows.
    fn bridge(&mut self) {
        const ROWS: usize = 3;
        let (across, found) = (self.across, self.strengths.clone());
        let strongest = |at: usize, rows: std::ops::Range<usize>| {
            rows.map(|row| found[at + row * across]).fold(0.0, f32::max)
        };
        for at in 0..found.len().saturating_sub(2 * ROWS * across) {
            let least = strongest(at, 0..ROWS).min(strongest(at, ROWS + 1..2 * ROWS + 1));
            let own = &mut self.strengths[at + ROWS * across];
            *own = own.max(least);
        }
    }

    fn column(&self, x: f32) -> usize {
        ((x * FINENESS as f32 / self.body) as usize).min(self.across - 1)
    }

    fn span(&self, left: f32, right: f32, y: f32) -> std::ops::Range<usize> {
        let row = ((y / self.body) as usize).min(self.cells.len() / self.across - 1) * self.across;
        if left <= right { row + self.column(left)..row + self.column(right) + 1 } else { 0..0 }
    }

    fn paint(&mut self, area: &Area, cell: Cell) {
        // Only cells that are at least half covered, or narrow gutters would close.
        let inset = (self.body / (2 * FINENESS) as f32).min(area.width() / 2.0);
        for row in (area.top / self.body) as usize..=(area.bottom / self.body) as usize {
            let span =
                self.span(area.left + inset, area.right - inset, (row as f32 + 0.5) * self.body);
            self.cells[span].fill(cell);
        }
    }

    /// For each cell, what its row adds to the evidence for a channel there.
    fn survey(&self, channel: &Channel) -> Vec<f32> {
        const UNLINED: f32 = -0.4;
        let mut evidence = vec![f32::MIN; self.cells.len()];
        for (row, evidence) in self.cells.chunks(self.across).zip(evidence.chunks_mut(self.across))
        {
            let mut end = 0;
            for gap in row.chunk_by(|a, b| (*a == Cell::Ink) == (*b == Cell::Ink)) {
                let (start, length) = (end, gap.len());
                end += length;
                if gap[0] == Cell::Ink || length < channel.narrowest {
                    continue;
                }
                let (near, inset) = (channel.near.min(length), channel.narrowest / 3);
                let evidence = &mut evidence[start..end];
                evidence.fill(UNLINED);
                evidence[..if start > 0 { near } else { 0 }].fill(1.0);
                evidence[length - if end < self.across { near } else { 0 }..].fill(1.0);
                for at in (0..length).filter(|at| gap[*at] == Cell::Rule) {
                    evidence[at.saturating_sub(1)..length.min(at + 2)].fill(2.0);
                }
                evidence[..inset].fill(f32::MIN);
                evidence[length - inset..].fill(f32::MIN);
            }
        }
        evidence
    }

    /// Adds up the evidence along each channel, down the page and up it.
    fn trace(&mut self, evidence: &[f32], needed: f32) {
        let (across, rows) = (self.across, self.cells.len() / self.across);
        let mut totals = vec![0.0; self.cells.len()];
        for downward in [true, false] {
            let mut passed = vec![0.0_f32; across];
            for count in 0..rows {
                if count % DRIFT_ROWS == 0 {
                    let before = passed.clone();
                    for (own, three) in passed[1..].iter_mut().zip(before.windows(3)) {
                        *own = three[0].max(three[1]).max(three[2]);
                    }
                }
                let start = across * if downward { count } else { rows - 1 - count };
                let cells = evidence[start..].iter().zip(&mut totals[start..]);
                for (passed, (evidence, total)) in passed.iter_mut().zip(cells) {
                    *passed = (*passed + evidence).clamp(0.0, 3.0 * needed);
                    *total += *passed;
                }
            }
        }
        for (strength, total) in self.strengths.iter_mut().zip(totals) {
            *strength = strength.max(total / needed);
        }
    }
}
