//! One page or two, and the outline of each.

use page::{Flag, FlagName};

use super::edge::Doubt;
use super::gutter::{Evidence, Gutter};
use super::outline::Outline;
use super::paper::Paper;
use super::raster::{Line, bounds};
use super::survey::Survey;
use super::{Hints, Split};

/// Where a gutter between two whole pages may lie, as shares of the paper's width.
const BETWEEN_PAGES: std::ops::Range<f64> = 0.26..0.74;
/// Newspaper pages are taller than wide, and pairs of them wider than tall.
const WIDEST_PAGE: f64 = 1.0;
/// The strength of a gutter that nothing in print looks like.
const PLAIN: f32 = 0.75;
/// The strength under which there is no gutter to speak of.
const FAINT: f32 = 0.3;

const UNCLEAR_GUTTER: &str = "It is not clear where the gutter lies. Check that the cut between \
                              the pages crosses no print, and correct their corners if it does.";

/// The pages from left to right.
pub(super) fn find_pages(
    survey: &Survey,
    paper: &Paper,
    hints: &Hints,
    flags: &mut Vec<Flag>,
) -> Vec<Outline> {
    let count = match (hints.pages.len(), hints.split) {
        (0, Split::Auto) => None,
        (0, Split::Always) => Some(2),
        (0, Split::Never) => Some(1),
        (count, _) => Some(count),
    };
    let (pages, doubt) = divide(survey, paper, count, hints);
    if hints.pages.is_empty() || hints.pages.contains(&None) {
        // The count is not in doubt if the operator has settled it.
        let name = if count.is_some() { FlagName::Edge } else { FlagName::Split };
        flags.extend(doubt.map(|doubt| Flag::new(name, doubt)));
        if pages.iter().all(|page| page.doubt != Some(Doubt::Parted)) {
            flags.extend(edge_doubt(survey, paper).map(|doubt| Flag::new(FlagName::Edge, doubt)));
        }
    }
    pages
}

/// Parts the paper into `count` pages, or as many as it seems to hold, and says what is in doubt.
fn divide(
    survey: &Survey,
    paper: &Paper,
    count: Option<usize>,
    hints: &Hints,
) -> (Vec<Outline>, Option<&'static str>) {
    let between = |gutters| Outline::between(survey, paper, gutters);
    let upright = |share: f64| Line {
        through: [paper.bounds[0][0] + share * paper.size()[0], 0.0],
        slope: 0.0,
    };
    if let Some(count @ 3..) = count {
        let cut = |n: usize| (!n.is_multiple_of(count)).then(|| upright(n as f64 / count as f64));
        return ((0..count).map(|n| between([cut(n), cut(n + 1)])).collect(), Some(UNCLEAR_GUTTER));
    }
    let evidence = Evidence::gather(survey, paper);
    let gutter = evidence.best(BETWEEN_PAGES);
    let (two, doubt) = count.map_or_else(
        || count_pages(paper, gutter, hints.pages_per_frame),
        |count| (count == 2, None),
    );
    if !two {
        let uncut = hints.split == Split::Never;
        let strips = if uncut { [None; 2] } else { facing_strips(survey, paper, &evidence) };
        return (vec![between(strips)], doubt);
    }
    let found = gutter.filter(|gutter| gutter.strength() >= FAINT);
    // In a deep fold the cut is right, however close the print comes.
    let unclear = found.is_none_or(|it| it.rival > 0.9 || it.crossing > 0.1 && it.shadow < 0.5);
    let line = Some(found.map_or(upright(0.5), |gutter| gutter.line));
    let pages = [[None, line], [line, None]].map(between);
    let is_part = |n: usize| {
        let (page, other) = (&pages[n], &pages[1 - n]);
        let runs_off = page.cut_short[n] || page.open[n] && !other.open[1 - n];
        runs_off && page.size()[0] < 0.8 * other.size()[0]
    };
    let partial = (count.is_none() && (is_part(0) || is_part(1))).then_some(
        "The frame was cut in two, but only a part of one page is on it. If that page has a frame \
         of its own, exclude it here.",
    );
    (pages.into(), doubt.or(partial).or(unclear.then_some(UNCLEAR_GUTTER)))
}

fn edge_doubt(survey: &Survey, paper: &Paper) -> Option<&'static str> {
    if paper.left_out_print {
        return Some(
            "Something like print lies apart from the page, and was left out. If it belongs to \
             the page, correct the corners.",
        );
    }
    let printed = survey.cells().filter(|cell| paper.print[*cell]);
    let ([low, high], size) = (bounds(printed.map(|cell| survey.centre(cell))), paper.size());
    let bare = |n: usize| 1.0 - (high[n] - low[n]) / size[n];
    (!paper.surrounded && paper.coverage > 0.0 && bare(0).min(bare(1)) > 0.2).then_some(
        "The edges of the paper were not found, so the whole frame was kept. If much film shows \
         around the page, correct the corners.",
    )
}

/// Whether there are two pages, and what speaks against the answer.
fn count_pages(
    paper: &Paper,
    gutter: Option<Gutter>,
    filmed: Option<u8>,
) -> (bool, Option<&'static str>) {
    let [width, height] = paper.size();
    let (strength, fold) = gutter.map_or((0.0, 0.0), |gutter| (gutter.strength(), gutter.fold));
    // A fold beyond all doubt parts a page from a narrow one, such as a half sheet.
    let folded = fold > 0.9 && strength > 1.25 && width > 0.85 * height;
    if width < WIDEST_PAGE * height && !folded {
        let doubt = "This seems to be one page, but something like a gutter runs down it. If it \
                     is two pages, give the frame two pages in the corrections.";
        let roomy = width > 0.8 * height || filmed == Some(2);
        return (false, (roomy && strength >= PLAIN).then_some(doubt));
    }
    let is_alley = gutter.is_some_and(|it| !it.is_creased() && it.margins < 0.85 && it.rival > 0.8);
    if strength < FAINT
        || is_alley
        || filmed == Some(1) && strength < PLAIN
        || fold < 0.2 && paper.coverage < 0.15
    {
        let doubt = "The paper is wide enough for two pages, but no clear gutter was found, so it \
                     was kept whole. If it is two pages, give the frame two pages in the corrections.";
        return (false, Some(doubt));
    }
    if width < 1.12 * height && strength < PLAIN {
        let doubt = "The frame was cut in two at a faint gutter, though it is hardly wider than one \
                     page. If it is one, give the frame one page in the corrections.";
        return (true, Some(doubt));
    }
    let doubt = "The frame was cut in two, though film.position says that it holds one page. If \
                 it is one, give the frame one page in the corrections.";
    (true, (filmed == Some(1)).then_some(doubt))
}

/// The folds beyond which a strip of the facing page runs off the frame, on the left and right.
fn facing_strips(survey: &Survey, paper: &Paper, evidence: &Evidence) -> [Option<Line>; 2] {
    let [low, high] = paper.bounds;
    [(0.02..BETWEEN_PAGES.start, low[0], -1.0), (BETWEEN_PAGES.end..0.98, high[0], 1.0)].map(
        |(shares, end, outward)| {
            let gutter = evidence.best(shares)?;
            let y = gutter.line.through[1];
            let off_frame = survey.cell_at([end + 2.0 * outward, y]).is_none();
            let is_fold = off_frame && gutter.fold > 0.5 && gutter.margins > 0.5;
            (is_fold && !holds_whole_print(survey, paper, gutter.line, outward))
                .then_some(gutter.line)
        },
    )
}

/// Whether print lies beyond a line and ends before the frame does, as a page's own last column
/// would. The facing page's print is cut short.
fn holds_whole_print(survey: &Survey, paper: &Paper, line: Line, outward: f64) -> bool {
    let printed = survey.cells().filter(|cell| paper.print[*cell]).map(|cell| survey.centre(cell));
    let beyond: Vec<_> = printed.filter(|[x, y]| (x - line.at(*y)) * outward > 3.0).collect();
    let at_border = beyond.iter().filter(|[x, y]| survey.cell_at([x + outward, *y]).is_none());
    beyond.len() > survey.height && at_border.count() * 20 < survey.height
}
