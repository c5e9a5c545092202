//! What is true of the film, and the scans and files by which the operator says so.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::PathBuf;
use std::time::{Duration, UNIX_EPOCH};

use image::GrayImage;
use sha2::Digest;

use crate::station::*;

/// Loose sheets, taken whole, so that a master is its scan and the analysis decides nothing.
const SETTINGS: &str = "[film]\nsource = \"print\"\nrotation = 0\npolarity = \"positive\"\n\
                        [pages]\ncrop = false\ndeskew = false\nsplit = \"never\"\nfind_twins = false\n";
const MARK: &[u8] = b"picture ";

pub(super) struct Frame {
    pub(super) picture: u32,
    pub(super) issue: usize,
    /// A retake, which the operator excludes.
    pub(super) is_excluded: bool,
    pub(super) is_scanned: bool,
    /// Its scan's, or the last that its scan had.
    pub(super) name: String,
}

pub(super) struct Film {
    pub(super) frames: Vec<Frame>,
    /// Each issue's year, and whether its row has a pin.
    pub(super) issues: Vec<(u32, bool)>,
    pub(super) prefix: char,
    pub(super) first_number: usize,
    /// The pins as they were last typed.
    pins: Vec<String>,
    pub(super) collation: String,
    /// Collations that the operator has typed over in the copy, and so given up.
    pub(super) typed_over: Vec<String>,
    /// Whether the operator's files are gone from the scans, so that the copies are edited.
    pub(super) edits_copies: bool,
    has_checksums: bool,
    counter: u32,
}

/// The picture that a master shows.
pub(super) fn picture_in(bytes: &[u8]) -> Option<u32> {
    let number = bytes.strip_prefix(b"II*\0")?.get(4..)?.strip_prefix(MARK)?;
    Some(u32::from_le_bytes(*number.first_chunk()?))
}

pub(super) fn masters_in(files: &Contents) -> BTreeSet<u32> {
    files.0.values().filter_map(|bytes| picture_in(bytes)).collect()
}

impl Film {
    pub(super) fn new(station: &Station, rng: &mut fastrand::Rng) -> Self {
        fs::remove_dir_all(station.own("technical-targets")).unwrap();
        station.write_own("reel.toml", SETTINGS);
        let mut film = Self {
            frames: Vec::new(),
            issues: Vec::new(),
            prefix: 'f',
            first_number: 5,
            pins: Vec::new(),
            collation: String::new(),
            typed_over: Vec::new(),
            edits_copies: false,
            has_checksums: rng.bool(),
            counter: 1800,
        };
        for issue in 0..rng.usize(2..4) {
            let year = film.next();
            film.issues.push((year, rng.u8(..4) > 0));
            for page in 0..rng.usize(1..4) {
                let (picture, name) = (film.next(), film.name_at(film.frames.len()));
                let is_excluded = page > 0 && rng.u8(..3) == 0;
                film.frames.push(Frame { picture, issue, is_excluded, is_scanned: true, name });
            }
        }
        film.frames.iter().for_each(|frame| frame.scan(station));
        film.update_files(station);
        film
    }

    /// A number that nothing else has, and that serves as a year.
    pub(super) fn next(&mut self) -> u32 {
        self.counter += 1;
        self.counter
    }

    pub(super) fn name_at(&self, index: usize) -> String {
        format!("{}{:03}.tif", self.prefix, self.first_number + index)
    }

    /// Gives each scan the name that its place calls for.
    pub(super) fn rename_scans(&mut self, station: &Station) {
        let scanned: Vec<usize> =
            (0..self.frames.len()).filter(|&at| self.frames[at].is_scanned).collect();
        let moved = Vec::from_iter(
            scanned.into_iter().filter(|&at| self.frames[at].name != self.name_at(at)),
        );
        let aside = |at: usize| station.path(&format!("aside-{at}"));
        moved
            .iter()
            .for_each(|&at| fs::rename(station.own(&self.frames[at].name), aside(at)).unwrap());
        for at in moved {
            self.frames[at].name = self.name_at(at);
            fs::rename(aside(at), station.own(&self.frames[at].name)).unwrap();
        }
    }

    pub(super) fn pages_of(&self, issue: usize) -> impl Iterator<Item = &Frame> {
        self.frames.iter().filter(move |it| it.issue == issue && !it.is_excluded)
    }

    /// Each issue's folder, with its pictures in order.
    pub(super) fn truth(&self) -> BTreeMap<String, Vec<u32>> {
        let issue = |(issue, (year, _)): (usize, &(u32, bool))| {
            (format!("{year}030401"), self.pages_of(issue).map(|it| it.picture).collect())
        };
        self.issues.iter().enumerate().map(issue).collect()
    }

    /// The same, of the issues that a batch holds. Each must be in its list.
    pub(super) fn as_filed(station: &Station, batch: &str) -> BTreeMap<String, Vec<u32>> {
        let (files, mut issues) =
            (station.contents(&format!("out/{batch}")), BTreeMap::<_, Vec<_>>::new());
        let list = String::from_utf8_lossy(&files.0["batch.xml"]);
        for (path, bytes) in files.0.iter().filter(|(path, _)| *path != "batch.xml") {
            let folder = path.split('/').nth(2).unwrap();
            assert!(list.contains(&format!("{folder}.xml")), "{path} is in no listed issue");
            issues.entry(folder.to_owned()).or_default().extend(picture_in(bytes));
        }
        issues
    }

    fn file(&self, station: &Station, name: &str) -> PathBuf {
        if self.edits_copies {
            station.staged(&format!("settings/{name}"))
        } else {
            station.own(name)
        }
    }

    /// Writes today's dates and counts beside the pins as they were last typed.
    pub(super) fn write_collation(&mut self, station: &Station) {
        let (version, mut text) = (self.next(), "date,pages,first_frame,evidence\n".to_owned());
        for (issue, ((year, _), pin)) in self.issues.iter().zip(&self.pins).enumerate() {
            text += &format!("{year}-03-04,{},{pin},{version}\n", self.pages_of(issue).count());
        }
        fs::write(self.file(station, "issues.csv"), &text).unwrap();
        let before = std::mem::replace(&mut self.collation, text);
        self.typed_over.extend(self.edits_copies.then_some(before));
    }

    pub(super) fn update_pins(&mut self, station: &Station) {
        let pin = |(issue, (_, is_pinned)): (usize, &(u32, bool))| match is_pinned {
            true => self.pages_of(issue).next().unwrap().name.clone(),
            false => String::new(),
        };
        self.pins = self.issues.iter().enumerate().map(pin).collect();
        self.write_collation(station);
    }

    pub(super) fn update_corrections(&mut self, station: &Station) {
        let mut text = format!("# {}\n", self.next());
        for frame in self.frames.iter().filter(|frame| frame.is_excluded) {
            text += &format!("[frames.\"{}\"]\nexclude = true\n", frame.name);
            if self.has_checksums {
                frame.save(&station.path("sample.tif"));
                let sum = sha2::Sha256::digest(fs::read(station.path("sample.tif")).unwrap());
                let sum: String = sum.iter().map(|byte| format!("{byte:02x}")).collect();
                text += &format!("checksum = \"{sum}\"\n");
            }
        }
        fs::write(self.file(station, "corrections.toml"), text).unwrap();
    }

    pub(super) fn update_files(&mut self, station: &Station) {
        self.update_pins(station);
        self.update_corrections(station);
    }

    pub(super) fn write_files_without_names(&mut self, station: &Station) {
        self.pins.iter_mut().for_each(String::clear);
        self.write_collation(station);
        fs::write(self.file(station, "corrections.toml"), "# None\n").unwrap();
    }
}

impl Frame {
    /// Every scan has one size and one time, so that only its content tells it from the others.
    pub(super) fn scan(&self, station: &Station) {
        let path = station.own(&self.name);
        self.save(&path);
        let time = UNIX_EPOCH + Duration::from_secs(1_700_000_000);
        File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
    }

    fn save(&self, path: &std::path::Path) {
        let mut pixels = [MARK, &self.picture.to_le_bytes()].concat();
        pixels.resize(48 * 64, 220);
        let image = GrayImage::from_raw(48, 64, pixels).unwrap();
        let mut encoder = tiff::encoder::TiffEncoder::new(File::create(path).unwrap()).unwrap();
        let mut tiff = encoder.new_image::<tiff::encoder::colortype::Gray8>(48, 64).unwrap();
        tiff.resolution(tiff::tags::ResolutionUnit::Inch, tiff::encoder::Rational { n: 300, d: 1 });
        tiff.write_data(&image).unwrap();
    }
}
