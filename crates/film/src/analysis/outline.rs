//! The four sides of one page.

use super::edge::{Doubt, Edge, View};
use super::paper::Paper;
use super::raster::{Line, Point, bounds, distance, quantile, share};
use super::survey::Survey;

/// One page, in cells.
pub(super) struct Outline {
    /// Clockwise from the top left.
    pub corners: [Point; 4],
    /// Whether the left and the right side lie in a fold.
    pub folded: [bool; 2],
    /// The clockwise lean of the sides that are straight edges of the paper, in degrees.
    pub lean: Option<f64>,
    /// Whether print runs off the frame on the left and the right side.
    pub cut_short: [bool; 2],
    /// Whether the paper has no edge there.
    pub open: [bool; 2],
    pub doubt: Option<Doubt>,
}

impl Outline {
    /// The page on the paper between two gutters, either of which may be absent.
    pub(super) fn between(survey: &Survey, paper: &Paper, gutters: [Option<Line>; 2]) -> Self {
        let holds = |[x, y]: Point| {
            gutters[0].is_none_or(|line| x > line.at(y))
                && gutters[1].is_none_or(|line| x < line.at(y))
        };
        let view = View { survey, paper, holds: &holds };
        let [mut left, mut right] = [false, true].map(|far| view.edge(0, far));
        let [top, bottom] = [false, true].map(|far| view.edge(1, far));
        let mut folded = [false; 2];
        for (index, side) in [&mut left, &mut right].into_iter().enumerate() {
            let inward = if index == 0 { 1.0 } else { -1.0 };
            if let Some(line) = gutters[index].filter(|line| !is_edge(survey, side, *line, inward))
            {
                *side = Edge { line, open: true, straight: false, doubt: None, rim: Vec::new() };
                folded[index] = true;
            }
        }
        let corners = [(&left, &top), (&right, &top), (&right, &bottom), (&left, &bottom)]
            .map(|(upright, level)| upright.line.meets(&level.line));
        let sides = [(&left, -1.0), (&right, -1.0), (&top, 1.0), (&bottom, 1.0)];
        let leans = sides.iter().filter(|(side, _)| side.straight);
        let leans: Vec<_> =
            leans.map(|(side, sign)| (sign * side.line.slope).atan().to_degrees() as f32).collect();
        let [least, lean, most] = [0.0, 0.5, 1.0].map(|at| quantile(leans.iter().copied(), at));
        Self {
            corners,
            folded,
            lean: (leans.len() >= 2 && most - least < 1.0).then_some(f64::from(lean)),
            cut_short: [&left, &right].map(|side| side.doubt == Some(Doubt::RunsOff)),
            open: [left.open, right.open],
            doubt: sides.iter().find_map(|(side, _)| side.doubt),
        }
    }

    pub(super) fn size(&self) -> [f64; 2] {
        let [a, b, c, d] = self.corners;
        [(distance(a, b) + distance(d, c)) / 2.0, (distance(a, d) + distance(b, c)) / 2.0]
    }

    /// An upright box that keeps clear of the page's sides.
    pub(super) fn interior(&self) -> [Point; 2] {
        let [a, b, c, d] = self.corners;
        let inset = 0.01 * self.size()[1];
        let low = [a[0].max(d[0]) + inset, a[1].max(b[1]) + inset];
        bounds([low, [b[0].min(c[0]) - inset, c[1].min(d[1]) - inset]])
    }
}

/// Whether the side next to a gutter is an edge with film beyond it, and not the rim of a shadow.
fn is_edge(survey: &Survey, side: &Edge, gutter: Line, inward: f64) -> bool {
    let tone = |at: Point| survey.cell_at(at).map_or(0.0, |cell| f32::from(survey.tone[cell]));
    let reach = 0.02 * side.rim.len() as f64;
    let abrupt = side.rim.iter().map(|&[x, y]| {
        let [film, outer, inner, paper] =
            [gutter.at(y), x - 1.5 * inward, x + 1.5 * inward, x + reach.max(3.0) * inward]
                .map(|x| tone([x, y]));
        (x - gutter.at(y)) * inward > 1.0 && (inner - outer).abs() > 0.6 * (paper - film).abs()
    });
    share(abrupt) > 0.6
}
