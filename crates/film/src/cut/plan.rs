//! Which part of the frame becomes the master.

use page::{Quad, Resolution};

use super::bounds::Bounds;
use super::level::Lean;
use super::{Cut, CutOptions};
use crate::view::Orientation;
use crate::{Analysis, Page, Side};

/// Past this, a lean is a wrong quarter turn, which levelling cannot mend.
const STEEPEST_DEGREES: f64 = 45.0;
/// Levelling a sliver of a frame would make a master many times its size, nearly all of it filler.
const MOST_GROWTH: f64 = 4.0;
/// How far a master runs past a fold that print comes near, as a share of its height: a quarter
/// inch on a broadsheet, which is more than a fold strays from a straight line.
const OVERLAP: f64 = 0.012;
/// Corners further out than this are pulled in, so that sums of them stay finite.
const FURTHEST: f64 = 1e9;
/// Arithmetic that misses a whole pixel by less than this adds no row or column.
const SLACK: f64 = 1e-6;

/// Decides how page number `page` of `analysis` is cut. Corners that enclose none of the frame, and
/// a page that the analysis does not have, give the whole frame.
pub fn plan_cut(analysis: &Analysis, page: usize, options: &CutOptions) -> Cut {
    let skew = analysis.pages.get(page).map_or(0.0, |page| page.skew_degrees);
    let leans = skew.abs() > options.deskew_above_degrees.max(0.0);
    if options.deskew && leans && skew.abs() <= STEEPEST_DEGREES {
        let cut = plan_at(analysis, page, options, skew);
        let frame = f64::from(analysis.width) * f64::from(analysis.height);
        if f64::from(cut.width) * f64::from(cut.height) <= MOST_GROWTH * frame {
            return cut;
        }
    }
    plan_at(analysis, page, options, 0.0)
}

fn plan_at(analysis: &Analysis, index: usize, options: &CutOptions, degrees: f64) -> Cut {
    let orientation = Orientation::new(analysis.rotation, analysis.mirrored);
    let [x, y] = orientation.axes([analysis.resolution.x, analysis.resolution.y]);
    let resolution = Resolution { x, y };
    let lean = Lean::new(degrees, resolution);
    let size = [analysis.width, analysis.height].map(|side| f64::from(side.max(1)));
    let place = |quad: Quad| quad.map(|point| lean.take_out(orientation.point(point, size)));

    let [width, height] = orientation.axes(size);
    let whole = [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]];
    let whole = whole.map(|point| lean.take_out(point));
    let frame = Bounds::around(whole);
    let paper = |index: Option<usize>| {
        let page = analysis.pages.get(index?)?;
        let outline = place(page.corners.map(|point| point.map(|v| v.clamp(-FURTHEST, FURTHEST))));
        let known = outline.as_flattened().iter().all(|value| value.is_finite());
        (known && !Bounds::around(outline).within(frame).is_empty()).then_some((page, outline))
    };

    let (kept, outline) = paper(Some(index)).map_or((frame, whole), |(page, outline)| {
        let neighbours = [index.checked_sub(1), index.checked_add(1)]
            .map(|other| paper(other).map(|(_, outline)| Bounds::around(outline)));
        let margins = [x, y].map(|dpi| match options.crop {
            true => (options.margin_inches * dpi).max(0.0),
            false => f64::INFINITY,
        });
        (surround(page, Bounds::around(outline), neighbours, margins).within(frame), outline)
    });
    let origin = kept.start.map(|start| (start + SLACK).floor());
    let [width, height] =
        [0, 1].map(|i| ((kept.end[i] - SLACK).ceil() - origin[i]).max(1.0) as u32);
    Cut {
        width,
        height,
        resolution,
        outline: outline.map(|[x, y]| [x - origin[0], y - origin[1]]),
        levelled: degrees != 0.0,
        degrees,
        origin: origin.map(|start| start as i64),
        negative: analysis.negative,
        rotation: analysis.rotation,
        mirrored: analysis.mirrored,
    }
}

/// The paper with its margins: at most half the gap to a loose neighbour, and none at the gutter
/// unless print comes near it.
fn surround(page: &Page, paper: Bounds, others: [Option<Bounds>; 2], margins: [f64; 2]) -> Bounds {
    let overlap = if page.tight { OVERLAP * (paper.end[1] - paper.start[1]) } else { 0.0 };
    let margin = |axis: usize, side: Side| {
        let middle = |other: &Bounds| other.start[axis].midpoint(other.end[axis]);
        let gap = match side {
            Side::Left => others[0]
                .filter(|it| middle(it) < paper.start[axis])
                .map(|it| paper.start[axis] - it.end[axis]),
            Side::Right => others[1]
                .filter(|it| middle(it) > paper.end[axis])
                .map(|it| it.start[axis] - paper.end[axis]),
        };
        match axis == 0 && page.gutter == Some(side) {
            true => overlap,
            false => gap.map_or(margins[axis], |gap| margins[axis].min(gap.max(0.0) / 2.0)),
        }
    };
    Bounds {
        start: [0, 1].map(|axis| paper.start[axis] - margin(axis, Side::Left)),
        end: [0, 1].map(|axis| paper.end[axis] + margin(axis, Side::Right)),
    }
}
