//! Makes any engine's words keep the promises of [`Engine::read`](crate::Engine::read).

use image::GrayImage;
use page::{Block, Hyphen, Line, Rect, Text, Word};

/// What the models read at the end of a broken word. Fraktur's double hyphen comes out as `=`.
const HYPHENS: [char; 6] = ['-', '\u{ad}', '\u{2010}', '¬', '⸗', '='];

/// The page as it was printed: a line for each line, and an empty one between blocks.
pub fn plain_text(text: &Text) -> String {
    let mut plain = String::new();
    for block in &text.blocks {
        if !plain.is_empty() {
            plain.push('\n');
        }
        for line in &block.lines {
            let words: Vec<&str> = line.words.iter().map(|word| word.text.as_str()).collect();
            plain += &words.join(" ");
            if matches!(line.words.last(), Some(Word { hyphen: Some(Hyphen::First { .. }), .. })) {
                plain.push('-');
            }
            plain.push('\n');
        }
    }
    plain
}

/// Cleans the words, drops whatever is empty, fits every box, and pairs broken words.
pub(crate) fn finish(mut blocks: Vec<Block>, image: &GrayImage) -> Vec<Block> {
    blocks.retain_mut(|block| {
        block.lines.retain_mut(|line| {
            line.words.retain_mut(|word| clean(word, image));
            keep_apart(&mut line.words);
            enclose(&mut line.bounds, line.words.iter().map(|word| word.bounds))
        });
        enclose(&mut block.bounds, block.lines.iter().map(|line| line.bounds))
    });
    pair_hyphens(&mut blocks);
    blocks
}

/// Leaves a pixel between neighbours whose boxes meet, as they do where a blot joins two words.
fn keep_apart(words: &mut [Word]) {
    for index in 1..words.len() {
        let (left, right) = (words[index - 1].bounds, words[index].bounds);
        let seam = left.right().midpoint(right.x);
        // The words of a sideways line stand over each other.
        let is_beside = left.x + left.width / 2 < right.x;
        if is_beside && left.right() >= right.x && left.x < seam && seam + 1 < right.right() {
            words[index - 1].bounds.width = seam - left.x;
            words[index].bounds = Rect { x: seam + 1, width: right.right() - seam - 1, ..right };
        }
    }
}

/// Returns whether there was anything to enclose.
fn enclose(bounds: &mut Rect, parts: impl Iterator<Item = Rect>) -> bool {
    parts.reduce(Rect::union).map(|all| *bounds = all).is_some()
}

/// Returns whether anything is left of the word.
fn clean(word: &mut Word, image: &GrayImage) -> bool {
    let mut kept = word.text.chars().map(is_printable);
    word.char_confidences.retain(|_| kept.next().unwrap_or(false));
    word.text.retain(is_printable);
    // Nobody searches with a long s.
    word.text = word.text.replace('ſ', "s");
    word.confidence = if word.confidence.is_nan() { 0.0 } else { word.confidence.clamp(0.0, 1.0) };
    let fit = |start: u32, end: u32, limit: u32| {
        let start = start.min(limit.saturating_sub(1));
        (start, end.min(limit).saturating_sub(start).max(1))
    };
    let (x, width) = fit(word.bounds.x, word.bounds.right(), image.width());
    let (y, height) = fit(word.bounds.y, word.bounds.bottom(), image.height());
    word.bounds = Rect { x, y, width, height };
    !word.text.is_empty()
}

/// Control and private-use characters break the programs that load a batch.
fn is_printable(letter: char) -> bool {
    let private = matches!(letter, '\u{e000}'..='\u{f8ff}' | '\u{f0000}'..);
    let unassigned = matches!(letter, '\u{fdd0}'..='\u{fdef}' | '\u{fffd}'..='\u{ffff}');
    !(letter.is_control() || letter.is_whitespace() || private || unassigned)
}

fn pair_hyphens(blocks: &mut [Block]) {
    let mut above: Option<&mut Line> = None;
    for block in blocks {
        for (index, line) in block.lines.iter_mut().enumerate() {
            let first = above.and_then(|line| line.words.last_mut());
            if let (Some(first), Some(second)) = (first, line.words.first_mut())
                && continues(first, second, index == 0)
            {
                pair(first, second);
            }
            above = Some(line);
        }
    }
}

fn continues(first: &Word, second: &Word, opens_block: bool) -> bool {
    let stem = first.text.strip_suffix(HYPHENS).unwrap_or_default();
    // A capital that opens the next block is a new story, not the rest of a word.
    let opening = if opens_block { char::is_lowercase } else { char::is_alphabetic };
    first.hyphen.is_none()
        && stem.ends_with(char::is_alphabetic)
        && second.text.starts_with(opening)
}

fn pair(first: &mut Word, second: &mut Word) {
    first.text.pop();
    first.char_confidences.pop();
    let letters = first.text.chars().count() as u32;
    let width = (first.bounds.width / (letters + 1) * 2 / 3).max(1);
    let mark = Rect { x: first.bounds.right() - width, width, ..first.bounds };
    first.bounds.width = (first.bounds.width - width).max(1);
    let whole = format!("{}{}", first.text, second.text);
    first.hyphen = Some(Hyphen::First { whole: whole.clone(), mark });
    second.hyphen = Some(Hyphen::Second { whole });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finished(blocks: &[&[&str]], bounds: Rect) -> Text {
        let word = |text: &str| Word { text: text.into(), bounds, ..Word::default() };
        let line =
            |text: &&str| Line { words: text.split(' ').map(word).collect(), ..Line::default() };
        let block =
            |lines: &&[&str]| Block { lines: lines.iter().map(line).collect(), ..Block::default() };
        let blocks = finish(blocks.iter().map(block).collect(), &GrayImage::new(100, 50));
        Text { blocks, ..Text::default() }
    }

    fn wholes(blocks: &[&[&str]]) -> Vec<String> {
        let text = finished(blocks, [0, 0, 40, 10].into());
        let parts = text.words().filter_map(|word| word.hyphen.clone());
        parts.map(|(Hyphen::First { whole, .. } | Hyphen::Second { whole })| whole).collect()
    }

    #[test]
    fn both_parts_of_a_broken_word_carry_the_whole() {
        assert_eq!(wholes(&[&["the Com-", "mission met"]]), ["Commission"; 2]);
        assert_eq!(wholes(&[&["the Com-"], &["mission met"]]), ["Commission"; 2]);
    }

    #[test]
    fn no_first_part_is_left_without_a_second() {
        assert!(wholes(&[&["the Com-"]]).is_empty());
        assert!(wholes(&[&["the Com-"], &["Local News"]]).is_empty());
        assert!(wholes(&[&["from 1914-", "onward -", "and so"]]).is_empty());
        assert_eq!(wholes(&[&["un-", "der-", "stood"]]), ["under-"; 2]);
    }

    #[test]
    fn unprintable_characters_and_what_they_leave_empty_are_dropped() {
        let text = finished(&[&["\u{c}"], &["A\u{e000}& \u{c} <5¢>", "\u{e000}"]], Rect::default());
        assert_eq!(plain_text(&text), "A& <5¢>\n");
    }

    #[test]
    fn neighbours_that_overlap_are_parted() {
        let mut words = [[0, 0, 44, 10], [40, 0, 30, 10]]
            .map(|bounds| Word { bounds: bounds.into(), ..Word::default() });
        keep_apart(&mut words);
        assert_eq!(words.map(|word| word.bounds), [[0, 0, 42, 10].into(), [43, 0, 27, 10].into()]);
    }

    #[test]
    fn boxes_are_brought_inside_the_image() {
        let text = finished(&[&["edge"]], [120, 40, 0, 30].into());
        assert_eq!(text.blocks[0].bounds, [99, 40, 1, 10].into());
    }
}
