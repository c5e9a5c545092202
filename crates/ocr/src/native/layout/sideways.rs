//! Finds lines that run up or down the page, among the marks that no upright line accounts for.

use super::gutters::Gutters;
use super::level::{Area, Level};
use super::line::{Line, quantile};
use super::marks::Mark;
use super::rules::PageInk;
use super::{blocks, lines};

/// Pictures are full of short chance rows, so a block needs a line of this many letters.
const FEWEST_LETTERS: usize = 6;

/// The marks whose centres lie in none of the `areas`.
pub(super) fn outside(marks: &[Mark], areas: &[Area], body: f32) -> Vec<Mark> {
    let cell = |at: f32| (at / body) as usize;
    let all = areas.iter().copied().fold(Area::NONE, Area::union);
    let across = cell(all.right) + 1;
    let mut covered = vec![false; across * (cell(all.bottom) + 1)];
    for area in areas {
        for row in covered.chunks_mut(across).take(cell(area.bottom) + 1).skip(cell(area.top)) {
            row[cell(area.left)..=cell(area.right)].fill(true);
        }
    }
    let is_free = |mark: &&Mark| {
        let (x, y) = (cell(mark.area.centre()), cell(mark.area.middle()));
        x >= across || covered.get(y * across + x) != Some(&true)
    };
    marks.iter().filter(is_free).copied().collect()
}

/// Blocks in the coordinates of `turned`.
pub(super) fn find(marks: &[Mark], turned: Level, body: f32) -> Vec<Vec<Line>> {
    let turn = |mark: &Mark| Mark { area: turned.turn(mark.area), ..*mark };
    let marks: Vec<Mark> = marks.iter().map(turn).collect();
    let mut lines = lines::find(&marks, &Gutters::find(&PageInk::default(), body), body);
    lines.retain(|line| line.letters.len() >= 2 && line.standing * 2 >= line.letters.len());
    let mut blocks = blocks::stack(lines, &[]);
    blocks.retain(|block| block.iter().any(looks_like_type));
    blocks
}

fn looks_like_type(line: &Line) -> bool {
    let widths = line.letters.iter().map(Area::width);
    line.standing >= FEWEST_LETTERS
        && widths.clone().sum::<f32>() >= 0.5 * line.area.width()
        && quantile(widths, 0.5) >= 0.25 * line.ascent
}
