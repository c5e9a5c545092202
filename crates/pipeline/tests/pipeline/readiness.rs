//! "Done" and "deliver it" mean one thing, wherever they are said.

use std::fs::{self, File};

use crate::station::*;

/// Whether `status`, the report and `export` call the usual reel's batch ready. They must agree.
#[track_caller]
fn is_ready(station: &Station, has_new_report: bool) -> bool {
    let status = station.call(&["status", "--json", "--reel", REEL]).exits(0).json();
    let is_ready = status["reels"][0]["batch_ready"] == true;
    let export = station.call(&["export", "--format", "tables", "tables"]);
    assert_eq!(export.code == Some(0), is_ready, "{}", export.stderr);
    let report = fs::read_to_string(station.staged("report.html")).unwrap();
    assert!(!has_new_report || report.contains("deliver it") == is_ready);
    is_ready
}

#[test]
fn a_batch_is_ready_only_while_its_files_are_as_written() {
    let station = Station::with_two_issues();
    station.run(0, &[]);
    for file in ["../../batch.xml", "1897030401/1897030401.xml", "1897031101/0004.jp2"] {
        for shorten in [false, true] {
            assert!(is_ready(&station, true));
            match shorten {
                true => File::options().write(true).open(station.filed(file)).unwrap().set_len(99),
                false => fs::remove_file(station.filed(file)),
            }
            .unwrap();
            assert!(!is_ready(&station, false), "{file}");
            assert_says(
                &station.call(&["status"]).stdout,
                &["waiting", file.rsplit('/').next().unwrap()],
            );
            station.run(0, &[]);
        }
    }
}

#[test]
fn a_batch_is_ready_only_while_all_its_reels_are_done() {
    let station = Station::with_two_issues();
    station.technical_target("reels/2/technical-targets/1.tif", 1);
    station.film("2", &[&[5]]);
    assert_says(&station.call(&["run", "--reel", REEL]).exits(0).stdout, &["deliver it"]);
    station.run_reel("2", 3, &[]);
    assert!(!is_ready(&station, true));
    let told = station.call(&["run", "--reel", REEL]).exits(0).stdout;
    assert!(told.contains("reel 2 waits for you") && !told.contains("deliver it"), "{told}");

    station.write("reels/2/issues.csv", "date,pages\n1898-01-01,1\n");
    station.run_reel("2", 0, &[]);
    assert!(is_ready(&station, true));
    let run = File::open(station.path("out/staging/2/run.lock")).unwrap();
    run.lock().unwrap();
    assert!(!is_ready(&station, false));
}
