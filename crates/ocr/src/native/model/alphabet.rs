//! What each output of the network stands for.

use super::letter_odds::BaseLetter;
use super::reader::{Fault, Reader};
use crate::native::lattice::Code;

const MISFIT: Fault = Fault::Damaged("its characters do not match its network");
/// The space, and two marks that only training uses, open every character set.
const SPECIAL: usize = 3;
/// Unicode's two classes of right-to-left letters, as the character set numbers them.
const RIGHT_TO_LEFT: [&str; 2] = ["1", "13"];

/// How a character behaves in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Space,
    /// Also the letters of scripts without capitals.
    Lower,
    Upper,
    Digit,
    Hyphen,
    Dash,
    Apostrophe,
    Ampersand,
    /// The punctuation of ordinary prose.
    Stop,
    Symbol,
}

#[derive(Clone)]
pub(crate) struct Character {
    pub(crate) text: String,
    pub(crate) kind: Kind,
    /// Its number in the dictionaries.
    pub(crate) id: u32,
    /// That of its lower-case form, or its own.
    pub(crate) lower_id: u32,
    pub(crate) base: BaseLetter,
}

pub(crate) struct Alphabet {
    characters: Vec<Character>,
    /// The output that means "no character here".
    pub(crate) blank: Code,
    /// The blank, if the model has no hyphen.
    pub(crate) hyphen: Code,
}

impl Alphabet {
    pub(super) fn parse(
        set: &[u8],
        recoder: &[u8],
        classes: usize,
        blank: usize,
    ) -> Result<Self, Fault> {
        let texts = texts(set)?;
        let mut characters: Vec<Option<Character>> = vec![None; classes];
        let listed = |id: usize| character(if id < SPECIAL { "" } else { &texts[id] }, id, &texts);
        let mut composed = false;
        for (id, code) in codes(recoder, texts.len())?.into_iter().enumerate() {
            match code {
                Some(code) => {
                    let place = characters.get_mut(code).ok_or(MISFIT)?;
                    place.get_or_insert_with(|| listed(id));
                }
                None => composed = true,
            }
        }
        *characters.get_mut(blank).ok_or(MISFIT)? = Some(listed(1));
        let is_hyphen = |one: &Option<Character>| one.as_ref().is_some_and(|one| one.text == "-");
        let hyphen = characters.iter().position(is_hyphen).unwrap_or(blank) as Code;
        match characters.into_iter().collect() {
            Some(characters) => Ok(Self { characters, blank: blank as Code, hyphen }),
            None if composed => Err(Fault::Unsupported("its script builds characters from parts")),
            None => Err(MISFIT),
        }
    }

    /// The first of the `characters` is the blank. `letters` are those of a word list.
    pub(super) fn of_characters(characters: &str, letters: &[String]) -> Self {
        let own = |(code, one): (usize, char)| {
            let text = if code == 0 || one == ' ' { String::new() } else { one.into() };
            let id = letters.iter().position(|letter| *letter == text);
            character(&text, id.unwrap_or(letters.len() + code), letters)
        };
        let hyphen = characters.chars().position(|one| one == '-').unwrap_or(0) as Code;
        Self { characters: characters.chars().enumerate().map(own).collect(), blank: 0, hyphen }
    }

    pub(crate) fn get(&self, code: Code) -> &Character {
        &self.characters[usize::from(code)]
    }
}

/// A count, then a line for each character: its text, and fields that end with its direction.
pub(super) fn texts(set: &[u8]) -> Result<Vec<String>, Fault> {
    const GARBLED: Fault = Fault::Damaged("its list of characters is garbled");
    let mut lines = str::from_utf8(set).map_err(|_| GARBLED)?.lines();
    let count: usize = lines.next().and_then(|line| line.trim().parse().ok()).ok_or(GARBLED)?;
    let lines: Vec<&str> = lines.take(count).collect();
    if lines.len() != count || !(SPECIAL..=usize::from(Code::MAX)).contains(&count) {
        return Err(GARBLED);
    }
    let direction =
        |line: &&&str| line.split(' ').nth(5).is_some_and(|d| RIGHT_TO_LEFT.contains(&d));
    if lines.iter().filter(direction).count() * 10 > count {
        return Err(Fault::Unsupported("its script runs from right to left"));
    }
    Ok(lines.iter().map(|line| line.split(' ').next().unwrap_or_default().into()).collect())
}

/// The output of each character; none for one that takes several.
fn codes(recoder: &[u8], count: usize) -> Result<Vec<Option<usize>>, Fault> {
    if recoder.is_empty() {
        return Ok((0..count).map(Some).collect());
    }
    let mut reader = Reader(recoder);
    if reader.count()? != count {
        return Err(MISFIT);
    }
    let code = |_| {
        let _normalised = reader.bytes(1)?;
        let length = reader.count()?;
        Ok(match reader.arrays(length)? {
            [only] => Some(u32::from_le_bytes(*only) as usize),
            _ => None,
        })
    };
    (0..count).map(code).collect()
}

/// `id` is its place among the `texts` of a word list.
fn character(text: &str, id: usize, texts: &[String]) -> Character {
    let kind = match text.chars().next() {
        None => Kind::Space,
        Some(letter) if letter.is_uppercase() => Kind::Upper,
        Some(letter) if letter.is_alphabetic() => Kind::Lower,
        Some(letter) if letter.is_numeric() => Kind::Digit,
        Some('-' | '\u{2010}' | '¬' | '⸗' | '=') => Kind::Hyphen,
        Some('—' | '–') => Kind::Dash,
        Some('\'' | '’') => Kind::Apostrophe,
        Some('&') => Kind::Ampersand,
        Some(mark) if ".,;:!?\"“”„‘()$£«»¿¡".contains(mark) => Kind::Stop,
        Some(_) => Kind::Symbol,
    };
    let lower = (kind == Kind::Upper).then(|| text.to_lowercase());
    let lower_id = lower.and_then(|lower| texts.iter().position(|other| *other == lower));
    Character {
        text: text.to_owned(),
        kind,
        base: BaseLetter::of(text),
        id: id as u32,
        lower_id: lower_id.unwrap_or(id) as u32,
    }
}
