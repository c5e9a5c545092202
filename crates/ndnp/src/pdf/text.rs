//! Draws a page's words, invisibly, each stretched over its picture.
//!
//! Some extractors follow the order of drawing. Others rebuild lines and columns from baselines and
//! type sizes, so both are kept as steady as the print allows.

use page::{Block, Hyphen, Line, Rect, Word};

use super::fonts::{ADVANCE, ASCENT, DESCENT, Fonts};
use crate::vocabulary::{POINTS_PER_INCH, UNITS_PER_INCH};
use crate::words::{Layout, extent};

/// The Library's validator wants text in every PDF. This is what other producers write.
const PLACEHOLDER: &str = "no_text";
/// Ten points.
const PLACEHOLDER_SIZE: u32 = 167;
/// A line within this factor of its block's usual height is taken to be in the same type.
const SAME_TYPE: f64 = 1.5;
/// Poppler starts a new line where baselines differ by half the type's size.
const DRIFT_WITHIN_A_LINE: f64 = 0.45;
/// Poppler fuses words that are under 0.15 sizes apart, even with a space between them.
const LEAST_GAP: f64 = 0.25;
/// Flattening a line that climbs more than this, in sizes, would take its ends off their words.
const DRIFT_TO_FLATTEN: f64 = 1.1;

/// Appends the operators to a content stream.
pub(super) fn draw(layout: &Layout, fonts: &mut Fonts, content: &mut Vec<u8>) {
    let unit = POINTS_PER_INCH / UNITS_PER_INCH;
    content.extend(format!("q {unit} 0 0 {unit} 0 0 cm BT 3 Tr\n").bytes());
    let mut pen = Pen { content, fonts, font: 0, size: 0, origin: (0, 0) };
    for block in &layout.blocks {
        draw_block(&mut pen, block, layout.page.height);
    }
    if layout.blocks.is_empty() {
        let size = PLACEHOLDER_SIZE.min(layout.page.width / 8).min(layout.page.height / 2).max(1);
        pen.select(0, size);
        pen.move_to(size.into(), size.into());
        pen.show(PLACEHOLDER.chars(), size * 4);
    }
    content.extend(b"ET Q\n");
}

fn draw_block(pen: &mut Pen, block: &Block, page_height: u32) {
    let heights: Vec<u32> = block.lines.iter().map(type_height).collect();
    let usual = median(heights.clone());
    for (line, height) in block.lines.iter().zip(heights) {
        let alike = f64::from(height.max(usual)) <= f64::from(height.min(usual)) * SAME_TYPE;
        pen.select(pen.font, if alike { usual } else { height });
        draw_line(pen, line, page_height);
    }
}

/// The tallest word spans ascenders and descenders, unless it has caught a blot or a rule.
fn type_height(line: &Line) -> u32 {
    let heights: Vec<u32> = line.words.iter().map(|word| word.bounds.height).collect();
    let tallest = heights.iter().copied().max().unwrap_or(1);
    tallest.min((f64::from(median(heights)) * SAME_TYPE) as u32)
}

fn median(mut values: Vec<u32>) -> u32 {
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or(1)
}

fn draw_line(pen: &mut Pen, line: &Line, page_height: u32) {
    let size = f64::from(pen.size);
    let midline = Midline::through(line, size);
    let middle_to_baseline = size * f64::from(ASCENT + DESCENT) / 2000.0;
    for (index, word) in line.words.iter().enumerate() {
        let bounds = extent(word);
        let baseline = f64::from(page_height) - midline.at(bounds) - middle_to_baseline;
        // Extractors drop text whose baseline is off the page.
        pen.move_to(bounds.x.into(), (baseline as i64).clamp(0, page_height.into()));
        let width = width_with_gap(line, index, pen.size);
        draw_word(pen, word, width);
        let next = line.words.get(index + 1).map_or(0, |next| next.bounds.x);
        pen.show(" ".chars(), next.saturating_sub(bounds.x + width).max(pen.size / 8));
        pen.content.push(b'\n');
    }
}

/// A word's width, less what it takes to keep it clear of the neighbour on its right.
fn width_with_gap(line: &Line, index: usize, size: u32) -> u32 {
    let Rect { x, width, .. } = extent(&line.words[index]);
    let neighbours = line.words.iter().take(index + 2).skip(index.saturating_sub(1));
    let room =
        neighbours.map(|word| extent(word).x.saturating_sub(x)).filter(|&room| room > 0).min();
    let gap = (f64::from(size) * LEAST_GAP) as u32;
    room.map_or(width, |room| room.saturating_sub(gap).clamp(1, width))
}

fn draw_word(pen: &mut Pen, word: &Word, width: u32) {
    let hyphen = matches!(word.hyphen, Some(Hyphen::First { .. })).then_some('-');
    let characters = word.text.chars().chain(hyphen);
    // A PDF holds characters as they stand on the page, from left to right.
    if word.text.chars().any(is_hebrew_or_arabic) {
        pen.show(characters.rev(), width);
    } else {
        pen.show(characters, width);
    }
}

fn is_hebrew_or_arabic(character: char) -> bool {
    matches!(character, '\u{590}'..='\u{8FF}' | '\u{FB1D}'..='\u{FDFF}' | '\u{FE70}'..='\u{FEFC}')
        && character.is_alphabetic()
}

/// The straight line through the middles of a line's words, which ascenders do not shake.
struct Midline {
    x: f64,
    y: f64,
    slope: f64,
}

impl Midline {
    fn through(line: &Line, size: f64) -> Self {
        let boxes = || line.words.iter().map(extent);
        let total: f64 = boxes().map(|rect| f64::from(rect.width)).sum();
        let mean = |of: &dyn Fn((f64, f64)) -> f64| {
            boxes().map(|rect| of(centre(rect)) * f64::from(rect.width)).sum::<f64>() / total
        };
        let (x, y) = (mean(&|(x, _)| x), mean(&|(_, y)| y));
        let spread = mean(&|(at, _)| (at - x) * (at - x)).max(1.0);
        let mut slope = mean(&|(across, down)| (across - x) * (down - y)) / spread;
        let mut ends = boxes().map(|rect| centre(rect).0);
        let length = ends.next().zip(ends.next_back()).map_or(0.0, |(first, last)| last - first);
        let drift = (slope * length).abs() / size;
        if (DRIFT_WITHIN_A_LINE..DRIFT_TO_FLATTEN).contains(&drift) {
            slope *= DRIFT_WITHIN_A_LINE / drift;
        }
        Self { x, y, slope }
    }

    fn at(&self, word: Rect) -> f64 {
        self.y + (centre(word).0 - self.x) * self.slope
    }
}

fn centre(rect: Rect) -> (f64, f64) {
    let middle = |start: u32, length: u32| f64::from(start) + f64::from(length) / 2.0;
    (middle(rect.x, rect.width), middle(rect.y, rect.height))
}

/// Writes text operators, in 1200ths of an inch from the bottom-left corner.
struct Pen<'a> {
    content: &'a mut Vec<u8>,
    fonts: &'a mut Fonts,
    font: usize,
    size: u32,
    origin: (i64, i64),
}

impl Pen<'_> {
    fn select(&mut self, font: usize, size: u32) {
        if (font, size) != (self.font, self.size) {
            (self.font, self.size) = (font, size);
            self.content.extend(format!("/F{font} {size} Tf ").bytes());
        }
    }

    fn move_to(&mut self, x: i64, y: i64) {
        self.number(x - self.origin.0);
        self.number(y - self.origin.1);
        self.content.extend(b"Td ");
        self.origin = (x, y);
    }

    fn show(&mut self, characters: impl Iterator<Item = char> + Clone, width: u32) {
        let natural = characters.clone().count() as f64 * f64::from(self.size) * f64::from(ADVANCE);
        self.number(((f64::from(width) * 100_000.0 / natural + 0.5) as i64).max(1));
        self.content.extend(b"Tz(");
        for character in characters {
            let (font, code) = self.fonts.encode(character);
            if let Some(font) = font.filter(|&font| font != self.font) {
                self.content.extend(b")Tj ");
                self.select(font, self.size);
                self.content.push(b'(');
            }
            if matches!(code, b'(' | b')' | b'\\') {
                self.content.push(b'\\');
            }
            self.content.push(code);
        }
        self.content.extend(b")Tj ");
    }

    fn number(&mut self, value: i64) {
        self.content.extend(itoa::Buffer::new().format(value).as_bytes());
        self.content.push(b' ');
    }
}
