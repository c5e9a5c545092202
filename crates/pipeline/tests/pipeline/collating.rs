//! `collate`, from filmed pages to a filed batch.

use std::fs;

use fastrand::Rng;
use image::GrayImage;
use jiff::ToSpan;
use jiff::civil::{Date, date};
use specimen::{PageSpec, Shot};

use crate::station::{DPI, REEL, Station, assert_says, names_in};

/// Pages so short that they are mostly head.
pub(crate) fn print(date: Date, number: u32, page: u32) -> GrayImage {
    let seed = u64::from(number * 100 + page);
    let spec = PageSpec {
        date,
        number,
        page,
        seed,
        width_inches: 3.6,
        height_inches: 4.6,
        ..PageSpec::default()
    };
    specimen::newspaper_page(&spec).image
}

/// The first page alone and the rest two-up, so that issues change inside frames.
pub(crate) fn film(station: &Station, pages: &[GrayImage]) {
    for (pair, number) in [&pages[..1]].into_iter().chain(pages[1..].chunks(2)).zip(1..) {
        let frame = specimen::expose(
            &pair.iter().collect::<Vec<_>>(),
            &Shot { seed: number, ..Shot::default() },
        );
        specimen::save_tiff(&frame.image, &station.own(&format!("{number:04}.tif")), Some(DPI))
            .unwrap();
    }
}

#[test]
fn a_saved_proposal_files_the_reel_and_is_never_replaced() {
    let station = Station::new();
    let (first, second) = (date(1897, 3, 4), date(1897, 3, 11));
    film(
        &station,
        &[print(first, 9, 1), print(first, 9, 2), print(second, 10, 1), print(second, 10, 2)],
    );
    let collate = |more: &[&str]| station.call(&[&["collate", "--reel", REEL], more].concat());
    assert_says(&collate(&[]).exits(2).stderr, &["no finished pages", "pipeline run"]);

    station.run(3, &[]);
    let printed = collate(&[]).exits(0).stdout;
    assert_says(
        &printed,
        &["\n1897-03-04,2,0001.tif,12,9,", "\n1897-03-11,2,0002.tif:2,12,10,", ",read,"],
    );
    assert!(!station.own("issues.csv").exists());

    station.write_own("issues.csv", settings::templates::ISSUES_CSV);
    collate(&["--write"]).exits(0);
    let summary = station.run(0, &[]);
    assert!(!summary["warnings"].to_string().contains("issues.csv"), "{summary}");
    assert_eq!(
        names_in(&station.filed("1897031101")).iter().filter(|it| it.ends_with(".tif")).count(),
        2
    );

    for (name, rows) in
        [("issues.csv", "date,pages\n1897-03-04,4\n"), ("Issues.xlsx", "a workbook")]
    {
        fs::remove_file(station.own("issues.csv")).unwrap();
        station.write_own(name, rows);
        assert_says(&collate(&["--write"]).exits(2).stderr, &[name, "never replaces"]);
        assert_eq!(fs::read_to_string(station.own(name)).unwrap(), rows);
    }
}

#[test]
fn a_retake_across_two_issues_leaves_a_date_empty_until_it_is_excluded() {
    let station = Station::new();
    let (first, second) = (date(1897, 3, 4), date(1897, 3, 11));
    let pages = [(first, 9, 1), (first, 9, 2), (second, 10, 1), (second, 10, 2)];
    film(&station, &[0, 1, 2, 1, 2, 3].map(|at| print(pages[at].0, pages[at].1, pages[at].2)));
    station.run(3, &[]);
    let collate = || station.call(&["collate", "--reel", REEL, "--json"]).exits(0);
    let ran = collate();
    assert_says(&ran.stderr, &["2 pages that may have been filmed twice", "0003.tif"]);
    // The technical target is frame 0.
    let retake = serde_json::json!({ "frame": 3, "page": 0 });
    let issues = ran.json()["issues"].as_array().unwrap().clone();
    let holder = issues.iter().find(|it| it["pages"].as_array().unwrap().contains(&retake));
    assert_eq!(holder.unwrap()["certainty"], "doubtful", "{issues:?}");
    assert_says(&ran.stderr, &["0003.tif looks like a second exposure of 0002.tif"]);

    station.write_own("corrections.toml", "[frames.\"0003.tif\"]\nexclude = true\n");
    let proposal = collate().json();
    assert_eq!(proposal["notes"], serde_json::json!([]));
    assert_eq!(proposal["issues"][1]["date"], "1897-03-11");
}

#[test]
fn pages_without_text_are_proposed_without_a_date() {
    let station = Station::new();
    station.film(REEL, &[&[1], &[2, 3]]);
    station.run(3, &["--no-ocr"]);
    station.expose(&format!("{REEL}/0003.tif"), &[4], Shot::default(), Some(DPI));
    let ran = station.call(&["collate", "--reel", REEL, "--json"]).exits(0);
    assert_says(&ran.stderr, &["OCR has not read 3 pages", "0003.tif"]);
    assert_eq!(ran.json()["issues"][0]["certainty"], "doubtful");
}

/// Wipes out a stretch of the band in which the date line or the running head lies.
fn tear(page: &mut GrayImage, is_front: bool, rng: &mut Rng) {
    let (paper, from) = (page[(20, 20)], rng.u32(100..900));
    let rows = if is_front { 225..300 } else { 90..150 };
    for (x, y) in (from..(from + rng.u32(60..500)).min(page.width()))
        .flat_map(|x| rows.clone().map(move |y| (x, y)))
    {
        page[(x, y)] = paper;
    }
}

#[test]
#[ignore = "runs some 150 pages through OCR; scripts/test-slow runs it"]
fn slow_fifty_torn_issues_are_collated_from_their_pixels() {
    let (station, rng) = (Station::new(), &mut Rng::with_seed(1));
    let (mut pages, mut truth) = (Vec::new(), Vec::new());
    for week in (0..53).filter(|week| ![11, 30, 31].contains(week)) {
        let (day, count) = (date(1897, 3, 4) + week.weeks(), [2, 2, 4][rng.usize(..3)]);
        let printed = if week == 20 { day - 1.week() } else { day };
        for page in 1..=count {
            let mut sheet = print(printed, week as u32 + 1, page);
            if rng.u8(..3) == 0 {
                tear(&mut sheet, page == 1, rng);
            }
            pages.push(sheet);
        }
        truth.push((day.to_string(), count as usize));
    }
    film(&station, &pages);
    station.run(3, &[]);
    let proposal = station.call(&["collate", "--reel", REEL, "--json"]).exits(0).json();
    let dates: Vec<&str> =
        truth.iter().flat_map(|(day, count)| vec![day.as_str(); *count]).collect();
    let (mut start, mut right) = (0, 0);
    for issue in proposal["issues"].as_array().unwrap() {
        let count = issue["pages"].as_array().unwrap().len();
        let is_dated_right = dates[start..start + count].iter().all(|&day| issue["date"] == day);
        assert!(is_dated_right || issue["certainty"] != "read", "{issue}");
        right += usize::from(is_dated_right && truth.contains(&(dates[start].to_owned(), count)));
        start += count;
        println!("{} {} {}", issue["date"], issue["certainty"], issue["evidence"]);
    }
    println!("{right} of 50 right");
    assert!(right >= 48);
}
