//! The order of frames on the film, as their names tell it.

use std::cmp::Ordering;

/// Orders names as a person counts: `2.TIF` before `10.tif`, and `4.tif` before `4A.tif`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NaturalKey {
    stem: Vec<Run>,
    extension: Vec<Run>,
    /// Settles names that differ only in case or padding.
    name: String,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Run {
    Number(Digits),
    Text(String),
}

/// A number of any length, without its leading zeros.
#[derive(Debug, PartialEq, Eq)]
struct Digits(String);

impl Ord for Digits {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.0.len(), &self.0).cmp(&(other.0.len(), &other.0))
    }
}

impl PartialOrd for Digits {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl NaturalKey {
    /// The key to sort `name` by.
    pub fn of(name: &str) -> Self {
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        Self { stem: runs(stem), extension: runs(extension), name: name.to_owned() }
    }

    /// The scanner's counter: the last number in the stem, with the runs before it.
    fn counter(&self) -> Option<(&[Run], u64)> {
        self.stem.iter().enumerate().rev().find_map(|(index, run)| match run {
            Run::Number(Digits(digits)) if digits.is_empty() => Some((&self.stem[..index], 0)),
            Run::Number(Digits(digits)) => Some((&self.stem[..index], digits.parse().ok()?)),
            Run::Text(_) => None,
        })
    }
}

fn runs(text: &str) -> Vec<Run> {
    let letters: Vec<char> = text.to_lowercase().chars().collect();
    let run = |letters: &[char]| match letters[0].is_ascii_digit() {
        true => Run::Number(Digits(letters.iter().skip_while(|&&digit| digit == '0').collect())),
        false => Run::Text(letters.iter().collect()),
    };
    letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(run).collect()
}

/// Where the scanner's counter skips: the index of the name after the gap, and how many are absent.
pub(crate) fn numbering_gaps(names: &[&str]) -> Vec<(usize, u64)> {
    let keys: Vec<NaturalKey> = names.iter().map(|name| NaturalKey::of(name)).collect();
    let step = |pair: &[NaturalKey]| {
        let ((series, before), (same_series, after)) = (pair[0].counter()?, pair[1].counter()?);
        after.checked_sub(before).filter(|&step| series == same_series && step > 0)
    };
    let steps: Vec<(usize, u64)> =
        keys.windows(2).zip(1..).filter_map(|(pair, index)| Some((index, step(pair)?))).collect();
    // Some scanners count pages on two-up film, or in tens. Times of day count nothing.
    let smallest = steps.iter().map(|&(_, step)| step).min().unwrap_or(1);
    let regular = steps.iter().filter(|&&(_, step)| step == smallest).count();
    let stride = if regular >= 3 { smallest } else { 1 };
    if steps.len() >= 8 && regular * 4 < steps.len() {
        return Vec::new();
    }
    let gaps = steps.into_iter().filter(|&(_, step)| step > stride);
    gaps.map(|(index, step)| (index, step.div_ceil(stride) - 1)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_sort_as_a_person_counts() {
        let ordered = [
            "1.tif",
            "2.TIF",
            "4.tif",
            "0004A.tif",
            "4b.tif",
            "4L.tif",
            "4R.tif",
            "10.tiff",
            "99999999999999999999999.tif",
            "scan.tif#2",
            "scan.tif#10",
            "scan_9.png",
            "Scan_10.png",
        ];
        let mut names = ordered;
        fastrand::Rng::with_seed(1).shuffle(&mut names);
        names.sort_by_cached_key(|name| NaturalKey::of(name));
        assert_eq!(names, ordered);
    }

    #[test]
    fn gaps_are_found_whatever_the_counter_looks_like() {
        assert_eq!(numbering_gaps(&["r7_0.tif", "r7_1.tif", "r7_4.tif"]), [(2, 2)]);
        assert_eq!(numbering_gaps(&["1A.tif", "1B.tif", "2A.tif", "2B.tif", "4A.tif"]), [(4, 1)]);
        assert_eq!(numbering_gaps(&["1.tif", "3.tif", "5.tif", "7.tif", "11.tif"]), [(4, 1)]);
        assert_eq!(numbering_gaps(&["a9.tif", "b1.tif", "b2.tif", "s.tif#1", "s.tif#2"]), []);
    }
}
