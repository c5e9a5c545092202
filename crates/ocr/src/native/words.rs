//! Gives a line's words their boxes, confidences and size.

use page::Word;

use super::decode::{Token, sureness};
use super::layout::{Area, Level, Line};
use super::model::Alphabet;
use super::strip::View;

/// Capitals stand about 0.7 points high in type of one point, at 72 points to the inch.
const CAPITAL_INCHES_PER_POINT: f32 = 0.7 / 72.0;

/// The network can be sure of nonsense. So a word that costs more nats than a clear name does is
/// trusted less, and at this many more only a third as much.
const COST_OF_A_NAME: f32 = 4.0;
const IMPLAUSIBLE: f32 = 12.0;

pub(super) fn of_line(
    view: &View,
    tokens: &[Token],
    alphabet: &Alphabet,
    level: Level,
    dpi: f32,
) -> page::Line {
    let mut ends: Vec<[f32; 2]> = tokens
        .iter()
        .map(|token| [token.steps.start, token.steps.end].map(|at| view.locate(at as f32)))
        .collect();
    for (index, [before, after]) in tokens.array_windows().enumerate() {
        if let Some(x) = space_between(view, before, after) {
            (ends[index][1], ends[index + 1][0]) = (x, x);
        }
    }
    let word = |(token, [left, right]): (&Token, [f32; 2])| {
        let bounds = level.bounds(ink_between(view.line, left, right));
        Word { bounds, ..spell(token, alphabet) }
    };
    let points = (view.line.ascent / dpi / CAPITAL_INCHES_PER_POINT * 2.0).round() / 2.0;
    let font_size = Some(points).filter(|points| points.is_normal());
    page::Line {
        font_size,
        words: tokens.iter().zip(ends).map(word).collect(),
        ..page::Line::default()
    }
}

/// The middle of the widest gap between two neighbours. The network gives a space early, often
/// in the middle of the last letter.
fn space_between(view: &View, before: &Token, after: &Token) -> Option<f32> {
    let from = view.locate(before.letters.last()?.step as f32 + 1.0);
    let to = view.locate(after.letters.first()?.step as f32 + 2.0);
    let gaps = view.line.gaps.iter().filter(|gap| gap.end > from && gap.start < to);
    let widest = gaps.max_by(|a, b| (a.end - a.start).total_cmp(&(b.end - b.start)))?;
    let is_space = widest.end - widest.start >= 0.15 * view.line.ascent;
    (is_space && before.steps.end == after.steps.start).then_some(widest.start.midpoint(widest.end))
}

fn spell(&Token { letters, cost, .. }: &Token, alphabet: &Alphabet) -> Word {
    let mut word = Word::default();
    for letter in letters {
        for character in alphabet.get(letter.code).text.chars() {
            word.text.push(character);
            word.char_confidences.push((letter.confidence * 100.0).round() as u8);
        }
    }
    // One wrong letter spoils a word, so the weakest counts as much as all the rest.
    let weakest = letters.iter().map(|letter| letter.confidence).fold(1.0, f32::min);
    let plausibility = (-(cost - COST_OF_A_NAME).max(0.0) / IMPLAUSIBLE).exp();
    word.confidence = ((weakest + sureness(letters.iter())) * plausibility * 50.0).round() / 100.0;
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
