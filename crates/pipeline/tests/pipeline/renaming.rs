//! A frame is its content, not its name, and so is a reel.

use std::fs;

use crate::station::*;

const PINNED: &str =
    "date,pages,first_frame\n1897-03-04,2,0002.tif\n1897-03-11,2,0005.tif\n1897-03-18,2,0007.tif\n";

/// A card, then three issues of two pages. The retake in frame 4 is excluded.
fn finished() -> Station {
    let station = Station::new();
    station.film(REEL, &[&[], &[1], &[2], &[9], &[3], &[4], &[5], &[6]]);
    station.write_own("issues.csv", PINNED);
    station.write_own("corrections.toml", "[frames.\"0004.tif\"]\nexclude = true\n");
    station.run(0, &[]);
    station
}

fn issues(station: &Station) -> [Vec<u32>; 3] {
    ["1897030401", "1897031101", "1897031801"].map(|it| station.pages_in(&station.filed(it)))
}

#[test]
fn decisions_follow_renumbered_pictures_and_a_half_updated_file_holds_its_span() {
    let station = finished();
    let right = [vec![1, 2], vec![3, 4], vec![5, 6]];
    fs::remove_file(station.own("0001.tif")).unwrap();
    for frame in 2..=8 {
        let [from, to] = [frame, frame - 1].map(|it| station.own(&format!("000{it}.tif")));
        fs::rename(from, to).unwrap();
    }
    let summary = station.run(0, &[]);
    assert_eq!((work(&summary), issues(&station)), ([0; 4], right.clone()));
    assert_says(&summary["warnings"], &["0005.tif is now 0004.tif", "0004.tif is now 0003.tif"]);
    assert_eq!(names_in(&station.staged("set-aside")), ["0002.tif"], "the card's master");

    // The second pin is forgotten. Its span has the right count by today's names, and wrong pages.
    station.write_own("issues.csv", &PINNED.replace("0002", "0001"));
    let summary = station.run(3, &[]);
    assert_says(&summary["waits"], &["0005.tif in row 3 named another picture"]);
    assert!(issues(&station).iter().all(Vec::is_empty));
    let updated = PINNED.replace("0002", "0001").replace("0005", "0004").replace("0007", "0006");
    station.write_own("issues.csv", &updated);
    station.run(0, &[]);
    assert_eq!(issues(&station), right);

    let stale =
        "[frames.\"0004.tif\"]\nexclude = true\n[frames.\"0007.tif\"]\ndismissed = [\"edge\"]\n";
    station.write_own("corrections.toml", stale);
    assert_eq!(station.run(3, &[])["wait_codes"][0], "unsure-corrections");
    station.write_own("corrections.toml", &stale.replace("0004", "0003"));
    let summary = station.run(0, &[]);
    assert_eq!((work(&summary), issues(&station)), ([0; 4], right));
    assert_eq!(summary["warnings"].as_array().unwrap().len(), 0, "{summary}");

    // Cleared, the excluded frame is neither a gap nor a misspelling.
    (1..=7).for_each(|frame| fs::remove_file(station.own(&format!("000{frame}.tif"))).unwrap());
    let summary = station.run(0, &[]);
    assert!(flags(&summary).iter().all(|flag| flag.ends_with("vanished")), "{summary}");
    assert_eq!(summary["warnings"].as_array().unwrap().len(), 0, "{summary}");
}

#[test]
fn a_renamed_folder_is_the_same_reel() {
    let station = Station::with_two_issues();
    station.run(0, &[]);
    fs::rename(station.own(""), station.path("reels/7")).unwrap();
    assert_says(&station.call(&["status"]).stdout, &["698: waiting", "now in the folder 7"]);
    let result = station.call(&["run", "--all", "--json"]).exits(0).json();
    let [summary] = &result["reels"].as_array().unwrap()[..] else { panic!("{result}") };
    assert_eq!((work(summary), &summary["warning_codes"][0]), ([0; 4], &"reel-renamed".into()));
    station.run_reel("7", 0, &["--set", "paths.output=fresh"]);
    station.contents(BATCH).assert_equals(&station.contents("fresh/batch_xx_alpha"));
    assert_eq!(names_in(&station.path("out/staging")), [".batches", "7"]);

    // A tidy operator clears the scans, renames the staging folder too, and keeps a copy of it.
    fs::remove_dir_all(station.path("reels/7")).unwrap();
    fs::rename(station.path("out/staging/7"), station.staged("")).unwrap();
    assert_eq!(work(&station.run(0, &[])), [0; 4]);
    assert_eq!(names_in(&station.path(BATCH).join("sn00000097")), [REEL]);
    for (path, bytes) in station.contents(&format!("out/staging/{REEL}")).0 {
        station.write(&format!("out/staging/spare/{path}"), &String::from_utf8_lossy(&bytes));
    }
    assert_eq!(station.run_reel("spare", 2, &[])["problem_codes"][0], "copied-records");
    assert_says(&station.call(&["status"]).stdout, &["698: done"]);
    station.call(&["run", "--all"]).exits(0);
    station.assert_valid();
}

#[cfg(unix)]
#[test]
fn a_scan_that_changes_during_the_run_is_not_taken_for_done() {
    let station = Station::with_two_issues();
    station.expose("spare/1.tif", &[7], specimen::Shot::default(), Some(DPI));
    fs::rename(station.path("reels/spare/1.tif"), station.path("other.tif")).unwrap();
    // While the first page is read, the first frame and the last are written again.
    let script = format!(
        "mkdir once 2>/dev/null && for n in technical-targets/0001 0003; do cat other.tif > reels/{REEL}/$n.tif; done"
    );
    crate::signals::mock_tesseract(&station, &script);
    let run = || crate::signals::finish(crate::signals::start(&station, &["--jobs", "1"]));
    assert_eq!(run().exits(1).json()["reels"][0]["failures"][0]["code"], "changed-while-read");
    run().exits(0);
    assert_eq!(station.pages_in(&station.filed("1897031101")), [3, 7]);
    assert_eq!(station.pages_in(&station.filed("")), [7]);
}
