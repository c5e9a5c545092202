//! Finds drop capitals: single large letters with the first lines of a paragraph beside them.

use super::level::Area;
use super::line::Line;
use super::marks::Mark;

/// An initial is between these many body heights,
const HEIGHTS: std::ops::Range<f32> = 2.3..16.0;
/// and at least this many times as high as the capitals beside it.
const TIMES_A_CAPITAL: f32 = 1.9;

/// A mark that stands where a drop capital would. Only reading it can tell it from a picture,
/// or from letters of two lines that touch.
pub(crate) struct Initial {
    /// The mark, as a line of its own.
    pub(crate) line: Line,
    /// The block that it opens, and the line there.
    pub(crate) opens: (usize, usize),
}

pub(super) fn find(marks: &[Mark], blocks: &[Vec<Line>], body: f32) -> Vec<Initial> {
    let is_large = |area: &Area| {
        HEIGHTS.contains(&(area.height() / body)) && area.width() < 1.7 * area.height()
    };
    let lines = blocks.iter().enumerate().flat_map(|(block, lines)| {
        lines.iter().enumerate().map(move |(index, line)| ((block, index), line))
    });
    let mut lines: Vec<_> = lines.filter(|(_, line)| line.letters.len() >= 3).collect();
    lines.sort_by(|a, b| a.1.area.middle().total_cmp(&b.1.area.middle()));
    let initial = |mark: Area| {
        let before = |y: f32| lines.partition_point(|(_, line)| line.area.middle() < y);
        let rows = &lines[before(mark.top)..before(mark.bottom)];
        let mut beside = rows.iter().filter(|(_, line)| starts_beside(line, &mark));
        let (&(opens, first), _second) = (beside.next()?, beside.next()?);
        let top = first.baseline(mark.right) - first.ascent;
        let is_flush = (mark.top - top).abs() <= 0.7 * first.ascent;
        is_flush.then(|| Initial { line: Line::fit(vec![mark], vec![mark]), opens })
    };
    marks.iter().map(|mark| mark.area).filter(is_large).filter_map(initial).collect()
}

fn starts_beside(line: &Line, mark: &Area) -> bool {
    let gap = (line.letters[0].left - mark.right) / line.ascent;
    (-0.3..2.5).contains(&gap) && mark.height() >= TIMES_A_CAPITAL * line.ascent
}

/// Takes an initial out of the lines that ran into it. Returns whether `line` was nothing else.
pub(crate) fn detach(line: &mut Line, initial: &Initial) -> bool {
    let mark = initial.line.parts[0];
    if !line.parts.contains(&mark) {
        return false;
    }
    let rest = |areas: &[Area]| -> Vec<Area> {
        areas.iter().filter(|area| area.centre() > mark.right).copied().collect()
    };
    let letters = rest(&line.letters);
    if line.letters.contains(&mark) || letters.is_empty() {
        return true;
    }
    let ascent = line.ascent;
    *line = Line::fit(letters, rest(&line.parts));
    line.ascent = ascent;
    false
}
