//! The `date` flag, monthlies and filmed cards, from pixels to the batch.

use std::fs;

use jiff::civil::date;
use serde_json::Value;
use specimen::Shot;

use crate::collating::{film, print};
use crate::station::{DPI, REEL, Station, assert_says, work};

/// Two pages of 4 March 1897, and two of the 11th. The second issue starts at `0002.tif:2`.
fn two_weeks() -> Station {
    let (station, first, second) = (Station::new(), date(1897, 3, 4), date(1897, 3, 11));
    film(
        &station,
        &[print(first, 9, 1), print(first, 9, 2), print(second, 10, 1), print(second, 10, 2)],
    );
    station
}

/// Runs the reel under these rows, which must end with exit code 0.
fn run_with(station: &Station, rows: &str) -> Value {
    station.write_own("issues.csv", &format!("date,pages,date_as_labeled\n{rows}"));
    station.run(0, &[])
}

fn date_flags(summary: &Value) -> Vec<String> {
    let flags = summary["flags"].as_array().unwrap().iter().filter(|it| it["name"] == "date");
    flags.map(|it| format!("{}:{}", it["frame"].as_str().unwrap(), it["page"])).collect()
}

#[test]
fn a_wrong_date_or_boundary_is_flagged_and_filed_until_it_is_answered() {
    let station = two_weeks();
    assert_eq!(date_flags(&run_with(&station, "1897-03-04,2\n1897-03-11,2")), [""; 0]);

    let wrong_year = "1897-03-04,2\n1898-03-11,2";
    let summary = run_with(&station, wrong_year);
    assert_eq!((date_flags(&summary), work(&summary)), (vec!["0002.tif:2".to_owned()], [0; 4]));
    assert_says(
        &summary["flags"],
        &["MARCH 11, 1897", "1898-03-11, in row 3", "put 1897-03-11 under"],
    );
    assert!(station.filed("1898031101").is_dir());
    let status = station.call(&["status", "--reel", REEL, "--json"]).exits(0).json();
    assert_eq!(date_flags(&status["reels"][0]), ["0002.tif:2"]);
    assert_says(
        &fs::read_to_string(station.staged("report.html")).unwrap(),
        &["Under the right date?"],
    );

    assert_eq!(date_flags(&run_with(&station, "1897-03-04,3\n1897-03-11,1")), ["0002.tif:2"]);
    assert_eq!(date_flags(&run_with(&station, &format!("{wrong_year},1897-03-11"))), [""; 0]);
    station.write_own("corrections.toml", "[frames.\"0002.tif\"]\ndismissed = [\"date\"]\n");
    assert_eq!(date_flags(&run_with(&station, wrong_year)), [""; 0]);
}

#[test]
fn heads_are_read_once_and_again_if_what_was_kept_is_lost() {
    let (station, rows) = (two_weeks(), "1897-03-04,2\n1897-03-18,2");
    let flags = date_flags(&run_with(&station, rows));
    assert_eq!(flags, ["0002.tif:2"]);
    let propose = || station.call(&["collate", "--reel", REEL]).exits(0).stdout;
    let (cache, proposal, batch) =
        (station.staged("heads.cache"), propose(), station.times("out/batch_xx_alpha"));
    let (kept, time) =
        (fs::read_to_string(&cache).unwrap(), cache.metadata().unwrap().modified().unwrap());
    station.run(0, &[]);
    assert_eq!(cache.metadata().unwrap().modified().unwrap(), time);

    for damaged in
        [None, Some(kept.replace("1897", "1898")), Some(kept[..kept.len() / 2].to_owned())]
    {
        fs::remove_file(&cache).unwrap();
        damaged.into_iter().for_each(|text| fs::write(&cache, text).unwrap());
        assert_eq!(propose(), proposal);
        assert_eq!(date_flags(&station.run(0, &[])), flags);
        assert_eq!(fs::read_to_string(&cache).unwrap(), kept);
        assert_eq!(station.times("out/batch_xx_alpha"), batch);
    }
}

#[test]
fn a_filmed_card_is_quoted_at_the_issue_that_follows_it() {
    let station = Station::new();
    let (first, third) = (date(1897, 3, 4), date(1897, 3, 18));
    let card = |lines: &[&str]| specimen::title_card(lines, DPI);
    let frames = [
        card(&["REDUCTION", "RATIO 14X"]),
        print(first, 9, 1),
        print(first, 9, 2),
        card(&["ISSUE", "MISSING"]),
        print(third, 11, 1),
        print(third, 11, 2),
    ];
    for (page, seed) in frames.iter().zip(1..) {
        let frame = specimen::expose(&[page], &Shot { seed, ..Shot::default() });
        specimen::save_tiff(&frame.image, &station.own(&format!("{seed:04}.tif")), Some(DPI))
            .unwrap();
    }
    station.run(3, &[]);
    let ran = station.call(&["collate", "--reel", REEL, "--json"]).exits(0);
    assert_says(
        &ran.stderr,
        &[
            "Look at row 3, 0005.tif",
            "The card 0004.tif, before this issue, reads \"ISSUE MISSING\"",
        ],
    );
    assert_says(&ran.stderr, &["The card 0001.tif", "That is 14, but film.reduction_ratio is"]);
    assert_eq!(ran.json()["cards"][1]["statement"], "issue-missing");
}

#[test]
fn a_monthly_is_filed_under_the_first_of_its_month() {
    let station = Station::with_two_issues();
    station.write_own("issues.csv", "date,pages\nJanuary 1911,2\n1911-02,2\n");
    assert_says(
        &station.call(&["run", "--reel", REEL]).exits(2).stderr,
        &["gives no day", "title.frequency"],
    );
    station.run(0, &["--set", "title.frequency=Monthly"]);
    assert!(["1911010101", "1911020101"].iter().all(|it| station.filed(it).is_dir()));
}
