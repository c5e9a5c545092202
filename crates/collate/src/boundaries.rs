//! Cuts a reel's pages into issues.
//!
//! Every way to cut is weighed by how each first page looks, by the page numbers, by how well the
//! dates within an issue agree, and by the issues' lengths. What a front page looks like and how long
//! an issue is are first assumed, and then learnt from the reel itself.

use std::ops::Range;

use crate::date_part::Part;
use crate::head::Head;

const MOST_PAGES: usize = 160;
const ROUNDS: usize = 3;
/// The assumptions weigh as much as this many pages or issues of the reel.
const ASSUMED: f64 = 5.0;
/// A single head with another date is more often misread or left standing than a new issue.
const DATE_WEIGHT: f64 = 0.6;
/// A page with no sign of being an inner one may be a front page whose head is torn off.
const LEAST_ODDS_UNMARKED: f64 = -4.5;
const DEPTHS: [f32; 4] = [0.045, 0.065, 0.09, 0.13];

/// For each sign, how often each of its outcomes is seen on front pages and on inner ones.
const SIGNS: [[&[f64]; 2]; 6] = [
    [&[0.25, 0.75], &[0.99, 0.01]],
    [&[0.25, 0.12, 0.63], &[0.84, 0.12, 0.04]],
    [&[0.96, 0.04], &[0.45, 0.55]],
    [&[0.97, 0.03], &[0.65, 0.35]],
    [&[0.15, 0.85], &[0.5, 0.5]],
    [&[0.04, 0.1, 0.24, 0.3, 0.32], &[0.4, 0.3, 0.15, 0.08, 0.07]],
];

/// The outcome of each of [`SIGNS`]; none for a page without words.
fn signs(head: &Head) -> Option<[usize; 6]> {
    let depth = head.depth?;
    Some([
        head.is_numbered().into(),
        if head.nameplate { 2 } else { head.banner.into() },
        head.running_title.into(),
        head.folio.is_some_and(|folio| folio > 1).into(),
        head.date.is_some().into(),
        DEPTHS.partition_point(|&limit| limit < depth),
    ])
}

pub(crate) struct Boundaries {
    pub(crate) issues: Vec<Range<usize>>,
    /// For each page, and for the reel's end, the chance that an issue starts there.
    pub(crate) chances: Vec<f64>,
    /// For each page, whether it looks like a front page by itself.
    pub(crate) fronts: Vec<bool>,
}

/// `hints` are further odds, for each page, that an issue starts there.
pub(crate) fn cut(heads: &[Head], hints: &[f64], usual_pages: Option<u32>) -> Boundaries {
    let inside: Vec<Vec<f64>> = (0..heads.len()).map(|start| coherence(&heads[start..])).collect();
    let mut cuts = Boundaries { issues: Vec::new(), chances: Vec::new(), fronts: Vec::new() };
    for _ in 0..ROUNDS {
        let (fronts, lengths) = (front_odds(heads, &cuts), length_odds(&cuts, usual_pages));
        let (issues, chances) = best_cuts(heads.len(), |issue| {
            fronts[issue.start]
                + hints[issue.start]
                + lengths[issue.len()]
                + inside[issue.start][issue.len() - 1]
        });
        cuts =
            Boundaries { issues, chances, fronts: fronts.iter().map(|&odds| odds > 0.0).collect() };
    }
    cuts
}

/// How well the first page, the first two, and so on, hang together.
fn coherence(heads: &[Head]) -> Vec<f64> {
    let (mut sums, mut bests, mut folios) = ([[0.0f32; 32]; 3], [0.0f32; 3], 0.0);
    let add = |(index, head): (usize, &Head)| {
        for (at, part) in [Part::Weekday, Part::Month, Part::Day].into_iter().enumerate() {
            for &(value, score) in head.date.iter().flat_map(|line| line.values(part)) {
                sums[at][value] += score;
                bests[at] = bests[at].max(sums[at][value]);
            }
        }
        if index > 0 && head.folio == Some(index as u32 + 1) {
            folios += 2.0;
        }
        folios + DATE_WEIGHT * f64::from(bests.iter().sum::<f32>())
    };
    heads.iter().take(MOST_PAGES).enumerate().map(add).collect()
}

fn front_odds(heads: &[Head], earlier: &Boundaries) -> Vec<f64> {
    let mut seen = SIGNS
        .map(|kinds| kinds.map(|shares| shares.iter().map(|it| it * ASSUMED).collect::<Vec<_>>()));
    for (head, &chance) in heads.iter().zip(&earlier.chances) {
        for ([front, inner], outcome) in seen.iter_mut().zip(signs(head).into_iter().flatten()) {
            front[outcome] += chance;
            inner[outcome] += 1.0 - chance;
        }
    }
    let odds = |head: &Head| {
        let Some(signs) = signs(head) else { return -2.0 };
        let share = |counts: &[f64], outcome: usize| counts[outcome] / counts.iter().sum::<f64>();
        let each = seen.iter().zip(signs).map(|([front, inner], outcome)| {
            // The signs are not independent, so none may settle the matter alone.
            (share(front, outcome) / share(inner, outcome)).ln().clamp(-4.0, 6.0)
        });
        let is_marked = head.running_title || head.folio.is_some();
        each.sum::<f64>().max(if is_marked { -10.0 } else { LEAST_ODDS_UNMARKED })
    };
    heads.iter().map(odds).collect()
}

/// By length. A sheet has two sides, so an odd length means a page lost or filmed twice.
fn length_odds(earlier: &Boundaries, usual: Option<u32>) -> Vec<f64> {
    let assumed = |length: usize| {
        let sheets = if length.is_multiple_of(4) {
            1.0
        } else if length.is_multiple_of(2) {
            0.5
        } else {
            0.1
        };
        sheets / (1.0 + (length as f64 / 10.0).powi(2))
    };
    let total: f64 = (1..=MOST_PAGES).map(assumed).sum();
    let mut counts: Vec<f64> = (0..=MOST_PAGES).map(|it| ASSUMED * assumed(it) / total).collect();
    if let Some(count) = usual.and_then(|usual| counts.get_mut(usual as usize)) {
        *count += ASSUMED;
    }
    // A length that was met only once may be this method's own mistake.
    for (length, count) in counts.iter_mut().enumerate() {
        let met = earlier.issues.iter().filter(|issue| issue.len() == length).count();
        *count += met.saturating_sub(1) as f64;
    }
    let total: f64 = counts[1..].iter().sum();
    counts.iter().map(|count| (count / total).ln()).collect()
}

fn add_odds(a: f64, b: f64) -> f64 {
    if a == f64::NEG_INFINITY { b } else { a.max(b) + (-(a - b).abs()).exp().ln_1p() }
}

/// The best issues, and the chance of a cut before each page over all ways to cut.
fn best_cuts(pages: usize, score: impl Fn(&Range<usize>) -> f64) -> (Vec<Range<usize>>, Vec<f64>) {
    let (mut before, mut after) = (vec![0.0; pages + 1], vec![0.0; pages + 1]);
    let mut best = vec![(0.0, 0); pages + 1];
    for end in 1..=pages {
        (before[end], best[end].0) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        for start in end.saturating_sub(MOST_PAGES)..end {
            let own = score(&(start..end));
            before[end] = add_odds(before[end], before[start] + own);
            if best[start].0 + own > best[end].0 {
                best[end] = (best[start].0 + own, start);
            }
        }
    }
    for start in (0..pages).rev() {
        let ends = start + 1..=pages.min(start + MOST_PAGES);
        after[start] =
            ends.map(|end| score(&(start..end)) + after[end]).fold(f64::NEG_INFINITY, add_odds);
    }
    let (mut issues, mut end) = (Vec::new(), pages);
    while end > 0 {
        issues.push(best[end].1..end);
        end = best[end].1;
    }
    issues.reverse();
    (issues, before.iter().zip(&after).map(|(a, b)| (a + b - after[0]).exp().min(1.0)).collect())
}
