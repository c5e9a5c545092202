//! The four sides of one page.

use super::paper::Paper;
use super::raster::{Point, bounds, distance, quantile, share};
use super::survey::Survey;

/// A line that is nearly upright; or, with its axes swapped, nearly level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub through: Point,
    pub slope: f64,
}

impl Line {
    pub(super) fn at(&self, along: f64) -> f64 {
        self.through[0] + self.slope * (along - self.through[1])
    }

    fn joining(from: Point, to: Point) -> Self {
        Self { through: from, slope: (to[0] - from[0]) / (to[1] - from[1]) }
    }

    /// Where this upright line meets a level one.
    fn meets(&self, level: &Self) -> Point {
        let y = level.at(self.at(0.0)) / (1.0 - self.slope * level.slope);
        [self.at(y), y]
    }
}

/// One page, in cells.
pub(super) struct Outline {
    /// Clockwise from the top left.
    pub corners: [Point; 4],
    /// Whether the left and the right side lie in a fold.
    pub folded: [bool; 2],
    /// The clockwise lean of the sides that are edges of the paper, in degrees.
    pub lean: Option<f64>,
    /// Whether the frame's border cuts through print.
    pub runs_off: bool,
}

/// One side, as it is seen by looking inward along each row or column.
struct Side {
    line: Line,
    /// Whether it is the frame's border, for want of an edge.
    open: bool,
    runs_off: bool,
    /// The paper's first cell in each row or column, as `[inward, along]`.
    rim: Vec<Point>,
}

impl Outline {
    /// The page on the paper between two gutters, either of which may be absent.
    pub(super) fn between(survey: &Survey, paper: &Paper, gutters: [Option<Line>; 2]) -> Self {
        let holds = |[x, y]: Point| {
            gutters[0].is_none_or(|line| x > line.at(y))
                && gutters[1].is_none_or(|line| x < line.at(y))
        };
        let view = View { survey, paper, holds: &holds };
        let [mut left, mut right] = [false, true].map(|far| view.side(0, far));
        let [top, bottom] = [false, true].map(|far| view.side(1, far));
        let mut folded = [false; 2];
        for (index, side) in [&mut left, &mut right].into_iter().enumerate() {
            let inward = if index == 0 { 1.0 } else { -1.0 };
            if let Some(line) = gutters[index].filter(|line| !is_edge(survey, side, *line, inward))
            {
                *side = Side { line, open: true, runs_off: false, rim: Vec::new() };
                folded[index] = true;
            }
        }
        let corners = [(&left, &top), (&right, &top), (&right, &bottom), (&left, &bottom)]
            .map(|(upright, level)| upright.line.meets(&level.line));
        let sides = [(&left, -1.0), (&right, -1.0), (&top, 1.0), (&bottom, 1.0)];
        let leans = sides.iter().filter(|(side, _)| !side.open);
        let leans: Vec<_> =
            leans.map(|(side, sign)| (sign * side.line.slope).atan().to_degrees() as f32).collect();
        let [least, lean, most] = [0.0, 0.5, 1.0].map(|at| quantile(leans.iter().copied(), at));
        Self {
            corners,
            folded,
            lean: (leans.len() >= 2 && most - least < 1.0).then_some(f64::from(lean)),
            runs_off: sides.iter().any(|(side, _)| side.runs_off),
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
fn is_edge(survey: &Survey, side: &Side, gutter: Line, inward: f64) -> bool {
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

struct View<'a> {
    survey: &'a Survey,
    paper: &'a Paper,
    holds: &'a dyn Fn(Point) -> bool,
}

impl View<'_> {
    /// The side at the low or the `far` end of an axis.
    fn side(&self, axis: usize, far: bool) -> Side {
        let survey = self.survey;
        let swap = |[a, b]: Point| if axis == 0 { [a, b] } else { [b, a] };
        let [depth, length] = swap([survey.width as f64, survey.height as f64]).map(|n| n as usize);
        let outward = if far { 1.0 } else { -1.0 };
        let first_of = |cells: &[bool]| -> Vec<Point> {
            let first = |along: usize| {
                let steps = (0..depth).map(|step| if far { depth - 1 - step } else { step });
                let mut places = steps.map(|step| [step as f64 + 0.5, along as f64 + 0.5]);
                places.find(|at| {
                    let [x, y] = swap(*at);
                    cells[y as usize * survey.width + x as usize] && (self.holds)([x, y])
                })
            };
            (0..length).filter_map(first).collect()
        };
        let (rim, print) = (first_of(&self.paper.sheet), first_of(&self.paper.print));
        let at_border = |within: f64| {
            move |[x, y]: &Point| survey.cell_at(swap([x + within * outward, *y])).is_none()
        };
        let runs_off = print.iter().filter(|at| at_border(1.0)(at)).count() * 4 > rim.len();
        if rim.len() < 2 || share(rim.iter().map(at_border(2.0))) > 0.4 {
            let ends = [[[0, 3], [1, 2]], [[0, 1], [3, 2]]][axis][usize::from(far)];
            let [from, to] = ends.map(|corner| swap(survey.frame[corner]));
            return Side { line: Line::joining(from, to), open: true, runs_off, rim };
        }
        let mut line = supporting_line(&rim, outward);
        // Print outweighs the edge, which may be the rim of a stain or of a dark corner.
        let beyond = print.iter().map(|[x, y]| (x - line.at(*y)) * outward).fold(0.0, f64::max);
        line.through[0] += outward * beyond;
        Side { line, open: false, runs_off, rim }
    }
}

/// The innermost line with nearly all of the rim inside it. Tears do not draw it in, and tabs and
/// clamps do not push it out.
fn supporting_line(rim: &[Point], outward: f64) -> Line {
    const INSIDE: f32 = 0.93;
    let middle = (rim[0][1] + rim[rim.len() - 1][1]) / 2.0;
    let fit = |slope: f64| {
        let reaches = rim.iter().map(|[x, y]| ((x - slope * (y - middle)) * outward) as f32);
        (slope, f64::from(quantile(reaches, INSIDE)))
    };
    let best = |around: f64, step: f64, steps: i32| {
        let slopes = (0..=steps).flat_map(|n| [n, -n]).map(|n| around + f64::from(n) * step);
        slopes.map(fit).fold((0.0, f64::MAX), |best, it| if it.1 < best.1 { it } else { best })
    };
    let (slope, reach) = best(best(0.0, 0.008, 16).0, 0.001, 7);
    Line { through: [(reach + 0.5) * outward, middle], slope }
}
