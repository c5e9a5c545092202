//! `report.html`, after runs that end in each way.

use std::fs;

use specimen::Shot;

use crate::station::{DPI, REEL, Station, assert_says, names_in, work};

fn report(station: &Station) -> String {
    fs::read_to_string(station.staged("report.html")).unwrap()
}

/// The files that the report loads.
fn sources(report: &str) -> Vec<&str> {
    report.split(" src=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn a_ready_batch_is_shown_by_issue_with_its_plots_and_a_rerun_makes_no_picture() {
    let station = Station::with_two_issues();
    station.run(0, &[]);
    let first = report(&station);
    let in_order = [
        "<h1>The batch is ready</h1>",
        "Thursday 4 March 1897 <small>2 pages",
        "0002.tif:1",
        "Thursday 11 March 1897 <small>2 pages",
        "0002.tif:2",
        "Page size",
        "Skew",
        "Brightness",
        "OCR confidence",
        "Time by stage",
        "JPEG 2000",
    ];
    let places = in_order.map(|phrase| first.find(phrase).expect(phrase));
    assert!(places.is_sorted(), "{places:?}");
    assert_says(&first, &["0003.tif: 5.0<", "0003.tif: 3.6<"]);
    assert_eq!(sources(&first).len(), 5);
    assert!(sources(&first).iter().all(|it| image::open(station.staged(it)).is_ok()));
    assert!(
        ["http", "<script", "url("].iter().all(|it| !first.replace("http-equiv", "").contains(it))
    );

    let pictures = format!("out/staging/{REEL}/pictures");
    let made = station.times(&pictures);
    assert_eq!(work(&station.run(0, &[])), [0; 4]);
    assert_eq!(station.times(&pictures), made);
    assert_eq!(sources(&report(&station)), sources(&first));

    station.expose(&format!("{REEL}/0003.tif"), &[5], Shot::default(), Some(DPI));
    station.run(0, &[]);
    assert_ne!(sources(&report(&station))[4], sources(&first)[4]);
    assert_eq!(names_in(&station.staged("pictures")).len(), made.len());
}

#[test]
fn failures_and_flags_come_first_and_names_stay_text() {
    let station = Station::with_two_issues();
    station.expose(&format!("{REEL}/0009.tif"), &[5], Shot::default(), Some(DPI));
    let name = if cfg!(unix) { "torn <b>&.tif" } else { "torn &.tif" };
    station.write_own(name, "not a picture");
    station.run(1, &["--no-ocr"]);
    let report = report(&station);
    let (top, _) = report.split_once("Pages by issue").unwrap();
    assert_says(
        &top,
        &["Not ready: some frames failed", "&#38;.tif", "Numbering skips", "<polygon"],
    );
    assert_says(&report, &["Not yet filed"]);
    assert_eq!(sources(top).len(), 1);
    assert!(!report.contains(name));
}

#[test]
fn the_contact_sheet_marks_missing_pages_and_failed_frames_in_their_places() {
    let station = Station::with_two_issues();
    let rows = "1897-03-04,2,2=published: Torn <out>\n1897-03-08,0,\n1897-03-11,2,\n";
    station.write_own("issues.csv", &format!("date,pages,missing_pages\n{rows}"));
    let assert_in_order = |phrases: &[&str]| {
        let report = report(&station);
        let (_, sheet) = report.split_once("Pages by issue").unwrap();
        let places: Vec<_> = phrases.iter().map(|it| sheet.find(it).expect(it)).collect();
        assert!(places.is_sorted(), "{places:?}");
    };
    station.run(3, &["--no-ocr"]);
    assert_in_order(&[
        "4 March 1897 <small>2 pages, 1 missing",
        ">0001.tif",
        "Page 2 <i>Torn &#60;out&#62;",
        "0002.tif:1",
        "8 March 1897",
        "The whole issue",
        "11 March 1897",
    ]);
    station.write_own("0002a.tif", "not a picture");
    station.run(1, &["--no-ocr"]);
    assert_in_order(&[
        "0002.tif:2",
        "<figure class=\"failed\">",
        "0002a.tif <i>failed",
        "0003.tif",
    ]);
}

#[test]
fn a_run_that_waits_or_is_refused_says_what_to_do() {
    let station = Station::with_two_issues();
    fs::remove_file(station.own("issues.csv")).unwrap();
    fs::copy(station.own("0003.tif"), station.own("0004.tif")).unwrap();
    station.run(3, &["--no-ocr"]);
    assert_says(
        &report(&station),
        &["the batch waits for you", "no collation yet", "under Collate"],
    );
    station.write_own("issues.csv", "date,pages\nsoon,4\n");
    station.run(2, &["--no-ocr"]);
    assert_says(&report(&station), &["could not start", "issues.csv, row 2", "Not yet filed"]);
    assert_says(&report(&station), &["Filmed twice?", "<figcaption>0003.tif</figcaption>"]);
    assert!(!report(&station).contains("The scan is gone"));
}

#[test]
#[cfg(unix)]
fn a_run_that_is_interrupted_or_killed_leaves_a_report_that_says_so() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    for (signal, verdict) in [("-INT", "was interrupted"), ("-KILL", "has not finished")] {
        let station = Station::new();
        station.film(REEL, &[&[1]]);
        for copy in 2..60 {
            fs::hard_link(station.own("0001.tif"), station.own(&format!("{copy:04}.tif"))).unwrap();
        }
        let mut command = station.command(&["run", "--reel", REEL, "--no-ocr", "--jobs", "1"]);
        let mut run = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(run.stderr.take().unwrap()).lines();
        lines.find(|line| line.as_ref().unwrap().contains("1 of 60 frames")).unwrap().unwrap();
        assert!(
            Command::new("kill").args([signal, &run.id().to_string()]).status().unwrap().success()
        );
        run.wait().unwrap();
        assert_says(&report(&station), &[verdict, &format!("pipeline run --reel {REEL}")]);
    }
}
