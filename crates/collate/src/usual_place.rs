//! Where a reel's front pages print their date.

use page::Rect;

use crate::first_reading::FirstReading;
use crate::rows::median;
use crate::strip::Strip;

/// Fewer front pages than this show no habit.
const FEWEST: usize = 2;
/// So many on each side are asked, since a masthead changes over the years.
const NEAREST: usize = 3;
/// Pages are cropped a little differently, so the place varies by this share of their height.
const PLAY: f32 = 0.015;

/// The date lines that were read cleanly under a nameplate, by page, in shares of the paper.
pub(crate) struct UsualPlaces(Vec<(usize, Strip)>);

fn in_shares(strip: Strip, paper: Rect) -> Strip {
    let [left, right] =
        [strip.left, strip.right].map(|x| (x - paper.x as f32) / paper.width as f32);
    let [y, size] = [strip.y - paper.y as f32, strip.size].map(|it| it / paper.height as f32);
    Strip { left, right, y, size, slope: 0.0 }
}

impl UsualPlaces {
    pub(crate) fn learn<'a>(pages: impl Iterator<Item = &'a FirstReading>) -> Self {
        let place = |(at, page): (usize, &FirstReading)| {
            let head = &page.head;
            let is_front = (head.nameplate || head.is_numbered()) && !head.running_title;
            head.date.as_ref().filter(|line| is_front && line.for_monthly().is_clean())?;
            Some((at, in_shares(head.date_strip?, page.paper)))
        };
        Self(pages.enumerate().filter_map(place).collect())
    }

    /// Where `page`, which is the reel's page `at`, has its date if it is a front page.
    pub(crate) fn on(&self, at: usize, page: &FirstReading) -> Option<Strip> {
        let next = self.0.partition_point(|it| it.0 < at);
        let near = &self.0[next.saturating_sub(NEAREST)..self.0.len().min(next + NEAREST)];
        let usual = |field: fn(&Strip) -> f32| median(near.iter().map(|it| field(&it.1)));
        let y = usual(|it| it.y)?;
        if near.iter().filter(|it| (it.1.y - y).abs() < PLAY).count() < FEWEST {
            return None;
        }
        let Rect { x, width, height, .. } = page.paper;
        Some(Strip {
            left: x as f32 + usual(|it| it.left)? * width as f32,
            right: x as f32 + usual(|it| it.right)? * width as f32,
            y: page.paper.y as f32 + y * height as f32,
            slope: page.slope,
            size: (usual(|it| it.size)? * height as f32).max(1.0),
        })
    }
}

/// How far from its usual place a date line may lie, in pixels.
pub(crate) fn play(paper: Rect) -> f32 {
    PLAY * paper.height as f32
}

pub(crate) fn is_at(strip: Strip, usual: Strip, paper: Rect) -> bool {
    (strip.y - usual.y).abs() < play(paper) && (usual.left..usual.right).contains(&strip.centre())
}
