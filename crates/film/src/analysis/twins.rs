//! Pages that were filmed twice.
//!
//! Next week's page may share most of its area with this week's, so being much alike is not
//! enough: a twin matches in every printed block.

use std::ops::Range;

use rayon::prelude::*;

use super::likeness::{COLUMNS, Likeness, ROWS, blur};

/// A retake mostly follows at once, so this many earlier pages are always compared.
const RECENT: usize = 6;
/// Within this many pages it is in the same or the next frame, where next week's page is not.
const AT_ONCE: usize = 2;
/// Of all earlier pages, this many are compared whose signatures are nearest.
const NEAREST: usize = 4;
/// How far two crops of one page may differ, in cells across and down.
const SHIFT: [isize; 2] = [2, 6];
/// How many rows a block may lie from there, as when a part of one page is off its frame.
const DRIFT: isize = 3;
/// The size of a block, in cells.
const BLOCK: [usize; 2] = [8, 14];
const BLOCKS: usize = COLUMNS.div_ceil(BLOCK[0]) * ROWS.div_ceil(BLOCK[1]);
/// The correlation from which a block is the same print.
const SAME: f32 = 0.7;
/// The mean square of the cells of a block that has print.
const PRINTED: f32 = 0.25;

/// The pairs of pages that are one page, as (earlier, later), by the later one. Pages are in film
/// order. A third exposure is paired with the first.
pub fn find_twins(pages: &[&Likeness]) -> Vec<(usize, usize)> {
    let signatures: Vec<Option<CoarseSignature>> =
        pages.par_iter().map(|page| CoarseSignature::of(page)).collect();
    let twin = |later: usize| {
        let (signature, cells) = (signatures[later].as_ref()?, pages[later].cells()?);
        let is_twin = |earlier: &usize| {
            pages[*earlier]
                .cells()
                .is_some_and(|other| is_same_page(&cells, &other, later - earlier <= AT_ONCE))
        };
        Some((candidates(signature, &signatures[..later]).into_iter().find(is_twin)?, later))
    };
    (0..pages.len()).into_par_iter().filter_map(twin).collect()
}

/// Where a page is busier than just below, in so few bits that all pairs can be compared.
struct CoarseSignature([u64; 4]);

impl CoarseSignature {
    fn of(page: &Likeness) -> Option<Self> {
        let smooth = blur(&page.cells()?, COLUMNS, [1.5, 1.5]);
        let mut words = [0; 4];
        for bit in 0..256 {
            let (x, y) = (2 + bit % 8 * 5, 9 + bit / 8 * 3);
            words[bit / 64] |= u64::from(smooth[y * COLUMNS + x] > 0.0) << (bit % 64);
        }
        Some(Self(words))
    }

    fn distance(&self, other: &Self) -> u32 {
        self.0.iter().zip(other.0).map(|(a, b)| (a ^ b).count_ones()).sum()
    }
}

/// In film order.
fn candidates(signature: &CoarseSignature, earlier: &[Option<CoarseSignature>]) -> Vec<usize> {
    let recent = earlier.len().saturating_sub(RECENT);
    let mut nearest = [(u32::MAX, 0); NEAREST];
    for (page, other) in earlier[..recent].iter().enumerate() {
        let distance = other.as_ref().map_or(u32::MAX, |other| signature.distance(other));
        if distance < nearest[NEAREST - 1].0 {
            nearest[NEAREST - 1] = (distance, page);
            nearest.sort_unstable();
        }
    }
    let found = nearest.into_iter().filter(|it| it.0 < u32::MAX).map(|it| it.1);
    let mut pages: Vec<usize> = found.chain(recent..earlier.len()).collect();
    pages.sort_unstable();
    pages
}

fn is_same_page(one: &[f32], other: &[f32], at_once: bool) -> bool {
    /// Fewer printed blocks than this cannot tell one page from another.
    const LEAST_BLOCKS: usize = 6;
    let middle = [8..COLUMNS - 8, ROWS * 3 / 8..ROWS * 5 / 8];
    let shifts = (-SHIFT[0]..=SHIFT[0]).flat_map(|x| (-SHIFT[1]..=SHIFT[1]).map(move |y| [x, y]));
    let scored = shifts.map(|shift| (shift, correlation(one, other, &middle, shift)));
    let Some((shift, score)) = scored.max_by(|a, b| a.1.total_cmp(&b.1)) else { return false };
    if score < 0.5 {
        return false;
    }
    // A crease or a splice may spoil a block, and a frame is often taken again for a hand on it.
    let blocks_per_fault = if at_once { 8 } else { 30 };
    let (mut printed, mut differing) = (0, 0);
    for top in (0..ROWS).step_by(BLOCK[1]) {
        for left in (0..COLUMNS).step_by(BLOCK[0]) {
            let block = [(0, left, COLUMNS), (1, top, ROWS)].map(|(axis, start, all)| {
                // Cells that the shift takes off the other page are left out.
                let [low, high] =
                    [-shift[axis], shift[axis]].map(|n| (n + [2, DRIFT + 1][axis]).max(0) as usize);
                start.max(low)..(start + BLOCK[axis]).min(all - high)
            });
            if let Some(is_same) = match_block(one, other, &block, shift) {
                printed += 1;
                differing += usize::from(!is_same);
            }
            if differing * blocks_per_fault > BLOCKS {
                return false;
            }
        }
    }
    printed >= LEAST_BLOCKS && differing * blocks_per_fault <= printed
}

/// Whether the other page has the same print close to `shift`; none if neither block has print.
fn match_block(
    one: &[f32],
    other: &[f32],
    [columns, rows]: &[Range<usize>; 2],
    shift: [isize; 2],
) -> Option<bool> {
    // The other is moved in half cells, each the mean of the four cells around it.
    let sums = |[x, y]: [isize; 2]| {
        let steps = [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[right, down]| {
            (shift[1] + ((y + down) >> 1)) * COLUMNS as isize + shift[0] + ((x + right) >> 1)
        });
        let mut sums = [0.0f32; 3];
        for start in rows.clone().map(|row| row * COLUMNS + columns.start) {
            let own = &one[start..][..columns.len()];
            let [a, b, c, d] =
                steps.map(|step| &other[start.wrapping_add_signed(step)..][..own.len()]);
            for (at, own) in own.iter().enumerate() {
                let moved = (a[at] + b[at] + c[at] + d[at]) / 4.0;
                sums = [sums[0] + own * moved, sums[1] + own * own, sums[2] + moved * moved];
            }
        }
        sums
    };
    let unmoved @ [_, own, others] = sums([0, 0]);
    if own.max(others) <= PRINTED * (columns.len() * rows.len()) as f32 {
        return None;
    }
    let is_same = |sums| coefficient(sums) >= SAME;
    let nearby = (-2..=2).flat_map(|x| (-2 * DRIFT..=2 * DRIFT).map(move |y| [x, y]));
    Some(is_same(unmoved) || nearby.map(sums).any(is_same))
}

fn correlation(
    one: &[f32],
    other: &[f32],
    [columns, rows]: &[Range<usize>; 2],
    [x, y]: [isize; 2],
) -> f32 {
    let mut sums = [[0.0f32; 8]; 3];
    for row in rows.clone() {
        let start = row * COLUMNS + columns.start;
        let moved = start.wrapping_add_signed(y * COLUMNS as isize + x);
        let (one, other) = (&one[start..][..columns.len()], &other[moved..][..columns.len()]);
        for (a, b) in one.chunks_exact(8).zip(other.chunks_exact(8)) {
            for lane in 0..8 {
                sums[0][lane] += a[lane] * b[lane];
                sums[1][lane] += a[lane] * a[lane];
                sums[2][lane] += b[lane] * b[lane];
            }
        }
    }
    coefficient(sums.map(|lanes| lanes.iter().sum()))
}

/// The correlation, from the sums of two blocks' products and of each one's squares.
fn coefficient([both, one, other]: [f32; 3]) -> f32 {
    both / (one * other + 1e-3).sqrt()
}
