//! Puts blocks in reading order: down each column, and columns from left to right, but never past
//! a headline or a rule that spans them.
//!
//! The page is cut along its gutters wherever it can be, and across only where it cannot. So a
//! column is finished before the next, and a box is kept together by its own top and bottom.

use super::level::Area;

/// Blocks share a column if they overlap by this share of the narrower one.
const OVERLAP: f32 = 0.2;
/// A block may overhang a cut by this share of its width, up to so many body heights.
const OVERHANG: f32 = 0.08;
const MOST_OVERHANG: f32 = 2.5;

/// A block and its index, or a rule.
type Item = (Area, Option<usize>);

/// What parts the blocks of a page.
#[derive(Default)]
pub(crate) struct Rules {
    /// Those that lie along the lines.
    pub(super) lying: Vec<Area>,
    /// Short lengths of the upright ones, from the top down.
    pub(super) upright: Vec<Area>,
}

impl Rules {
    pub(super) fn new(lying: Vec<Area>, mut upright: Vec<Area>) -> Self {
        upright.sort_by(|a, b| a.top.total_cmp(&b.top));
        Self { lying, upright }
    }

    /// Where upright rules pass between two heights.
    pub(crate) fn upright_between(&self, top: f32, bottom: f32) -> impl Iterator<Item = f32> {
        let begun = &self.upright[..self.upright.partition_point(|rule| rule.top <= bottom)];
        begun.iter().filter(move |rule| rule.bottom >= top).map(|rule| rule.left)
    }

    /// The lying rules that were printed. A scratch or a fold runs through blocks and column rules.
    fn printed(&self, blocks: &[Area], body: f32) -> Vec<Area> {
        let mut printed = Vec::new();
        for rule in &self.lying {
            let crossed = |block: &&Area| {
                overlap(block, rule) && block.top < rule.top && rule.bottom < block.bottom
            };
            if blocks.iter().filter(crossed).count() >= 2 {
                continue;
            }
            let inside = |x: &f32| (rule.left + body..rule.right - body).contains(x);
            let near = |y: f32| self.upright_between(y - body / 2.0, y + body / 2.0).filter(inside);
            let below: Vec<f32> = near(rule.bottom + 1.5 * body).collect();
            let goes_on = |x: &f32| below.iter().any(|other| (other - x).abs() < body / 2.0);
            let mut cuts: Vec<f32> = near(rule.top - 1.5 * body).filter(goes_on).collect();
            cuts.extend([rule.left, rule.right]);
            cuts.sort_by(f32::total_cmp);
            let pieces = cuts.array_windows().map(|&[left, right]| Area { left, right, ..*rule });
            printed.extend(pieces.filter(|piece| piece.width() > 2.0 * body));
        }
        printed
    }
}

/// The indices of `blocks`.
pub(crate) fn reading_order(blocks: &[Area], rules: &Rules, body: f32) -> Vec<usize> {
    let rules = rules.printed(blocks, body).into_iter().map(|rule| (rule, None));
    let items = blocks.iter().copied().zip((0..).map(Some)).chain(rules).map(|(area, index)| {
        let inset = (OVERHANG * area.width()).min(MOST_OVERHANG * body);
        let trim = (0.4 * body).min(area.height() / 2.0);
        let Area { left, top, right, bottom } = area;
        (
            Area {
                left: left + inset,
                top: top + trim,
                right: right - inset,
                bottom: bottom - trim,
            },
            index,
        )
    });
    let (mut order, mut waiting) = (Vec::new(), vec![items.collect::<Vec<Item>>()]);
    while let Some(items) = waiting.pop() {
        let mut parts = columns(items);
        if parts.len() == 1 {
            parts = bands(parts.remove(0));
        }
        match &parts[..] {
            [whole] => order.extend(interlocked(whole)),
            _ => waiting.extend(parts.into_iter().rev()),
        }
    }
    order
}

/// Parts `items` wherever none of them reaches from one part into the next.
fn part(mut items: Vec<Item>, ends: fn(&Area) -> (f32, f32)) -> Vec<Vec<Item>> {
    items.sort_by(|a, b| ends(&a.0).0.total_cmp(&ends(&b.0).0));
    let (mut parts, mut reach) = (Vec::<Vec<Item>>::new(), f32::MIN);
    for item in items {
        let (start, end) = ends(&item.0);
        match parts.last_mut() {
            Some(last) if start <= reach => last.push(item),
            _ => parts.push(vec![item]),
        }
        reach = reach.max(end);
    }
    parts
}

/// From left to right. A line on the right that is followed by one on the left is no column.
fn columns(items: Vec<Item>) -> Vec<Vec<Item>> {
    let extent = |items: &[Item]| items.iter().fold(Area::NONE, |all, item| all.union(item.0));
    let mut columns: Vec<Vec<Item>> = Vec::new();
    for next in part(items, |area| (area.left, area.right)) {
        match columns.last_mut() {
            Some(last) if extent(&next).bottom < extent(last).top => last.extend(next),
            _ => columns.push(next),
        }
    }
    columns
}

/// From the top down. Gaps that line up by chance across a gutter part nothing.
fn bands(items: Vec<Item>) -> Vec<Vec<Item>> {
    let mut bands: Vec<Vec<Item>> = Vec::new();
    for next in part(items, |area| (area.top, area.bottom)) {
        match bands.last_mut() {
            Some(last) if columns([&last[..], &next].concat()).len() > 1 => last.extend(next),
            _ => bands.push(next),
        }
    }
    bands
}

/// Orders what no straight cut parts, after Breuel's "High performance document layout analysis" (2003).
fn interlocked(items: &[Item]) -> Vec<usize> {
    let mut items = items.to_vec();
    items.sort_by(|a, b| a.0.middle().total_cmp(&b.0.middle()));
    let mut later: Vec<Vec<usize>> = vec![Vec::new(); items.len()];
    let mut waiting = vec![0_usize; items.len()];
    for (place, (upper, _)) in items.iter().enumerate().filter(|(_, item)| item.1.is_some()) {
        // The widest stretch covered by what lies under `upper`, so far.
        let mut span = Area::NONE;
        for (other, (lower, index)) in items.iter().enumerate().skip(place + 1) {
            let stacked = overlap(upper, lower);
            if index.is_some() {
                let cut_off =
                    span != Area::NONE && overlap(&span, lower) && upper.shared_height(lower) < 0.0;
                let (first, second) = match stacked || cut_off || upper.centre() < lower.centre() {
                    true => (place, other),
                    false => (other, place),
                };
                later[first].push(second);
                waiting[second] += 1;
            }
            if stacked {
                span = span.union(*lower);
            }
        }
    }
    // Odd layouts give circular demands, so the block with the fewest unmet goes next.
    let mut left: Vec<usize> = (0..items.len()).filter(|at| items[*at].1.is_some()).collect();
    let mut order = Vec::new();
    while let Some(place) = (0..left.len()).min_by_key(|place| waiting[left[*place]]) {
        let next = left.remove(place);
        later[next].iter().for_each(|other| waiting[*other] -= 1);
        order.extend(items[next].1);
    }
    order
}

fn overlap(a: &Area, b: &Area) -> bool {
    a.shared_width(b) > OVERLAP * a.width().min(b.width())
}
