//! Where one page ends and the facing page begins.
//!
//! A column rule is a dark line too. What marks a gutter is that it has bare margins on both
//! sides, casts a soft shadow, and runs on through the head and foot of the paper.

use std::ops::Range;

use super::paper::Paper;
use super::raster::{Line, quantile, share};
use super::survey::Survey;

/// The paper's height is cut into this many bands, each of which has its say about a line.
const BANDS: usize = 24;
/// A margin this wide, as a share of the height, is wider than any alley between columns.
const MARGIN: f64 = 0.016;

/// Solid ink is darker than its paper by more than this share.
const INK: f32 = 0.55;

/// A line that may part two pages.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gutter {
    pub line: Line,
    /// How plainly the paper is folded or parted there, from 0 to 1.
    pub fold: f32,
    /// How wide the bare margins on both sides are, from 0 to 1.
    pub margins: f32,
    /// How deep and wide its shadow is, from 0 to 1.
    pub shadow: f32,
    /// The share of its length along which it goes through print.
    pub crossing: f32,
    /// The score of the best line that would part the print otherwise, as a share of this one's.
    pub rival: f32,
}

impl Gutter {
    /// Whether there is more to it than a bare lane.
    pub(super) fn is_creased(&self) -> bool {
        self.fold > 0.3
    }

    pub(super) fn strength(&self) -> f32 {
        self.fold * (0.4 + 0.6 * self.margins) + 0.4 * self.margins
    }
}

/// What each column of cells shows within one band of rows.
struct Band {
    y: f64,
    /// Its gray; light film between leaves counts as black.
    gray: Vec<f32>,
    /// How much darker it is than the paper close by on both sides, from 0 to 1.
    crease: Vec<f32>,
    /// The same for the bare paper, over a wider reach.
    shadow: Vec<f32>,
    /// Cells to the nearest print on the left, and on the right.
    room: Vec<[f32; 2]>,
}

/// The evidence for a gutter, anywhere on the paper.
pub(super) struct Evidence {
    bands: Vec<Band>,
    /// The first and last rows of the paper, which print seldom reaches.
    ends: [Band; 2],
    middle: [f64; 2],
    size: [f64; 2],
}

impl Evidence {
    pub(super) fn gather(survey: &Survey, paper: &Paper) -> Self {
        let ([low, high], size) = (paper.bounds, paper.size());
        let band = |rows: &dyn Fn(usize) -> Range<usize>, y| Band::new(survey, paper, rows, y);
        let bands = (0..BANDS).map(|n| {
            let [top, bottom] = [n, n + 1].map(|n| low[1] + size[1] * n as f64 / BANDS as f64);
            band(&|_| top as usize..bottom as usize, (top + bottom) / 2.0)
        });
        // The paper's outline dips at a gutter, so its ends are taken from some way to each side.
        let column =
            |x: usize| (0..survey.height).filter(move |y| paper.sheet[y * survey.width + x]);
        let spans: Vec<_> =
            (0..survey.width).map(|x| column(x).next().zip(column(x).next_back())).collect();
        let reach = (0.02 * size[1]) as usize + 1;
        let span = |x: usize| {
            let near = [x.saturating_sub(reach), (x + reach).min(survey.width - 1)];
            let inner = |a: (usize, usize), b: (usize, usize)| (a.0.max(b.0), a.1.min(b.1));
            near.into_iter().filter_map(|x| spans[x]).reduce(inner).unwrap_or((0, 0))
        };
        let depth = (0.012 * size[1]) as usize + 2;
        let head = band(&|x| span(x).0 + 1..span(x).0 + depth, low[1]);
        let foot = band(&|x| span(x).1.saturating_sub(depth - 1)..span(x).1, high[1]);
        let middle = [0, 1].map(|axis| (low[axis] + high[axis]) / 2.0);
        Self { bands: bands.collect(), ends: [head, foot], middle, size }
    }

    /// The likeliest gutter between two shares of the paper's width.
    pub(super) fn best(&self, shares: Range<f64>) -> Option<Gutter> {
        let [first, last] =
            [shares.start, shares.end].map(|at| self.middle[0] + (at - 0.5) * self.size[0]);
        let candidates: Vec<(Gutter, f32)> =
            (first as usize..last as usize).filter_map(|x| self.through(x)).collect();
        let ruled = self.is_ruled(&candidates);
        let evidence = |&(gutter, trace): &(Gutter, f32)| match ruled {
            true => gutter.fold + 0.1 * gutter.margins + 0.5 * trace * gutter.fold.min(0.6) / 0.6,
            false => gutter.strength() + 0.2 * trace * (0.1 + gutter.fold),
        };
        let score = |candidate: &(Gutter, f32)| {
            let off_centre = (candidate.0.line.through[0] - self.middle[0]).abs() / self.size[0];
            evidence(candidate) * (1.0 - 1.6 * off_centre.min(0.25) as f32)
        };
        let best = candidates.iter().max_by(|a, b| score(a).total_cmp(&score(b)))?;
        let others = candidates.iter().filter(|it| self.print_between(best.0.line, it.0.line));
        Some(if best.0.is_creased() {
            let rival = others.filter(|it| it.0.is_creased()).map(score).fold(0.0, f32::max);
            Gutter { line: self.floor(best.0.line), rival: rival / score(best), ..best.0 }
        } else {
            // Being in the middle does not make one alley of several a gutter.
            let rival = others.map(evidence).fold(0.0, f32::max);
            Gutter { rival: rival / evidence(best).max(1e-3), ..best.0 }
        })
    }

    /// The best line through the middle of one column, and its trace.
    fn through(&self, x: usize) -> Option<(Gutter, f32)> {
        // From upright outward, so that among equals the upright line wins.
        let tilts = (0..=(0.03 * self.size[1]) as i32).flat_map(|tilt| [tilt, -tilt]).skip(1);
        let lines = tilts.map(|tilt| Line {
            through: [x as f64 + 0.5, self.middle[1]],
            slope: f64::from(tilt) * 2.0 / self.size[1],
        });
        let traced = lines.map(|line| (line, self.trace(line)));
        let (line, trace) = traced.reduce(|a, b| if b.1 > a.1 { b } else { a })?;
        Some((self.judge(line), trace))
    }

    /// On ruled forms many lines stand in bare paper, and only darkness tells the fold from them.
    fn is_ruled(&self, candidates: &[(Gutter, f32)]) -> bool {
        let lines = |least_fold: f32, least_margins: f32| {
            let found = candidates
                .iter()
                .filter(|it| it.0.fold > least_fold && it.0.margins >= least_margins);
            let places: Vec<f64> = found.map(|it| it.0.line.through[0]).collect();
            1 + places.windows(2).filter(|pair| pair[1] - pair[0] > MARGIN * self.size[1]).count()
        };
        let bare = share(candidates.iter().map(|it| it.0.margins > 0.4));
        lines(0.25, 0.4) >= 4 || lines(0.5, 0.0) >= 4 && bare > 0.15
    }

    fn print_between(&self, one: Line, other: Line) -> bool {
        let printed = |band: &Band| {
            let (a, b) = (band.column(one), band.column(other));
            // Print spreads by a cell on each side, so a narrower strip holds none of its own.
            a.abs_diff(b) > 4 && band.room[a.min(b) + 2][1] < (a.abs_diff(b) - 3) as f32
        };
        share(self.bands.iter().map(printed)) > 0.1
    }

    /// Slides a line down to the darkest place of its shadow, where the leaves meet.
    fn floor(&self, mut line: Line) -> Line {
        let gray = |line: Line| {
            self.bands.iter().map(|band| band.gray[band.column(line)]).sum::<f32>() / BANDS as f32
        };
        let moved = |line: Line, [across, tilt]: [f64; 2]| Line {
            through: [line.through[0] + across, line.through[1]],
            slope: line.slope + tilt * 2.0 / self.size[1],
        };
        for _ in 0..(2.0 * MARGIN * self.size[1]) as usize {
            let steps =
                [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]].map(|it| moved(line, it));
            let lowest = steps.into_iter().min_by(|a, b| gray(*a).total_cmp(&gray(*b)));
            match lowest.filter(|lowest| gray(*lowest) < gray(line) - 0.5) {
                Some(lower) => line = lower,
                None => break,
            }
        }
        let [left, here, right] = [-1.0, 0.0, 1.0].map(|across| gray(moved(line, [across, 0.0])));
        let offset = 0.5 * (left - right) / (left + right - 2.0 * here).max(1.0);
        moved(line, [f64::from(offset.clamp(-0.5, 0.5)), 0.0])
    }

    /// How closely a line follows a dark crease, or failing that the middle of a bare lane.
    fn trace(&self, line: Line) -> f32 {
        let widest = (3.0 * MARGIN * self.size[1]) as f32;
        let along = self.bands.iter().map(|band| {
            let x = band.column(line);
            let lane = band.room[x][0].min(band.room[x][1]).min(widest) / widest;
            (3.0 * band.crease[x]).min(0.5 + band.crease[x]) + band.shadow[x] + 0.5 * lane
        });
        along.sum::<f32>() / BANDS as f32
    }

    fn judge(&self, line: Line) -> Gutter {
        let along = |value: &dyn Fn(&Band, usize) -> f32, at: f32| {
            quantile(self.bands.iter().map(|band| value(band, band.column(line))), at)
        };
        let dark = |band: &Band, x: usize| {
            let near = x.saturating_sub(1)..(x + 2).min(band.crease.len());
            near.map(|x| band.crease[x].max(band.shadow[x])).fold(0.0, f32::max)
        };
        let plain = |depth: f32, full: f32| ((depth - 0.01) / full).clamp(0.0, 1.0);
        let crease = plain(along(&dark, 0.25), 0.08);
        let [head, foot] =
            [0, 1].map(|n| plain(dark(&self.ends[n], self.ends[n].column(line)), 0.08));
        let through = (head + foot + 2.0 * head.min(foot)) / 4.0;
        // A bold rule is as broad as a shadow, but it is black, has no flanks and stops short.
        let flank = (0.008 * self.size[1]) as usize + 1;
        let flanks = |band: &Band, x: usize| {
            let [left, right] = [x.saturating_sub(flank), (x + flank).min(band.shadow.len() - 1)];
            band.shadow[left].min(band.shadow[right])
        };
        let broad = plain(along(&|band, x| band.shadow[x], 0.4), 0.15);
        let paler_than_ink = if along(&dark, 0.5) < INK { broad } else { 0.0 };
        let soft = plain(along(&flanks, 0.4), 0.05).max(paler_than_ink);
        let shadow = broad * through.max(soft);
        let inked = crease * (1.0 - through) * (1.0 - soft);
        let room = along(&|band, x| band.room[x][0].min(band.room[x][1]), 0.25);
        let wide = (room - 1.0) / (MARGIN * self.size[1] - 1.0).max(1.0) as f32;
        let margins = (wide * (1.0 - 0.7 * inked)).clamp(0.0, 1.0);
        let fold = crease * (0.2 + 0.45 * through + 0.35 * shadow);
        let crosses = |band: &Band| {
            let x = band.column(line);
            band.room[x.saturating_sub(1)..].iter().take(3).all(|room| room[0] == 0.0)
        };
        let crossing = share(self.bands.iter().map(crosses));
        Gutter { line, fold, margins, shadow, crossing, rival: 0.0 }
    }
}

impl Band {
    fn new(survey: &Survey, paper: &Paper, rows: &dyn Fn(usize) -> Range<usize>, y: f64) -> Self {
        let (width, height) = (survey.width, paper.size()[1]);
        let cells = |x: usize| rows(x).filter(|y| *y < survey.height).map(move |y| y * width + x);
        let mean = |grays: &[u8], x: usize| {
            let sum: u32 = cells(x).map(|cell| u32::from(grays[cell])).sum();
            sum as f32 / cells(x).count().max(1) as f32
        };
        let profile = |grays: &[u8]| (0..width).map(|x| mean(grays, x)).collect::<Vec<_>>();
        let mut gray = profile(&survey.tone);
        let usual = quantile(gray.iter().copied(), 0.5);
        let mut crease = valleys(&gray, (0.006 * height) as usize + 1);
        let mut shadow = valleys(&profile(&survey.light), (0.025 * height) as usize + 1);
        for x in (0..width).filter(|x| share(cells(*x).map(|cell| !paper.sheet[cell])) > 0.7) {
            // Film between loose leaves is as good as the deepest fold, whatever its gray.
            (crease[x], shadow[x]) = (1.0, 1.0);
            if gray[x] > 0.5 * usual {
                gray[x] = 0.0;
            }
        }
        let mut printed: Vec<bool> =
            (0..width).map(|x| share(cells(x).map(|cell| paper.print[cell])) > 0.3).collect();
        forget_islands(&mut printed, (0.008 * height) as usize + 3);
        let mut room = vec![[0.0; 2]; width];
        let mut run = [width as f32; 2];
        for step in 0..width {
            for (side, x) in [step, width - 1 - step].into_iter().enumerate() {
                run[side] = if printed[x] { 0.0 } else { run[side] + 1.0 };
                room[x][side] = run[side];
            }
        }
        Self { y, gray, crease, shadow, room }
    }

    fn column(&self, line: Line) -> usize {
        (line.at(self.y) as usize).min(self.room.len() - 1)
    }
}

/// How far each value lies under the highest within `reach` on both sides, as a share of those.
fn valleys(profile: &[f32], reach: usize) -> Vec<f32> {
    let highest = |values: &[f32]| values.iter().copied().fold(1.0, f32::max);
    let depth = |x: usize| {
        let left = highest(&profile[x.saturating_sub(reach)..=x]);
        let right = highest(&profile[x..(x + reach + 1).min(profile.len())]);
        1.0 - profile[x].max(1.0) / left.min(right)
    };
    (0..profile.len()).map(depth).collect()
}

/// Stitches and dirt in a fold look like print, but are narrow and stand alone.
fn forget_islands(printed: &mut [bool], widest: usize) {
    let mut runs: Vec<&mut [bool]> = printed.chunk_by_mut(|a, b| a == b).collect();
    for n in 1..runs.len().saturating_sub(1) {
        if runs[n].len() <= widest && runs[n][0] && runs[n - 1].len().min(runs[n + 1].len()) >= 2 {
            runs[n].fill(false);
        }
    }
}
