//! Prices a word by how likely it is in the language: by its frequency if it has one, by the word
//! list if it is there, and otherwise letter by letter. Odds are in nats until they are weighed.

use crate::native::model::{BaseLetter, Character, Context, Kind, LetterOdds, Place};

/// How much the language counts against what the network sees.
const WEIGHT: f32 = 0.6;
/// Given back for each letter and each word, so that leaving letters out gains nothing.
const LETTER_CREDIT: f32 = 2.2;
const WORD_CREDIT: f32 = 1.3;
const ONE_IN_A_MILLION: f32 = 13.8;
/// For an everyday word that has no frequency, for a name, and for a rare or foreign word.
const USUAL: f32 = 12.0;
const RARE_NAME: f32 = 15.0;
const RARE: f32 = 17.0;
/// Besides its letters: for a word that no list holds, one with a capital, and a number.
const UNKNOWN: f32 = 5.5;
const UNKNOWN_NAME: f32 = 3.0;
const NUMBER: f32 = 4.0;
const DIGIT: f32 = 2.0;
const ACCENT: f32 = 2.0;
/// The table of letters is of Western European languages. With no list, it is trusted this far.
const TRUST_WITHOUT_LIST: f32 = 0.5;
const ANY_LETTER: f32 = 2.0;

/// What a word's letters have cost so far.
#[derive(Clone, Copy)]
pub(super) struct Account {
    context: Context,
    letters: f32,
    paid: f32,
}

/// What the lists say of a word so far.
pub(super) struct Standing {
    pub(super) listed: [Place; 2],
    pub(super) number: Place,
    pub(super) capitalised: bool,
    pub(super) has_list: bool,
}

impl Standing {
    fn unknown(&self) -> f32 {
        match self {
            Self { has_list: false, .. } => 1.0,
            _ if self.number != Place::NOWHERE => NUMBER,
            Self { capitalised: true, .. } => UNKNOWN_NAME,
            _ => UNKNOWN,
        }
    }
}

impl Account {
    pub(super) const EMPTY: Self = Self { context: Context::START, letters: 0.0, paid: 0.0 };

    /// Returns the letter's cost. A word pays as it grows, so that the search compares like with like.
    pub(super) fn add(&mut self, odds: LetterOdds, letter: &Character, word: &Standing) -> f32 {
        let (cost, context) = odds.step(self.context, letter.base);
        self.context = context;
        self.letters += match letter.kind {
            Kind::Digit => DIGIT,
            _ if word.number != Place::NOWHERE => ANY_LETTER,
            _ if !word.has_list => ANY_LETTER + TRUST_WITHOUT_LIST * (cost - ANY_LETTER),
            _ => cost + if letter.base.is_accented { ACCENT } else { 0.0 },
        };
        let owed = match word.listed == [Place::NOWHERE; 2] {
            true => word.unknown() + self.letters,
            false => self.letters.min(USUAL),
        };
        WEIGHT * (owed - std::mem::replace(&mut self.paid, owed) - LETTER_CREDIT)
    }

    /// What is left to pay if the word ends here. `familiarity` is in nats above one in a million.
    pub(super) fn close(&self, odds: LetterOdds, word: &Standing, familiarity: f32) -> f32 {
        let ending = match word.has_list && !word.number.complete {
            true => odds.step(self.context, BaseLetter::default()).0,
            false => 0.0,
        };
        let listed = word.listed.iter().filter(|place| place.complete);
        // A page vouches for its names. Another word that it repeats may be one misreading repeated.
        let may_be_familiar = word.capitalised || !word.has_list || listed.clone().next().is_some();
        let familiar =
            (familiarity > 0.0 && may_be_familiar).then_some(ONE_IN_A_MILLION - familiarity);
        let rare = if word.capitalised { RARE_NAME } else { RARE };
        let listed = listed.map(|place| if place.rare { rare } else { USUAL });
        let cost = listed.chain(familiar).fold(word.unknown() + self.letters + ending, f32::min);
        WEIGHT * (cost - self.paid - WORD_CREDIT)
    }
}
