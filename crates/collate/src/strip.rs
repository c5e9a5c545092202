//! A piece of one line of print, cut out level and shown to OCR in several ways.

use image::{GrayImage, Luma, imageops};
use page::Rect;
use serde::{Deserialize, Serialize};

use crate::rows::{Token, median, middle};

/// The height of the type in what is cut out, in pixels.
const TYPE_HEIGHT: f32 = 36.0;
/// White around it, so that no letter touches an edge.
const MARGIN: u32 = 24;
const MOST_WIDTH: f32 = 12_000.0;

/// In the master's pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Strip {
    pub(crate) left: f32,
    pub(crate) right: f32,
    /// The middle of the type, halfway along.
    pub(crate) y: f32,
    pub(crate) slope: f32,
    /// The type's height.
    pub(crate) size: f32,
}

/// One way to show print. Each is misread differently, so together they outvote a slip.
#[derive(Clone, Copy)]
pub(crate) struct Treatment {
    /// How much wider the letters are made.
    stretch: f32,
    /// Blurs above zero, and sharpens below.
    softening: f32,
    /// Between the paper at 0 and the ink at 1, the tones that become white and black.
    tones: [f32; 2],
}

/// Stretches the tones, and changes nothing else.
pub(crate) const PLAIN: Treatment = Treatment { stretch: 1.0, softening: 0.0, tones: [0.1, 0.9] };
/// For faint print.
pub(crate) const DARKER: Treatment = Treatment { stretch: 1.0, softening: 1.0, tones: [0.05, 0.6] };

/// The first few are the most unlike each other, since the rest are tried only if those differ.
pub(crate) const TREATMENTS: [Treatment; 10] = [
    Treatment { stretch: 1.25, softening: -2.5, tones: [0.1, 0.9] },
    Treatment { stretch: 0.85, softening: -2.5, tones: [0.0, 1.3] },
    PLAIN,
    Treatment { stretch: 1.25, softening: 1.2, tones: [0.0, 1.3] },
    Treatment { stretch: 0.7, softening: -2.5, tones: [0.05, 0.6] },
    Treatment { stretch: 1.0, softening: -2.5, tones: [0.0, 1.3] },
    Treatment { stretch: 0.85, softening: -2.5, tones: [0.05, 0.6] },
    Treatment { stretch: 1.25, softening: 0.0, tones: [0.0, 1.3] },
    Treatment { stretch: 1.0, softening: -2.5, tones: [0.4, 1.1] },
    Treatment { stretch: 0.85, softening: 0.0, tones: [0.0, 1.3] },
];

impl Strip {
    /// Through `tokens`, on a page whose lines have `slope`.
    pub(crate) fn along(tokens: &[Token], slope: f32) -> Self {
        let boxes = || tokens.iter().map(|it| it.word.bounds);
        let all = boxes().reduce(Rect::union).unwrap_or_default();
        let level = |bounds: Rect| middle(bounds)[1] - slope * (middle(bounds)[0] - middle(all)[0]);
        Self {
            left: all.x as f32,
            right: all.right() as f32,
            y: median(boxes().map(level)).unwrap_or(0.0),
            slope,
            size: median(boxes().map(|it| it.height as f32)).unwrap_or(1.0).max(1.0),
        }
    }

    pub(crate) fn centre(self) -> f32 {
        (self.left + self.right) / 2.0
    }

    fn between(self, left: f32, right: f32) -> Self {
        let y = self.y + self.slope * ((left + right) / 2.0 - self.centre());
        Self { left, right, y, ..self }
    }

    /// Longer by so many times the type's height, at the left and at the right.
    pub(crate) fn widened(self, [left, right]: [f32; 2]) -> Self {
        self.between(self.left - left * self.size, self.right + right * self.size)
    }

    /// The same line, from one side of the `paper` to the other.
    pub(crate) fn across(self, paper: Rect) -> Self {
        self.between(paper.x as f32, paper.right() as f32)
    }

    /// The band that [`Self::cut`] takes. Its `size` is its whole height.
    pub(crate) fn within(self, page: &GrayImage, room: f32) -> Self {
        let band = self.between(self.left.max(0.0), self.right.min(page.width() as f32));
        Self { size: (self.size * room).min(page.height() as f32).max(1.0), ..band }
    }

    /// Where a `strip` of `shown`, a treated picture of this band, lies on the page.
    pub(crate) fn on_page(self, strip: Self, shown: &GrayImage) -> Self {
        let across = (self.right - self.left) / (shown.width() - 2 * MARGIN) as f32;
        let down = self.size / (shown.height() - 2 * MARGIN) as f32;
        let [left, right] =
            [strip.left, strip.right].map(|x| self.left + (x - MARGIN as f32) * across);
        let y = self.between(left, right).y + (strip.y - shown.height() as f32 / 2.0) * down;
        Self {
            left,
            right,
            y,
            slope: self.slope + strip.slope * down / across,
            size: strip.size * down,
        }
    }

    /// The pixels of a band, whose `size` is its whole height, with the slope taken out.
    pub(crate) fn level(self, page: &GrayImage) -> GrayImage {
        let (width, height) = ((self.right - self.left).max(1.0) as u32, self.size as u32);
        let at = |x: u32, y: f32| {
            let y = (y as u32).min(page.height().saturating_sub(1));
            page.get_pixel_checked(x, y).map_or(255.0, |it| f32::from(it[0]))
        };
        GrayImage::from_fn(width, height, |x, y| {
            let x = self.left as u32 + x;
            let y =
                self.y + self.slope * (x as f32 - self.centre()) + y as f32 - height as f32 / 2.0;
            let (y, share) = (y.max(0.0), y.max(0.0).fract());
            Luma([(at(x, y) * (1.0 - share) + at(x, y + 1.0) * share).round() as u8])
        })
    }

    /// Its pixels, level and of a standard size, with `room` times the type's height in all.
    pub(crate) fn cut(self, page: &GrayImage, room: f32) -> GrayImage {
        let level = self.within(page, room).level(page);
        let scale = (TYPE_HEIGHT / self.size).min(MOST_WIDTH / level.width() as f32);
        scaled(&level, scale, scale)
    }
}

pub(crate) fn scaled(image: &GrayImage, across: f32, down: f32) -> GrayImage {
    let side = |side: u32, scale: f32| ((side as f32 * scale).round() as u32).max(1);
    let (width, height) = (side(image.width(), across), side(image.height(), down));
    imageops::resize(image, width, height, imageops::FilterType::CatmullRom)
}

/// The gray below which `share` of the pixels lie.
pub(crate) fn gray_at(image: &GrayImage, share: f32) -> f32 {
    let mut counts = [0_usize; 256];
    image.iter().for_each(|&gray| counts[usize::from(gray)] += 1);
    let mut below = 0;
    let is_reached = |count: &usize| {
        below += count;
        below as f32 > share * image.len() as f32
    };
    counts.iter().position(is_reached).unwrap_or(255) as f32
}

impl Treatment {
    pub(crate) fn apply(self, image: &GrayImage) -> GrayImage {
        let mut image = scaled(image, self.stretch, 1.0);
        if self.softening > 0.0 {
            image = imageops::blur(&image, self.softening);
        } else if self.softening < 0.0 {
            image = imageops::unsharpen(&image, -self.softening, 0);
        }
        let (ink, paper) = (gray_at(&image, 0.02), gray_at(&image, 0.6));
        let [white, black] = self.tones.map(|tone| paper - tone * (paper - ink).max(12.0));
        let (width, height) = (image.width() + 2 * MARGIN, image.height() + 2 * MARGIN);
        let mut shown = GrayImage::from_pixel(width, height, Luma([255]));
        for (x, y, gray) in image.enumerate_pixels() {
            let tone = (f32::from(gray[0]) - black) / (white - black);
            shown.put_pixel(x + MARGIN, y + MARGIN, Luma([(tone * 255.0) as u8]));
        }
        shown
    }
}
