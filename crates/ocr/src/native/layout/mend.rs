//! Joins the pieces of lines that a blot, a fold, a table or a chance river of spaces has parted.

use super::gutters::Gutters;
use super::level::Area;
use super::line::Line;

/// Whole lines are looked for this many ascents above and below a break.
const REACH: f32 = 20.0;
/// Type this many ascents wide is a column of its own, if a long gutter runs beside it.
pub(super) const COLUMN: f32 = 9.0;

pub(super) fn join_pieces(mut lines: Vec<Line>, gutters: &Gutters) -> Vec<Line> {
    // Each round can make whole the lines that vouch for a break in the next.
    for _ in 0..2 {
        lines.sort_by(|a, b| a.area.middle().total_cmp(&b.area.middle()));
        let mut homes: Vec<usize> = (0..lines.len()).collect();
        let mut order = homes.clone();
        order.sort_by(|a, b| lines[*a].area.left.total_cmp(&lines[*b].area.left));
        for left in order {
            let right = next_in_row(&lines, left, 0.45);
            if let Some(right) =
                right.filter(|at| is_break(&lines, &lines[left], &lines[*at], gutters))
            {
                homes[right] = homes[left];
            }
        }
        let mut groups: Vec<Vec<Line>> = vec![Vec::new(); lines.len()];
        lines.into_iter().zip(homes).for_each(|(line, home)| groups[home].push(line));
        lines = groups.into_iter().filter_map(|group| group.into_iter().reduce(join)).collect();
    }
    lines
}

fn join(a: Line, b: Line) -> Line {
    Line::fit([a.letters, b.letters].concat(), [a.parts, b.parts].concat())
}

/// The indices of the lines whose middles lie within `reach` of `y`.
pub(super) fn around(lines: &[Line], y: f32, reach: f32) -> std::ops::Range<usize> {
    let before = |y: f32| lines.partition_point(|line| line.area.middle() < y);
    before(y - reach)..before(y + reach)
}

pub(super) fn alike(a: &Line, b: &Line) -> bool {
    a.ascent.max(b.ascent) <= 1.7 * a.ascent.min(b.ascent)
}

/// The nearest line to the right, if its baseline is within `slack` ascents.
pub(super) fn next_in_row(lines: &[Line], index: usize, slack: f32) -> Option<usize> {
    let own = &lines[index];
    let step = |other: &Line| {
        let x = other.area.left;
        (other.baseline(x) - own.baseline(x)).abs() / own.ascent.max(other.ascent)
    };
    let beyond = |at: &usize| lines[*at].area.left > own.area.left && step(&lines[*at]) <= slack;
    let near = around(lines, own.area.middle(), own.area.height() + own.ascent).filter(beyond);
    let nearest = near.min_by(|a, b| lines[*a].area.left.total_cmp(&lines[*b].area.left))?;
    alike(own, &lines[nearest]).then_some(nearest)
}

fn is_break(lines: &[Line], left: &Line, right: &Line, gutters: &Gutters) -> bool {
    let ascent = left.ascent.max(right.ascent);
    let (start, end) = (left.area.right, right.area.left);
    let y = left.baseline(start) - ascent / 2.0;
    if end - start < 0.25 * ascent {
        return !gutters.is_ruled(start, end, y);
    }
    // Far apart, a mark or two may as well be the corner of a border.
    let [fewer, more] = [usize::min, usize::max].map(|pick| pick(left.standing, right.standing));
    if end - start > 2.5 * ascent && (fewer < 2 || more < 4) {
        return false;
    }
    let both = left.area.union(right.area);
    let narrower = left.area.width().min(right.area.width());
    if gutters.is_certain(start, end, y)
        && (narrower >= COLUMN * ascent || gutters.is_ruled(start, end, y))
    {
        return false;
    }
    let spans = |other: &&Line| {
        let Area { left: from, right: to, .. } = other.area;
        alike(other, left) && from <= both.left + 1.5 * ascent && to >= both.right - 1.5 * ascent
    };
    let whole = lines[around(lines, y, REACH * ascent)].iter().filter(spans);
    let offsets = whole.map(|other| (other.baseline(start) - left.baseline(start)) / ascent);
    let offsets: Vec<f32> = offsets.collect();
    let within = |range: std::ops::Range<f32>| offsets.iter().any(|offset| range.contains(offset));
    let enclosed = within(-REACH..-0.7) && within(0.7..REACH);
    let adjoining = within(-2.5..-0.7) || within(0.7..2.5);
    enclosed || adjoining && !gutters.divide(start, end, y, 0.75 * ascent)
}
