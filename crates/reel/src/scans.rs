//! Lists the frames in a scanner's folder, in film order.

use std::cmp::Ordering;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use film::Header;
use rayon::prelude::*;

use crate::checksum;
use crate::disk::{self, Stat};
use crate::halt::{At, Halt};

pub(crate) const TECHNICAL_TARGETS: &str = "technical-targets";
const EXTENSIONS: &[&str] =
    &["tif", "tiff", "jp2", "j2k", "j2c", "jpf", "jpx", "jpg", "jpeg", "png"];
/// What file browsers leave behind. No operator needs telling about these.
const CLUTTER: &[&str] = &["thumbs.db", "ehthumbs.db", "desktop.ini", "@eadir", "__macosx"];

/// One frame as the scanner left it.
#[derive(Clone, Debug)]
pub(crate) struct Scan {
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    /// Which image of the file.
    pub(crate) index: usize,
    pub(crate) stat: Stat,
    /// Or why it cannot be read.
    pub(crate) header: Result<Header, String>,
    /// From `paths.technical_targets`.
    pub(crate) shared: bool,
    /// Shared by the frames of one file, so that it is read through once.
    checksum: Arc<OnceLock<Result<String, String>>>,
}

/// The files of a folder.
#[derive(Debug, Default)]
pub(crate) struct Listing {
    /// In natural order.
    pub(crate) images: Vec<PathBuf>,
    /// Names of what is neither an image, nor ours, nor clutter.
    pub(crate) passed_over: Vec<String>,
}

impl Scan {
    /// The SHA-256 of the frame's file, or why it cannot be read.
    pub(crate) fn checksum(&self) -> Result<String, String> {
        let read = || checksum::of_file(&self.path).at(&self.path).map_err(|halt| halt.to_string());
        self.checksum.get_or_init(read).clone()
    }
}

impl Listing {
    pub(crate) fn of(folder: &Path) -> Result<Self, Halt> {
        let mut paths = disk::entries(folder)?;
        paths.sort_by_cached_key(|path| NaturalKey::of(&file_name(path)));
        let mut listing = Self::default();
        for path in paths {
            let name = file_name(&path);
            let lower = name.to_lowercase();
            let ours = name == TECHNICAL_TARGETS || settings::REEL_FILES.contains(&lower.as_str());
            if ours
                || lower.starts_with('.')
                || lower.starts_with("~$")
                || lower.starts_with(settings::FORMER_WORKBOOK)
                || CLUTTER.contains(&&*lower)
            {
                continue;
            }
            let is_image = lower.rsplit_once('.').is_some_and(|(_, end)| EXTENSIONS.contains(&end));
            if is_image && !path.is_dir() {
                listing.images.push(path);
            } else {
                listing.passed_over.push(name);
            }
        }
        Ok(listing)
    }

    /// Reads every header. `prefix` goes before each frame's name.
    pub(crate) fn probe(&self, prefix: &str, shared: bool) -> Vec<Scan> {
        self.images.par_iter().flat_map_iter(|path| probe(path, prefix, shared)).collect()
    }
}

fn probe(path: &Path, prefix: &str, shared: bool) -> Vec<Scan> {
    let stat = Stat::of(path).unwrap_or_default();
    let headers = match crate::work::contained(|| film::probe(path)) {
        Ok(headers) => headers.into_iter().map(Ok).collect(),
        Err(cause) => vec![Err(format!("{}: {cause}", path.display()))],
    };
    let (file, images) = (format!("{prefix}{}", file_name(path)), headers.len());
    let checksum = Arc::default();
    let scan = |(index, header)| Scan {
        name: frame_name(&file, index, images),
        path: path.to_owned(),
        index,
        stat,
        header,
        shared,
        checksum: Arc::clone(&checksum),
    };
    headers.into_iter().enumerate().map(scan).collect()
}

/// A frame is named after its file, with its number where the file holds several: `scan.tif#2`.
pub fn frame_name(file: &str, index: usize, images: usize) -> String {
    if images > 1 { format!("{file}#{}", index + 1) } else { file.to_owned() }
}

pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// Orders names as a person counts: `2.TIF` before `10.tif`, and `4.tif` before `4A.tif`.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NaturalKey {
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
    pub(crate) fn of(name: &str) -> Self {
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
