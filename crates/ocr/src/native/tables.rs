//! Joins prices and other figures to the rows that they end, so that a table is read by rows.

use super::layout::{Area, Rules};
use super::placed::{PlacedBlock, PlacedLine};

/// Figures are at most this many line heights from their row, or from the last cell if a rule
/// stands between.
const FARTHEST: f32 = 30.0;
const FARTHEST_RULED: f32 = 3.0;
/// A cell has at most this many letters, as in "2 pair for 25c".
const MOST_LETTERS: usize = 10;

pub(super) fn join_rows(blocks: &mut [PlacedBlock], rules: &Rules) {
    let mut columns: Vec<usize> = (0..blocks.len()).filter(|at| is_figures(&blocks[*at])).collect();
    columns.sort_by(|a, b| blocks[*a].area().left.total_cmp(&blocks[*b].area().left));
    for column in columns {
        let cells = std::mem::take(&mut blocks[column].lines);
        let count = cells.len();
        for cell in cells {
            match row_of(blocks, &cell.area, rules, count) {
                Some((block, line)) => {
                    let row = &mut blocks[block].lines[line];
                    row.area = row.area.union(cell.area);
                    row.text.words.extend(cell.text.words);
                }
                None => blocks[column].lines.push(cell),
            }
        }
    }
}

fn is_figures(block: &PlacedBlock) -> bool {
    let characters = |line: &PlacedLine| -> Vec<char> {
        line.text.words.iter().flat_map(|word| word.text.chars()).collect()
    };
    let is_cell = |line: &&PlacedLine| {
        let all = characters(line);
        let letters = all.iter().filter(|one| one.is_alphabetic()).count();
        letters <= MOST_LETTERS && all.iter().rev().take(5).any(char::is_ascii_digit)
    };
    block.lines.iter().filter(is_cell).count() * 3 > block.lines.len() * 2
}

/// The nearest line to the left of a cell, which is one of `count` in its column.
fn row_of(
    blocks: &[PlacedBlock],
    cell: &Area,
    rules: &Rules,
    count: usize,
) -> Option<(usize, usize)> {
    let lines = blocks.iter().enumerate().flat_map(|(block, own)| {
        own.lines.iter().enumerate().map(move |(line, own)| ((block, line), own.area))
    });
    let before = lines.filter(|(_, area)| area.left < cell.left && area.shared_height(cell) > 0.0);
    let level = before.filter(|(_, area)| area.shared_height(cell) > 0.6 * cell.height());
    let (place, row) = level.max_by(|a, b| a.1.right.total_cmp(&b.1.right))?;
    let gap = (cell.left - row.right) / cell.height();
    let is_between = |x: f32| (row.right..cell.left).contains(&x);
    let farthest = match rules.upright_between(cell.top, cell.bottom).any(is_between) {
        true if count < 3 => return None,
        true => FARTHEST_RULED,
        false => FARTHEST,
    };
    ((-0.5..farthest).contains(&gap) && row.height() < 1.6 * cell.height()).then_some(place)
}
