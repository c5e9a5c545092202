//! MARC-8's Latin sets, ASCII and ANSEL. Other scripts come out as U+FFFD.

const ESCAPE: u8 = 0x1b;
const UNKNOWN: char = char::REPLACEMENT_CHARACTER;

/// From 0xA1; a blank is unassigned.
const LETTERS: &str = "ŁØĐÞÆŒʹ·♭®±ƠƯʼ ʻłøđþæœʺı£ð ơư  °ℓ℗©♯¿¡ß€";

/// From 0xE0. Each comes before its letter, where Unicode has it after.
const ACCENTS: &str = "\u{309}\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\
    \u{308}\u{30c}\u{30a}\u{fe20}\u{fe21}\u{315}\u{30b}\u{310}\
    \u{327}\u{328}\u{323}\u{324}\u{325}\u{333}\u{332}\u{326}\
    \u{31c}\u{32e}\u{fe22}\u{fe23}  \u{313}";

pub(super) fn decode(mut bytes: &[u8]) -> String {
    let lookup = |table: &str, index: u8| {
        table.chars().nth(index.into()).filter(|&c| c != ' ').unwrap_or(UNKNOWN)
    };
    let (mut text, mut accents) = (String::new(), String::new());
    while let Some((&byte, rest)) = bytes.split_first() {
        let (letter, rest) = match (byte, rest) {
            // Returns to the Latin sets, and the marks around words that are not sorted on.
            (
                ESCAPE,
                [b's', rest @ ..]
                | [b'(' | b',', b'B', rest @ ..]
                | [b')' | b'-', b'!', b'E', rest @ ..],
            ) => (None, rest),
            (0x88 | 0x89 | 0x8d | 0x8e, _) => (None, rest),
            (b'&', _) => {
                reference(rest).map_or((Some('&'), rest), |(letter, rest)| (Some(letter), rest))
            }
            (0x20..=0x7e, _) => (Some(byte.into()), rest),
            (0xa1..=0xdf, _) => (Some(lookup(LETTERS, byte - 0xa1)), rest),
            (0xe0.., _) => {
                accents.push(lookup(ACCENTS, byte - 0xe0));
                (None, rest)
            }
            _ => (Some(UNKNOWN), rest),
        };
        if let Some(letter) = letter {
            text.push(letter);
            text.extend(accents.drain(..));
        }
        bytes = rest;
    }
    if !accents.is_empty() {
        text.push(UNKNOWN);
    }
    text
}

/// What follows the `&` of `&#x2019;`, which stands for a letter that MARC-8 lacks.
fn reference(bytes: &[u8]) -> Option<(char, &[u8])> {
    let bytes = bytes.strip_prefix(b"#x")?;
    let end = bytes.iter().take(7).position(|&byte| byte == b';')?;
    let letter =
        char::from_u32(u32::from_str_radix(str::from_utf8(&bytes[..end]).ok()?, 16).ok()?)?;
    Some((letter, &bytes[end + 1..]))
}
