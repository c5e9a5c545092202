//! Puts type and rules on paper. Every length here is in points.

use std::collections::HashMap;
use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, ScaleFont};
use image::{GrayImage, Luma};
use page::Rect;

pub(crate) const POINTS_PER_INCH: f64 = 72.0;
/// Short of white, so that paper still shows against clear film.
const PAPER: u8 = 221;
const INK: u8 = 34;

/// A printed sheet, and what it says.
#[derive(Clone, Debug)]
pub struct Sheet {
    /// Dark print on light paper, edge to edge.
    pub image: GrayImage,
    /// Each word as printed and the box of its ink, in reading order. A word that is broken
    /// across lines is two entries, the first ending in a hyphen.
    pub words: Vec<(String, Rect)>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Face {
    Roman,
    Narrow,
    NarrowBold,
    Bold,
    Italic,
    Gothic,
}

impl Face {
    pub(crate) const fn at(self, points: f64) -> Style {
        Style { face: self, points }
    }

    fn font(self) -> &'static FontRef<'static> {
        static FONTS: LazyLock<[FontRef; 6]> = LazyLock::new(|| {
            [
                dejavu::serif::regular(),
                dejavu::serif_condensed::regular(),
                dejavu::serif_condensed::bold(),
                dejavu::serif::bold(),
                dejavu::serif_condensed::italic(),
                dejavu::sans_condensed::bold(),
            ]
            .map(|bytes| FontRef::try_from_slice(bytes).expect("the embedded fonts are valid"))
        });
        &FONTS[self as usize]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Style {
    face: Face,
    pub(crate) points: f64,
}

impl Style {
    pub(crate) fn width(self, text: &str) -> f64 {
        text.chars().map(|letter| self.advance(letter)).sum()
    }

    /// Made smaller, if need be, until `text` is no wider than `width`.
    pub(crate) fn fitted(self, text: &str, width: f64) -> Self {
        self.face.at(self.points * (width / self.width(text)).clamp(0.0, 1.0))
    }

    fn advance(self, letter: char) -> f64 {
        let font = self.face.font();
        f64::from(font.as_scaled(self.scale(1.0)).h_advance(font.glyph_id(letter)))
    }

    /// `ab_glyph` sizes type by its line height, printers by the em.
    fn scale(self, pixels_per_point: f64) -> f32 {
        let font = self.face.font();
        let ems_per_line = font.height_unscaled() / font.units_per_em().unwrap_or(1.0);
        (self.points * pixels_per_point) as f32 * ems_per_line
    }
}

/// The stretch of a line that type may fill.
#[derive(Clone, Copy)]
pub(crate) struct LineSpan {
    pub(crate) left: f64,
    pub(crate) width: f64,
}

impl LineSpan {
    pub(crate) fn right(self) -> f64 {
        self.left + self.width
    }

    pub(crate) fn inset(self, by: f64) -> Self {
        Self { left: self.left + by, width: self.width - 2.0 * by }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
    Justified,
}

/// The inked pixels of one letter: their place from the pen, and how fully each is covered.
type GlyphPixels = Vec<(i64, i64, f32)>;

pub(crate) struct SheetPainter {
    sheet: Sheet,
    pixels_per_point: f64,
    sorts: HashMap<(Face, u64, char), GlyphPixels>,
}

impl SheetPainter {
    pub(crate) fn new(width_inches: f64, height_inches: f64, dpi: f64) -> Self {
        let [width, height] = [width_inches, height_inches].map(|side| (side * dpi).round() as u32);
        let image = GrayImage::from_pixel(width, height, Luma([PAPER]));
        let sheet = Sheet { image, words: Vec::new() };
        Self { sheet, pixels_per_point: dpi / POINTS_PER_INCH, sorts: HashMap::new() }
    }

    pub(crate) fn finish(self) -> Sheet {
        self.sheet
    }

    pub(crate) fn line(&mut self, text: &str, style: Style, align: Align, on: LineSpan, base: f64) {
        let slack = on.width - style.width(text);
        let (mut x, stretch) = match align {
            Align::Left => (on.left, 0.0),
            Align::Centre => (on.left + slack / 2.0, 0.0),
            Align::Right => (on.left + slack, 0.0),
            Align::Justified => (on.left, slack / text.matches(' ').count().max(1) as f64),
        };
        for word in text.split(' ') {
            self.word(word, style, x, base);
            x += style.width(word) + style.width(" ") + stretch;
        }
    }

    pub(crate) fn rule(&mut self, on: LineSpan, top: f64, height: f64) {
        self.tint(on, top, height, |_, _| 1.0);
    }

    pub(crate) fn border(&mut self, on: LineSpan, top: f64, height: f64, weight: f64) {
        self.rule(on, top, weight);
        self.rule(on, top + height - weight, weight);
        self.rule(LineSpan { left: on.left, width: weight }, top, height);
        self.rule(LineSpan { left: on.right() - weight, width: weight }, top, height);
    }

    /// Inks a box as fully as `cover` says, from 0 to 1, for each offset from its corner.
    pub(crate) fn tint(
        &mut self,
        on: LineSpan,
        top: f64,
        height: f64,
        cover: impl Fn(f64, f64) -> f64,
    ) {
        let (left, top) = (self.pixels(on.left), self.pixels(top));
        for y in 0..self.pixels(height).max(1) {
            for x in 0..self.pixels(on.width).max(1) {
                let [across, down] = [x, y].map(|at| (at as f64 + 0.5) / self.pixels_per_point);
                ink(&mut self.sheet.image, left + x, top + y, cover(across, down) as f32);
            }
        }
    }

    fn word(&mut self, word: &str, style: Style, mut x: f64, base: f64) {
        let mut bounds: Option<Rect> = None;
        for letter in word.chars() {
            let (pen_x, pen_y) = (self.pixels(x), self.pixels(base));
            let sort = (self.sorts.entry((style.face, style.points.to_bits(), letter)))
                .or_insert_with(|| cast(letter, style, self.pixels_per_point));
            for &(dx, dy, cover) in sort.iter() {
                if let Some(dot) = ink(&mut self.sheet.image, pen_x + dx, pen_y + dy, cover) {
                    bounds = Some(bounds.map_or(dot, |bounds| bounds.union(dot)));
                }
            }
            x += style.advance(letter);
        }
        self.sheet.words.extend(bounds.map(|bounds| (word.to_owned(), bounds)));
    }

    fn pixels(&self, points: f64) -> i64 {
        (points * self.pixels_per_point).round() as i64
    }
}

fn cast(letter: char, style: Style, pixels_per_point: f64) -> GlyphPixels {
    /// Ink spreads in newsprint, which keeps hairlines from fading.
    const SPREAD: f32 = 1.3;
    let font = style.face.font();
    let glyph = font.glyph_id(letter).with_scale(style.scale(pixels_per_point));
    let mut sort = GlyphPixels::new();
    if let Some(outline) = font.outline_glyph(glyph) {
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, cover| {
            if cover > 0.02 {
                let (x, y) = (corner.x as i64 + i64::from(x), corner.y as i64 + i64::from(y));
                sort.push((x, y, cover * SPREAD));
            }
        });
    }
    sort
}

/// Darkens one pixel and returns its box, unless it lies off the sheet.
fn ink(image: &mut GrayImage, x: i64, y: i64, cover: f32) -> Option<Rect> {
    let (x, y) = (u32::try_from(x).ok()?, u32::try_from(y).ok()?);
    let Luma([pixel]) = image.get_pixel_mut_checked(x, y)?;
    *pixel = (*pixel).min(PAPER - (f32::from(PAPER - INK) * cover.clamp(0.0, 1.0)) as u8);
    Some(Rect { x, y, width: 1, height: 1 })
}
