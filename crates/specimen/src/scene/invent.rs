//! Invented print of many kinds, as it looks from too far off to be read.

use fastrand::Rng;
use image::{GrayImage, Luma, imageops};

use super::random::Random;

const HEIGHT: f32 = 800.0;

/// Left, top, right and bottom.
type Area = [f32; 4];

/// The printed part of a page of a newspaper, a book, a letter, a form or a scrapbook.
pub fn invented_print(seed: u64) -> GrayImage {
    let mut random = Random(Rng::with_seed(seed));
    let kind = random.0.u32(..20);
    let wide = matches!(kind, 0..3 | 8..15) && random.chance(0.4);
    let width = HEIGHT * if wide { 1.4 } else { 0.68 };
    let image = GrayImage::from_pixel(width as u32, HEIGHT as u32, Luma([255]));
    let mut canvas = Canvas { image, ink: 0, random };
    let all = [0.0, 0.0, width, HEIGHT];
    match kind {
        0..3 => canvas.columns(all, if wide { 4..=12 } else { 2..=8 }, [4.0, 11.0]),
        3..8 => canvas.columns(all, 1..=2, [11.0, 42.0]),
        8..10 => canvas.letter(all),
        10..15 => canvas.form(all),
        15..17 => canvas.scrapbook(all),
        17..19 => {
            canvas.columns([0.0, 0.0, HEIGHT.min(width), HEIGHT], 1..=3, [25.0, 60.0]);
            canvas.image = imageops::rotate90(&canvas.image);
            canvas.ruling([0.0, 0.0, HEIGHT, width]);
        }
        _ => {
            let top = canvas.random.between(0.0, 0.8 * HEIGHT);
            let bottom = top + canvas.random.between(0.0, 0.2 * HEIGHT);
            canvas.columns([0.0, top, width, bottom], 1..=1, [12.0, 60.0]);
        }
    }
    canvas.image
}

struct Canvas {
    image: GrayImage,
    ink: u8,
    random: Random,
}

impl Canvas {
    fn paint(&mut self, [left, top, right, bottom]: Area, gray: impl Fn(f32, f32) -> u8) {
        let (width, height) = self.image.dimensions();
        for y in top as u32..(bottom.max(top + 1.0) as u32).min(height) {
            for x in left as u32..(right.max(left + 1.0) as u32).min(width) {
                let Luma([pixel]) = self.image.get_pixel_mut(x, y);
                *pixel = gray(x as f32, y as f32).min(*pixel);
            }
        }
    }

    fn fill(&mut self, area: Area) {
        let ink = self.ink;
        self.paint(area, |_, _| ink);
    }

    fn border(&mut self, [left, top, right, bottom]: Area, weight: f32) {
        self.fill([left, top, right, top + weight]);
        self.fill([left, bottom - weight, right, bottom]);
        self.fill([left, top, left + weight, bottom]);
        self.fill([right - weight, top, right, bottom]);
    }

    fn picture(&mut self, area: Area) {
        let (waves, base) = (self.random.scale(0.005, 0.05), self.random.between(0.0, 170.0));
        let strengths = [self.random.scale(10.0, 200.0), self.random.scale(5.0, 120.0)];
        let broad = self.random.noise([waves; 2], strengths[0]);
        let fine = self.random.noise([6.0 * waves; 2], strengths[1]);
        self.paint(area, |x, y| (base + broad.at([x, y]) + fine.at([x, y])) as u8);
    }

    /// Letters of type that stand on `base`.
    fn line(&mut self, [mut x, right]: [f32; 2], base: f32, size: f32, weight: f32) {
        let stem = (weight * size).max(1.0);
        while x + 0.8 * size < right {
            let width = size * self.random.between(0.35, 0.9);
            if !self.random.chance(0.16) {
                let top = base - size * (1.0 + self.random.sometimes(0.3, 0.4, 0.6));
                let foot = base + size * self.random.sometimes(0.1, 0.3, 0.5);
                self.fill([x, top, x + stem, foot]);
                let bar = base - size * self.random.0.u32(..3) as f32 / 2.0;
                self.fill([x, bar - 0.3 * stem, x + 0.8 * width, bar + 0.4 * stem]);
            }
            x += width + 0.5 * stem;
        }
    }

    fn handwriting(&mut self, [mut x, right]: [f32; 2], base: f32, size: f32, weight: f32) {
        let (mut from, slant) = ([x, base], self.random.between(0.0, 0.7));
        while x < right {
            x += size * self.random.between(0.1, 0.5);
            let rise =
                size * (self.random.between(0.0, 1.0) + self.random.sometimes(0.15, -1.5, 1.8));
            let to = [x + slant * rise, base - rise];
            let steps = (to[0] - from[0]).abs().max((to[1] - from[1]).abs()) as u32 + 1;
            for step in 0..steps {
                let [x, y] =
                    [0, 1].map(|n| from[n] + (to[n] - from[n]) * step as f32 / steps as f32);
                self.fill([x, y, x + weight, y + weight]);
            }
            let space = self.random.sometimes(0.08, size, 2.0 * size);
            (x, from) = (x + space, [to[0] + space, to[1]]);
        }
    }

    fn columns(&mut self, area: Area, counts: std::ops::RangeInclusive<u32>, pitches: [f32; 2]) {
        let [left, mut top, right, bottom] = area;
        let (count, pitch) = (self.random.0.u32(counts), self.random.scale(pitches[0], pitches[1]));
        let (weight, alley) =
            (self.random.between(0.12, 0.35), pitch * self.random.scale(0.5, 2.5));
        if self.random.chance(0.6) {
            let (size, inset) = (self.random.scale(7.0, 50.0), self.random.between(0.0, 160.0));
            self.line([left + inset, right - inset], top + 1.6 * size, size, weight);
            top += 2.3 * size;
            let rule = self.random.sometimes(0.6, 1.0, 5.0) + self.random.sometimes(0.1, 5.0, 40.0);
            self.fill([left, top, if rule > 0.0 { right } else { left }, top + rule]);
            top += rule + pitch;
        }
        let step = (right - left + alley) / count as f32;
        let rule =
            self.random.sometimes(0.5, 1.0, 2.5) * (1.0 + self.random.sometimes(0.2, 1.0, 3.0));
        for column in 0..count {
            let x = left + step * column as f32;
            if column > 0 && rule > 0.0 {
                self.fill([x - (alley + rule) / 2.0, top, x - (alley - rule) / 2.0, bottom]);
            }
            let end = bottom - self.random.sometimes(0.15, 0.0, 0.7) * (bottom - top);
            self.column([x, top, x + step - alley, end], pitch, weight);
        }
        if self.random.chance(0.12) {
            self.border(area, weight * 12.0);
        }
        if self.random.chance(0.2) {
            let [a, b, c, d] = [(); 4].map(|()| self.random.sometimes(0.7, 0.0, 0.45));
            let (width, height) = (right - left, bottom - top);
            self.picture([
                left + a * width,
                top + b * height,
                right - c * width,
                bottom - d * height,
            ]);
        }
    }

    fn column(&mut self, [left, mut y, right, bottom]: Area, pitch: f32, weight: f32) {
        let size = pitch * self.random.between(0.35, 0.55);
        let ragged = self.random.sometimes(0.3, 0.05, 0.6) * (right - left);
        while y + pitch < bottom {
            let tall = (self.random.between(0.3, 1.0) * (right - left)).min(bottom - y);
            match self.random.0.u32(..90) {
                0 => {
                    self.picture([left, y, right, y + tall]);
                    y += tall;
                }
                1 => self.border([left, y, right, y + tall], 2.0),
                2..6 if y + 3.0 * pitch < bottom => {
                    let inset = self.random.between(0.0, 0.3) * (right - left);
                    self.line([left + inset, right - inset], y + 2.2 * pitch, 2.0 * size, 0.3);
                    y += 2.0 * pitch;
                }
                6..10 => {}
                kind => {
                    let short = if kind < 18 { right - left } else { ragged };
                    let end = right - self.random.between(0.0, short);
                    self.line([left, end], y + 0.8 * pitch, size, weight);
                }
            }
            y += pitch;
        }
    }

    fn letter(&mut self, [left, top, right, bottom]: Area) {
        let (pitch, weight) = (self.random.between(20.0, 55.0), self.random.between(1.0, 3.5));
        let end = bottom - self.random.sometimes(0.5, 0.0, 0.7) * (bottom - top);
        for row in 1..((end - top) / pitch) as u32 {
            let [indent, short] =
                [(); 2].map(|()| self.random.sometimes(0.3, 0.0, 0.4) * (right - left));
            self.handwriting(
                [left + indent, right - short],
                top + pitch * row as f32,
                0.3 * pitch,
                weight,
            );
        }
    }

    /// Upright rules, some of them bold or double. Returns their places.
    fn ruling(&mut self, area @ [left, top, right, bottom]: Area) -> Vec<f32> {
        let (weight, usual) = (self.random.between(1.0, 3.0), self.random.scale(35.0, 160.0));
        let mut places = vec![left];
        let mut x = left;
        while x < right {
            x += usual * self.random.scale(0.3, 2.0);
            let weight = weight + self.random.sometimes(0.2, 1.0, 4.0);
            self.fill([x, top, x + weight, bottom]);
            if self.random.chance(0.15) {
                self.fill([x + 5.0, top, x + 6.0, bottom]);
            }
            places.push(x.min(right));
        }
        if self.random.chance(0.75) {
            let weight = self.random.between(1.0, 7.0);
            self.border(area, weight);
        }
        places
    }

    fn form(&mut self, [left, top, right, bottom]: Area) {
        let head = top + self.random.sometimes(0.8, 20.0, 110.0);
        self.columns([left, top, right, head], 1..=3, [14.0, 30.0]);
        let places = self.ruling([left, head, right, bottom]);
        let (body, pitch) =
            (head + self.random.between(30.0, 100.0), self.random.between(16.0, 45.0));
        self.fill([left, body, right, body + 2.0]);
        let (ruled, weight) =
            (self.random.0.u8(..).saturating_sub(60), self.random.scale(1.0, 4.5));
        let rows = || (1..=((bottom - body) / pitch) as u32).map(|row| body + pitch * row as f32);
        rows().for_each(|y| self.paint([left, y, right, y + 0.6 * weight], |_, _| ruled));
        for cell in places.windows(2) {
            self.ink = 0;
            self.column([cell[0] + 4.0, head + 6.0, cell[1] - 4.0, body], 11.0, 0.2);
            let filled = self.random.sometimes(0.75, 0.1, 1.3);
            self.ink = self.random.0.u8(..150).saturating_sub(50);
            // A clerk's ticks and strokes run from row to row.
            let size = pitch * (0.35 + self.random.sometimes(0.2, 0.2, 0.7));
            for y in rows() {
                if self.random.chance(filled) {
                    let end = cell[0] + (cell[1] - cell[0]) * self.random.between(0.4, 1.0);
                    self.handwriting([cell[0] + 3.0, end], y - 2.0, size, weight);
                }
            }
        }
    }

    fn scrapbook(&mut self, [_, _, right, bottom]: Area) {
        for _ in 0..self.random.0.u32(1..6) {
            let size = [right, bottom].map(|side| side * self.random.between(0.25, 0.95));
            let [x, y] =
                [right - size[0], bottom - size[1]].map(|room| self.random.between(0.0, room));
            let area = [x, y, x + size[0], y + size[1]];
            if self.random.chance(0.4) {
                self.picture(area);
            } else {
                let paper = self.random.0.u8(150..);
                self.paint(area, |_, _| paper);
                self.columns([x + 8.0, y + 8.0, area[2] - 8.0, area[3] - 8.0], 1..=2, [7.0, 18.0]);
            }
        }
    }
}
