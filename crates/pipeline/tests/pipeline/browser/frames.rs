//! Work on frames in the page, as the batch then has it. The steps are in `corrections.js`.

use std::fs;

use page::Rotation;
use serde_json::Value;
use specimen::Shot;

use super::film::{assert_batch, expose, masters, reel, review};
use crate::readback;
use crate::station::{BATCH, REEL, Station, flags};

#[track_caller]
fn play(station: &Station, scenario: &str) -> String {
    review(station, "corrections.js", scenario)
}

/// One issue, with all the pages of these frames.
fn issue(frames: &[&[u32]]) -> Station {
    reel(frames, &format!("date,pages\n1897-03-04,{}\n", frames.concat().len()))
}

fn sizes(station: &Station) -> Vec<(u32, u32)> {
    masters(station, "1897030401").iter().map(|it| readback::tiff(it).dimensions()).collect()
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn nothing_moves_under_the_pointer_and_a_dropped_image_has_its_undo() {
    let station = issue(&[&[11], &[12, 13], &[112, 113]]);
    fs::rename(station.own("0003.tif"), station.own("0005.tif")).unwrap();
    expose(&station, &format!("{REEL}/0006.tif"), &[14], Shot::default());
    station.write_own("issues.csv", "date,pages\n1897-03-04,6\n");
    station.run(0, &[]);
    fs::remove_file(station.own("0005.tif")).unwrap();
    let mut raised = flags(&station.run(0, &[]));
    raised.dedup();
    assert_eq!(raised, ["0005.tif gap", "0005.tif vanished", "0005.tif twin"]);
    play(&station, "nothing_moves");
    assert_batch(&station, &[("030401", &[11, 12, 13, 112, 113, 14])]);
    assert_eq!(flags(&station.run(0, &[])), [""; 0]);
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn exactly_one_of_three_exposures_stays() {
    let station = issue(&[&[11], &[12], &[112], &[212]]);
    station.run(0, &[]);
    play(&station, "one_exposure_stays");
    assert_batch(&station, &[("030401", &[11, 212])]);
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn a_dragged_corner_keeps_the_lean_and_the_box_shown_is_cut() {
    let station = issue(&[&[11], &[12]]);
    expose(&station, &format!("{REEL}/0001.tif"), &[11], Shot { border: 0.25, ..Shot::default() });
    station.run(0, &[]);
    let shown: Value = serde_json::from_str(&play(&station, "lean_stays")).unwrap();
    // Only a master that is an exact crop is known by its pixels, and the second was turned.
    assert_batch(&station, &[("030401", &[11])]);
    let (width, height) = sizes(&station)[0];
    assert_eq!([&shown["width"], &shown["height"]], [width, height]);
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn a_press_of_stop_that_spans_a_redrawing_stops_the_run() {
    let station = issue(&[&[11]]);
    for copy in 2..=400 {
        fs::hard_link(station.own("0001.tif"), station.own(&format!("{copy:04}.tif"))).unwrap();
    }
    play(&station, "stop_stops");
    let status = station.call(&["status", "--json"]).json();
    assert!(
        ["interrupted", "new"].map(Value::from).contains(&status["reels"][0]["state"]),
        "{status}"
    );
    assert!(!station.path(&format!("{BATCH}/batch.xml")).exists());
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn a_failed_scan_that_is_replaced_or_marked_blank_has_failed_no_more() {
    let station = issue(&[&[11], &[12]]);
    fs::rename(station.own("0002.tif"), station.path("spare.tif")).unwrap();
    // Its header can be read, so only the run finds the fault.
    let whole = fs::read(station.path("spare.tif")).unwrap();
    fs::write(station.own("0002.tif"), &whole[..whole.len() / 2]).unwrap();
    station.write_own("0003.tif", "not a picture");
    station.run(1, &[]);
    play(&station, "failed_scans");
    assert_batch(&station, &[("030401", &[11, 12])]);
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn two_on_a_target_gives_two_pages() {
    let station = issue(&[&[11], &[12, 13], &[14]]);
    station.run(0, &[]);
    play(&station, "two_on_a_target");
    assert_batch(&station, &[("030401", &[11, 12, 13, 14])]);
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn each_frame_of_a_mixed_range_is_turned_from_how_it_stands() {
    let station = issue(&[&[11], &[12]]);
    let sideways = Shot { rotation: Rotation::Quarter, ..Shot::default() };
    expose(&station, &format!("{REEL}/0002.tif"), &[12], sideways);
    let corrections = "[frames.\"0001.tif\"]\nrotation = 0\n[[frames.\"0001.tif\".pages]]\n\
                       [frames.\"0002.tif\"]\nrotation = 90\n[[frames.\"0002.tif\".pages]]\n";
    station.write_own("corrections.toml", corrections);
    station.run(0, &[]);
    let is_upright =
        |station: &Station| sizes(station).iter().map(|it| it.0 < it.1).collect::<Vec<_>>();
    assert_eq!(is_upright(&station), [true, true]);
    play(&station, "mixed_turn");
    assert_eq!(is_upright(&station), [false, false]);
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn a_vanished_frame_cannot_be_cut_again() {
    let station = issue(&[&[11], &[12], &[13]]);
    station.run(0, &[]);
    fs::remove_file(station.own("0001.tif")).unwrap();
    station.run(0, &[]);
    let before = sizes(&station);
    play(&station, "vanished_frame");
    assert_batch(&station, &[("030401", &[11, 12, 13])]);
    assert_eq!(sizes(&station), before);
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn undo_takes_back_only_the_step_that_its_tab_showed() {
    let station = issue(&[&[11], &[12], &[13]]);
    station.run(0, &[]);
    play(&station, "two_tabs");
    assert_batch(&station, &[("030401", &[12, 13])]);
}
