//! Fills columns with stories, advertisements and pictures.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use fastrand::Rng;

use crate::copy::CopySource;
use crate::painter::{Align, Face, LineSpan, SheetPainter, Style};

const BODY: Style = Face::Narrow.at(8.5);
/// From one baseline to the next, in ems.
const LEADING: f64 = 1.24;
const INDENT: f64 = 9.0;
/// Around and inside boxes, in points.
const PADDING: f64 = 6.0;

/// A line of type, ready to print.
struct Line {
    text: String,
    style: Style,
    align: Align,
    indent: f64,
}

impl Line {
    fn centred(text: String, style: Style) -> Self {
        Self { text, style, align: Align::Centre, indent: 0.0 }
    }
}

/// What is never divided between two columns.
enum Block {
    Lines(Vec<Line>),
    Boxed { lines: Vec<Line>, weight: f64 },
    Picture { height: f64, seed: u64, caption: Line },
    Dash,
}

impl Block {
    fn height(&self) -> f64 {
        let stacked = |lines: &[Line]| lines.iter().map(|line| line.style.points * LEADING).sum();
        match self {
            Self::Lines(lines) => stacked(lines),
            Self::Boxed { lines, .. } => stacked(lines) + 3.0 * PADDING,
            Self::Picture { height, caption, .. } => height + caption.style.points + 2.0 * PADDING,
            Self::Dash => 10.0,
        }
    }

    fn print(&self, painter: &mut SheetPainter, column: LineSpan, top: f64) {
        match self {
            Self::Lines(lines) => print_lines(painter, lines, column, top),
            Self::Boxed { lines, weight } => {
                painter.border(column, top, self.height() - PADDING, *weight);
                print_lines(painter, lines, column, top + PADDING);
            }
            Self::Picture { height, seed, caption } => {
                print_landscape(painter, column, top, *height, *seed);
                print_lines(painter, std::slice::from_ref(caption), column, top + height + 3.0);
            }
            Self::Dash => painter.rule(column.inset(column.width * 0.36), top + 4.0, 0.6),
        }
    }
}

/// Sets one page's matter, running each story on from one column into the next.
pub(crate) struct ColumnFiller {
    source: CopySource,
    rng: Rng,
    waiting: VecDeque<Block>,
    /// Whether a story came last, so that something else may follow.
    after_story: bool,
}

impl ColumnFiller {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            source: CopySource::new(rng.fork()),
            rng,
            waiting: VecDeque::new(),
            after_story: false,
        }
    }

    pub(crate) fn fill(
        &mut self,
        painter: &mut SheetPainter,
        column: LineSpan,
        mut top: f64,
        bottom: f64,
    ) {
        loop {
            if self.waiting.is_empty() {
                self.set_next(column.width, bottom - top);
            }
            let Some(block) = self.waiting.pop_front_if(|block| top + block.height() <= bottom)
            else {
                return;
            };
            block.print(painter, column, top);
            top += block.height();
        }
    }

    fn set_next(&mut self, width: f64, room: f64) {
        let display = match self.rng.u8(..12) {
            0..3 => Some(self.advertisement(width)),
            3..5 => Some(self.picture(width)),
            _ => None,
        };
        let display = display.filter(|block| self.after_story && block.height() <= room);
        self.after_story = display.is_none();
        match display {
            Some(block) => self.waiting.push_back(block),
            None => self.set_story(width),
        }
    }

    fn set_story(&mut self, width: f64) {
        const HEADS: [Style; 4] = [
            Face::NarrowBold.at(9.0),
            Face::NarrowBold.at(11.0),
            Face::Gothic.at(10.0),
            Face::Gothic.at(14.0),
        ];
        let story = self.source.story();
        let mut paragraphs = story.lines();
        let headline = paragraphs.next().unwrap_or_default();
        let mut head = centre(headline, HEADS[self.rng.usize(..HEADS.len())], width);
        let mut body = paragraphs.flat_map(|paragraph| justify(paragraph, width));
        // A headline must not be stranded at the foot of a column.
        head.extend(body.next());
        self.waiting.push_back(Block::Lines(head));
        self.waiting.extend(body.map(|line| Block::Lines(vec![line])));
        self.waiting.push_back(Block::Dash);
    }

    fn advertisement(&mut self, width: f64) -> Block {
        let display = [Face::Gothic, Face::Bold][self.rng.usize(..2)];
        let display = display.at(self.rng.u8(13..20).into());
        let styles = [display, Face::Italic.at(9.0), Face::NarrowBold.at(9.5)];
        let lines = (self.source.advertisement().lines().zip(styles))
            .flat_map(|(text, style)| centre(text, style, width - 2.0 * PADDING))
            .collect();
        Block::Boxed { lines, weight: 0.7 + self.rng.f64() * 1.5 }
    }

    fn picture(&mut self, width: f64) -> Block {
        let text = self.source.caption();
        let style = Face::Italic.at(8.0).fitted(&text, width);
        let height = width * (0.55 + self.rng.f64() * 0.3);
        Block::Picture { height, seed: self.rng.u64(..), caption: Line::centred(text, style) }
    }
}

fn print_lines(painter: &mut SheetPainter, lines: &[Line], column: LineSpan, mut top: f64) {
    for line in lines {
        let on = LineSpan { left: column.left + line.indent, width: column.width - line.indent };
        painter.line(&line.text, line.style, line.align, on, top + line.style.points * 0.92);
        top += line.style.points * LEADING;
    }
}

/// Three ranges of hills under a pale sky, through a diagonal halftone screen.
fn print_landscape(painter: &mut SheetPainter, column: LineSpan, top: f64, height: f64, seed: u64) {
    /// Points between dots along a row: a coarse screen, as newsprint needs.
    const SCREEN: f64 = 2.2;
    let mut rng = Rng::with_seed(seed);
    let ridges = [(0.8, 0.8), (0.6, 0.55), (0.4, 0.35)]
        .map(|(level, tone)| (level, tone, rng.f64() * TAU, 4.0 + rng.f64() * 6.0));
    painter.tint(column, top, height, |x, y| {
        let (across, down) = (x / column.width, y / height);
        let nearest = ridges.iter().find(|(level, _, phase, pace)| {
            let angle = phase + pace * across;
            down > level + 0.08 * angle.sin() + 0.025 * (2.7 * angle).sin()
        });
        let tone = nearest.map_or(0.25 - 0.3 * down, |ridge| ridge.1);
        let screen = 0.5 + 0.5 * (x * TAU / SCREEN).cos() * (y * TAU / SCREEN).cos();
        0.5 + 3.0 * (tone - screen)
    });
    painter.border(column, top, height, 0.6);
}

/// Display lines, made smaller if one word alone would be too wide.
fn centre(text: &str, style: Style, width: f64) -> Vec<Line> {
    let style = text.split(' ').fold(style, |style, word| style.fitted(word, width));
    let mut lines: Vec<Line> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if style.width(&format!("{} {word}", line.text)) <= width => {
                line.text = format!("{} {word}", line.text);
            }
            _ => lines.push(Line::centred(word.to_owned(), style)),
        }
    }
    lines
}

fn justify(paragraph: &str, width: f64) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut line = Line { text: String::new(), style: BODY, align: Align::Left, indent: INDENT };
    for mut word in paragraph.split(' ') {
        let room = width - line.indent - BODY.width(&line.text) - BODY.width(" ");
        if !line.text.is_empty() && BODY.width(word) > room {
            let fits = |at: &usize| BODY.width(&word[..*at]) + BODY.width("-") <= room;
            if let Some(at) = syllable_breaks(word).rfind(fits) {
                line.text = format!("{} {}-", line.text, &word[..at]);
                word = &word[at..];
            }
            let text = std::mem::take(&mut line.text);
            lines.push(Line { text, align: Align::Justified, ..line });
            line.indent = 0.0;
        }
        if !line.text.is_empty() {
            line.text.push(' ');
        }
        line.text.push_str(word);
    }
    lines.push(line);
    lines
}

/// Between two consonants that stand between vowels, as in `com-mit-tee`.
fn syllable_breaks(word: &str) -> impl DoubleEndedIterator<Item = usize> {
    const ONE_SOUND: [&[u8]; 9] = [b"ch", b"ck", b"gh", b"ph", b"sh", b"th", b"wh", b"ng", b"wn"];
    let letters = word.trim_end_matches(|mark: char| !mark.is_alphabetic()).as_bytes();
    let is_vowel = |letter: u8| b"aeiouy".contains(&letter.to_ascii_lowercase());
    (2..letters.len().saturating_sub(2)).filter(move |&at| {
        letters.iter().all(u8::is_ascii_alphabetic)
            && [at - 2, at - 1, at, at + 1].map(|n| is_vowel(letters[n]))
                == [true, false, false, true]
            && !ONE_SOUND.contains(&&letters[at - 1..=at])
            && !matches!(&letters[at + 1..], b"ed" | b"es")
    })
}
