//! Takes printed rules out of the ink, and frees the letters that touch them.

use image::GrayImage;

use super::level::{Area, Level};
use super::marks::{Labelled, Mark, Run, for_each_touch};

/// In body heights, as are the next two. Shorter strokes may be letters.
const SHORTEST: f32 = 3.0;
const THICKEST: f32 = 0.9;
/// A mark this tall is searched for upright rules.
const TALL: f32 = 4.0;
/// A mark this wide is searched for lying rules, among its runs of this length.
const WIDE: f32 = 8.0;
const LONG_RUN: f32 = 1.8;
const THICKEST_LYING: f32 = 0.5;
/// A rule is this many times as long as it is thick; a headline's stems are stouter.
const SLENDER: f32 = 14.0;

/// White type is lighter than its ground by at least this many gray levels.
const LIGHTER: u8 = 6;

/// The ink of a page, sorted.
#[derive(Default)]
pub(super) struct PageInk {
    /// Whatever may be type.
    pub(super) marks: Vec<Mark>,
    /// Short lengths of the upright rules, which follow their bends.
    pub(super) upright: Vec<Area>,
    pub(super) lying: Vec<Area>,
}

pub(super) fn sort(ink: &Labelled, marks: &[Mark], level: &Level, body: f32) -> PageInk {
    let is_large = |area: Area| {
        area.height() >= TALL * body || area.width() >= WIDE * body && area.height() >= 0.55 * body
    };
    let large: Vec<bool> = marks.iter().map(|mark| is_large(mark.area)).collect();
    let runs: Vec<Run> = ink.select(&large).map(|(run, _)| run).collect();
    let ruled = upright_runs(&runs, body);
    let mut print = PageInk::default();
    for (run, _) in runs.iter().zip(&ruled).filter(|(run, ruled)| **ruled && run.y % 4 == 0) {
        let [x, y] = level.place((run.start + run.end) as f32 / 2.0, run.y as f32);
        print.upright.push(Area { left: x, top: y, right: x, bottom: y });
    }
    let rest = runs.iter().zip(&ruled).filter(|(_, ruled)| !**ruled).map(|(run, _)| *run);
    let freed =
        Labelled::new(without_lying(rest.collect(), level, body, &mut print.lying)).marks(level);
    let small = marks.iter().zip(large).filter(|(_, large)| !large).map(|(mark, _)| *mark);
    for mark in small.chain(freed) {
        let (width, height) = (mark.area.width(), mark.area.height());
        let thickness = mark.ink / width.max(height);
        if height >= 2.2 * body && thickness <= 0.25 * body && height >= 6.0 * width {
            let x = mark.area.centre();
            print.upright.push(Area { left: x, right: x, ..mark.area });
        } else if width >= 4.0 * body && (height < 0.55 * body || width >= 25.0 * height) {
            print.lying.push(mark.area);
        } else if mark.ink >= (0.012 * body * body).max(2.0) {
            print.marks.push(mark);
        }
    }
    print
}

/// Moves long, thin, lying strokes to `lying`: rules, underlines and scratches along the film.
fn without_lying(runs: Vec<Run>, level: &Level, body: f32, lying: &mut Vec<Area>) -> Vec<Run> {
    let is_long = |run: &Run| run.length() as f32 >= LONG_RUN * body;
    let long = Labelled::new(runs.iter().copied().filter(is_long).collect());
    let strokes = long.marks(level);
    let is_rule = |mark: &Mark| {
        mark.area.width() >= WIDE * body && mark.ink <= THICKEST_LYING * body * mark.area.width()
    };
    lying.extend(strokes.iter().filter(|mark| is_rule(mark)).map(|mark| mark.area));
    let mut ruled = long.labels.iter().map(|label| is_rule(&strokes[*label as usize]));
    let (mut kept, mut above) = (Vec::<Run>::new(), 0..0);
    for row in runs.chunk_by(|a, b| a.y == b.y) {
        let first = kept.len();
        for run in row {
            if !(is_long(run) && ruled.next() == Some(true)) {
                kept.push(*run);
                continue;
            }
            // Strokes that come down to the rule go on through it, so that letters stay whole.
            for at in above.clone() {
                let (start, end) = (kept[at].start.max(run.start), kept[at].end.min(run.end));
                if kept[at].y + 1 == run.y && start < end && !is_long(&kept[at]) {
                    kept.push(Run { y: run.y, start, end });
                }
            }
        }
        above = first..kept.len();
    }
    kept
}

/// Whether each run belongs to a long, thin, upright stroke.
fn upright_runs(runs: &[Run], body: f32) -> Vec<bool> {
    let alike = |a: &Run, b: &Run| {
        let (thin, thick) = (a.length().min(b.length()), a.length().max(b.length()));
        thick as f32 <= THICKEST * body && thick <= thin + 2 + thin / 2
    };
    // For each run, the longest stroke that comes down to it, and the run before it in that stroke.
    let mut strokes: Vec<(u32, usize)> = (0..runs.len()).map(|index| (1, index)).collect();
    for_each_touch(runs, |upper, lower| {
        if alike(&runs[upper], &runs[lower]) && strokes[upper].0 >= strokes[lower].0 {
            strokes[lower] = (strokes[upper].0 + 1, upper);
        }
    });
    let (mut ruled, mut seen) = (vec![false; runs.len()], vec![false; runs.len()]);
    let mut stroke = Vec::new();
    for foot in (0..runs.len()).rev().filter(|foot| strokes[*foot].0 as f32 >= SHORTEST * body) {
        stroke.clear();
        let mut index = foot;
        while !std::mem::replace(&mut seen[index], true) {
            stroke.push(index);
            index = strokes[index].1;
        }
        let length = stroke.len() as f32;
        let thickness = stroke.iter().map(|at| runs[*at].length() as f32).sum::<f32>() / length;
        let drift = runs[foot].start.abs_diff(runs[index].start) as f32;
        if length >= (SLENDER * thickness).max(SHORTEST * body) && drift <= 0.12 * length + 2.0 {
            stroke.iter().for_each(|at| ruled[*at] = true);
        }
    }
    ruled
}

/// The light shapes inside large dark ones, which may be white-on-black type.
pub(super) fn holes(
    image: &GrayImage,
    ink: &Labelled,
    marks: &[Mark],
    level: &Level,
    body: f32,
) -> Vec<Mark> {
    let is_large = |mark: &Mark| {
        mark.area.width() >= 4.0 * body
            && mark.area.height() >= 1.3 * body
            && mark.ink >= 6.0 * body * body
    };
    let large: Vec<bool> = marks.iter().map(is_large).collect();
    let runs: Vec<(Run, u32)> = ink.select(&large).collect();
    // Far from any paper, solid black passes for paper itself.
    let tone = |run: Run| image.get_pixel(run.start.midpoint(run.end), run.y)[0];
    let is_light = |gap, beside| tone(gap) > tone(beside).saturating_add(LIGHTER);
    let between = |pair: &[(Run, u32)]| {
        let ((left, one), (right, other)) = (pair[0], pair[1]);
        let gap = Run { y: left.y, start: left.end, end: right.start };
        (one == other && left.y == right.y && gap.length() as f32 <= 8.0 * body)
            .then_some(gap)
            .filter(|gap| is_light(*gap, left) && is_light(*gap, right))
    };
    let mut holes = Labelled::new(runs.windows(2).filter_map(between).collect()).marks(level);
    holes.retain(|hole| hole.ink >= 0.02 * body * body);
    holes
}
