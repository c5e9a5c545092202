//! A second run redoes only what changed, and ends as a first run would.

use std::fs::{self, File};

use specimen::Shot;

use crate::readback::{self, xml};
use crate::station::*;

fn finished() -> Station {
    let station = Station::with_two_issues();
    assert_eq!(work(&station.run(0, &[])), [4, 5, 5, 5]);
    station
}

#[track_caller]
fn assert_as_a_first_run(station: &Station, batch: &str) {
    station.run(0, &["--set", "paths.output=fresh"]);
    station
        .contents(&format!("out/{batch}"))
        .assert_equals(&station.contents(&format!("fresh/{batch}")));
}

#[test]
fn nothing_is_rewritten_when_frames_are_only_touched_or_renamed() {
    let station = finished();
    let before = station.times(BATCH);
    let rerun = || {
        let mut later = station.command(&["run", "--reel", REEL, "--json"]);
        let ran =
            Ran::from(later.env("SOURCE_DATE_EPOCH", "1800000000").output().unwrap()).exits(0);
        let summary = &ran.json()["reels"][0];
        assert_eq!((work(summary), flags(summary)), ([0; 4], vec![]));
        assert_eq!(station.times(BATCH), before);
    };
    rerun();
    fs::write(station.own("0001.tif"), fs::read(station.own("0001.tif")).unwrap()).unwrap();
    rerun();
    for frame in 1..=3 {
        fs::rename(station.own(&format!("000{frame}.tif")), station.own(&format!("f{frame}.tif")))
            .unwrap();
    }
    rerun();
    rerun();
}

#[test]
fn new_dates_titles_and_batch_names_only_restamp() {
    let station = finished();
    let untouched = station.times(&format!("{BATCH}/sn00000097/{REEL}/1897030401"));
    station.write_own("issues.csv", &TWO_ISSUES.replace("03-11", "03-18"));
    assert_says(
        &station.call(&["status"]).stdout,
        &["waiting", "changed since the last run: issues.csv"],
    );
    assert_eq!(work(&station.run(0, &[])), [0; 4]);
    assert_eq!(station.times(&format!("{BATCH}/sn00000097/{REEL}/1897030401")), untouched);
    assert!(!station.filed("1897031101").exists());
    station.assert_valid();

    // The issues change places, so each page moves to where another was.
    station.write_own("issues.csv", "date,pages\n1897-03-18,2\n1897-03-04,2\n");
    station.edit_settings("Courier", "Smith & Co. <5¢> Gazette");
    assert_eq!(work(&station.run(0, &[])), [0; 4]);
    assert_eq!(station.pages_in(&station.filed("1897030401")), [3, 4]);
    station.assert_valid();

    station.edit_settings("sn00000097", "sn00000098");
    station.edit_settings("alpha", "beta");
    assert_eq!(work(&station.run(0, &[])), [0; 4]);
    assert_eq!(names_in(&station.path("out")), ["batch_xx_beta", "staging"]);
    assert_as_a_first_run(&station, "batch_xx_beta");
}

#[test]
fn a_replaced_frame_a_correction_or_a_setting_redoes_just_what_depends_on_it() {
    let station = finished();
    station.expose(&format!("{REEL}/0003.tif"), &[5], Shot::default(), Some(DPI));
    assert_eq!(work(&station.run(0, &[])), [1, 1, 1, 1]);
    assert_eq!(station.pages_in(&station.filed("1897031101")), [3, 5]);

    let left_only =
        "[[frames.\"0002.tif\".pages]]\nexclude = true\n[[frames.\"0002.tif\".pages]]\n";
    station.write_own("corrections.toml", left_only);
    station.write_own("issues.csv", "date,pages\n1897-03-04,1\n1897-03-11,2\n");
    assert_eq!(work(&station.run(0, &[]))[1..], [0; 3]);
    assert_eq!(
        readback::masters(&station.filed("1897031101/1897031101.xml")),
        ["0003.tif", "0004.tif"]
    );
    station.assert_valid();

    let drawn = "corners = [[1200, 100], [2200, 100], [2200, 1500], [1200, 1500]]\n";
    station.write_own("corrections.toml", &format!("{left_only}{drawn}"));
    assert_eq!(work(&station.run(0, &[])), [1, 1, 1, 1]);
    assert_eq!(readback::tiff(&station.filed("1897031101/0003.tif")).height(), 1400 + 2 * 30);

    station.write_own("reel.toml", "[jp2]\nencoder = \"openjpeg\"\n");
    assert_eq!(work(&station.run(0, &[])), [0, 0, 4, 0]);
    station
        .write_own("reel.toml", "[jp2]\nencoder = \"openjpeg\"\n[ocr]\nengine = \"tesseract\"\n");
    assert_eq!(work(&station.run(0, &[])), [0, 0, 0, 4]);
    assert_eq!(xml(&station.filed("1897031101/0004.xml"), "softwareName", ""), ["Tesseract"]);
    station.assert_valid();
    station.write_own("reel.toml", "[pages]\nmargin_inches = 0.2\n");
    assert_eq!(work(&station.run(0, &[]))[..2], [3, 3]);
    assert_as_a_first_run(&station, "batch_xx_alpha");
}

#[test]
fn status_minds_a_removed_collation_but_not_cleared_scans() {
    let station = finished();
    let status = || station.call(&["status"]).stdout;
    fs::remove_file(station.own("issues.csv")).unwrap();
    assert_says(&status(), &["waiting", "Removed since the last run: issues.csv"]);
    fs::remove_dir_all(station.own("")).unwrap();
    assert_says(&status(), &[": done."]);
}

#[test]
fn a_deleted_or_shortened_output_is_named_and_rebuilt() {
    let station = finished();
    let whole = station.contents(BATCH);
    fs::remove_file(station.filed("1897030401/0002.xml")).unwrap();
    assert_says(&station.call(&["validate", BATCH]).exits(1).stdout, &["0002.xml"]);
    assert_says(&station.call(&["status"]).stdout, &["waiting", "0002.xml"]);
    assert_eq!(work(&station.run(0, &[])), [0; 4]);
    station.contents(BATCH).assert_equals(&whole);

    File::options()
        .write(true)
        .open(station.filed("1897031101/0004.jp2"))
        .unwrap()
        .set_len(999)
        .unwrap();
    for gone in ["1897030401/0003.tif", "1897031101/1897031101.xml", "../../batch.xml"] {
        fs::remove_file(station.filed(gone)).unwrap();
    }
    assert_eq!(work(&station.run(0, &[])), [1, 1, 1, 0]);
    station.contents(BATCH).assert_equals(&whole);

    fs::remove_dir_all(station.path("out/staging")).unwrap();
    station.run(0, &[]);
    station.contents(BATCH).assert_equals(&whole);
}

#[test]
fn verify_names_silent_damage_and_the_next_run_mends_it() {
    let station = finished();
    let whole = station.contents(BATCH);
    let rot = |name: &str| {
        let (path, mut bytes) = (station.filed(name), fs::read(station.filed(name)).unwrap());
        let time = path.metadata().unwrap().modified().unwrap();
        let middle = bytes.len() / 2;
        bytes[middle] ^= 1;
        fs::write(&path, bytes).unwrap();
        File::options().write(true).open(path).unwrap().set_modified(time).unwrap();
    };
    let victims = ["1897030401/0002.tif", "1897031101/0005.pdf", "1897031101/1897031101.xml"];
    victims.into_iter().for_each(rot);
    let result = station.call(&["verify", "--json"]).exits(1).json();
    assert_eq!(result["reels"][0]["damaged"].as_array().unwrap().len(), 3);
    assert_says(&result, &["0002.tif", "0005.pdf", "1897031101.xml"]);
    assert_says(&station.call(&["status"]).stdout, &["failed", "0002.tif"]);
    station.run(0, &[]);
    station.contents(BATCH).assert_equals(&whole);

    // Restamping must not give damage a fresh checksum.
    rot("1897031101/0004.jp2");
    station.write_own("issues.csv", &TWO_ISSUES.replace("03-11", "03-18"));
    assert_eq!(work(&station.run(0, &[])), [0, 0, 1, 0]);
    assert_as_a_first_run(&station, "batch_xx_alpha");
}

#[test]
fn cleared_scans_leave_pages_that_can_still_be_restamped() {
    let station = finished();
    station.write_own("reel.toml", "[title]\nessay = \"essay.txt\"\n");
    station.write_own("essay.txt", "Founded in 1885.");
    fs::remove_file(station.own("0002.tif")).unwrap();
    assert_eq!(flags(&station.run(0, &[])), ["0002.tif vanished"]);

    fs::remove_dir_all(station.own("")).unwrap();
    assert_eq!(fs::read(station.staged("settings/essay.txt")).unwrap(), b"Founded in 1885.");
    station.edit_settings("1001", "1002");
    fs::remove_file(station.filed("1897030401/0003.jp2")).unwrap();
    assert_eq!(work(&station.run(0, &[])), [0, 0, 1, 0]);
    station.assert_valid();

    let master = station.filed("1897031101/0005.tif");
    fs::rename(&master, station.path("backup.tif")).unwrap();
    assert_says(&station.run(1, &[])["failures"], &["0003.tif", "a backup", "0005.tif"]);
    assert!(station.staged("unfiled/0005.jp2").exists());
    fs::create_dir_all(master.parent().unwrap()).unwrap();
    fs::copy(station.path("backup.tif"), &master).unwrap();
    assert_eq!(work(&station.run(0, &[])), [0; 4]);

    station.write_own("issues.csv", "date,pages\n1897-03-04,3\n");
    station.write_own("corrections.toml", "[frames.\"0001.tif\"]\nexclude = true\n");
    station.run(0, &[]);
    assert_eq!(station.pages_in(&station.filed("1897030401")), [2, 3, 4]);
    station.assert_valid();
    station.write_own("issues.csv", TWO_ISSUES);
    station.write_own("corrections.toml", "");
    station.run(0, &[]);
    assert_eq!(station.pages_in(&station.filed("1897030401")), [1, 2]);
}

#[test]
fn files_of_others_are_never_deleted_and_signed_copies_move_only_on_a_change() {
    let station = finished();
    let signed = [station.filed("../../batch_1.xml"), station.filed("1897031101/1897031101_1.xml")];
    signed.iter().for_each(|copy| fs::write(copy, "signed").unwrap());
    station.run(0, &[]);
    assert!(signed.iter().all(|copy| copy.exists()));

    fs::write(station.filed("1897031101/notes.txt"), "mine").unwrap();
    fs::create_dir(station.filed("1897031801")).unwrap();
    fs::write(station.filed("1897031801/0004.tif"), "in the way").unwrap();
    fs::write(station.filed("1897030401/0002.xml"), "text corrected by hand").unwrap();
    station.write_own("issues.csv", &TWO_ISSUES.replace("03-11", "03-18"));
    assert_says(
        &station.run(0, &[])["warnings"],
        &["2 outdated _1.xml files", "Validate it again"],
    );
    assert_eq!(names_in(&station.filed("1897031101")), ["notes.txt"]);
    let kept = ["0002.xml", "0004.tif", "1897031101_1.xml", "batch_1.xml"];
    assert_eq!(names_in(&station.staged("set-aside")), kept);
}
