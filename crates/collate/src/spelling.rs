//! Compares what OCR read with what may have been printed.

use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A digit, and the letters that it is taken for.
const DIGIT_SHAPES: [&str; 8] = ["0OQDC", "1ILJT|", "2Z", "4A", "5S", "6GB", "8BS", "9GQ"];
/// Pairs that worn type confuses, in either case and in black letter.
const LOOK_ALIKES: &str = "38 35 56 58 68 08 06 09 89 39 17 14 27 \
    IL IJ IT LT EF EC EB BR BH RK HN NM NU UV VY YT OC OQ OD OU CG SF AU PF RT NX";

static SWAPS: LazyLock<Vec<[f32; 128]>> = LazyLock::new(|| {
    let mut costs = vec![[1.0; 128]; 128];
    let mut set = |a: u8, b: u8, cost| {
        costs[usize::from(a)][usize::from(b)] = cost;
        costs[usize::from(b)][usize::from(a)] = cost;
    };
    for pair in LOOK_ALIKES.split(' ').map(str::as_bytes) {
        set(pair[0], pair[1], 0.7);
    }
    for shapes in DIGIT_SHAPES.map(str::as_bytes) {
        shapes[1..].iter().for_each(|&letter| set(shapes[0], letter, 0.3));
    }
    set(b'|', b'I', 0.3);
    (0..128).for_each(|same| set(same, same, 0.0));
    costs
});

/// ASCII capitals and digits. Upright strokes become `|`, and every other mark a space.
pub(crate) fn fold(text: &str) -> Vec<u8> {
    let plain = |c: char| match c {
        'ł' | 'Ł' => b'L',
        'ø' | 'Ø' | '°' => b'O',
        '$' | '§' => b'S',
        '|' | '!' | ']' | '[' => b'|',
        c if c.is_ascii_alphanumeric() => c.to_ascii_uppercase() as u8,
        c if c.is_alphabetic() => b'?',
        _ => b' ',
    };
    // The raised letter of `1º` would make it a ten.
    text.replace("1°", "1")
        .replace("1º", "1")
        .nfkd()
        .filter(|&c| !is_combining_mark(c))
        .map(plain)
        .collect()
}

/// The slips that turn `printed` into `read`. A look-alike counts as less than one.
pub(crate) fn distance(read: &[u8], printed: &[u8]) -> f32 {
    align(read, printed, 1.0).last().copied().unwrap_or_default()
}

/// The same for the stretch of `read` that is most like `printed`.
pub(crate) fn distance_within(read: &[u8], printed: &[u8]) -> f32 {
    align(read, printed, 0.0).into_iter().fold(f32::MAX, f32::min)
}

/// The slips for each length of `read`, when passing over its first letters costs `lead` each.
fn align(read: &[u8], printed: &[u8], lead: f32) -> Vec<f32> {
    let mut row: Vec<f32> = (0..=read.len()).map(|skipped| skipped as f32 * lead).collect();
    for &letter in printed {
        let swaps = &SWAPS[usize::from(letter & 127)];
        let mut diagonal = row[0];
        row[0] += 1.0;
        for (index, &seen) in read.iter().enumerate() {
            let swapped = diagonal + swaps[usize::from(seen & 127)];
            diagonal = row[index + 1];
            row[index + 1] = swapped.min(diagonal + 1.0).min(row[index] + 1.0);
        }
    }
    row
}

/// A number of which some digits may have been read as letters.
pub(crate) fn digits(token: &[u8]) -> Option<u32> {
    let digit = |&seen: &u8| {
        let shapes = DIGIT_SHAPES.map(str::as_bytes).into_iter().find(|it| it.contains(&seen));
        char::from(shapes.map_or(seen, |shapes| shapes[0])).to_digit(10)
    };
    let is_number = token.len() <= 6 && token.iter().any(u8::is_ascii_digit);
    is_number.then(|| token.iter().try_fold(0, |sum, seen| Some(sum * 10 + digit(seen)?)))?
}
