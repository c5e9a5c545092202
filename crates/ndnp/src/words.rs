//! Makes any engine's text fit to write. The ALTO and the PDF both start here, so they agree.

use page::{Block, Hyphen, Line, Rect, Resolution, Text, Word};

use crate::vocabulary::UNITS_PER_INCH;
use crate::xml::printable;

/// A page's words in 1200ths of an inch.
///
/// No word, line or block is empty. Every box has a size, and lies inside its parent and the page.
/// A first part ends its line, and its second part opens the next.
pub(crate) struct Layout {
    pub(crate) page: Rect,
    pub(crate) blocks: Vec<Block>,
}

impl Layout {
    pub(crate) fn new(text: &Text, width: u32, height: u32, resolution: Resolution) -> Self {
        let scale = Scale { x: Axis::new(width, resolution.x), y: Axis::new(height, resolution.y) };
        let mut blocks: Vec<Block> =
            text.blocks.iter().filter_map(|block| scale.block(block)).collect();
        mend_hyphens(blocks.iter_mut().flat_map(|block| &mut block.lines));
        Self { page: Rect { x: 0, y: 0, width: scale.x.units, height: scale.y.units }, blocks }
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = &Line> {
        self.blocks.iter().flat_map(|block| &block.lines)
    }
}

/// A word's box, with the hyphen that follows it.
pub(crate) fn extent(word: &Word) -> Rect {
    match word.hyphen {
        Some(Hyphen::First { mark, .. }) => word.bounds.union(mark),
        _ => word.bounds,
    }
}

struct Axis {
    units_per_pixel: f64,
    units: u32,
}

impl Axis {
    fn new(pixels: u32, dpi: f64) -> Self {
        let units_per_pixel = UNITS_PER_INCH / dpi;
        Self { units_per_pixel, units: nearest(pixels, units_per_pixel).max(1) }
    }

    /// The start and length of a span, kept on the page.
    fn span(&self, start: u32, end: u32) -> (u32, u32) {
        let start = nearest(start, self.units_per_pixel).min(self.units - 1);
        (start, nearest(end, self.units_per_pixel).clamp(start + 1, self.units) - start)
    }
}

fn nearest(pixels: u32, units_per_pixel: f64) -> u32 {
    (f64::from(pixels) * units_per_pixel + 0.5) as u32
}

struct Scale {
    x: Axis,
    y: Axis,
}

impl Scale {
    fn rect(&self, rect: Rect) -> Rect {
        let (x, width) = self.x.span(rect.x, rect.right());
        let (y, height) = self.y.span(rect.y, rect.bottom());
        Rect { x, y, width, height }
    }

    fn block(&self, block: &Block) -> Option<Block> {
        let lines: Vec<Line> = block.lines.iter().filter_map(|line| self.line(line)).collect();
        let bounds = lines.iter().map(|line| line.bounds).reduce(Rect::union)?;
        Some(Block { bounds, language: block.language.clone(), lines })
    }

    fn line(&self, line: &Line) -> Option<Line> {
        let words: Vec<Word> = line.words.iter().filter_map(|word| self.word(word)).collect();
        let bounds = words.iter().map(extent).reduce(Rect::union)?;
        Some(Line { bounds, font_size: line.font_size, words })
    }

    fn word(&self, word: &Word) -> Option<Word> {
        let kept = |character| printable(character).filter(|kept| !kept.is_whitespace());
        let text: String = word.text.chars().filter_map(kept).collect();
        if text.is_empty() {
            return None;
        }
        let mut char_confidences = Vec::new();
        if word.char_confidences.len() == word.text.chars().count() {
            let pairs = word.text.chars().zip(&word.char_confidences);
            char_confidences
                .extend(pairs.filter_map(|(letter, sure)| kept(letter).and(Some(sure))));
        }
        let mut hyphen = word.hyphen.clone();
        if let Some(Hyphen::First { mark, .. }) = &mut hyphen {
            *mark = self.rect(*mark);
        }
        let bounds = self.rect(word.bounds);
        Some(Word { text, bounds, confidence: word.confidence, char_confidences, hyphen })
    }
}

/// Turns each part of a broken word that lacks its partner into a plain word.
fn mend_hyphens<'a>(lines: impl Iterator<Item = &'a mut Line>) {
    let mut waiting: Option<&mut Word> = None;
    for line in lines {
        let last = line.words.len() - 1;
        for (index, word) in line.words.iter_mut().enumerate() {
            match (waiting.take(), &word.hyphen) {
                (Some(_), Some(Hyphen::Second { .. })) => continue,
                (Some(first), _) => make_plain(first),
                (None, _) => {}
            }
            match word.hyphen {
                Some(Hyphen::First { .. }) if index == last => waiting = Some(word),
                _ => make_plain(word),
            }
        }
    }
    waiting.into_iter().for_each(make_plain);
}

fn make_plain(word: &mut Word) {
    word.bounds = extent(word);
    if let Some(Hyphen::First { .. }) = word.hyphen.take() {
        word.text.push('-');
        word.char_confidences.extend(word.char_confidences.last().copied());
    }
}
