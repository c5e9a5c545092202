//! What cannot be made again is never lost, and every way back leads to the right batch.

use std::fs::{self, File};
use std::path::PathBuf;

use specimen::Shot;

use crate::station::*;

fn finished() -> Station {
    let station = Station::with_two_issues();
    station.write_own("reel.toml", "[film]\ncomments = \"Brittle\"\n");
    station.run(0, &[]);
    station
}

fn clear_scans(station: &Station) {
    fs::rename(station.own(""), station.path("cleared")).unwrap();
    fs::create_dir(station.own("")).unwrap();
}

/// A frame's record and its backup.
fn record_files(station: &Station, frame: &str) -> [PathBuf; 2] {
    ["frames", "backup/frames"].map(|folder| {
        let names = names_in(&station.staged(folder));
        station.staged(folder).join(names.iter().find(|name| name.starts_with(frame)).unwrap())
    })
}

#[test]
fn the_operators_files_outlast_clearing_and_older_or_empty_files() {
    let station = finished();
    let whole = station.contents(BATCH);
    clear_scans(&station);
    fs::copy(station.path("cleared/0002.tif"), station.own("0002.tif")).unwrap();
    assert_eq!(station.run(0, &[])["warning_codes"][0], "copies-in-use");
    station.contents(BATCH).assert_equals(&whole);

    let redated = TWO_ISSUES.replace("03-11", "03-18");
    fs::write(station.staged("settings/issues.csv"), &redated).unwrap();
    assert_says(&station.call(&["status"]).stdout, &["waiting", "issues.csv"]);
    station.call(&["export", "--format", "tables", "tables"]).exits(2);
    for returning in [TWO_ISSUES, ""] {
        station.write_own("issues.csv", returning);
        assert_says(&station.run(0, &[])["warnings"], &["older than its copy"]);
        assert_eq!(station.pages_in(&station.filed("1897031801")), [3, 4]);
    }
    station.write_own("issues.csv", "date,pages\n1897-03-25,4\n");
    assert_says(&station.run(0, &[])["warnings"], &["set-aside"]);
    assert_eq!(fs::read_to_string(station.staged("set-aside/issues.csv")).unwrap(), redated);
}

#[test]
fn a_sole_master_is_set_aside_when_its_name_is_reused_and_taken_back_from_a_backup() {
    let station = finished();
    clear_scans(&station);
    station.expose(&format!("{REEL}/0003.tif"), &[8], Shot::default(), Some(DPI));
    assert_says(&station.run(0, &[])["warning_codes"], &["masters-set-aside"]);
    assert_eq!(station.pages_in(&station.staged("set-aside")), [4]);

    // One bit goes bad unseen, and restamping finds it.
    let master = station.filed("1897030401/0002.tif");
    let (sound, time) =
        (fs::read(&master).unwrap(), master.metadata().unwrap().modified().unwrap());
    let mut rotten = sound.clone();
    rotten[9999] ^= 1;
    fs::write(&master, rotten).unwrap();
    File::options().write(true).open(&master).unwrap().set_modified(time).unwrap();
    station.edit_settings("1001", "1002");
    assert_eq!(station.run(1, &[])["failures"][0]["code"], "master-lost");
    fs::write(station.staged("set-aside/from tape.tif"), sound).unwrap();
    assert_eq!(work(&station.run(0, &[])), [0; 4]);
    assert_eq!(station.pages_in(&station.filed("1897030401")), [1, 2]);
    station.assert_valid();
}

#[test]
fn damaged_or_missing_records_are_rebuilt_and_leave_no_stray_pages() {
    let station = finished();
    for file in record_files(&station, "0003") {
        fs::write(file, "{").unwrap();
    }
    station.write_own("issues.csv", &TWO_ISSUES.replace("03-11", "03-18"));
    assert_eq!(work(&station.run(0, &[])), [1; 4]);
    assert!(!station.filed("1897031101").exists());
    station.assert_valid();

    // With the scans gone, only the backups can do that.
    clear_scans(&station);
    let (whole, mut records) = (station.times(BATCH), station.contents("out/staging").0);
    records.retain(|path, _| path.ends_with(".json") && !path.contains("set-aside"));
    assert_eq!(records.len(), 8);
    for (path, damage) in records.keys().zip([Some(""), None, Some("{}")].iter().cycle()) {
        let path = station.path(&format!("out/staging/{path}"));
        damage.map_or_else(|| fs::remove_file(&path), |text| fs::write(&path, text)).unwrap();
    }
    assert_says(&station.run(0, &[])["warning_codes"], &["record-restored"]);
    assert_eq!(station.times(BATCH), whole);

    record_files(&station, "0001").iter().for_each(|file| fs::remove_file(file).unwrap());
    station.call(&["verify"]).exits(1);
    assert_eq!(station.run(1, &[])["failures"][0]["code"], "record-lost");
    assert!(station.pages_in(&station.staged("set-aside")).contains(&1));
    fs::copy(station.path("cleared/0001.tif"), station.own("0001.tif")).unwrap();
    station.run(0, &[]);
    station.assert_valid();
}

#[test]
fn a_withdrawn_reel_leaves_its_batch_whole_and_can_come_back_without_its_scans() {
    let station = finished();
    station.technical_target("reels/2/technical-targets/1.tif", 1);
    station.film("2", &[&[5]]);
    station.write("reels/2/issues.csv", "date,pages\n1898-01-01,1\n");
    station.call(&["withdraw", "--reel", "2"]).exits(2);
    station.run_reel("2", 0, &[]);
    let whole = station.contents(BATCH);
    clear_scans(&station);
    for _ in 0..2 {
        assert_eq!(
            station.call(&["withdraw", "--reel", REEL, "--json"]).exits(0).json()["files"],
            20
        );
    }
    let kept =
        station.staged(&format!("set-aside/withdrawn/batch_xx_alpha/sn00000097/{REEL}/1897030401"));
    assert_eq!(station.pages_in(&kept), [1, 2]);
    assert_says(
        &station.call(&["run", "--all"]).exits(0).stdout,
        &["698: withdrawn", "deliver it"],
    );
    assert_eq!(names_in(&station.path(BATCH).join("sn00000097")), ["2"]);
    station.assert_valid();
    station.call(&["export", "--format", "bagit", "bag"]).exits(0);

    assert_eq!(work(&station.run(0, &[])), [0; 4]);
    station.contents(BATCH).assert_equals(&whole);
}

#[test]
fn a_stage_is_redone_on_request_and_never_by_an_upgrade() {
    let station = finished();
    let whole = station.contents(BATCH);
    let stages = [
        ("analysis", [4, 0, 0, 0]),
        ("jp2", [0, 0, 5, 0]),
        ("ocr", [0, 0, 0, 5]),
        ("stamp", [0; 4]),
    ];
    for (stage, expected) in stages {
        let summary = station.run(0, &["--redo", stage]);
        assert_eq!(work(&summary), expected, "{stage}");
        assert_eq!(summary["work"]["files_stamped"] == 20, stage == "stamp");
        station.contents(BATCH).assert_equals(&whole);
        assert_eq!(work(&station.run(0, &[])), [0; 4]);
    }
    assert_eq!(station.run(0, &[])["outdated_stages"], serde_json::json!([]));
    station.call(&["run", "--reel", REEL, "--redo", "ocr", "--no-ocr"]).exits(2);

    let mut record: serde_json::Value =
        serde_json::from_slice(&fs::read(station.staged("reel.json")).unwrap()).unwrap();
    record.as_object_mut().unwrap().remove("record_checksum");
    record["revisions"]["jp2"] = 0.into();
    fs::write(station.staged("reel.json"), record.to_string()).unwrap();
    assert_says(&station.call(&["status"]).stdout, &[": done.", "earlier version", "--redo jp2"]);
}

#[cfg(unix)]
#[test]
fn a_run_whose_lock_is_removed_stops() {
    let station = Station::with_two_issues();
    crate::signals::mock_tesseract(&station, &format!("rm -f out/staging/{REEL}/run.lock"));
    let result = crate::signals::finish(crate::signals::start(&station, &[])).exits(1).json();
    assert_eq!(result["reels"][0]["problem_codes"][0], "lock-lost");
}
