//! A picture of what was read, and in what order.

use image::buffer::ConvertBuffer;
use image::{GrayImage, Rgb, RgbImage};
use page::{Rect, Text};

const BLOCK: Rgb<u8> = Rgb([0, 70, 230]);
const LINE: Rgb<u8> = Rgb([255, 170, 0]);
const SURE_WORD: Rgb<u8> = Rgb([0, 160, 60]);
const DOUBTFUL_WORD: Rgb<u8> = Rgb([230, 0, 0]);
const DROPPED: Rgb<u8> = Rgb([200, 0, 220]);
const NUMBER: Rgb<u8> = Rgb([255, 255, 255]);
const SURE: f32 = 0.6;
/// Strokes are a pixel wide for each this many pixels of the page's longer side.
const PIXELS_PER_STROKE: u32 = 2000;
/// The digits, three dots wide and five high: an octal digit for each row.
const DIGITS: [u16; 10] =
    [0o75557, 0o26227, 0o71747, 0o71717, 0o55711, 0o74717, 0o74757, 0o71111, 0o75757, 0o75717];

/// The page with its blocks in blue, numbered in reading order, its lines in orange, and its
/// words in green, or red where they are doubtful. What was `dropped` is in purple.
pub fn overlay(image: &GrayImage, text: &Text, dropped: &[Rect]) -> RgbImage {
    let mut picture: RgbImage = image.convert();
    let stroke = image.width().max(image.height()) / PIXELS_PER_STROKE + 1;
    dropped.iter().for_each(|area| frame(&mut picture, *area, stroke, DROPPED));
    for line in text.blocks.iter().flat_map(|block| &block.lines) {
        frame(&mut picture, line.bounds, stroke, LINE);
        for word in &line.words {
            let colour = if word.confidence >= SURE { SURE_WORD } else { DOUBTFUL_WORD };
            frame(&mut picture, word.bounds, stroke, colour);
        }
    }
    for (index, block) in text.blocks.iter().enumerate() {
        frame(&mut picture, block.bounds, 2 * stroke, BLOCK);
        label(&mut picture, block.bounds, index + 1, 3 * stroke);
    }
    picture
}

fn fill(picture: &mut RgbImage, area: Rect, colour: Rgb<u8>) {
    for y in area.y..area.bottom().min(picture.height()) {
        for x in area.x..area.right().min(picture.width()) {
            picture.put_pixel(x, y, colour);
        }
    }
}

/// Draws just outside `inner`, so as not to hide the print.
fn frame(picture: &mut RgbImage, inner: Rect, stroke: u32, colour: Rgb<u8>) {
    let (x, y) = (inner.x.saturating_sub(stroke), inner.y.saturating_sub(stroke));
    let outer = inner.union(Rect { x, y, width: 0, height: 0 });
    let across = Rect { width: outer.width.saturating_add(stroke), height: stroke, ..outer };
    let down = Rect { width: stroke, ..outer };
    for side in
        [across, Rect { y: inner.bottom(), ..across }, down, Rect { x: inner.right(), ..down }]
    {
        fill(picture, side, colour);
    }
}

/// Writes `number` in the top-left corner of `block`.
fn label(picture: &mut RgbImage, block: Rect, number: usize, dot: u32) {
    let mut dots = |column: u32, row: u32, width: u32, height: u32, colour| {
        let (x, y) = (block.x.saturating_add(column * dot), block.y.saturating_add(row * dot));
        fill(picture, Rect { x, y, width: width * dot, height: height * dot }, colour);
    };
    for (place, digit) in (0..).zip(number.to_string().bytes()) {
        dots(4 * place, 0, 5, 7, BLOCK);
        let shape = DIGITS[usize::from(digit - b'0')];
        for index in (0..15).filter(|index| shape >> (14 - index) & 1 == 1) {
            dots(4 * place + 1 + index % 3, 1 + index / 3, 1, 1, NUMBER);
        }
    }
}
