//! Finds a phrase in the reel's text, whatever its case, accents, punctuation and line breaks.

use std::sync::OnceLock;

use page::{Hyphen, Rect, Text};
use rayon::prelude::*;
use reel::{PageView, ReelView};
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

const MOST_PAGES_LISTED: usize = 300;
/// Words shown on each side of a hit.
const CONTEXT: usize = 7;

/// A page's words without their boxes, which would take most of the memory.
#[derive(Default)]
pub(super) struct Words {
    /// As read, parted by spaces.
    printed: String,
    /// Word for word the same, folded, with a space before each.
    folded: String,
}

#[derive(Default, Serialize)]
pub(super) struct Found {
    /// Pages that have any text.
    searched: usize,
    pages: usize,
    hits: usize,
    /// The first pages, in film order.
    listed: Vec<PageHits>,
}

#[derive(Serialize)]
struct PageHits {
    frame: usize,
    page: usize,
    hits: usize,
    /// The first hit, with what comes before and after it.
    excerpt: [String; 3],
}

/// The first search reads every page's words, so an empty one is a way to get ready.
pub(super) fn find(view: &ReelView, words: &[Vec<OnceLock<Words>>], phrase: &str) -> Found {
    let phrase = Phrase::new(phrase);
    let frames = view.frames.par_iter().zip(words).enumerate();
    let pages = frames.flat_map_iter(|(frame, (it, slots))| {
        let pages = it.pages.iter().zip(slots).enumerate().filter(|(_, (it, _))| it.kind.is_some());
        pages.filter_map(move |(page, (it, slot))| {
            let words =
                slot.get_or_init(|| it.text().map(|it| Words::of(&it).0).unwrap_or_default());
            (!words.folded.is_empty()).then_some((frame, page, words))
        })
    });
    let pages: Vec<_> =
        pages.map(|(frame, page, it)| (frame, page, it, phrase.starts(it))).collect();
    let mut found = Found { searched: pages.len(), ..Found::default() };
    for (frame, page, words, starts) in pages.into_iter().filter(|it| !it.3.is_empty()) {
        (found.pages, found.hits) = (found.pages + 1, found.hits + starts.len());
        if found.listed.len() < MOST_PAGES_LISTED {
            let excerpt = words.excerpt(starts[0], phrase.words);
            found.listed.push(PageHits { frame, page, hits: starts.len(), excerpt });
        }
    }
    found
}

/// The boxes of each hit on a page, in the master's pixels.
pub(super) fn boxes(page: &PageView, phrase: &str) -> Vec<Vec<Rect>> {
    let (phrase, (words, boxes)) =
        (Phrase::new(phrase), Words::of(&page.text().unwrap_or_default()));
    phrase.starts(&words).into_iter().map(|at| boxes[at..at + phrase.words].concat()).collect()
}

impl Words {
    /// Also gives the boxes of each word: two for one that is broken across lines.
    fn of(text: &Text) -> (Self, Vec<Vec<Rect>>) {
        let (mut words, mut boxes) = (Self::default(), Vec::<Vec<Rect>>::new());
        for word in text.words() {
            let whole = match &word.hyphen {
                None => &word.text,
                Some(Hyphen::First { whole, .. }) => whole,
                Some(Hyphen::Second { .. }) => {
                    boxes.last_mut().into_iter().for_each(|last| last.push(word.bounds));
                    continue;
                }
            };
            for (printed, folded) in parts(whole) {
                words.printed.extend([printed, " "]);
                words.folded.extend([" ", &folded]);
                boxes.push(vec![word.bounds]);
            }
        }
        (words, boxes)
    }

    fn excerpt(&self, start: usize, length: usize) -> [String; 3] {
        let first = start.saturating_sub(CONTEXT);
        let mut words = self.printed.split(' ').skip(first);
        [start - first, length, CONTEXT]
            .map(|it| words.by_ref().take(it).collect::<Vec<_>>().join(" "))
    }
}

/// The words in some text, each as printed and folded. A hyphen or a dash parts two words.
fn parts(text: &str) -> impl Iterator<Item = (&str, String)> {
    let parts = text.split_inclusive(['-', '–', '—']).flat_map(str::split_whitespace);
    let folded = parts.map(|part| {
        let letters = part.nfkd().filter(|c| c.is_alphanumeric());
        (part, letters.flat_map(char::to_lowercase).collect::<String>())
    });
    folded.filter(|(_, folded)| !folded.is_empty())
}

/// Its last word need only be begun.
struct Phrase {
    folded: String,
    words: usize,
}

impl Phrase {
    fn new(typed: &str) -> Self {
        let folded: String = parts(typed).map(|(_, word)| format!(" {word}")).collect();
        Self { words: folded.matches(' ').count(), folded }
    }

    /// The index of each word at which it starts.
    fn starts(&self, text: &Words) -> Vec<usize> {
        let (mut counted, mut words) = (0, 0);
        let index = |(at, _): (usize, &str)| {
            words += text.folded.as_bytes()[counted..at].iter().filter(|&&it| it == b' ').count();
            counted = at;
            words
        };
        if self.words == 0 {
            Vec::new()
        } else {
            text.folded.match_indices(&self.folded).map(index).collect()
        }
    }
}

#[cfg(test)]
mod tests {
    use page::{Block, Line, Word};

    use super::*;

    #[test]
    fn a_phrase_is_found_across_case_accents_punctuation_and_broken_words() {
        let printed = ["The", "CAÑON,", "--", "Rail", "road—ſold", "canonical"];
        let word = |(text, x): (&str, u32)| Word {
            text: text.to_owned(),
            bounds: Rect { x, ..Rect::default() },
            ..Word::default()
        };
        let mut words: Vec<_> = printed.into_iter().zip(0..).map(word).collect();
        let whole = "Railroad—ſold".to_owned();
        words[3].hyphen = Some(Hyphen::First { whole: whole.clone(), mark: Rect::default() });
        words[4].hyphen = Some(Hyphen::Second { whole });
        let lines = vec![Line { words, ..Line::default() }];
        let text = Text { blocks: vec![Block { lines, ..Block::default() }], ..Text::default() };
        let (words, boxes) = Words::of(&text);
        let starts = |phrase| Phrase::new(phrase).starts(&words);
        assert_eq!(starts("canon"), [1, 4]);
        assert_eq!(starts(" Cañon railroad sold"), [1]);
        assert!(starts("road").is_empty() && starts("?").is_empty());
        assert_eq!(words.excerpt(1, 1), ["The", "CAÑON,", "Railroad— ſold canonical "]);
        assert_eq!(boxes[3].iter().map(|it| it.x).collect::<Vec<_>>(), [3, 4]);
    }
}
