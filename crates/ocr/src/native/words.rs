//! Gives a line's words their boxes and confidences, and leaves out what is not print.

use page::Word;

use super::decode::{Letter, Reading};
use super::layout::{Area, Level, Line};
use super::model::{Alphabet, Kind};
use super::strip::View;

/// A line whose letters are less sure than this is a piece of a picture or a border.
const LEAST_SURE: f32 = 0.6;
/// The same for a line of a few letters, which chance gives more easily.
const LEAST_SURE_SHORT: f32 = 0.8;
const SHORT: usize = 4;

/// The words of a line; none if it does not read as print.
pub(super) fn of_line(
    line: &Line,
    view: &View,
    reading: &Reading,
    alphabet: &Alphabet,
    level: Level,
    in_company: bool,
) -> Vec<Word> {
    let kind = |letter: &Letter| alphabet.get(letter.code).kind;
    let is_letter =
        |letter: &&Letter| matches!(kind(letter), Kind::Lower | Kind::Upper | Kind::Digit);
    let count = reading.letters.iter().filter(is_letter).count();
    let sureness = mean(reading.letters.iter().filter(|letter| kind(letter) != Kind::Space));
    let least = if count < SHORT { LEAST_SURE_SHORT } else { LEAST_SURE };
    if count < if in_company { 1 } else { 2 }
        || sureness < least - if in_company { 0.2 } else { 0.0 }
    {
        return Vec::new();
    }
    let mut words = Vec::new();
    let mut left = line.area.left;
    for piece in reading.letters.split_inclusive(|letter| kind(letter) == Kind::Space) {
        let (letters, right) = match piece {
            [letters @ .., last] if kind(last) == Kind::Space => {
                (letters, view.locate(last.step as f32))
            }
            _ => (piece, line.area.right),
        };
        if !letters.iter().all(|letter| kind(letter) == Kind::Symbol) {
            let mut word = spell(letters, alphabet);
            word.bounds = level.bounds(ink_between(line, left, right));
            words.push(word);
        }
        left = right;
    }
    words
}

fn mean<'a>(letters: impl Iterator<Item = &'a Letter> + Clone) -> f32 {
    letters.clone().map(|letter| letter.confidence).sum::<f32>() / letters.count().max(1) as f32
}

fn spell(letters: &[Letter], alphabet: &Alphabet) -> Word {
    let mut word = Word::default();
    for letter in letters {
        for character in alphabet.get(letter.code).text.chars() {
            word.text.push(character);
            word.char_confidences.push((letter.confidence * 100.0).round() as u8);
        }
    }
    // One wrong letter spoils a word, so the weakest counts as much as all the rest.
    let weakest = letters.iter().map(|letter| letter.confidence).fold(1.0, f32::min);
    word.confidence = ((weakest + mean(letters.iter())) * 50.0).round() / 100.0;
    word
}

/// The box of the line's marks between two places.
fn ink_between(line: &Line, left: f32, right: f32) -> Area {
    let baseline = line.baseline((left + right) / 2.0);
    let (top, bottom) = (baseline - 1.25 * line.ascent, baseline + 0.45 * line.ascent);
    let room = Area { left, top, right, bottom };
    let clip = |part: &Area| {
        // A mark that is much wider than a letter may belong to two words.
        let (whole, inside) = (part.width() < 1.5 * line.ascent, part.shared_width(&room));
        let (left, right) = if whole {
            (part.left, part.right)
        } else {
            (part.left.max(left), part.right.min(right))
        };
        let belongs = inside >= (part.width() / 2.0).min(0.7 * line.ascent);
        belongs.then(|| Area {
            left,
            top: part.top.max(top),
            right,
            bottom: part.bottom.min(bottom),
        })
    };
    let bare = Area { top: baseline - line.ascent, bottom: baseline, ..room };
    line.parts.iter().filter_map(clip).reduce(Area::union).unwrap_or(bare)
}
