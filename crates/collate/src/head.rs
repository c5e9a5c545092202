//! What the top of one page says about it.

use jiff::civil::Date;
use page::{Rect, Text};

use crate::date_line::{DateLine, Part};
use crate::numbering;
use crate::rows::{Row, head_rows, median};
use crate::spelling::distance_within;
use crate::vocabulary::Vocabulary;

/// Specks and a neighbour's edge can put this many words above a running head.
const STRAY_WORDS: usize = 4;
/// And a box in a corner this many.
const EARS: usize = 12;
/// A nameplate's type is at least this many times the size of the news.
const NAMEPLATE_SIZE: f32 = 2.6;
/// The share of a title's letters that may be misread.
const TITLE_SLIPS: f32 = 0.25;

/// Reads the heads of one newspaper's pages.
pub struct HeadReader(Vocabulary);

impl HeadReader {
    /// For the titles of `paper`, in their languages.
    pub fn new(paper: crate::Newspaper) -> Self {
        Self(Vocabulary::of(paper.titles))
    }

    /// The head of a page whose words are `text`, and whose paper fills `paper`.
    pub fn read(&self, text: &Text, paper: Rect) -> PageHead {
        PageHead { is_read: true, ..PageHead::read(text, paper, &self.0) }
    }

    /// The head of a page that OCR has not read.
    pub fn unread(&self) -> PageHead {
        PageHead::read(&Text::default(), Rect::default(), &self.0)
    }
}

/// What the top of one page says about it.
#[derive(Clone, Default)]
pub struct PageHead {
    /// Whether OCR has read the page.
    pub(crate) is_read: bool,
    pub(crate) date: Option<DateLine>,
    /// The date line's words, as read.
    pub(crate) quotation: String,
    pub(crate) volume: Option<u32>,
    pub(crate) number: Option<u32>,
    pub(crate) folio: Option<u32>,
    /// Large type stands over the date line, or spells the title.
    pub(crate) nameplate: bool,
    /// Large type across the page comes first, whatever it says.
    pub(crate) banner: bool,
    /// The title stands in small type in the first row.
    pub(crate) running_title: bool,
    /// How far down the page its date line or first small print lies, 0 to 1. None without words.
    pub(crate) depth: Option<f32>,
    /// For each title, the share of its letters that were found.
    pub(crate) titles: Vec<f32>,
    /// Where the date line ends, in the master's rows.
    pub(crate) bottom: Option<u32>,
}

impl PageHead {
    pub(crate) fn read(text: &Text, paper: Rect, known: &Vocabulary) -> Self {
        let rows = head_rows(text, paper, known);
        let news_size = median(text.words().map(|word| word.bounds.height as f32)).unwrap_or(0.0);
        let is_large =
            |row: &Row| row.size >= (NAMEPLATE_SIZE * news_size).min(0.04 * paper.width as f32);
        // The title over an editorial column is large too, but keeps to one side.
        let is_banner = |row: &Row| is_large(row) && row.crosses_middle(paper);
        let mut dated = find_date(&rows, known);
        let mut head = Self { titles: vec![0.0; known.titles.len()], ..Self::default() };

        for row in rows.iter().filter(|row| row.words_above <= EARS || is_large(row)) {
            let letters: Vec<u8> = row.tokens.iter().flat_map(|it| it.letters.clone()).collect();
            let mut is_title = false;
            for (found, title) in head.titles.iter_mut().zip(&known.titles) {
                let slips = distance_within(&letters, title) / title.len() as f32;
                is_title |= slips <= TITLE_SLIPS;
                *found = found.max(1.0 - slips);
            }
            let is_over_date = dated.as_ref().is_some_and(|(dated, _)| row.y < dated.y);
            let is_running =
                !is_large(row) && (row.words_above <= STRAY_WORDS || row.crosses_middle(paper));
            head.running_title |= is_title && is_running && !head.banner;
            head.banner |= is_banner(row) && row.words_above <= EARS && !head.running_title;
            head.nameplate |= is_banner(row) && (is_title || is_over_date) && !head.running_title;
        }
        // Under a running head, a date without its weekday belongs to a notice.
        dated.take_if(|(row, line)| {
            head.running_title
                && row.words_above > STRAY_WORDS
                && line.values(Part::Weekday).is_empty()
        });
        for row in &rows {
            let is_by_date =
                dated.as_ref().is_some_and(|(dated, _)| (row.y - dated.y).abs() < 2.0 * dated.size);
            let [volume, number] = captions(row, known).map(|found| Some(found?.0));
            // In the columns, either alone may belong to an advertisement.
            let is_in_head = row.words_above <= EARS && row.words <= EARS && !head.running_title;
            if is_by_date
                || is_in_head
                || (volume.is_some() && (number.is_some() || head.nameplate))
            {
                head.volume = head.volume.or(volume);
                head.number = head.number.or(number);
            }
        }
        if head.volume.is_none() && head.number.is_none() && !head.banner {
            let mut first = rows
                .iter()
                .take_while(|row| row.words_above <= STRAY_WORDS)
                .filter(|row| row.words <= 14);
            head.folio = first.find_map(|row| {
                let date = dated.as_ref().filter(|(dated, _)| std::ptr::eq(*dated, row));
                numbering::folio(
                    row,
                    date.map_or(0..0, |(_, line)| line.span.clone()),
                    paper,
                    known,
                )
            });
        }
        let first_print = rows.iter().find(|row| row.words >= 2 && !(head.banner && is_large(row)));
        let marker =
            dated.as_ref().filter(|_| !head.running_title).map(|(row, _)| *row).or(first_print);
        head.depth = marker.map(|row| row.y / paper.height as f32);
        if let Some((row, line)) = dated {
            let mut words: Vec<_> =
                row.tokens[line.span.clone()].iter().map(|it| it.word).collect();
            words.dedup_by(|a, b| std::ptr::eq(*a, *b));
            head.quotation = words.iter().map(|it| it.text.as_str()).collect::<Vec<_>>().join(" ");
            head.bottom = row.tokens.iter().map(|it| it.word.bounds.bottom()).max();
            head.date = Some(line);
        }
        head
    }

    /// Whether it gives the day of `date`, and not another month.
    pub(crate) fn bears(&self, date: Date) -> bool {
        self.date.as_ref().is_some_and(|line| {
            line.agrees(Part::Day, date) == Some(true)
                && line.agrees(Part::Month, date) != Some(false)
        })
    }

    pub(crate) fn is_numbered(&self) -> bool {
        self.volume.is_some() || self.number.is_some()
    }
}

fn captions(row: &Row, known: &Vocabulary) -> [Option<numbering::Found>; 2] {
    [numbering::volume(&row.tokens, known), numbering::number(&row.tokens, known)]
}

/// The fullest date, and of equals the highest.
fn find_date<'r, 'a>(rows: &'r [Row<'a>], known: &Vocabulary) -> Option<(&'r Row<'a>, DateLine)> {
    let dated = rows.iter().filter_map(|row| {
        let captions = captions(row, known);
        let is_taken = |at: usize| captions.iter().flatten().any(|(_, span)| span.contains(&at));
        let line = DateLine::find(&row.tokens, is_taken, known)?;
        // Lower down, stories and advertisements name days too, but seldom in full.
        let is_full = [Part::Weekday, Part::Year].iter().all(|&part| !line.values(part).is_empty());
        let is_head = row.words_above <= STRAY_WORDS || captions.iter().any(Option::is_some);
        let is_high =
            row.words_above <= 30 && row.words <= 16 && !line.values(Part::Year).is_empty();
        let merit = line.score - 0.1 * row.words_above as f32 + if is_head { 8.0 } else { 0.0 };
        (is_head || is_full || is_high).then_some((merit, row, line))
    });
    dated
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, row, line)| (row, line))
}
