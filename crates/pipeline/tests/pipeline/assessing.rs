//! `assess`, on sound film and on each kind of poor film.

use image::{GrayImage, imageops};
use serde_json::Value;
use specimen::Shot;

use crate::station::{DPI, REEL, Station, assert_says, sheet};

const SOUND_READINGS: &str = "[film.master]\nresolution = 7.1\ndensities = [0.95, 1.0, 1.15]\n";

/// A title card and two pages, of which `spoil` is given each with its index.
fn filmed(spoil: fn(GrayImage, u32) -> GrayImage) -> Station {
    let station = Station::new();
    station.film(REEL, &[&[]]);
    for index in 0..2 {
        let frame =
            specimen::expose(&[&spoil(sheet(index + 1).image.clone(), index)], &Shot::default());
        specimen::save_tiff(
            &frame.image,
            &station.own(&format!("000{}.tif", index + 2)),
            Some(DPI),
        )
        .unwrap();
    }
    station.write_own("reel.toml", SOUND_READINGS);
    station
}

fn darkened(page: &GrayImage, light: impl Fn(f32) -> f32) -> GrayImage {
    let level = |x, y| f32::from(page[(x, y)][0]) * light(x as f32 / page.width() as f32);
    GrayImage::from_fn(page.width(), page.height(), |x, y| [level(x, y) as u8].into())
}

/// The verdict, and what is outside its limit.
#[track_caller]
fn assess(station: &Station, code: i32, more: &[&str]) -> (Value, Vec<String>) {
    let mut result =
        station.call(&[&["assess", "--json", "--reel", REEL], more].concat()).exits(code).json();
    let outside =
        result["criteria"].as_array().unwrap().iter().filter(|it| it["outcome"] == "outside");
    let names = outside.map(|it| it["name"].as_str().unwrap().to_owned());
    let names = names.collect();
    (result["verdict"].take(), names)
}

#[test]
fn sound_film_passes_without_a_run_or_a_collation() {
    let station = filmed(|page, _| page);
    let table = station.call(&["assess", "--reel", REEL]).exits(0).stdout;
    assert_says(
        &table,
        &[
            "18x",
            "below 20x",
            "300 dpi",
            "2 pages",
            "not densitometer readings",
            "Verdict: suitable",
        ],
    );
    assert!(!station.path("out").exists());
    assert_eq!(assess(&station, 1, &["--set", "film.dpi=250"]).0, "unsuitable");
}

#[test]
fn recorded_readings_are_held_to_the_guidelines() {
    let station = filmed(|page, _| page);
    station.write_own(
        "reel.toml",
        "[film]\nreduction_ratio = 20\n[film.master]\nresolution = 4.5\ndensities = [1.0, 1.25]\n",
    );
    let expected = [
        "Reduction ratio",
        "Resolution pattern, master",
        "Densities, master",
        "Density variation, master",
    ];
    assert_eq!(assess(&station, 0, &[]), ("usable".into(), expected.map(String::from).to_vec()));
}

#[test]
fn uneven_light_is_told_within_and_between_exposures() {
    let within = filmed(|page, _| darkened(&page, |across| 1.0 - 0.45 * across));
    assert_eq!(assess(&within, 0, &[]).1, ["Gray variation within a page"]);
    let between = filmed(|page, index| darkened(&page, |_| 1.0 - 0.3 * index as f32));
    assert_eq!(assess(&between, 0, &[]).1, ["Gray variation between pages"]);
}

#[test]
fn film_out_of_focus_is_not_suitable() {
    let (verdict, outside) = assess(&filmed(|page, _| imageops::blur(&page, 5.5)), 1, &[]);
    assert_eq!(verdict, "unsuitable");
    assert_eq!(outside, ["Resolution on the paper", "Sharpness, as edge width", "OCR confidence"]);
}

#[test]
fn a_damaged_frame_or_an_empty_sample_is_no_success() {
    let station = Station::new();
    assert_says(&station.call(&["assess", "--reel", REEL]).exits(2).stderr, &["no frames"]);
    station.film(REEL, &[&[]]);
    assert_eq!(assess(&station, 1, &[]).0, "undecided");
    station.film(REEL, &[&[1]]);
    station.write_own("0002.tif", "no picture");
    assert_says(&station.call(&["assess", "--reel", REEL]).exits(1).stderr, &["0002.tif"]);
}
