//! Gives a line's words their boxes, confidences and size.

use page::Word;

use super::decode::{Letter, Token, sureness};
use super::layout::{Area, Level, Line};
use super::model::Alphabet;
use super::strip::View;

/// Capitals stand about 0.7 points high in type of one point, at 72 points to the inch.
const CAPITAL_INCHES_PER_POINT: f32 = 0.7 / 72.0;

pub(super) fn of_line(
    view: &View,
    tokens: &[Token],
    alphabet: &Alphabet,
    level: Level,
    dpi: f32,
) -> page::Line {
    let word = |token: &Token| {
        let [left, right] = [token.steps.start, token.steps.end].map(|at| view.locate(at as f32));
        let bounds = level.bounds(ink_between(view.line, left, right));
        Word { bounds, ..spell(token.letters, alphabet) }
    };
    let points = (view.line.ascent / dpi / CAPITAL_INCHES_PER_POINT * 2.0).round() / 2.0;
    let font_size = Some(points).filter(|points| points.is_normal());
    page::Line { font_size, words: tokens.iter().map(word).collect(), ..page::Line::default() }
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
    word.confidence = ((weakest + sureness(letters.iter())) * 50.0).round() / 100.0;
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
