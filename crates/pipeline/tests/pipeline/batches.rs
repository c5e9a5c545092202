//! Several reels in one batch.

use std::fs;
use std::process::Stdio;

use crate::readback::{self, xml};
use crate::station::*;

fn add_reel(station: &Station, reel: &str, frames: &[&[u32]], collation: &str) {
    station.technical_target(&format!("reels/{reel}/technical-targets/1.tif"), 1);
    station.film(reel, frames);
    station.write(&format!("reels/{reel}/issues.csv"), collation);
}

fn listed(station: &Station) -> Vec<String> {
    let list = station.path(BATCH).join("batch.xml");
    if list.exists() { xml(&list, "reel", "reelNumber") } else { Vec::new() }
}

#[test]
fn runs_on_different_reels_share_a_batch_at_the_same_time() {
    let station = Station::new();
    let reels = ["1", "2", "3", "4"];
    for (reel, id) in reels.iter().zip(1..) {
        add_reel(&station, reel, &[&[id]], &format!("date,pages\n1897-03-0{id},1\n"));
    }
    let start = |reel| {
        station
            .command(&["run", "--reel", reel])
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
    };
    for run in reels.map(start) {
        Ran::from(run.unwrap().wait_with_output().unwrap()).exits(0);
    }
    assert_eq!(listed(&station), reels);
    station.assert_valid();

    // A reel that was shipped is not listed without its files.
    fs::remove_dir_all(station.path(BATCH).join("sn00000097/2")).unwrap();
    station.run_reel("1", 0, &[]);
    assert_eq!(listed(&station), ["1", "3", "4"]);
    station.call(&["validate", BATCH]).exits(0);
}

#[test]
fn run_all_goes_on_past_bad_reels_and_gives_the_gravest_exit() {
    let station = Station::with_two_issues();
    add_reel(&station, "1", &[&[5]], "");
    station.call(&["run", "--all"]).exits(3);
    add_reel(&station, "2", &[&[6]], "date,pages\nsoon,1\n");
    station.call(&["run", "--all"]).exits(2);
    add_reel(&station, "3", &[&[7]], "date,pages\n1898-01-01,1\n");
    station.write("reels/3/0001.tif", "");
    let result = station.call(&["run", "--all", "--json"]).exits(1).json();
    let states =
        result["reels"].as_array().unwrap().iter().map(|reel| reel["state"].as_str().unwrap());
    assert_eq!(states.collect::<Vec<_>>(), ["waiting", "refused", "failed", "done"]);
    assert_eq!(listed(&station), [REEL]);
    let status = station.call(&["status"]).exits(0).stdout;
    assert_says(&status, &["Reel 1: waiting", "Reel 2: new", "Reel 3: failed", "698: done"]);
}

#[test]
fn two_reels_that_claim_one_issue_both_wait_and_nothing_is_overwritten() {
    let station = Station::with_two_issues();
    station.run(0, &[]);
    let first = format!("{BATCH}/sn00000097/{REEL}");
    let before = station.times(&first);
    add_reel(&station, "2", &[&[5]], "date,pages\n1897-03-11,1\n");
    assert_says(&station.run_reel("2", 3, &[])["waits"], &["2 and 375892205698", "1897-03-11"]);
    assert_says(&station.run(3, &[])["waits"], &["2 and 375892205698"]);
    assert_eq!((listed(&station), station.times(&first)), (vec![], before));
    assert_eq!(station.pages_in(&station.path("out/staging/2/unfiled")), [5]);

    // The reel that held the issue gives it up, after the other has had its turn.
    station.write_own("issues.csv", &TWO_ISSUES.replace("03-11", "03-10"));
    station.call(&["run", "--all"]).exits(0);
    assert_eq!(listed(&station), ["2", REEL]);
    station.assert_valid();
}

#[test]
fn an_issue_runs_over_two_reels() {
    let station = Station::with_two_issues();
    let rows =
        "date,pages,continues_from,missing_pages\n1897-03-11,2,375892205698,4\n1897-03-18,1,,\n";
    add_reel(&station, "2", &[&[5, 6], &[7]], rows);
    assert_says(&station.run_reel("2", 3, &[])["waits"], &["Run reel 375892205698 first"]);
    station.call(&["run", "--all"]).exits(0);
    let mets = station.filed("1897031101/1897031101.xml");
    assert_eq!(readback::masters(&mets), ["0004.tif", "0005.tif", "2_0002.tif", "2_0003.tif"]);
    assert_eq!(xml(&mets, "start", ""), ["1", "2", "3", "4", "5"]);
    assert_eq!(station.pages_in(&station.filed("1897031101")), [3, 4, 5, 6]);
    station.assert_valid();

    // The second reel's pages now bear the wrong positions.
    station.write_own("issues.csv", "date,pages\n1897-03-04,1\n1897-03-11,3\n");
    assert_says(&station.run(3, &[])["waits"], &["shared with reel 2"]);
    assert!(listed(&station).is_empty());
    assert_eq!(work(&station.run_reel("2", 0, &[])), [0; 4]);
    station.assert_valid();
}

#[test]
fn run_all_leaves_a_filed_reel_when_the_settings_have_moved_on() {
    for (from, to) in [("alpha", "beta"), ("sn00000097", "sn00000098"), ("monday", "tuesday")] {
        let station = Station::new();
        station.film(REEL, &[&[1]]);
        station.write_own("issues.csv", "date,pages\n1897-03-04,1\n");
        fs::rename(station.own("technical-targets"), station.path("monday")).unwrap();
        station.technical_target("tuesday/later.tif", 9);
        station.edit_settings("[paths]", "[paths]\ntechnical_targets = \"monday\"");
        station.run(0, &[]);
        let before = station.times(BATCH);
        station.edit_settings(from, to);
        assert_says(
            &station.call(&["run", "--all"]).exits(0).stderr,
            &["left as it was filed", "--reel"],
        );
        assert_eq!(station.times(BATCH), before);
        let summary = station.run(0, &[]);
        assert_ne!(station.times(BATCH), before);
        assert_eq!(summary["targets"], 1);
        station.call(&["validate", summary["batch"].as_str().unwrap()]).exits(0);
    }
}
