//! Finds upright, positive pages on a dark surround.

use image::{DynamicImage, GrayImage, Rgb, RgbImage};
use imageproc::drawing::draw_line_segment_mut;
use page::{Flag, FlagName, Kind};
use serde::{Deserialize, Serialize};

use super::{Analysis, Hints, Page, Side, Split};

fn reduced(frame: &GrayImage) -> (GrayImage, u32) {
    let step = (frame.width().max(frame.height()) / 1000).max(1);
    let small = GrayImage::from_fn(frame.width() / step, frame.height() / step, |x, y| {
        *frame.get_pixel(x * step, y * step)
    });
    (small, step)
}

/// Finds what a frame holds.
pub fn analyse(frame: &GrayImage, hints: &Hints) -> Analysis {
    let (small, step) = reduced(frame);
    let lit = small.enumerate_pixels().filter(|(_, _, gray)| gray[0] > 128);
    let paper: Vec<_> = lit.map(|(x, y, _)| [x, y].map(|n| f64::from(n * step))).collect();
    let turn = |[x, y]: [f64; 2], (sin, cos): (f64, f64)| [x * cos - y * sin, x * sin + y * cos];
    let bounds = |degrees: f64| {
        let back = (-degrees).to_radians().sin_cos();
        let turned = paper.iter().step_by(7).map(|point| turn(*point, back));
        turned.fold([f64::MAX, f64::MAX, f64::MIN, f64::MIN], |[l, t, r, b], [x, y]| {
            [l.min(x), t.min(y), r.max(x), b.max(y)]
        })
    };
    let kind = hints.kind.unwrap_or(if paper.is_empty() { Kind::Blank } else { Kind::Page });
    let mut pages = Vec::new();
    if kind != Kind::Blank && !paper.is_empty() {
        let area = |[l, t, r, b]: [f64; 4]| ((r - l) * (b - t)) as u64;
        let angles = (-100..=100).map(|n| f64::from(n) / 10.0);
        let skew_degrees = angles.min_by_key(|angle| area(bounds(*angle))).unwrap_or(0.0);
        let [l, t, r, b] = bounds(skew_degrees);
        let two = hints.split == Split::Always || hints.split == Split::Auto && r - l > b - t;
        let middle = (l + r) / 2.0;
        let halves = vec![(l, middle, Some(Side::Right)), (middle, r, Some(Side::Left))];
        for (l, r, gutter) in if two { halves } else { vec![(l, r, None)] } {
            let lean = skew_degrees.to_radians().sin_cos();
            let corners = [[l, t], [r, t], [r, b], [l, b]].map(|corner| turn(corner, lean));
            pages.push(Page { corners, skew_degrees, gutter });
        }
    }
    Analysis {
        width: frame.width(),
        height: frame.height(),
        kind,
        negative: hints.negative.unwrap_or(false),
        rotation: hints.rotation.unwrap_or_default(),
        mirrored: hints.mirrored,
        resolution: hints.resolution,
        flags: Vec::new(),
        pages,
    }
}

/// What a page looks like, in little.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Likeness(Vec<u8>);

/// Describes one page, counted from 0, for [`find_twins`].
pub fn likeness(frame: &GrayImage, analysis: &Analysis, page: usize) -> Likeness {
    let [a, b, _, d] = analysis.pages.get(page).map(|page| page.corners).unwrap_or_default();
    let gray = |n: u32| {
        let (u, v) = (f64::from(n % 16) / 16.0, f64::from(n / 16) / 16.0);
        let [x, y] = [0, 1].map(|i| (a[i] + (b[i] - a[i]) * u + (d[i] - a[i]) * v) as u32);
        frame.get_pixel_checked(x, y).map_or(0, |gray| gray[0])
    };
    Likeness((0..256).map(gray).collect())
}

/// Pages filmed twice, as (earlier, later).
pub fn find_twins(pages: &[&Likeness]) -> Vec<(usize, usize)> {
    let twin = |n: usize| (n.saturating_sub(50)..n).find(|m| pages[*m] == pages[n]);
    (0..pages.len()).filter_map(|n| Some((twin(n)?, n))).collect()
}

/// A reduced picture of the frame, with what was found drawn on it.
pub fn overlay(frame: &GrayImage, analysis: &Analysis) -> RgbImage {
    let (small, step) = reduced(frame);
    let mut picture = DynamicImage::from(small).into_rgb8();
    for page in &analysis.pages {
        let at = page.corners.map(|corner| corner.map(|n| n as f32 / step as f32).into());
        for n in 0..4 {
            draw_line_segment_mut(&mut picture, at[n], at[(n + 1) % 4], Rgb([0, 200, 0]));
        }
    }
    picture
}

/// What its neighbours settle about a frame in doubt.
#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    /// The frame's place in the reel, from 0.
    pub frame: usize,
    /// The turn, if that was in doubt.
    pub rotation: Option<page::Rotation>,
    /// The polarity, if that was in doubt.
    pub negative: Option<bool>,
}

/// Frames in doubt that their neighbours settle.
pub fn advise(reel: &[&Analysis]) -> Vec<Advice> {
    let doubts = |n: usize| reel[n].flags.iter().any(|flag| flag.name == FlagName::Rotation);
    let advice = |frame| Advice { frame, rotation: Some(reel[frame - 1].rotation), negative: None };
    (1..reel.len()).filter(|n| doubts(*n) && !doubts(n - 1)).map(advice).collect()
}

/// Frames unlike their neighbours.
pub fn find_odd_frames(reel: &[&Analysis]) -> Vec<(usize, Flag)> {
    let odd = |n: &usize| [n - 1, n + 1].iter().all(|m| reel[*m].negative != reel[*n].negative);
    let message = "The frame's polarity is unlike its neighbours'. Check it.";
    let inner = 1..reel.len().saturating_sub(1);
    inner.filter(odd).map(|n| (n, Flag::new(FlagName::Polarity, message))).collect()
}
