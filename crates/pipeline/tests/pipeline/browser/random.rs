//! After random edits, undos and reloads, the page, the files and the next run agree.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

use super::film::{filed, mets, reel, review};
use crate::readback;
use crate::station::REEL;

const FRAMES: &[&[u32]] = &[&[11], &[12, 13], &[14, 21], &[22], &[23], &[31], &[32, 33], &[34]];
const COLLATIONS: [&str; 3] = [
    "date,pages\n1897-03-04,4\n1897-03-11,3\n1897-03-18,4\n",
    "date,pages,first_frame,missing_pages,sections\n1897-03-04,4,,2,3=Town\n1897-03-11,3,0003.tif:2,,\n",
    "",
];
const ROUNDS: usize = 2;

/// The id of the page that a tile names, as in `0003.tif:2`.
fn page_named(pin: &str) -> u32 {
    let page = pin.split_once(':').map_or(1, |(_, page)| page.parse().unwrap());
    FRAMES[pin[..4].parse::<usize>().unwrap() - 1][page - 1]
}

#[test]
#[ignore = "scripts/test-browser runs it"]
fn the_page_the_files_and_the_next_run_agree() {
    let first = std::env::var("REVIEW_SEED").map_or(0, |it| it.parse().unwrap());
    let mut compared = 0;
    for seed in first..first + COLLATIONS.len() {
        let station = reel(FRAMES, COLLATIONS[seed % COLLATIONS.len()]);
        station.call(&["run", "--reel", REEL]);
        for round in 0..ROUNDS {
            let shown = review(&station, "random.js", &(seed * ROUNDS + round).to_string());
            let issues: Vec<Value> = serde_json::from_str(&shown).unwrap();
            let file = fs::read_to_string(station.own("issues.csv")).unwrap_or_default();
            let context = format!("seed {seed}, round {round}\n{shown}\n{file}");
            let is_row = |it: &&Value| {
                ["Saved", "Saved, waits", "Held", "Count differs"]
                    .map(Value::from)
                    .contains(&it["badge"])
            };
            let dates: Vec<_> =
                issues.iter().filter(is_row).map(|it| it["date"].as_str().unwrap()).collect();
            assert_eq!(
                dates,
                file.lines().skip(1).map(|it| &it[..10]).collect::<Vec<_>>(),
                "{context}"
            );

            let ran = station.call(&["run", "--reel", REEL]);
            assert!(matches!(ran.code, Some(0 | 3)), "{context}\n{}", ran.stderr);
            let mut wanted = BTreeMap::new();
            for issue in issues.iter().filter(|it| it["badge"] == "Saved") {
                let folder = format!("{}01", issue["date"].as_str().unwrap().replace('-', ""));
                let tiles =
                    issue["tiles"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
                let pages = tiles.clone().filter(|it| !it.is_empty()).map(page_named);
                if mets(&station, &folder).exists() {
                    let positions = readback::xml(&mets(&station, &folder), "start", "");
                    assert_eq!(positions.len(), tiles.count(), "{context}");
                }
                wanted.insert(folder, pages.collect::<Vec<_>>());
            }
            assert_eq!(filed(&station), wanted, "{context}\n{}", ran.stderr);
            compared += wanted.len();
        }
    }
    assert!(compared >= 2 * ROUNDS, "only {compared} issues were filed at all");
}
