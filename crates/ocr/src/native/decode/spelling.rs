//! Judges a word as it grows. Every cost is in nats, and none forbids anything: a name that
//! the network sees clearly outweighs the dictionary.
//!
//! With a Tesseract model, a word has one price in the dictionary and another outside it. The
//! project's own networks know less of the language, so `word_odds` prices their words.

use super::vocabulary::Vocabulary;
use super::word_odds::{Account, Standing};
use crate::native::model::{Character, Kind, Model, Place, Stem, WordList};

/// For a word that no dictionary holds.
const UNKNOWN: f32 = 4.0;
/// The same, if it has a capital and so may be a name.
const UNKNOWN_NAME: f32 = 3.0;
/// For each letter after a word has left the dictionaries.
const STRAY_LETTER: f32 = 0.2;
/// For a capital inside such a word, or letters beside digits.
const MIXED: f32 = 2.5;
/// For punctuation in an order that the model does not list.
const ODD_PUNCTUATION: f32 = 2.0;
/// For a character that is rare in newspapers, except after a number.
const SYMBOL: f32 = 2.5;
/// For words joined by punctuation other than a hyphen, dash or apostrophe.
const RUN_ON: f32 = 2.5;
const COMPOUND: f32 = 1.0;
/// For a hyphen that ends a line but breaks no word.
const LAST_HYPHEN: f32 = 2.0;
/// For a word that is broken without a hyphen: that thin mark is the first to fade.
const LOST_HYPHEN: f32 = 3.0;
/// For an unknown word that is broken, or a speck could join two of them at the price of one.
const BROKEN_UNKNOWN: f32 = 3.0;
/// For any word, before its familiarity is taken off.
const WORD: f32 = 1.0;

/// What stands for a word or a digit in the patterns.
const PLACEHOLDER: u32 = 0;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Opening,
    Letters,
    /// After a hyphen, which may yet turn out to end the line.
    Broken,
    /// At the start of a line, in the middle of a word.
    Resumed,
    Closing,
}

/// How far the characters since the last space have come.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    part: Part,
    exact: Place,
    /// The same word in lower case, while it could be a capitalised or an all-capital form.
    folded: Place,
    number: Place,
    punctuation: Place,
    stem: Stem,
    account: Account,
    /// The last letter or digit, and the last character of any kind.
    letter: Kind,
    last: Kind,
    length: u8,
    capitalised: bool,
    /// Whether it has left the dictionaries, and paid for that.
    lost: bool,
    /// What it pays besides for being unknown, because it runs over a line's end.
    surcharge: f32,
}

impl Spelling {
    pub(super) const FRESH: Self = Self {
        part: Part::Opening,
        exact: Place::START,
        folded: Place::START,
        number: Place::START,
        punctuation: Place::START,
        stem: Stem::EMPTY,
        account: Account::EMPTY,
        letter: Kind::Space,
        last: Kind::Space,
        length: 0,
        capitalised: false,
        lost: false,
        surcharge: 0.0,
    };

    fn unknown(&self) -> f32 {
        self.surcharge + if self.capitalised { UNKNOWN_NAME } else { UNKNOWN }
    }

    /// What is still to pay if the letters end here.
    fn debt(&self) -> f32 {
        let known = self.exact.complete || self.folded.complete || self.number.complete;
        if known || self.lost { 0.0 } else { self.unknown() }
    }
}

/// One way for the next line to begin.
pub(super) struct Continuation {
    pub(super) spelling: Spelling,
    pub(super) cost: f32,
    /// Whether it goes on with the same word, and whether that needs a hyphen which was not read.
    pub(super) goes_on: bool,
    pub(super) lacks_hyphen: bool,
}

pub(super) struct Speller<'a> {
    pub(super) model: &'a Model,
    pub(super) vocabulary: &'a Vocabulary,
}

impl Speller<'_> {
    /// Adds a character, and returns its cost.
    pub(super) fn add(&self, word: &mut Spelling, character: &Character) -> f32 {
        let cost = match character.kind {
            Kind::Space => self.finish(&std::mem::replace(word, Spelling::FRESH)),
            Kind::Lower | Kind::Upper | Kind::Digit => {
                self.open(word, character.kind) + self.add_letter(word, character)
            }
            _ => self.add_mark(word, character),
        };
        word.last = character.kind;
        cost
    }

    /// What may follow a line that ends with `word`.
    pub(super) fn sequels(&self, word: &Spelling) -> impl Iterator<Item = Continuation> + use<> {
        let broken = word.part == Part::Broken;
        let cost =
            if broken { self.close(word) + COMPOUND + LAST_HYPHEN } else { self.finish(word) };
        let fresh =
            Continuation { spelling: Spelling::FRESH, cost, goes_on: false, lacks_hyphen: false };
        let may_lack = word.part == Part::Letters && !word.lost && word.length > 1;
        let rest = (word.letter != Kind::Digit && (broken || may_lack)).then_some(Continuation {
            spelling: Spelling {
                part: Part::Resumed,
                surcharge: if broken { BROKEN_UNKNOWN } else { 2.0 * UNKNOWN },
                ..*word
            },
            cost: match (broken, word.lost) {
                (false, _) => LOST_HYPHEN,
                (true, true) => BROKEN_UNKNOWN,
                (true, false) => 0.0,
            },
            goes_on: true,
            lacks_hyphen: !broken,
        });
        [fresh].into_iter().chain(rest)
    }

    fn finish(&self, word: &Spelling) -> f32 {
        match word.part {
            Part::Opening if !matches!(word.last, Kind::Space | Kind::Ampersand) => ODD_PUNCTUATION,
            Part::Opening | Part::Closing => 0.0,
            Part::Letters => self.close(word),
            Part::Broken => self.close(word) + ODD_PUNCTUATION,
            Part::Resumed => self.close(word) + COMPOUND + LAST_HYPHEN + LOST_HYPHEN,
        }
    }

    fn close(&self, word: &Spelling) -> f32 {
        let familiarity = self.vocabulary.familiarity(word.stem);
        match self.model.letter_odds {
            Some(odds) => word.account.close(odds, &self.standing(word), familiarity),
            None => word.debt() + WORD - familiarity,
        }
    }

    /// Readies `word` for a letter or digit.
    fn open(&self, word: &mut Spelling, next: Kind) -> f32 {
        let cost = match word.part {
            Part::Letters | Part::Resumed => {
                word.part = Part::Letters;
                return 0.0;
            }
            Part::Opening => self.punctuate(word, PLACEHOLDER),
            Part::Broken => self.close(word) + COMPOUND,
            Part::Closing if word.letter == Kind::Digit && next == Kind::Digit => 0.0,
            Part::Closing if matches!(word.last, Kind::Dash | Kind::Apostrophe) => COMPOUND,
            Part::Closing => RUN_ON,
        };
        let punctuation = match word.part {
            Part::Opening => word.punctuation,
            _ => self.model.list.punctuation.step(Place::START, PLACEHOLDER),
        };
        *word = Spelling { part: Part::Letters, punctuation, ..Spelling::FRESH };
        word.capitalised = next == Kind::Upper;
        cost
    }

    fn add_letter(&self, word: &mut Spelling, letter: &Character) -> f32 {
        let mixed = match (word.letter, letter.kind) {
            (Kind::Space, _) => false,
            (Kind::Upper, Kind::Lower) => word.length > 1,
            (before, now) => before != now,
        };
        word.letter = letter.kind;
        word.length = word.length.saturating_add(1);
        word.stem = word.stem.and(letter.lower_id);
        let mixing = if mixed { MIXED } else { 0.0 };
        let was_lost = word.lost;
        let WordList { words, numbers, .. } = &self.model.list;
        word.exact = words.step(word.exact, letter.id);
        word.folded = match word.capitalised && !mixed {
            true => words.step(word.folded, letter.lower_id),
            false => Place::NOWHERE,
        };
        let pattern = if letter.kind == Kind::Digit { PLACEHOLDER } else { letter.id };
        word.number = numbers.step(word.number, pattern);
        word.lost = [word.exact, word.folded, word.number] == [Place::NOWHERE; 3];
        let leaving = word.lost && !was_lost;
        let cost = match self.model.letter_odds {
            Some(odds) => {
                let standing = self.standing(word);
                word.account.add(odds, letter, &standing)
                    + if leaving { word.surcharge } else { 0.0 }
            }
            None if leaving => word.unknown(),
            None if word.lost => STRAY_LETTER,
            None => 0.0,
        };
        cost + if word.lost { mixing } else { mixing / 2.0 }
    }

    fn standing(&self, word: &Spelling) -> Standing {
        let Spelling { exact, folded, number, capitalised, .. } = *word;
        let has_list = !self.model.list.words.is_empty();
        Standing { listed: [exact, folded], number, capitalised, has_list }
    }

    fn add_mark(&self, word: &mut Spelling, mark: &Character) -> f32 {
        if word.part == Part::Letters && mark.kind == Kind::Hyphen {
            word.part = Part::Broken;
            return 0.0;
        }
        if word.last == Kind::Space && mark.kind == Kind::Ampersand {
            return 0.0;
        }
        let is_rare = mark.kind == Kind::Symbol && word.letter != Kind::Digit;
        let mut cost = if is_rare { SYMBOL } else { 0.0 };
        if !matches!(word.part, Part::Opening | Part::Closing) {
            cost += self.finish(word);
            word.part = Part::Closing;
        }
        cost + self.punctuate(word, mark.id)
    }

    /// A word pays once for leaving the patterns.
    fn punctuate(&self, word: &mut Spelling, id: u32) -> f32 {
        let before = word.punctuation;
        word.punctuation = self.model.list.punctuation.step(before, id);
        if before != Place::NOWHERE && word.punctuation == Place::NOWHERE {
            ODD_PUNCTUATION
        } else {
            0.0
        }
    }
}
