//! Reads a page's head from the words that OCR found on the whole page.

use page::{Rect, Text};
use serde::{Deserialize, Serialize};

use crate::date_line::DateLine;
use crate::date_part::Part;
use crate::head::Head;
use crate::rows::{Row, Rows, Token, head_rows, median, middle};
use crate::spelling::distance_within;
use crate::strip::Strip;
use crate::vocabulary::Vocabulary;
use crate::{figures, numbering};

/// Specks and a neighbour's edge can put this many words above a running head.
const STRAY_WORDS: usize = 4;
/// And a box in a corner this many.
const EARS: usize = 12;
/// A nameplate and its mottoes have fewer words than this in the middle of the page.
const MASTHEAD_WORDS: usize = 30;
/// No masthead fits above news that begins higher than this share of the page.
const LEAST_MASTHEAD: f32 = 0.06;
/// A nameplate's type is at least this many times the size of the news.
const NAMEPLATE_SIZE: f32 = 2.6;
/// The share of a title's letters that may be misread.
const TITLE_SLIPS: f32 = 0.25;

/// A head, and what a second reading needs to know.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct FirstReading {
    pub(crate) head: Head,
    pub(crate) paper: Rect,
    pub(crate) slope: f32,
    /// Where the news begins, as a share of the page's height.
    pub(crate) news_top: f32,
    /// Whether there is room above the news for a masthead, and little else in it.
    pub(crate) has_room: bool,
    /// OCR's least confidence in a figure of the date line.
    pub(crate) date_confidence: f32,
    /// Where the volume and the number stand, and the least confidence in each.
    pub(crate) numbering: [Option<(Strip, f32)>; 2],
    /// Dates that do not seem the page's own, unless the reel shows that it prints its date there.
    pub(crate) other_dates: Vec<(DateLine, Strip)>,
    /// A row of the head that has a caption or a piece of a date, but no date.
    pub(crate) likely_row: Option<Strip>,
    /// Where the title in large type ends, in the master's rows.
    pub(crate) nameplate_bottom: Option<u32>,
}

/// A row, with what was found in it.
struct Found<'r, 'a> {
    row: &'r Row<'a>,
    captions: [Option<numbering::Found>; 2],
    date: Option<DateLine>,
    is_large: bool,
    /// Large, and across the middle. The title over an editorial column keeps to one side.
    is_banner: bool,
    is_title: bool,
}

pub(crate) fn read(text: &Text, paper: Rect, known: &Vocabulary) -> FirstReading {
    let Rows { rows, slope, news_top } = head_rows(text, paper, known);
    let news_size = median(text.words().map(|word| word.bounds.height as f32)).unwrap_or(0.0);
    let large = (NAMEPLATE_SIZE * news_size).min(0.04 * paper.width as f32);
    let mut head = Head { titles: vec![0.0; known.titles.len()], ..Head::default() };
    let rows: Vec<Found> =
        rows.iter().map(|row| find(row, large, paper, &mut head.titles, known)).collect();
    let strip = |tokens: &[Token]| Strip::along(tokens, slope);

    let merits: Vec<Option<f32>> = (0..rows.len()).map(|at| merit(&rows, at, paper)).collect();
    let ranked = merits.iter().enumerate().rev().filter_map(|(at, merit)| Some((at, (*merit)?)));
    let mut dated = ranked.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(at, _)| &rows[at]);
    note_titles(&mut head, &rows, dated, paper);
    // Under a running head, a date without its weekday belongs to a notice.
    dated.take_if(|it| {
        head.running_title
            && it.row.words_above > STRAY_WORDS
            && !it.is_title
            && !it.has(Part::Weekday)
    });

    let mut numbering = [None, None];
    for found in numbered_rows(&rows, dated, &head) {
        let slots = [&mut head.volume, &mut head.number].into_iter().zip(&mut numbering);
        for ((value, place), caption) in slots.zip(&found.captions) {
            if let (None, Some((read, span))) = (*value, caption) {
                let tokens = &found.row.tokens[span.clone()];
                (*value, *place) = (Some(*read), Some((strip(tokens), confidence(&tokens[1..]))));
            }
        }
    }
    if !head.is_numbered() && !head.banner {
        let first = rows.iter().take_while(|it| it.row.words_above <= STRAY_WORDS);
        head.folio =
            first.filter(|it| it.row.words <= 14 && it.row.prose <= STRAY_WORDS).find_map(|it| {
                let date = it.date.as_ref().map_or(0..0, |line| line.span.clone());
                numbering::folio(it.row, date, paper, known)
            });
    }
    let first_print = rows.iter().find(|it| it.row.words >= 2 && !(head.banner && it.is_large));
    let marker = dated.filter(|_| !head.running_title).or(first_print).map(|it| it.row.y);
    let marker = marker.map(|y| if dated.is_some() { y } else { y.min(news_top) });
    head.depth = marker.or(text.words().next().map(|_| news_top)).map(|y| y / paper.height as f32);
    head.date = dated.and_then(|it| it.date.clone());
    head.date_strip = dated.map(|it| strip(it.date_tokens()));

    let others = rows.iter().filter(|it| dated.is_none_or(|dated| !std::ptr::eq(dated, *it)));
    let others = others.filter_map(|it| Some((it.date.clone()?, strip(it.date_tokens()))));
    let figures = dated.map_or(&[][..], Found::date_tokens).iter();
    let figures = figures.filter(|it| it.letters.iter().any(u8::is_ascii_digit));
    // A row whose date was turned down, or that lies under a running head, is a notice's.
    let is_own = |it: &&Found| it.date.is_none() && (!head.running_title || it.is_title);
    let likely =
        rows.iter().filter(is_own).find(|it| it.is_in_masthead() && it.hints_at_date(known));
    FirstReading {
        head,
        paper,
        slope,
        news_top: news_top / paper.height as f32,
        has_room: news_top >= LEAST_MASTHEAD * paper.height as f32
            && rows
                .iter()
                .all(|it| it.row.y > news_top || it.row.central_words_above <= MASTHEAD_WORDS),
        date_confidence: figures.map(|it| it.word.confidence).fold(1.0, f32::min),
        numbering,
        nameplate_bottom: rows.iter().find(|it| it.is_banner && it.is_title).map(|it| {
            median(it.row.tokens.iter().map(|it| it.word.bounds.bottom() as f32)).unwrap_or(0.0)
                as u32
        }),
        other_dates: others.take(3).collect(),
        likely_row: likely
            .filter(|_| dated.is_none())
            .map(|it| strip(&it.row.tokens).across(paper)),
    }
}

fn confidence(tokens: &[Token]) -> f32 {
    tokens.iter().map(|it| it.word.confidence).fold(1.0, f32::min)
}

/// The date among `tokens`, in words or in figures, and the volume and number beside it.
pub(crate) fn date_and_captions(
    tokens: &[Token],
    known: &Vocabulary,
) -> (Option<DateLine>, [Option<numbering::Found>; 2]) {
    let captions = [numbering::volume(tokens, known), numbering::number(tokens, known)];
    let is_taken = |at: usize| captions.iter().flatten().any(|(_, span)| span.contains(&at));
    let dates = [figures::find(tokens, is_taken, known), DateLine::find(tokens, is_taken, known)];
    (dates.into_iter().flatten().max_by(|a, b| a.score.total_cmp(&b.score)), captions)
}

/// Also raises `titles` to the share of each title that the row spells.
fn find<'r, 'a>(
    row: &'r Row<'a>,
    large: f32,
    paper: Rect,
    titles: &mut [f32],
    known: &Vocabulary,
) -> Found<'r, 'a> {
    let (is_large, mut is_title) = (row.size >= large, false);
    if row.words_above <= EARS || is_large {
        let letters: Vec<u8> = row.tokens.iter().flat_map(|it| it.letters.clone()).collect();
        for (found, title) in titles.iter_mut().zip(&known.titles) {
            let slips = distance_within(&letters, title) / title.len() as f32;
            is_title |= slips <= TITLE_SLIPS;
            *found = found.max(1.0 - slips);
        }
    }
    let (date, captions) = date_and_captions(&row.tokens, known);
    Found {
        row,
        captions,
        date,
        is_large,
        is_banner: is_large && row.crosses_middle(paper),
        is_title,
    }
}

impl<'a> Found<'_, 'a> {
    fn has(&self, part: Part) -> bool {
        self.date.as_ref().is_some_and(|line| !line.values(part).is_empty())
    }

    fn date_tokens(&self) -> &[Token<'a>] {
        self.date.as_ref().map_or(&[], |line| &self.row.tokens[line.span.clone()])
    }

    /// Whether the news has not yet begun in the middle of the page.
    fn is_in_masthead(&self) -> bool {
        self.row.central_words_above <= MASTHEAD_WORDS && self.row.central_prose <= 2
    }

    fn hints_at_date(&self, known: &Vocabulary) -> bool {
        let is_name = |token: &Token| {
            token.letters.len() > 4
                && known
                    .weekdays
                    .find(&token.letters)
                    .or(known.months.find(&token.letters))
                    .is_some()
        };
        !self.is_large
            && (self.captions.iter().any(Option::is_some) || self.row.tokens.iter().any(is_name))
    }
}

/// How much the date in row `at` looks like the page's own. None if it is a story's or a notice's.
fn merit(rows: &[Found], at: usize, paper: Rect) -> Option<f32> {
    let (found, above) = (&rows[at], &rows[..at]);
    let (row, line) = (found.row, found.date.as_ref()?);
    let printed = found.date_tokens().iter().map(|it| it.line.bounds).reduce(Rect::union)?;
    let is_centred = (middle(printed)[0] - middle(paper)[0]).abs() < 0.13 * paper.width as f32;
    let is_full = found.has(Part::Weekday) && found.has(Part::Year);
    let is_captioned = found.captions.iter().any(Option::is_some);
    let is_first = row.words_above <= STRAY_WORDS && row.prose <= STRAY_WORDS;
    // An advertisement's date keeps to one column, and has other lines between it and the nameplate.
    let is_wide = printed.width as f32 > 0.18 * paper.width as f32;
    let is_just_under = |at: usize| {
        let (over, between) = (above[at].row, &above[at + 1..]);
        let is_next = row.central_words_above
            <= over.central_words_above + over.words + STRAY_WORDS
            && between.iter().all(|it| {
                it.captions.iter().all(Option::is_none) || row.y - it.row.y < 2.0 * row.size
            });
        row.y - over.y < 1.2 * over.size + 4.0 * row.size && (is_wide || is_next)
    };
    let is_under_banner = (0..at).any(|at| above[at].is_banner && is_just_under(at));
    let is_under_title = (0..at).any(|at| above[at].is_title && is_just_under(at));

    // Columns may stand beside a masthead, but a story's date line has them beside it too.
    let is_clear = row.prose <= STRAY_WORDS && row.words_above <= MASTHEAD_WORDS;
    let is_in_masthead = found.is_in_masthead()
        && found.has(Part::Year)
        && (is_clear || is_under_banner || is_under_title || (is_full && is_centred && is_wide));
    // Some papers put news above the nameplate, or repeat it over their editorials.
    let is_lower_down = (is_captioned && (is_full || found.is_in_masthead() || is_under_banner))
        || (is_full && (is_under_title || (is_under_banner && is_centred)));
    let bonus = |is: bool, odds: f32| if is { odds } else { 0.0 };
    (is_first || found.is_title || is_in_masthead || is_lower_down).then(|| {
        line.score - 0.2 * row.central_words_above as f32
            + bonus(is_first || is_captioned || found.is_title, 8.0)
            + bonus(is_centred, 3.0)
    })
}

fn note_titles(head: &mut Head, rows: &[Found], dated: Option<&Found>, paper: Rect) {
    for found in rows.iter().filter(|it| it.row.words_above <= EARS || it.is_large) {
        let row = found.row;
        let is_over_date = dated.is_some_and(|dated| row.y < dated.row.y);
        // The title also heads the column beside some nameplates.
        let is_beside_banner = || {
            let level = |it: &&Found| (it.row.y - row.y).abs() < 1.5 * it.row.size;
            !row.crosses_middle(paper) && rows.iter().filter(level).any(|it| it.is_banner)
        };
        let is_running = !found.is_large
            && (row.words_above <= STRAY_WORDS || row.crosses_middle(paper))
            && !is_beside_banner();
        head.running_title |= found.is_title && is_running && !head.banner;
        let is_first = row.words_above <= EARS
            || (row.central_words_above <= STRAY_WORDS && row.central_prose == 0);
        head.banner |= found.is_banner && is_first && !head.running_title;
        head.nameplate |=
            found.is_banner && (found.is_title || is_over_date) && !head.running_title;
    }
}

/// The rows whose captions may be the issue's, the likeliest first.
fn numbered_rows<'f, 'r, 'a>(
    rows: &'f [Found<'r, 'a>],
    dated: Option<&Found>,
    head: &Head,
) -> Vec<&'f Found<'r, 'a>> {
    let is_by_date = |it: &Found| {
        dated.is_some_and(|dated| (it.row.y - dated.row.y).abs() < 1.5 * dated.row.size)
    };
    let is_fit = |it: &&Found| {
        let [volume, number] = it.captions.each_ref().map(Option::is_some);
        // In the columns, either alone may belong to an advertisement.
        let is_in_head =
            it.row.words_above <= EARS && it.row.words <= EARS && it.row.prose <= STRAY_WORDS;
        is_by_date(it)
            || (is_in_head && !head.running_title)
            || (volume && (number || head.nameplate))
    };
    let mut fit: Vec<&Found> = rows.iter().filter(is_fit).collect();
    fit.sort_by_key(|it| !is_by_date(it));
    fit
}
