//! Dates that are printed wholly in figures: `5/12/1916`, `12. 5. 1916`, `12. V. 1916`, `1916-05-12`.

use jiff::civil::Date;

use crate::date_line::{DateLine, Form};
use crate::date_part::{Part, YEARS, values};
use crate::rows::Token;
use crate::vocabulary::Vocabulary;

const ROMAN_MONTHS: [&str; 12] =
    ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"];

/// No word bears figures out, so each must be read without a slip, and the year must be whole.
pub(crate) fn find(
    tokens: &[Token],
    is_taken: impl Fn(usize) -> bool,
    known: &Vocabulary,
) -> Option<DateLine> {
    let starts = (0..tokens.len()).filter(|&at| !(at..at + 3).any(&is_taken));
    starts.into_iter().find_map(|at| date_at(tokens, at, known))
}

fn date_at(tokens: &[Token], at: usize, known: &Vocabulary) -> Option<DateLine> {
    let three @ [a, b, c] = tokens.get(at..at + 3)? else { return None };
    if !three.windows(2).all(|pair| are_joined(&pair[0], &pair[1])) {
        return None;
    }
    let figure = |token: &Token| str::from_utf8(&token.letters).ok()?.parse::<usize>().ok();
    let roman = ROMAN_MONTHS.iter().position(|it| it.as_bytes() == b.letters).map(|it| it + 1);
    let (year, first, second, orders): (_, _, _, &[bool]) = match (figure(a)?, figure(c)?) {
        (year, day) if YEARS.contains(&year) => (year, figure(b)?, day, &[false]),
        (day, year) if roman.is_some() => (year, day, roman?, &[true]),
        (first, year) => (year, first, figure(b)?, &[false, true]),
    };
    if !YEARS.contains(&year) || first.max(second) > 31 {
        return None;
    }
    let named = (at.saturating_sub(2)..at)
        .rev()
        .map(|at| (at, values(Part::Weekday, &tokens[at].letters, known)));
    let (start, weekday) =
        named.into_iter().find(|it| !it.1.is_empty()).unwrap_or((at, Vec::new()));
    let date = |day_first: bool| {
        let (month, day) = if day_first { (second, first) } else { (first, second) };
        Date::new(year as i16, month as i8, day as i8).ok()
    };
    let mut orders: Vec<bool> = orders.iter().copied().filter(|&it| date(it).is_some()).collect();
    let fits = |&order: &bool| {
        date(order).is_some_and(|date| weekday.iter().any(|it| it.0 == Part::Weekday.of(date)))
    };
    if orders.iter().any(fits) {
        orders.retain(fits);
    }
    let form = match orders[..] {
        [] => return None,
        // These prove nothing about the title's order.
        _ if first == second || a.letters.len() == 4 => Form::Words,
        [day_first] => Form::Figures { day_first },
        _ => Form::OpenFigures(first, second),
    };
    Some(DateLine::of_figures(tokens, start..at + 3, weekday, year, form, [first, second]))
}

/// Whether a stop, a stroke or a dash stands between them, and little space.
fn are_joined(one: &Token, next: &Token) -> bool {
    let marks = ['.', '/', '-', '–'];
    let (left, right) = (one.word.bounds, next.word.bounds);
    let is_marked = match std::ptr::eq(one.word, next.word) {
        true => one.word.text.trim_end_matches(marks).contains(marks),
        false => one.word.text.ends_with(marks) || next.word.text.starts_with(marks),
    };
    is_marked && right.x < left.right() + 2 * left.height
}
