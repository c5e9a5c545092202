//! Parts the lines that a stain or a scratch has carried over a gutter into the next column.

use super::level::Area;
use super::line::Line;
use super::mend::{COLUMN, alike, around, next_in_row};

/// The rows within this many ascents tell where the columns are.
const REACH: f32 = 12.0;
const WIDEST_GUTTER: f32 = 4.0;

pub(super) fn part_columns(mut lines: Vec<Line>) -> Vec<Line> {
    lines.sort_by(|a, b| a.area.middle().total_cmp(&b.area.middle()));
    let gaps: Vec<Option<Area>> = (0..lines.len()).map(|at| gap_after(&lines, at)).collect();
    let cuts: Vec<Vec<f32>> = lines.iter().map(|line| cuts(line, &lines, &gaps)).collect();
    let mut parted = Vec::new();
    for (mut line, cuts) in lines.into_iter().zip(cuts) {
        for x in cuts {
            if let Some([left, right]) = line.split(x) {
                parted.push(left);
                line = right;
            }
        }
        parted.push(line);
    }
    parted
}

/// The gap between a full line and the full line beside it.
fn gap_after(lines: &[Line], index: usize) -> Option<Area> {
    let is_full = |line: &&Line| line.area.width() >= COLUMN * line.ascent;
    let left = Some(&lines[index]).filter(is_full)?;
    let right = Some(&lines[next_in_row(lines, index, 1.0)?]).filter(is_full)?;
    let gap = Area { left: left.area.right, right: right.area.left, ..left.area };
    (0.0..WIDEST_GUTTER * left.ascent).contains(&gap.width()).then_some(gap)
}

/// Where the rows around `line` have a gutter, from left to right.
fn cuts(line: &Line, lines: &[Line], gaps: &[Option<Area>]) -> Vec<f32> {
    let (y, ascent) = (line.area.middle(), line.ascent);
    let near = around(lines, y, REACH * ascent).filter(|at| alike(line, &lines[*at]));
    let crosses =
        |line: &Line, x: f32| (line.area.left + ascent..line.area.right - ascent).contains(&x);
    let gaps: Vec<Area> =
        near.clone().filter_map(|at| gaps[at]).filter(|gap| crosses(line, gap.centre())).collect();
    let is_gutter = |x: &f32| {
        let open = gaps.iter().filter(|gap| (gap.left..=gap.right).contains(x));
        let (all, above) = (open.clone().count(), open.filter(|gap| gap.middle() < y).count());
        let closed = near.clone().filter(|at| crosses(&lines[*at], *x)).count();
        // A heading may span two columns, so rows on one side count only if the line has the gap too.
        let room = Area { left: x - 0.3 * ascent, right: x + 0.3 * ascent, ..line.area };
        let is_bare = || line.letters.iter().all(|letter| letter.shared_width(&room) < 0.0);
        all >= closed + 2 && ((1..all).contains(&above) || closed == 1 && is_bare())
    };
    let mut cuts: Vec<f32> = gaps.iter().map(Area::centre).filter(is_gutter).collect();
    cuts.sort_by(f32::total_cmp);
    cuts.chunk_by(|a, b| b - a < WIDEST_GUTTER * ascent).map(|same| same[same.len() / 2]).collect()
}
