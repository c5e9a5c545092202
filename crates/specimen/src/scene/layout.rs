//! Which leaves lie under the camera, and how much of them the frame takes in.

use super::leaf::{Leaf, Style};
use super::print::Print;
use super::random::Random;

/// Lengths are shares of a page's height.
pub(super) struct Layout<'a> {
    /// Each lies over those before it.
    pub leaves: Vec<Leaf<'a>>,
    /// Whether two leaves meet, or face each other across a gap, at an `x` of 0.
    pub parted: bool,
    pub bound: bool,
    /// The left, top, right and bottom of the frame's own pages.
    pub pages: [f32; 4],
    /// The same of the frame.
    pub frame: [f32; 4],
}

impl<'a> Layout<'a> {
    pub(super) fn new(random: &mut Random, prints: &'a [Print], paper: f32, ground: f32) -> Self {
        let kind = random.0.u32(..100);
        let style = style(random, paper, ground, kind < 62);
        let width = if random.chance(0.08) {
            random.between(0.45, 0.98)
        } else {
            random.between(0.56, 0.82)
        };
        let leaf = |random: &mut Random, size| Leaf::new(random, prints, style, size);
        let pair = |random: &mut Random, gap: f32| {
            let uneven = random.sometimes(0.4, -0.06, 0.06) + random.sometimes(0.08, -0.35, 0.35);
            Vec::from([-1.0, 1.0].map(|outward: f32| {
                let short = random.sometimes(0.3, 0.0, 0.025);
                let mut leaf = leaf(random, [width * (1.0 + outward * uneven), 1.0 - short]);
                leaf.origin = [outward * gap / 2.0, short * random.between(0.0, 1.0)];
                leaf.lean =
                    if gap > 0.0 { random.around(0.4 * gap).clamp(-0.025, 0.025) } else { 0.0 };
                leaf.outward = outward;
                leaf
            }))
        };
        let mut leaves = match kind {
            0..62 => pair(random, 0.0),
            62..70 => {
                let gap = random.scale(0.008, 0.12);
                pair(random, gap)
            }
            70..82 => vec![leaf(random, [width, 1.0])],
            82..87 => {
                let width = random.between(0.8, 1.1);
                vec![leaf(random, [width, 1.0])]
            }
            87..97 => {
                let width = random.between(1.1, 1.8);
                vec![leaf(random, [width, 1.0])]
            }
            _ => {
                let (gap, share) = (random.between(0.02, 0.08), random.between(0.4, 0.6));
                let (upper, mut lower) =
                    (leaf(random, [width, share - gap]), leaf(random, [width, 1.0 - share]));
                lower.origin = [random.around(0.02), share];
                vec![upper, lower]
            }
        };
        let facing = matches!(kind, 44..62 | 69).then(|| random.0.usize(..2));
        facing.into_iter().for_each(|side| leaves[side].own = false);
        let ends = leaves
            .iter()
            .filter(|leaf| leaf.own)
            .flat_map(|leaf| [leaf.origin[0], leaf.origin[0] + leaf.outward * leaf.size[0]]);
        let [left, right] =
            ends.fold([f32::MAX, f32::MIN], |[low, high], x| [low.min(x), high.max(x)]);
        let pages = [left, 0.0, right, 1.0];
        let mut borders = borders(random);
        if random.chance(0.12) {
            // A long frame.
            [0, 2].into_iter().for_each(|side| borders[side] = random.between(0.05, 0.35));
        }
        if borders[0] > 0.02 && random.chance(0.7) {
            borders[0] += leaves[0].beyond();
            borders[2] += leaves[leaves.len() - 1].beyond();
        }
        if let Some(side) = facing {
            borders[2 * side] = if random.chance(0.25) {
                random.around(0.015)
            } else {
                width * random.scale(0.02, 0.3)
            };
        } else if kind < 44 && random.chance(0.04) {
            borders[2 * random.0.usize(..2)] = -width * random.between(0.1, 0.4);
        }
        let mut frame = [left - borders[0], -borders[1], right + borders[2], 1.0 + borders[3]];
        for side in 0..4 {
            if facing.is_none() && borders[side] > 0.015 && random.chance([0.1, 0.04][side % 2]) {
                let (axis, shown) = (side % 2, random.between(0.01, 0.14));
                let mut next = leaf(random, [width, 1.0]);
                (next.own, next.style.bound, next.style.cover[1]) = (false, false, 0.0);
                next.origin = [left.max(-width), random.around(0.02)];
                next.origin[axis] = frame[side] - if side < 2 { next.size[axis] } else { 0.0 };
                frame[side] += if side < 2 { -shown } else { shown };
                leaves.insert(0, next);
            }
        }
        Self { leaves, parted: kind < 70, bound: style.bound, pages, frame }
    }
}

fn style(random: &mut Random, paper: f32, ground: f32, bound: bool) -> Style {
    let newspaper = random.chance(0.5);
    let usual = if newspaper { random.between(0.008, 0.04) } else { random.between(0.03, 0.14) };
    let mut margins = [(); 4].map(|()| usual * random.scale(0.6, 1.5));
    if bound && random.chance(0.25) {
        margins[0] = random.between(-0.004, 0.015);
    }
    if random.chance(0.06) {
        // Trimmed into the print.
        margins[random.0.usize(1..4)] = -0.02;
    }
    let deep = random.chance(0.35);
    let depth = if deep { random.between(0.4, 0.95) } else { random.scale(0.03, 0.5) };
    // Paper on ground of its own gray is seen by the shadow of its edge.
    let alike = (ground / paper - 1.0).abs() < 0.25;
    let dips = [(); 2].map(|()| if bound { random.sometimes(0.5, -0.01, 0.035) } else { 0.0 });
    Style {
        paper,
        margins,
        ink: if random.chance(0.3) { random.between(0.2, 0.7) } else { random.between(0.7, 1.15) },
        bound,
        shadow: [depth, random.scale(0.003, 0.07)],
        cover: [
            paper * random.scale(0.06, 0.9),
            if bound { random.sometimes(0.45, 0.006, 0.05) } else { 0.0 },
        ],
        edge: if alike { random.between(0.15, 0.7) } else { random.sometimes(0.5, 0.0, 0.6) },
        dips,
    }
}

/// What shows beyond the paper on the left, top, right and bottom. Below 0, paper is cut off.
fn borders(random: &mut Random) -> [f32; 4] {
    let usual = random.0.u32(..10);
    [(); 4].map(|()| match if random.chance(0.15) { random.0.u32(..10) } else { usual } {
        0..2 => -random.scale(0.002, 0.06),
        2..5 => random.between(-0.012, 0.035),
        5..9 => random.between(0.02, 0.17),
        _ => random.between(0.05, 0.4),
    })
}
