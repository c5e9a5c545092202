//! Which part of the frame becomes the master.

use page::{Quad, Resolution};

use super::level::Lean;
use super::{Cut, CutOptions};
use crate::view::Orientation;
use crate::{Analysis, Page, Side};

/// Past this, a lean is a wrong quarter turn, which levelling cannot mend.
const STEEPEST_DEGREES: f64 = 45.0;
/// Levelling a sliver of a frame would make a master many times its size, nearly all of it filler.
const MOST_GROWTH: f64 = 4.0;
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

/// The paper with its margins: none at the gutter, and at most half the gap to a loose neighbour.
fn surround(page: &Page, paper: Bounds, others: [Option<Bounds>; 2], margins: [f64; 2]) -> Bounds {
    let margin = |side, gap: Option<f64>| match page.gutter == Some(side) {
        true => 0.0,
        false => gap.map_or(margins[0], |gap| margins[0].min(gap.max(0.0) / 2.0)),
    };
    let middle = |bounds: &Bounds| bounds.start[0].midpoint(bounds.end[0]);
    // Pages that the operator drew one above the other are not beside each other.
    let left = others[0].filter(|other| middle(other) < paper.start[0]);
    let right = others[1].filter(|other| middle(other) > paper.end[0]);
    let left = margin(Side::Left, left.map(|other| paper.start[0] - other.end[0]));
    let right = margin(Side::Right, right.map(|other| other.start[0] - paper.end[0]));
    Bounds {
        start: [paper.start[0] - left, paper.start[1] - margins[1]],
        end: [paper.end[0] + right, paper.end[1] + margins[1]],
    }
}

/// An upright box, as `[x, y]` of its two far corners.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) start: [f64; 2],
    pub(super) end: [f64; 2],
}

impl Bounds {
    pub(super) fn around(quad: Quad) -> Self {
        let along = |axis: usize| quad.map(|point| point[axis]).into_iter();
        Self {
            start: [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min)),
            end: [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max)),
        }
    }

    fn within(self, other: Self) -> Self {
        Self {
            start: [0, 1].map(|axis| self.start[axis].max(other.start[axis])),
            end: [0, 1].map(|axis| self.end[axis].min(other.end[axis])),
        }
    }

    fn is_empty(self) -> bool {
        (0..2).any(|axis| self.end[axis] - self.start[axis] < 1.0)
    }
}
