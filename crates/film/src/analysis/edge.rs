//! Where the paper ends on one side of a page.

use super::paper::Paper;
use super::raster::{Line, Point, quantile, share};
use super::survey::Survey;

/// The most rows of cells that one scratch makes look like print.
const SCRATCH: usize = 5;

/// One side, as it is seen by looking inward along each row or column. Places are
/// `[across the edge, along it]`.
pub(super) struct Edge {
    pub line: Line,
    /// Whether it is the frame's border or a fold, for want of an edge.
    pub open: bool,
    /// Whether the paper's rim keeps to the line, so that its lean can be trusted.
    pub straight: bool,
    pub doubt: Option<Doubt>,
    /// The paper's first cell in each row or column.
    pub rim: Vec<Point>,
}

/// What is amiss with an edge.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubt {
    /// The frame's border cuts through print.
    RunsOff,
    /// More print lies past what may be no edge at all, and was kept.
    Parted,
}

/// The part of a frame that may belong to one page.
pub(super) struct View<'a> {
    pub survey: &'a Survey,
    pub paper: &'a Paper,
    pub holds: &'a dyn Fn(Point) -> bool,
}

impl View<'_> {
    /// The edge at the low or the `far` end of an axis.
    pub(super) fn edge(&self, axis: usize, far: bool) -> Edge {
        let look = Look { view: self, axis, outward: if far { 1.0 } else { -1.0 } };
        let (rim, print) = (look.first_of(&self.paper.sheet), look.first_of(&self.paper.print));
        // The top or bottom border may fall between two lines.
        let near = if axis == 0 { 1.0 } else { 2.0 };
        let runs_off =
            print.iter().filter(|at| look.is_at_border(at, near)).count() * 6 > rim.len();
        let doubt = runs_off.then_some(Doubt::RunsOff);
        if rim.len() < 2 || share(rim.iter().map(|at| look.is_at_border(at, 2.0))) > 0.4 {
            return Edge { line: look.border(), open: true, straight: false, doubt, rim };
        }
        let (mut line, straight) = supporting_line(&rim, look.outward);
        if look.parts_print(line, &rim, &print) {
            let doubt = Some(Doubt::Parted);
            return Edge { line: look.border(), open: true, straight: false, doubt, rim };
        }
        // Print outweighs the edge, which may be the rim of a stain or of a dark corner. Off
        // the paper it must be thicker than a scratch.
        let beyond = |at: &Point| look.beyond(line, at);
        let on_paper = |at: &&Point| look.cell_at(**at).is_some_and(|cell| self.paper.sheet[cell]);
        let furthest =
            print.iter().filter(on_paper).map(beyond).fold(look.fade(line, &rim), f64::max);
        let thick =
            print.windows(SCRATCH + 1).map(|rows| rows.iter().map(beyond).fold(f64::MAX, f64::min));
        let push = thick.fold(furthest, f64::max);
        line.through[0] += look.outward * push;
        Edge { line, open: false, straight, doubt, rim }
    }
}

/// A view from one side.
struct Look<'a> {
    view: &'a View<'a>,
    axis: usize,
    outward: f64,
}

impl Look<'_> {
    /// Leads from the survey's terms to the edge's, and back.
    fn swap<T>(&self, [a, b]: [T; 2]) -> [T; 2] {
        if self.axis == 0 { [a, b] } else { [b, a] }
    }

    fn cell_at(&self, at: Point) -> Option<usize> {
        self.view.survey.cell_at(self.swap(at))
    }

    fn is_at_border(&self, &[x, y]: &Point, within: f64) -> bool {
        self.cell_at([x + within * self.outward, y]).is_none()
    }

    fn beyond(&self, line: Line, &[x, y]: &Point) -> f64 {
        (x - line.at(y)) * self.outward
    }

    fn border(&self) -> Line {
        let ends = [[[0, 3], [1, 2]], [[0, 1], [3, 2]]][self.axis][usize::from(self.outward > 0.0)];
        let [from, to] = ends.map(|corner| self.swap(self.view.survey.frame[corner]));
        Line::joining(from, to)
    }

    /// The outermost of the chosen cells in each row or column that has one.
    fn first_of(&self, chosen: &[bool]) -> Vec<Point> {
        let survey = self.view.survey;
        let [depth, length] = self.swap([survey.width, survey.height]);
        let strides = self.swap([1, survey.width]);
        let first = |along: usize| {
            let place = |step: usize| [step as f64 + 0.5, along as f64 + 0.5];
            let is_chosen = |step: &usize| {
                chosen[step * strides[0] + along * strides[1]]
                    && (self.view.holds)(self.swap(place(*step)))
            };
            let step = if self.outward > 0.0 {
                (0..depth).rfind(is_chosen)
            } else {
                (0..depth).find(is_chosen)
            };
            step.map(place)
        };
        (0..length).filter_map(first).collect()
    }

    /// Whether the film beyond a line may be a black bar or a tear within the page. A true edge
    /// has a margin before it, and the print of the next frame after it is cut short.
    fn parts_print(&self, line: Line, rim: &[Point], print: &[Point]) -> bool {
        let mut apart = self.first_of(&self.view.paper.apart);
        apart.retain(|at| self.beyond(line, at) > 0.0);
        let margin = 2.0 + 0.005 * self.view.survey.height as f64;
        let tight = share(print.iter().map(|at| self.beyond(line, at) > -margin)) > 0.4;
        let whole = !apart.iter().any(|at| self.is_at_border(at, 2.0));
        apart.len() * 20 > rim.len() && tight || apart.len() * 2 > rim.len() && whole
    }

    /// How far the paper goes on beyond a line at which it only sinks into shadow.
    fn fade(&self, line: Line, rim: &[Point]) -> f64 {
        let gray = |out: f64| {
            let cells = rim
                .iter()
                .step_by(4)
                .filter_map(|[_, y]| self.cell_at([line.at(*y) + out * self.outward, *y]));
            quantile(cells.map(|cell| f32::from(self.view.survey.light[cell])), 0.5)
        };
        let reach = 0.2 * rim.len() as f64;
        let (paper, film) = (gray(-reach), gray(1.5).min(gray(0.5 * reach)));
        if !(0.0..0.3 * (paper - film)).contains(&(gray(-2.5) - gray(2.5))) {
            return 0.0;
        }
        // A cell off the frame is black, so a shadow that reaches the border is kept whole.
        let sinks = |out: &f64| gray(*out) > gray(out + 8.0) + 2.0;
        (0..reach as u32).map(f64::from).find(|out| !sinks(out)).unwrap_or(reach)
    }
}

/// The line along the straightest stretch of the rim, and whether that is most of it. Tears do
/// not draw it in, and tabs and clamps neither tilt it nor push it out.
fn supporting_line(rim: &[Point], outward: f64) -> (Line, bool) {
    /// Of a ragged rim, this share is kept inside.
    const INSIDE: f32 = 0.93;
    let middle = (rim[0][1] + rim[rim.len() - 1][1]) / 2.0;
    let reaches =
        |slope: f64| rim.iter().map(move |[x, y]| ((x - slope * (y - middle)) * outward) as f32);
    // The most cells of the rim that lie on one line of this slope, and how far out that is.
    let stretch = |slope: f64, tolerance: f32| {
        let mut reaches: Vec<f32> = reaches(slope).collect();
        reaches.sort_unstable_by(f32::total_cmp);
        let alike =
            |last: usize| last + 1 - reaches.partition_point(|it| *it < reaches[last] - tolerance);
        // Only the outer half counts, or a long slanting tear could pass for the edge.
        let outer = (reaches.len() / 2..reaches.len()).rev().step_by(3);
        outer.map(|last| (alike(last), reaches[last])).max_by_key(|it| it.0).unwrap_or_default()
    };
    let best = |around: f64, step: f64, steps: i32, tolerance: f32| {
        // Paper is mostly square with its print, so a lean must earn its place.
        let score = |slope: f64| stretch(slope, tolerance).0 as f64 * (1.0 - 3.0 * slope.abs());
        let slopes = (-steps..=steps).map(|n| around + f64::from(n) * step);
        slopes
            .map(|slope| (slope, score(slope)))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or(around, |best| best.0)
    };
    let slope = best(best(0.0, 0.008, 16, 2.5), 0.001, 8, 1.0);
    let (cells, reach) = stretch(slope, 1.5);
    let straight = cells * 10 >= rim.len() * 7;
    let reach = if straight { reach } else { quantile(reaches(slope), INSIDE) };
    (Line { through: [(f64::from(reach) + 0.5) * outward, middle], slope }, straight)
}
