//! Gathers the words at the top of a page into rows that run across its columns.

use std::ops::Range;

use page::{Line, Rect, Text, Word};

use crate::spelling::fold;
use crate::vocabulary::Vocabulary;

/// No date line lies further down than this share of the page.
const DEEPEST: f32 = 0.35;
/// After so many words down the middle of the page, its head is long past.
const MOST_CENTRAL_WORDS: usize = 120;
/// The middle of the page, where no column stands beside a masthead.
const CENTRE: Range<f32> = 0.36..0.64;

/// Print at one height, left to right.
pub(crate) struct Row<'a> {
    pub(crate) tokens: Vec<Token<'a>>,
    /// Its middle, in pixels from the top of the level page.
    pub(crate) y: f32,
    /// Of its type, in pixels.
    pub(crate) size: f32,
    /// How many words that are not specks stand in it.
    pub(crate) words: usize,
    /// And in the rows above it.
    pub(crate) words_above: usize,
    /// Those of them in the middle of the page.
    pub(crate) central_words_above: usize,
    /// Words of running text above it or level with it.
    pub(crate) prose: usize,
    /// Those of them in the middle of the page.
    pub(crate) central_prose: usize,
}

/// The rows at the top of a page, from the top down.
pub(crate) struct Rows<'a> {
    pub(crate) rows: Vec<Row<'a>>,
    /// How far a line drops for each pixel to the right.
    pub(crate) slope: f32,
    /// Where running text begins in the middle of the page, as a row's `y`.
    pub(crate) news_top: f32,
}

impl Row<'_> {
    pub(crate) fn crosses_middle(&self, paper: Rect) -> bool {
        let bounds = self.tokens.iter().map(|token| token.word.bounds).reduce(Rect::union);
        let share = |tenths: u32| paper.x + paper.width / 10 * tenths;
        bounds.is_some_and(|bounds| bounds.x < share(6) && bounds.right() > share(4))
    }
}

/// A run of letters or digits.
pub(crate) struct Token<'a> {
    pub(crate) letters: Vec<u8>,
    pub(crate) word: &'a Word,
    pub(crate) line: &'a Line,
}

struct Placed<'a> {
    line: &'a Line,
    y: f32,
    size: f32,
    /// Whether it stands in a paragraph, where dates belong to stories and notices.
    is_prose: bool,
}

pub(crate) fn median(values: impl Iterator<Item = f32>) -> Option<f32> {
    let mut values: Vec<f32> = values.collect();
    values.sort_by(f32::total_cmp);
    values.get(values.len() / 2).copied()
}

pub(crate) fn middle(bounds: Rect) -> [f32; 2] {
    [bounds.x as f32 + bounds.width as f32 / 2.0, bounds.y as f32 + bounds.height as f32 / 2.0]
}

fn is_word(word: &&Word) -> bool {
    word.confidence >= 0.3 && word.text.chars().filter(|c| c.is_alphanumeric()).count() >= 3
}

/// Running text is only counted, and gets no rows.
pub(crate) fn head_rows<'a>(text: &'a Text, paper: Rect, known: &Vocabulary) -> Rows<'a> {
    let lines = || text.blocks.iter().flat_map(|block| &block.lines);
    // A page may lean by three degrees, which lifts one end of a row by several lines.
    let slope = median(lines().filter(|line| line.words.len() >= 4).filter_map(|line| {
        let [from, to] = [line.words.first()?, line.words.last()?].map(|it| middle(it.bounds));
        (to[0] > from[0]).then(|| (to[1] - from[1]) / (to[0] - from[0]))
    }));
    let level = |word: &Word| {
        let [x, y] = middle(word.bounds);
        y - paper.y as f32 - slope.unwrap_or(0.0) * (x - middle(paper)[0])
    };
    let place = |line: &'a Line| {
        let size = median(line.words.iter().map(|word| word.bounds.height as f32))?;
        let y = median(line.words.iter().map(level))?;
        (y < DEEPEST * paper.height as f32).then_some(Placed { line, y, size, is_prose: false })
    };
    let mut placed: Vec<Placed> = lines().filter_map(place).collect();
    placed.sort_by(|a, b| a.y.total_cmp(&b.y));
    for index in 0..placed.len() {
        placed[index].is_prose = is_prose(&placed[index], &placed, paper);
    }

    let mut groups: Vec<Vec<&Placed>> = Vec::new();
    for line in placed.iter().filter(|it| !it.is_prose) {
        let joins = |group: &&mut Vec<&Placed>| {
            group.iter().any(|other| {
                let (small, large) = (line.size.min(other.size), line.size.max(other.size));
                line.y - other.y < 0.6 * large && large < 2.2 * small
            }) && !group.iter().any(|other| overlap(line, other))
        };
        match groups.iter_mut().rev().take(6).find(joins) {
            Some(group) => group.push(line),
            None => groups.push(vec![line]),
        }
    }
    let is_central = |word: &&Word| {
        CENTRE.contains(&((middle(word.bounds)[0] - paper.x as f32) / paper.width as f32))
    };
    // All words and central ones, in the chosen lines above a height.
    let count = |y: f32, only_prose: bool| {
        let lines = placed.iter().take_while(|it| it.y < y).filter(|it| it.is_prose || !only_prose);
        let words = lines.flat_map(|it| &it.line.words).filter(is_word);
        (words.clone().count(), words.filter(is_central).count())
    };
    let mut rows = Vec::new();
    for mut group in groups {
        let (words_above, central_words_above) = count(group[0].y, false);
        if central_words_above > MOST_CENTRAL_WORDS {
            break;
        }
        group.sort_by_key(|it| it.line.bounds.x);
        let main = group.iter().max_by_key(|it| it.line.words.len()).unwrap_or(&group[0]);
        let (prose, central_prose) = count(main.y + 0.5 * main.size, true);
        rows.push(Row {
            tokens: group.iter().flat_map(|it| tokens(it.line, known)).collect(),
            y: main.y,
            size: main.size,
            words: group.iter().flat_map(|it| &it.line.words).filter(is_word).count(),
            words_above,
            central_words_above,
            prose,
            central_prose,
        });
    }
    let is_news = |it: &&Placed| {
        it.is_prose && it.line.words.iter().filter(is_word).any(|it| is_central(&it))
    };
    let news_top = placed.iter().filter(is_news).nth(1).map(|it| it.y);
    Rows {
        rows,
        slope: slope.unwrap_or(0.0),
        news_top: news_top.unwrap_or(DEEPEST * paper.height as f32),
    }
}

fn overlap(one: &Placed, other: &Placed) -> bool {
    let (a, b) = (one.line.bounds, other.line.bounds);
    a.right().min(b.right()).saturating_sub(a.x.max(b.x)) > a.width.min(b.width) / 2
}

/// Whether a line follows closely on running text of its own size and measure, or is such text
/// itself and is followed so.
fn is_prose(line: &Placed, all: &[Placed], paper: Rect) -> bool {
    // A date line is centred and wider than a column, whatever motto stands over it.
    let (bounds, width) = (line.line.bounds, paper.width as f32);
    if (middle(bounds)[0] - middle(paper)[0]).abs() < 0.05 * width
        && bounds.width as f32 > 0.22 * width
    {
        return false;
    }
    let lower_case = |it: &Placed| {
        let words = it.line.words.iter().filter(|word| word.text.len() > 1);
        words.filter(|word| word.text.starts_with(char::is_lowercase)).count()
    };
    all.iter().any(|other| {
        let (small, large) = (line.size.min(other.size), line.size.max(other.size));
        (0.6 * large..2.0 * large).contains(&(line.y - other.y).abs())
            && large < 1.5 * small
            && overlap(line, other)
            && line.line.bounds.width < other.line.bounds.width.saturating_mul(2)
            && lower_case(other) > 0
            && (other.y < line.y || lower_case(line) > 0)
    })
}

pub(crate) fn tokens<'a>(line: &'a Line, known: &Vocabulary) -> Vec<Token<'a>> {
    let mut tokens = Vec::new();
    for word in &line.words {
        for mut rest in fold(&word.text).split(|&letter| letter == b' ') {
            while !rest.is_empty() {
                let (letters, after) = rest.split_at(first_part(rest, known));
                tokens.push(Token { letters: letters.to_vec(), word, line });
                rest = after;
            }
        }
    }
    tokens
}

/// Where to part what was run together, as in `FRIDAYMAY12`, `NO46` and `121916`.
fn first_part(run: &[u8], known: &Vocabulary) -> usize {
    let letters = run.iter().take_while(|it| it.is_ascii_alphabetic()).count();
    let digits = run.iter().take_while(|it| it.is_ascii_digit()).count();
    let ends_in_digits = run[letters..].iter().all(u8::is_ascii_digit);
    match known.weekdays.opening(run) {
        Some(length) => length,
        None if ends_in_digits && (letters >= 3 || &run[..letters] == b"NO") => letters,
        None if matches!(digits, 5 | 6)
            && matches!(&run[digits - 4..digits - 2], b"18" | b"19") =>
        {
            digits - 4
        }
        None if digits > 0 && run.len() >= digits + 4 => digits,
        None => run.len(),
    }
}
