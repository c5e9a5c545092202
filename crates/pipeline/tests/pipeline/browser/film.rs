//! Tiny reels whose pages bear their own dates, and what the batch holds of them.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use specimen::{PageSpec, Sheet, Shot};

use crate::readback;
use crate::reviewer::Reviewer;
use crate::station::{DPI, REEL, Station, names_in};

/// Id 23 is page 3 of the second issue. The issues are weekly, from 4 March 1897.
fn sheet(id: u32) -> Arc<Sheet> {
    static SHEETS: Mutex<BTreeMap<u32, Arc<Sheet>>> = Mutex::new(BTreeMap::new());
    let spec = PageSpec {
        date: format!("1897-03-{:02}", id / 10 * 7 - 3).parse().unwrap(),
        number: 8 + id / 10,
        page: id % 10,
        seed: id.into(),
        ..PageSpec::default()
    };
    let mut sheets = SHEETS.lock().unwrap();
    Arc::clone(sheets.entry(id).or_insert_with(|| Arc::new(specimen::newspaper_page(&spec))))
}

/// `frame` is its path under `reels/`. An id past 100 is a retake: 121 and 221 are page 21 again.
pub(super) fn expose(station: &Station, frame: &str, pages: &[u32], shot: Shot) {
    let sheets: Vec<_> = pages.iter().map(|id| sheet(id % 100)).collect();
    station.expose_sheets(frame, pages, &sheets, shot, Some(DPI));
}

/// A reel that has not been run.
pub(super) fn reel(frames: &[&[u32]], collation: &str) -> Station {
    let station = Station::new();
    for (pages, number) in frames.iter().zip(1..) {
        expose(&station, &format!("{REEL}/{number:04}.tif"), pages, Shot::default());
    }
    if !collation.is_empty() {
        station.write_own("issues.csv", collation);
    }
    station
}

/// Starts a review, and plays one scenario of a file in it.
#[track_caller]
pub(super) fn review(station: &Station, file: &str, scenario: &str) -> String {
    super::play(file, &Reviewer::at(station).address, station, &[scenario])
}

pub(super) fn mets(station: &Station, issue: &str) -> PathBuf {
    station.filed(&format!("{issue}/{issue}.xml"))
}

/// An issue's masters, in its own order.
pub(super) fn masters(station: &Station, issue: &str) -> Vec<PathBuf> {
    let names = readback::masters(&mets(station, issue));
    names.iter().map(|name| station.filed(issue).join(name)).collect()
}

/// Each issue's folder, with the ids of its pages.
pub(super) fn filed(station: &Station) -> BTreeMap<String, Vec<u32>> {
    let issues = names_in(&station.filed("")).into_iter().filter(|it| mets(station, it).exists());
    let pages = |issue: String| {
        let pages = masters(station, &issue).iter().flat_map(|it| station.pages_on(it)).collect();
        (issue, pages)
    };
    issues.map(pages).collect()
}

/// The batch is valid, and holds just these issues, named without their year.
#[track_caller]
pub(super) fn assert_batch(station: &Station, issues: &[(&str, &[u32])]) {
    let wanted = issues.iter().map(|(issue, pages)| (format!("1897{issue}"), pages.to_vec()));
    assert_eq!(filed(station), wanted.collect());
    station.assert_valid();
}
