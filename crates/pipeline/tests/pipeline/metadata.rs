//! What real reels hold, from the operator's files to the METS.

use std::fs;

use crate::readback::{self, tool, xml};
use crate::station::*;

const REEL_TOML: &str = r#"
[[titles]]
lccn = "sn00000097"
name = "The Alder Creek Courier"
place = "Alder Creek, Oregon"
[[titles]]
lccn = "SN 00-98"
name = "Le Réveil & <Écho> ../x"
place = "Alder Creek, Oregon"
"#;

const COLLATION: &str = "\
date;pages;first_frame;edition;edition_label;volume;number;date_as_labeled;status;comment;lccn;missing_pages;page_numbers;sections
1897-03-04;3;0002.tif;;;XII;9;1896-03-04;;;sn00000097;3;1|2||B1;4=Society
1897-03-04;1;0003.tif:2;2;Extra;;;;;;sn00000097;;;
1897-03-11;0;;;;;;;Not digitized, published;Lost in a fire;sn00000097;;;
1897-03-18;0;;;;;;;Not digitized, not published;;sn00000097;;;
1897-03-25;0;;;;;;;Not digitized, publishing unknown;;sn00000097;;;
1897-04-01;2;0005.tif;;;;;;;;sn00000098;;;
";

const CORRECTIONS: &str = r#"
[[frames."0002.tif".pages]]
position = 2
comment = "Torn at the foot"
[[frames."0002.tif".pages]]
[frames."0006.tif"]
source = "print"
"#;

#[test]
fn a_reel_with_everything_on_it_is_described_and_valid() {
    let station = Station::new();
    station.film(REEL, &[&[], &[1, 2], &[3, 4], &[], &[5], &[6]]);
    station.write_own("reel.toml", REEL_TOML);
    station.write_own("issues.csv", COLLATION);
    station.write_own("corrections.toml", CORRECTIONS);
    station.run(0, &[]);
    station.assert_valid();
    assert_eq!(xml(&station.path(BATCH).join("batch.xml"), "issue", "editionOrder").len(), 6);

    let first = station.filed("1897030401/1897030401.xml");
    assert_eq!(readback::masters(&first), ["0004.tif", "0003.tif", "0005.tif"]);
    assert_eq!(xml(&first, "dateIssued", ""), ["1897-03-04", "1896-03-04"]);
    assert_eq!(xml(&first, "number", ""), ["12", "9", "1", "Society", "1", "2", "B1"]);
    assert_says(
        &fs::read_to_string(&first).unwrap(),
        &["Torn at the foot", "Not digitized, published"],
    );
    assert_eq!(station.pages_in(&station.filed("1897030402")), [4]);
    assert_eq!(xml(&station.filed("1897030402/1897030402.xml"), "caption", ""), ["Extra"]);
    for (issue, note) in [
        ("1897031101", "published"),
        ("1897031801", "not published"),
        ("1897032501", "publishing unknown"),
    ] {
        assert_eq!(
            xml(&station.filed(&format!("{issue}/{issue}.xml")), "note", ""),
            [format!("Not digitized, {note}")]
        );
    }

    let reel = station.filed(&format!("{REEL}.xml"));
    assert_eq!(readback::masters(&reel), ["0001.tif", "0002.tif", "0007.tif"]);
    assert_eq!(xml(&reel, "captureResolutionFilm", ""), ["5400"]);
    assert_says(&xml(&reel, "comments", "")[0], &["Le Réveil & <Écho> ../x", "sn00000098"]);
    let other = station.path(&format!("{BATCH}/sn00000098/{REEL}/1897040101"));
    assert_eq!(xml(&other.join("1897040101.xml"), "form", "type"), ["microfilm", "print"]);
    assert_says(
        &tool("pdfinfo", &["-meta"], &other.join("0008.pdf"), &[]),
        &["Le Réveil &amp; &lt;Écho"],
    );

    station.write_own("corrections.toml", &CORRECTIONS.replace("position = 2", "position = 3"));
    assert_says(&station.run(3, &[])["waits"], &["0002.tif:1 at position 3"]);
    assert_eq!(station.pages_in(&station.staged("unfiled")), [1, 2, 3]);
}

#[test]
fn a_right_to_left_title_is_read_from_the_right_but_numbered_from_the_left() {
    let station = Station::with_two_issues();
    station.write_own(
        "issues.csv",
        "date,pages,first_frame\n1897-03-04,2,\n1897-03-11,2,0002.tif:2\n",
    );
    station.run(0, &["--set", "pages.order=right-to-left"]);
    assert_eq!(station.pages_in(&station.filed("1897030401")), [1, 3]);
    assert_eq!(
        readback::masters(&station.filed("1897031101/1897031101.xml")),
        ["0003.tif", "0005.tif"]
    );
    station.assert_valid();
}

#[test]
fn microfiche_paper_and_finished_images_each_take_their_own_form() {
    let station = Station::new();
    station.film(REEL, &[&[1]]);
    station.write_own("issues.csv", "date,pages\n1897-03-04,1\n");
    station.run(0, &["--set", "film.source=microfiche"]);
    assert_eq!(xml(&station.filed("1897030401/1897030401.xml"), "form", "type"), ["microfiche"]);
    station.assert_valid();

    let station = Station::new();
    station.film(REEL, &[&[1]]);
    fs::remove_dir_all(station.own("technical-targets")).unwrap();
    station.write_own("issues.csv", "date,pages\n1897-03-04,1\n");
    station.write_own(
        "reel.toml",
        "[film]\nsource = \"print\"\n[pages]\ncrop = false\ndeskew = false\nsplit = \"never\"\n",
    );
    station.run(0, &[]);
    station.assert_valid();
    assert_eq!(names_in(&station.path(BATCH).join("sn00000097")), ["print"]);
    let master = station.path(BATCH).join("sn00000097/print/1897030401/0001.tif");
    assert!(readback::tiff(&master) == readback::tiff(&station.own("0001.tif")));
}
