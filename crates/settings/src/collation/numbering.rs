//! Volume and issue numbers as the dictionary wants them: arabic numerals and capital letters.

use super::columns::made_a_date;
use super::dates;
use crate::value::{self, Parsed, is_digits, without_zero_fraction};

const CAPTIONS: [&str; 8] = ["VOLUME", "VOL", "NUMBER", "NUM", "ISSUE", "NO", "NR", "N°"];
const UNITS: [&str; 19] = [
    "ONE FIRST",
    "TWO SECOND",
    "THREE THIRD",
    "FOUR FOURTH",
    "FIVE FIFTH",
    "SIX SIXTH",
    "SEVEN SEVENTH",
    "EIGHT EIGHTH",
    "NINE NINTH",
    "TEN TENTH",
    "ELEVEN ELEVENTH",
    "TWELVE TWELFTH",
    "THIRTEEN THIRTEENTH",
    "FOURTEEN FOURTEENTH",
    "FIFTEEN FIFTEENTH",
    "SIXTEEN SIXTEENTH",
    "SEVENTEEN SEVENTEENTH",
    "EIGHTEEN EIGHTEENTH",
    "NINETEEN NINETEENTH",
];
const TENS: [&str; 8] = [
    "TWENTY TWENTIETH",
    "THIRTY THIRTIETH",
    "FORTY FORTIETH",
    "FIFTY FIFTIETH",
    "SIXTY SIXTIETH",
    "SEVENTY SEVENTIETH",
    "EIGHTY EIGHTIETH",
    "NINETY NINETIETH",
];

/// A volume as the dictionary wants it. A lone letter is a numeral as far as volumes run; `D` and
/// `M` are letters.
pub fn volume(typed: &str) -> Parsed<String> {
    normalise(typed, "IVXLC")
}

/// Issues are lettered as often as they are numbered L or C.
pub(super) fn number(typed: &str) -> Parsed<String> {
    normalise(typed, "IVX")
}

fn normalise(typed: &str, lone_numerals: &str) -> Parsed<String> {
    // Excel makes `4-Mar` of a double number, `3-4`.
    let is_day_and_month = |(a, b): (&str, &str)| {
        (is_digits(a) && dates::month(b).is_some()) || (is_digits(b) && dates::month(a).is_some())
    };
    if typed.split_once('-').is_some_and(is_day_and_month) {
        return Err(made_a_date(typed));
    }
    let upper = value::text(typed)?.to_uppercase();
    let uncaptioned = CAPTIONS.iter().find_map(|caption| {
        upper.strip_prefix(caption).filter(|rest| !rest.starts_with(char::is_alphabetic))
    });
    let bare = uncaptioned
        .or(upper.strip_prefix("V."))
        .unwrap_or(&upper)
        .trim_matches([' ', '.', '#', '№']);
    let bare =
        without_zero_fraction(if bare.is_empty() { upper.trim_end_matches('.') } else { bare });
    if let Some(number) = spelt(bare.strip_suffix(" YEAR").unwrap_or(bare)) {
        return Ok(number.to_string());
    }
    if let Some(number) = arabic(bare) {
        return Ok(number.to_string());
    }
    // After a number, a lone letter is a suffix: `12-C`.
    let has_digits = bare.contains(|c: char| c.is_ascii_digit());
    let pieces = bare.split_inclusive(|c: char| !c.is_alphanumeric()).map(|piece| {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        let is_numeral = word.len() > 1 || (!has_digits && lone_numerals.contains(word));
        let ordinal = ["ST", "ND", "RD", "TH"]
            .iter()
            .find_map(|ending| word.strip_suffix(ending)?.parse().ok());
        match ordinal.or_else(|| roman(word).filter(|_| is_numeral)) {
            Some(number) => format!("{number}{}", &piece[word.len()..]),
            None => piece.to_owned(),
        }
    });
    Ok(pieces.collect())
}

/// Digits, perhaps with a mark at the thousands. `99,100` and `101,102` are double numbers.
fn arabic(text: &str) -> Option<u64> {
    let Some((thousands, rest)) = text.split_once([',', '.', ' ']) else {
        return text.parse().ok();
    };
    let (high, low) = (thousands.parse::<u64>().ok()?, rest.parse::<u64>().ok()?);
    (thousands.len() <= 2 && rest.len() == 3 && (high, low) != (99, 100)).then(|| high * 1000 + low)
}

/// A well-formed numeral, allowing the printers' `IIII` and `XXXX`.
fn roman(word: &str) -> Option<u32> {
    let mut rest = word.trim_start_matches('M');
    let mut total =
        u32::try_from(word.len() - rest.len()).ok().filter(|&thousands| thousands < 4)? * 1000;
    for (scale, [one, five, ten]) in
        [(100, ["C", "D", "M"]), (10, ["X", "L", "C"]), (1, ["I", "V", "X"])]
    {
        let additive =
            (0..10).rev().map(|digit| (digit, five.repeat(digit / 5) + &one.repeat(digit % 5)));
        let mut forms =
            [(9, [one, ten].concat()), (4, [one, five].concat())].into_iter().chain(additive);
        let (digit, form) = forms.find(|(_, form)| rest.starts_with(form.as_str()))?;
        total += digit as u32 * scale;
        rest = &rest[form.len()..];
    }
    (rest.is_empty() && total > 0).then_some(total)
}

/// English number words below a thousand, as in `TWENTY-SEVENTH`.
fn spelt(text: &str) -> Option<usize> {
    let place = |names: &[&str], word: &str| {
        names.iter().position(|forms| forms.split(' ').any(|form| form == word))
    };
    let below_hundred = |words: &[&str]| match *words {
        [word] => place(&UNITS, word)
            .map(|index| index + 1)
            .or(place(&TENS, word).map(|index| index * 10 + 20)),
        [tens, unit] => Some(place(&TENS, tens)? * 10 + 20 + place(&UNITS[..9], unit)? + 1),
        _ => None,
    };
    match &text.split([' ', '-']).filter(|word| *word != "AND").collect::<Vec<_>>()[..] {
        [hundreds, "HUNDRED" | "HUNDREDTH", rest @ ..] => Some(
            (place(&UNITS[..9], hundreds)? + 1) * 100
                + if rest.is_empty() { 0 } else { below_hundred(rest)? },
        ),
        words => below_hundred(words),
    }
}
