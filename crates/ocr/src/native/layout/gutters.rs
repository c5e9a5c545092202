//! Finds what parts one column from the next: rules, and white channels with type along them.

use super::level::Area;
use super::rules::Print;

/// Cells to a body height, across. Down, a cell is one body height.
const FINENESS: usize = 4;
/// A channel's least width in cells, and the rows of type that it must then pass. Gaps between
/// words line up by chance for a few lines, but wide ones seldom do.
const CHANNELS: [(usize, f32); 3] = [(2, 18.0), (6, 9.0), (12, 5.0)];
/// A channel may move aside by a cell in this many rows, as the paper bends.
const DRIFT_ROWS: usize = 5;
/// Type within this many cells lines a channel.
const NEAR: usize = 10;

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
    pub(super) fn find(print: &Print, body: f32) -> Self {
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
        let (room, lining) = gutters.survey();
        for (width, rows) in CHANNELS {
            gutters.trace(&room, &lining, width, rows);
        }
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
            || right - left >= narrowest && strengths.iter().any(|strength| *strength >= weakest)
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

    /// For each cell, the width of the gap that it lies in, and how well its row lines a channel.
    fn survey(&self) -> (Vec<u8>, Vec<f32>) {
        let (mut room, mut lining) = (Vec::new(), Vec::new());
        for row in self.cells.chunks(self.across) {
            for stretch in row.chunk_by(|a, b| (*a == Cell::Ink) == (*b == Cell::Ink)) {
                let (start, length) = (room.len() % self.across, stretch.len());
                for at in 0..length {
                    let left = start > 0 && at < NEAR;
                    let right = start + length < self.across && length - at <= NEAR;
                    let ruled =
                        stretch[at.saturating_sub(1)..length.min(at + 2)].contains(&Cell::Rule);
                    // Twice the distance to the nearer side, so that a channel keeps to the middle.
                    let width = length.min(2 * at.min(length - 1 - at) + 4).min(255) as u8;
                    room.push(if stretch[0] == Cell::Ink { 0 } else { width });
                    let sides = f32::from(u8::from(left) + u8::from(right));
                    lining.push(if ruled {
                        2.0
                    } else if sides > 0.0 {
                        0.3 + 0.35 * sides
                    } else {
                        -0.3
                    });
                }
            }
        }
        (room, lining)
    }

    /// Follows channels of at least `width` cells down the page and up it.
    fn trace(&mut self, room: &[u8], lining: &[f32], width: usize, needed: f32) {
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
                let cells = room[start..].iter().zip(&lining[start..]).zip(&mut totals[start..]);
                for (passed, ((&room, lining), total)) in passed.iter_mut().zip(cells) {
                    let open = usize::from(room) >= width;
                    *passed = if open { (*passed + lining).clamp(0.0, 3.0 * needed) } else { 0.0 };
                    *total += *passed;
                }
            }
        }
        for (strength, total) in self.strengths.iter_mut().zip(totals) {
            *strength = strength.max(total / needed);
        }
    }
}
