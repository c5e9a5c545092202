//! The reel as evidence: what a frame's neighbours settle about it, and where it is unlike them.

use page::{Flag, FlagName, Kind, Rotation};

use super::decide::is_sideways;
use super::raster::{distance, quantile};
use super::{Analysis, Page};

/// The frames on each side that count as neighbours.
const NEIGHBOURS: usize = 3;
/// How far they are sought, past targets and frames in doubt.
const REACH: usize = 50;
/// Pages of one title differ in width and height by less than this share.
const SIZE_TOLERANCE: f64 = 0.12;

/// What its neighbours settle about a frame in doubt. Analyse it again with these as hints.
#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    /// The frame's place in the reel, from 0.
    pub frame: usize,
    /// The turn, if that was in doubt.
    pub rotation: Option<Rotation>,
    /// The polarity, if that was in doubt.
    pub negative: Option<bool>,
}

/// The frames that do not show their own polarity or orientation, where the neighbours that do
/// are of one mind, and that changes the frame or lifts a flag.
pub fn advise(reel: &[&Analysis]) -> Vec<Advice> {
    let advice = |(frame, analysis): (usize, &&Analysis)| {
        let flagged = |name| analysis.flags.iter().any(|flag| flag.name == name);
        let own = analysis.certainty;

        let negative = unanimous(&neighbours(reel, frame, sure_polarity))
            .filter(|_| !own.polarity)
            .filter(|negative| *negative != analysis.negative || flagged(FlagName::Polarity));
        // Print that suggests another turn is not overruled, but flagged as odd.
        let rotation = unanimous(&neighbours(reel, frame, sure_rotation))
            .filter(|turn| !own.rotation && own.sideways.is_none_or(|it| it == is_sideways(*turn)))
            .filter(|turn| own.likely_rotation.is_none_or(|likely| likely == *turn))
            .filter(|turn| *turn != analysis.rotation || flagged(FlagName::Rotation));
        let helps = analysis.kind != Kind::Blank && (negative.is_some() || rotation.is_some());
        helps.then_some(Advice { frame, rotation, negative })
    };
    reel.iter().enumerate().filter_map(advice).collect()
}

/// Frames of pages whose polarity, orientation, size or number of pages is unlike that of the
/// frames on both sides. A change that lasts is not odd.
pub fn find_odd_frames(reel: &[&Analysis]) -> Vec<(usize, Flag)> {
    let mut odd = Vec::new();
    for (frame, analysis) in reel.iter().enumerate().filter(|it| it.1.kind == Kind::Page) {
        let mut flags = Vec::new();
        let usual = unanimous(&neighbours(reel, frame, sure_polarity));
        if usual.is_some_and(|negative| negative != analysis.negative) {
            let (this, others) =
                if analysis.negative { ("negative", "positive") } else { ("positive", "negative") };
            let doubt = format!(
                "This frame was taken for a {this}, among {others}s. Check that its print came \
                 out dark on light; if not, correct `negative`."
            );
            flags.push(Flag::new(FlagName::Polarity, doubt));
        }
        let usual = unanimous(&neighbours(reel, frame, sure_rotation));
        if let Some(usual) = usual.filter(|usual| *usual != analysis.rotation) {
            let [this, others] = [analysis.rotation, usual].map(u16::from);
            let doubt = format!(
                "This frame was turned by {this} degrees, and its neighbours by {others}. Check \
                 that it came out upright; if not, correct `rotation`."
            );
            flags.push(Flag::new(FlagName::Rotation, doubt));
        }
        flags.extend(odd_sizes(reel, frame));
        let is_new = |new: &Flag| analysis.flags.iter().all(|old| old.name != new.name);
        odd.extend(flags.into_iter().filter(is_new).map(|flag| (frame, flag)));
    }
    odd
}

/// A lone page among pairs is usual, at the ends of an issue. It is its size that gives away a
/// pair left whole or a page cut in two.
fn odd_sizes(reel: &[&Analysis], frame: usize) -> Vec<Flag> {
    let analysis = reel[frame];
    let sizes = |other: &Analysis| {
        Some(other.pages.iter().map(|page| inches(other, page)).collect::<Vec<_>>())
    };
    let others: Vec<[f64; 2]> = neighbours(reel, frame, sizes).into_iter().flatten().collect();
    let usual = [0, 1].map(|n| f64::from(quantile(others.iter().map(|size| size[n] as f32), 0.5)));
    let near = |a: f64, b: f64| (a / b).ln().abs() < SIZE_TOLERANCE;
    let alike = |a: [f64; 2], b: [f64; 2]| near(a[0], b[0]) && near(a[1], b[1]);
    let usual_pages = others.iter().filter(|other| alike(**other, usual)).count();
    if others.len() < 2 || usual_pages * 3 < others.len() * 2 {
        return Vec::new();
    }
    let own: Vec<[f64; 2]> = analysis.pages.iter().map(|page| inches(analysis, page)).collect();
    let miscount = match own[..] {
        [[width, height]] if alike([width / 2.0, height], usual) => Some(
            "This frame was kept as one page, but it is as wide as two of its neighbours'. If it \
             is two pages, give the frame two pages in the corrections.",
        ),
        [left, right] if alike([left[0] + right[0], left[1]], usual) => Some(
            "This frame was cut in two, but it is only as wide as one of its neighbours' pages. \
             If it is one page, give the frame one page in the corrections.",
        ),
        _ => None,
    };
    if let Some(doubt) = miscount {
        return if analysis.certainty.count {
            Vec::new()
        } else {
            vec![Flag::new(FlagName::Split, doubt)]
        };
    }
    let is_odd = |size: [f64; 2]| !others.iter().any(|other| alike(size, *other));
    let flag = |(index, [width, height]): (usize, [f64; 2])| {
        let doubt = format!(
            "The page measures {width:.1} by {height:.1} inches, and its neighbours {:.1} by \
             {:.1}. Check that it is whole and alone; if not, correct its corners.",
            usual[0], usual[1]
        );
        Flag::new(FlagName::Size, doubt).on_page(index + 1)
    };
    own.into_iter().enumerate().filter(|page| is_odd(page.1)).map(flag).collect()
}

/// A page's width and height.
fn inches(analysis: &Analysis, page: &Page) -> [f64; 2] {
    let resolution = analysis.resolution;
    let [a, b, c, d] = page.corners.map(|[x, y]| [x / resolution.x, y / resolution.y]);
    [(distance(a, b) + distance(d, c)) / 2.0, (distance(a, d) + distance(b, c)) / 2.0]
}

fn sure_polarity(analysis: &Analysis) -> Option<bool> {
    analysis.certainty.polarity.then_some(analysis.negative)
}

fn sure_rotation(analysis: &Analysis) -> Option<Rotation> {
    analysis.certainty.rotation.then_some(analysis.rotation)
}

/// What the nearest frames of pages on each side answer, of those that do.
fn neighbours<T>(reel: &[&Analysis], frame: usize, ask: impl Fn(&Analysis) -> Option<T>) -> Vec<T> {
    let ask = |other: &&Analysis| if other.kind == Kind::Page { ask(other) } else { None };
    let before = reel[..frame].iter().rev().take(REACH).filter_map(ask).take(NEIGHBOURS);
    before.chain(reel[frame + 1..].iter().take(REACH).filter_map(ask).take(NEIGHBOURS)).collect()
}

/// The answer of at least two, if there is no other.
fn unanimous<T: Copy + PartialEq>(answers: &[T]) -> Option<T> {
    answers.get(1).copied().filter(|one| answers.iter().all(|other| other == one))
}
