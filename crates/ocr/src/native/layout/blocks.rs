//! Stacks lines into blocks.

use super::level::Area;
use super::line::{Line, quantile};

/// The most from one baseline to the next in a block, in ascents.
const WIDEST_LEADING: f32 = 2.7;
/// What lies between lines closer than this is a scratch or an underline, and parts nothing.
const CLOSE_LEADING: f32 = 2.0;
/// Lines of one block differ in size by less than this factor.
const LIKE_SIZE: f32 = 1.55;

/// A line that ends this many ascents short of its column's edge may have lost a faint mark.
const LOST_MARK: f32 = 0.9;

/// Each block's lines, from the top down.
pub(super) fn stack(mut lines: Vec<Line>, rules: &[Area]) -> Vec<Vec<Line>> {
    lines.sort_by(|a, b| a.area.top.total_cmp(&b.area.top));
    let (mut below, mut above) = (vec![Vec::new(); lines.len()], vec![Vec::new(); lines.len()]);
    for (upper, line) in lines.iter().enumerate() {
        let reach = line.area.bottom + WIDEST_LEADING * line.ascent;
        let near = (upper + 1..lines.len()).take_while(|lower| lines[*lower].area.top < reach);
        let under: Vec<_> =
            near.filter_map(|at| Some((at, leading(line, &lines[at], rules)?))).collect();
        let nearest = under.iter().map(|(_, leading)| *leading).fold(f32::MAX, f32::min);
        for (lower, leading) in
            under.into_iter().filter(|(_, leading)| *leading < nearest + 0.6 * line.ascent)
        {
            below[upper].push(lower);
            above[lower].push((upper, leading));
        }
    }
    for uppers in &mut above {
        // A short last line lets the one before it see the next paragraph too.
        let nearest = uppers.iter().map(|(_, leading)| *leading).fold(f32::MAX, f32::min);
        uppers.retain(|(_, leading)| *leading < 1.4 * nearest);
    }
    let mut blocks: Vec<Vec<Line>> = Vec::new();
    let mut homes: Vec<usize> = Vec::new();
    for (line, uppers) in lines.into_iter().zip(above) {
        let home = match uppers[..] {
            [(upper, _)] if below[upper].len() == 1 => homes[upper],
            _ => blocks.len(),
        };
        blocks.resize_with(blocks.len().max(home + 1), Vec::new);
        blocks[home].push(line);
        homes.push(home);
    }
    for block in &mut blocks {
        even_out(block);
        square_up(block);
    }
    blocks
}

/// From one baseline to the other, if `lower` could be the next line of `upper`'s block.
fn leading(upper: &Line, lower: &Line, rules: &[Area]) -> Option<f32> {
    let shared = upper.area.shared_width(&lower.area);
    let x = upper.area.left.max(lower.area.left) + shared / 2.0;
    let (small, large) = (upper.ascent.min(lower.ascent), upper.ascent.max(lower.ascent));
    let stacked = shared >= 0.3 * upper.area.width().min(lower.area.width());
    if !stacked || large > LIKE_SIZE * small || upper.inverted != lower.inverted {
        return None;
    }
    let leading = lower.baseline(x) - upper.baseline(x);
    let between = |rule: &Area| {
        (rule.left..rule.right).contains(&x)
            && (upper.baseline(x)..lower.baseline(x) - lower.ascent).contains(&rule.middle())
    };
    let near = (0.7 * small..WIDEST_LEADING * large).contains(&leading);
    (near && (leading < CLOSE_LEADING * large || !rules.iter().any(between))).then_some(leading)
}

/// A line with few ascenders, or with blots, takes its size from the lines around it.
fn even_out(block: &mut [Line]) {
    const AROUND: usize = 3;
    let ascents: Vec<f32> = block.iter().map(|line| line.ascent).collect();
    for (index, line) in block.iter_mut().enumerate().filter(|_| ascents.len() > 2) {
        let near = &ascents[index.saturating_sub(AROUND)..ascents.len().min(index + AROUND + 1)];
        let usual = quantile(near.iter().copied(), 0.5);
        if line.ascent < 1.15 * usual {
            line.ascent = usual;
        }
    }
}

/// Widens lines to the edges of a justified column, where the threshold may have missed something.
fn square_up(block: &mut [Line]) {
    const AROUND: usize = 4;
    let ends: Vec<_> = block.iter().map(|line| (line.area.left, line.area.right)).collect();
    for (index, line) in block.iter_mut().enumerate().filter(|_| ends.len() > AROUND) {
        let near = &ends[index.saturating_sub(AROUND)..ends.len().min(index + AROUND + 1)];
        let left = quantile(near.iter().map(|end| end.0), 0.4);
        let right = quantile(near.iter().map(|end| end.1), 0.6);
        let reach = 0.0..LOST_MARK * line.ascent;
        if reach.contains(&(line.area.left - left)) {
            line.area.left = left;
        }
        if reach.contains(&(right - line.area.right)) {
            line.area.right = right;
        }
    }
}
