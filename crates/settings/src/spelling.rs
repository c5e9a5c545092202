//! Compares names as people type them.

fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_lowercase())
}

/// Letters and digits only, in lower case.
pub(crate) fn fold(name: &str) -> String {
    letters(name).collect()
}

/// `First Frame` and `first_frame` are one name.
pub(crate) fn same(one: &str, other: &str) -> bool {
    letters(one).eq(letters(other))
}

/// The name that `typed` is a slip of the fingers away from.
pub(crate) fn misspelt<'a>(typed: &str, names: &[&'a str]) -> Option<&'a str> {
    closest(typed, names, |length| 1 + length / 9)
}

/// The name that `typed` was most likely meant to be. Only ever a suggestion.
pub(crate) fn nearest<'a>(typed: &str, names: &[&'a str]) -> Option<&'a str> {
    closest(typed, names, |length| 1 + length / 5).or_else(|| {
        let typed = fold(typed);
        let overlaps = |name: &&str| fold(name).contains(&typed) || typed.contains(&fold(name));
        names.iter().copied().filter(|name| typed.len().min(name.len()) > 3).find(overlaps)
    })
}

fn closest<'a>(typed: &str, names: &[&'a str], slips: fn(usize) -> usize) -> Option<&'a str> {
    let typed: String = fold(typed).chars().take(64).collect();
    let distances = names.iter().map(|name| (strsim::osa_distance(&typed, &fold(name)), *name));
    let near = distances.filter(|(distance, name)| *distance <= slips(name.len()));
    near.min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}

/// The next step for a name that is none of `names`.
pub(crate) fn advice(typed: &str, names: &[&str]) -> String {
    match nearest(typed, names) {
        Some(name) => format!("Did you mean `{name}`?"),
        None => format!("Use one of: `{}`.", names.join("`, `")),
    }
}
