//! Puts blocks in reading order, after Breuel's "High performance document layout analysis" (2003).

use super::level::Area;

/// Blocks share a column if they overlap by this share of the narrower one.
const OVERLAP: f32 = 0.2;

/// The indices of `blocks`: down each column, and columns from left to right, but never past a
/// headline or one of the `rules` that spans them.
pub(crate) fn reading_order(blocks: &[Area], rules: &[Area]) -> Vec<usize> {
    let mut items: Vec<(Area, Option<usize>)> =
        blocks.iter().copied().zip((0..).map(Some)).collect();
    // What runs through the middle of two blocks is a scratch or a fold.
    let is_printed = |rule: &&Area| {
        let crossed = |block: &&Area| {
            overlap(block, rule) && block.top < rule.top && rule.bottom < block.bottom
        };
        blocks.iter().filter(crossed).count() < 2
    };
    items.extend(rules.iter().filter(is_printed).map(|rule| (*rule, None)));
    items.sort_by(|a, b| a.0.middle().total_cmp(&b.0.middle()));

    let mut later: Vec<Vec<u32>> = vec![Vec::new(); blocks.len()];
    let mut waiting = vec![0_usize; blocks.len()];
    for (place, (upper, index)) in items.iter().enumerate() {
        let Some(index) = *index else { continue };
        // The widest stretch covered by what lies under `upper`, so far.
        let mut span = Area::NONE;
        for (lower, other) in &items[place + 1..] {
            let stacked = overlap(upper, lower);
            if let Some(other) = *other {
                let cut_off =
                    span != Area::NONE && overlap(&span, lower) && upper.shared_height(lower) < 0.0;
                let (first, second) = match stacked || cut_off || upper.centre() < lower.centre() {
                    true => (index, other),
                    false => (other, index),
                };
                later[first].push(second as u32);
                waiting[second] += 1;
            }
            if stacked {
                span = span.union(*lower);
            }
        }
    }
    // Odd layouts give circular demands, so the block with the fewest unmet goes next.
    let mut left: Vec<usize> = items.iter().filter_map(|item| item.1).collect();
    let mut order = Vec::new();
    while let Some(place) = (0..left.len()).min_by_key(|place| waiting[left[*place]]) {
        let next = left.remove(place);
        later[next].iter().for_each(|other| waiting[*other as usize] -= 1);
        order.push(next);
    }
    order
}

fn overlap(a: &Area, b: &Area) -> bool {
    a.shared_width(b) > OVERLAP * a.width().min(b.width())
}
