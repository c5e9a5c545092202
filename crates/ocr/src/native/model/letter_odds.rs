//! How likely each letter is after the three before it. `training/letter_odds.py` makes the table.

const SYMBOLS: usize = 27;
const CONTEXTS: usize = SYMBOLS * SYMBOLS * SYMBOLS;
const PARTS_OF_A_NAT: f32 = 16.0;
/// By the letter that they are written on.
const ACCENTED: [(&str, char); 11] = [
    ("àáâãäåæ", 'a'),
    ("ç", 'c'),
    ("ð", 'd'),
    ("èéêë", 'e'),
    ("ìíîï", 'i'),
    ("ñ", 'n'),
    ("òóôõöøœ", 'o'),
    ("ß", 's'),
    ("þ", 't'),
    ("ùúûü", 'u'),
    ("ý", 'y'),
];

/// A letter without its case or accent. The default stands for the edge of a word.
#[derive(Clone, Copy, Default)]
pub(crate) struct BaseLetter {
    symbol: u8,
    pub(crate) is_accented: bool,
}

/// The last three letters of a word.
#[derive(Clone, Copy)]
pub(crate) struct Context(u16);

#[derive(Clone, Copy)]
pub(crate) struct LetterOdds(&'static [u8; CONTEXTS * SYMBOLS]);

impl BaseLetter {
    pub(super) fn of(text: &str) -> Self {
        let letter = text.to_lowercase().chars().next().unwrap_or_default();
        let base = ACCENTED.iter().find(|row| row.0.contains(letter)).map_or(letter, |row| row.1);
        let symbol = if base.is_ascii_lowercase() { base as u8 - b'a' + 1 } else { 0 };
        Self { symbol, is_accented: base != letter }
    }
}

impl Context {
    pub(crate) const START: Self = Self(0);
}

impl LetterOdds {
    pub(super) fn new(table: &'static [u8]) -> Option<Self> {
        table.try_into().ok().map(Self)
    }

    /// The cost of the next letter in nats, and the context that it leaves.
    pub(crate) fn step(self, context: Context, next: BaseLetter) -> (f32, Context) {
        let index = usize::from(context.0) * SYMBOLS + usize::from(next.symbol);
        (f32::from(self.0[index]) / PARTS_OF_A_NAT, Context((index % CONTEXTS) as u16))
    }
}
