//! Each format, from a reel with everything on it.

use std::fs;

use serde_json::{Value, json};
use specimen::Shot;

use super::*;

const REEL_TOML: &str = r#"
[[titles]]
lccn = "sn00000097"
name = "The Alder Creek Courier"
place = "Alder Creek, Oregon"
oclc = "1234"
frequency = "Weekly"
coverage = ["United States--Oregon--Lane--Alder Creek"]
essay = "title.md"
[[titles]]
marc = "reveil.mrc"
[film]
comments = "=1+1;-2"
loose_leaves = false
[film.master]
densities = [0.91, 0.94, 1.01, 0.91, 0.95, 0.88, 0.92, 1.01, 0.95, 1.04]
"#;

const COLLATION: &str = r#"date,pages,first_frame,edition,edition_label,volume,date_as_labeled,status,comment,lccn,missing_pages,page_numbers,sections
1897-03-04,3,0002.tif,,,XII,1896-03-04,,,sn00000097,3,1|-2-||+B1,2=@Home
1897-03-04,1,0003.tif:2,2,"Extra, ""Late""",,,,,sn00000097,,,
1897-03-11,0,,,,,,"Not digitized, published",=SUM(A1),sn00000097,,,
1897-04-01,1,0004.tif,,,,,,,sn00000098,,,
"#;

/// A binary record as a local catalogue gives it, which Open ONI would drop for three reasons.
const MAKE_RECORD: &str = r#"
import sys
from pymarc import Field, Record, Subfield
record = Record(leader="00000cas a2200000 a 4500", force_utf8=True)
record.add_field(Field("001", data="b17"), Field("003", data="OrU"))
record.add_field(Field("008", data="850101d1897    xx wr ne      0   a0eng d"))
for tag, text in [("010", "sn 00-98"), ("035", "(OCoLC)ocm00005678"), ("245", "Réveil & <Écho>."),
                  ("260", "Alder Creek, Or. :"), ("500", "A note.")]:
    record.add_field(Field(tag, [" ", " "], [Subfield("a", text)]))
open(sys.argv[1], "wb").write(record.as_marc())
"#;

fn with_everything() -> Station {
    let station = Station::new();
    station.film(REEL, &[&[], &[1, 2], &[3, 4]]);
    let leaning = Shot { skew: 4.5, negative: true, ..Shot::default() };
    station.expose(&format!("{REEL}/0004.tif"), &[5], leaning, Some(DPI));
    station.edit_settings("[film]", &format!("{DEPOSIT}[film]"));
    station.write_own("reel.toml", REEL_TOML);
    station.write_own("issues.csv", COLLATION);
    station.write_own("title.md", "Founded in 1890.");
    python(&station, &["-c", MAKE_RECORD, &format!("reels/{REEL}/reveil.mrc")]).exits(0);
    station.run(0, &[]);
    station
}

/// One test, since the run is most of the cost.
#[test]
fn every_format_is_what_its_readers_want() {
    let station = with_everything();
    let batch = station.contents(BATCH);
    open_oni(&station);
    bag(&station);
    tables(&station);
    repository(&station);
    for payload in ["oni/batch_xx_alpha_ver01/data", "deposit/data"] {
        station.contents(payload).assert_equals(&batch);
    }
    station.contents(BATCH).assert_equals(&batch);
}

fn open_oni(station: &Station) {
    let told = try_export(station, "open-oni", "oni", &[]).exits(0);
    assert_says(&told.stderr, &["Export: copying"]);
    assert_says(&told.stdout, &["load_titles", "/oni/batch_xx_alpha_ver01/titles/sn00000098.xml"]);
    let titles = python(station, &["-m", "open_oni", "oni/batch_xx_alpha_ver01", "300"]).exits(0);
    let wanted = json!([
        {"lccn": "sn00000097", "oclc": "1234", "sorted_as": "Alder Creek Courier", "country": "oru",
         "language": "eng", "tags": "001 003 008 010 035 245 260 310 752"},
        {"lccn": "sn00000098", "oclc": "5678", "sorted_as": "Réveil & <Écho>.", "country": "xxu",
         "language": "eng", "tags": "001 003 008 010 035 245 260 500"},
    ]);
    assert_eq!(titles.json(), wanted);
    let told = try_export(station, "open-oni", "Bob's site/batch_xx_alpha_ver02", &[]).exits(0);
    assert_says(&told.stdout, &["load_batch '/", r"/Bob'\''s site/batch_xx_alpha_ver02'"]);
    assert_eq!(names_in(&station.path("Bob's site")), ["batch_xx_alpha_ver02"]);
}

fn bag(station: &Station) {
    export(station, "bagit", "bag");
    validate_bag(station, "bag").exits(0);
    station.call(&["validate", "bag"]).exits(0);
    let master = station.path(&format!("bag/data/sn00000097/{REEL}/0001.tif"));
    let mut bytes = fs::read(&master).unwrap();
    bytes[5000] ^= 1;
    fs::write(master, bytes).unwrap();
    let refusal = validate_bag(station, "bag").exits(1).stderr;
    assert_says(&refusal, &["0001.tif md5 validation failed", "0001.tif sha256 validation failed"]);
}

fn tables(station: &Station) {
    export(station, "tables", "tables");
    python(station, &["-m", "tables", "tables", BATCH]).exits(0);
    let read = |name: &str| fs::read_to_string(station.path("tables").join(name)).unwrap();
    assert_eq!(read("essays/sn00000097.md"), "Founded in 1890.");
    assert_says(&read("coverage.csv"), &["sn00000097,United States,Oregon,Lane,Alder Creek\r\n"]);
    assert_says(&read("marc/sn00000098.xml"), &[">OrU<"]);
    let checklist = read("checklist.txt");
    let owed = ["institution.essay", "sn00000098: its essay", "sn00000097: its MARC record"];
    assert_says(&checklist, &owed);
    assert_says(
        &checklist,
        &["sn00000098: issue_pattern. Set title.frequency", "film.bound_volume"],
    );
    for given in ["sn00000097: its essay", "loose_leaves", "master.densities", "title.oclc"] {
        assert!(!checklist.contains(given), "{given}");
    }
    station.write("state.txt", "A history.");
    try_export(station, "tables", "tables", &["--set", "institution.essay=state.txt"]).exits(0);
    assert_eq!(read("essays/state.txt"), "A history.");
    assert!(!read("checklist.txt").contains("institution.essay"));
}

fn repository(station: &Station) {
    let more = ["access_expires=2040-01-01", "preservation_copy=yes", "repository=example.store"];
    let more = more.map(|it| format!("--set=deposit.{it}"));
    try_export(station, "repository", "deposit", &more.each_ref().map(String::as_str)).exits(0);
    python(station, &["-m", "repository", "deposit"]).exits(0);
    let manifest = fs::read(station.path("deposit/manifest.json")).unwrap();
    let objects = &serde_json::from_slice::<Value>(&manifest).unwrap()["objects"];
    for (attribute, wanted) in [
        ("Handle", "example.news/sn00000097.1897030401"),
        ("Rights_and_permissions", "No known restrictions"),
        ("Object_access_expiration_date", "2040-01-01"),
        ("Object_preservation_copy", "y"),
        ("Object_datetime_deposited", "2023-11-14T22:13:20Z"),
    ] {
        assert_eq!(objects[0][attribute], wanted);
    }
    assert_eq!(objects[0].get("Object_access_info"), None);
    assert_says(&objects[0]["Object_description"], &["Page 3: Not digitized, published"]);
    let [split, leaning] = [0, 3].map(|issue| &objects[issue]["elements"][1]);
    assert_says(split, &["0002.tif", "split from its facing page; not resampled", "SN#1001"]);
    assert_says(leaning, &["inverted from a negative; levelled by 4.5 degrees"]);
}

/// As the Library serves it: the OCLC number is in 035, and nothing needs mending.
const LIBRARY_RECORD: &str = r#"<record xmlns="http://www.loc.gov/MARC21/slim">
<leader>00000cas a2200000 a 4500</leader>
<controlfield tag="001">sn 00000097</controlfield><controlfield tag="003">DLC</controlfield>
<controlfield tag="008">850101d18901910oruwr ne      0   a0eng  </controlfield>
<datafield tag="010" ind1=" " ind2=" "><subfield code="a">sn 00000097 </subfield></datafield>
<datafield tag="035" ind1=" " ind2=" "><subfield code="a">(OCoLC)ocm00001234</subfield></datafield>
<datafield tag="245" ind1="0" ind2="4"><subfield code="a">The Alder Creek Courier.</subfield></datafield>
</record>"#;

#[test]
fn several_reels_with_a_shared_issue_and_paper_originals_go_as_one_batch() {
    let station = Station::new();
    station.write("title.xml", LIBRARY_RECORD);
    let more = format!("marc = \"title.xml\"\ncoverage = [\"US--Oregon\"]\n{DEPOSIT}[film]");
    station.edit_settings("[film]", &more);
    station.film(REEL, &[&[1]]);
    station.write_own("issues.csv", "date,pages\n1897-03-04,1\n");
    station.film("2", &[&[2]]);
    station.technical_target("reels/2/technical-targets/0001.tif", 2);
    station
        .write("reels/2/issues.csv", &format!("date,pages,continues_from\n1897-03-04,1,{REEL}\n"));
    station.film("loose", &[&[3]]);
    station.write("reels/loose/issues.csv", "date,pages\n1897-03-11,1\n");
    station.write(
        "reels/loose/reel.toml",
        "[film]\nsource = \"print\"\n[deposit]\nrights = \"Lent\"\n",
    );
    for reel in [REEL, "2", "loose"] {
        station.run_reel(reel, 0, &[]);
    }
    // Exports need only the output folder, once the scans have been cleared.
    fs::remove_dir_all(station.path("reels")).unwrap();

    FORMATS.iter().for_each(|format| drop(export(&station, format, format)));
    station.contents("bagit/data").assert_equals(&station.contents(BATCH));
    python(&station, &["-m", "tables", "tables", BATCH]).exits(0);
    python(&station, &["-m", "repository", "repository"]).exits(0);
    python(&station, &["-m", "open_oni", "open-oni/batch_xx_alpha_ver01", "300"]).exits(0);
    let read = |path| fs::read_to_string(station.path(path)).unwrap();
    let record = read("open-oni/batch_xx_alpha_ver01/titles/sn00000097.xml");
    assert_says(&record, &[">DLC<", ">850101d18901910oruwr ne      0   a0eng  <"]);
    let objects =
        &serde_json::from_str::<Value>(&read("repository/manifest.json")).unwrap()["objects"];
    let rights = [0, 1].map(|issue| &objects[issue]["Rights_and_permissions"]);
    assert_eq!(rights, ["No known restrictions", "Lent"]);
}

#[test]
fn what_only_the_operator_knows_is_asked_for_before_anything_is_written() {
    let station = Station::with_two_issues();
    let label = "Extra ".repeat(20);
    station.write_own("issues.csv", &format!("date,pages,edition_label\n1897-03-04,4,{label}\n"));
    station.run(0, &[]);
    let refusal = |format, more: &[&str]| try_export(&station, format, "to", more).exits(2).stderr;
    assert_says(&refusal("open-oni", &[]), &["title.oclc", "100 characters", "edition_label"]);
    assert_says(&refusal("open-oni", &["--set", "title.lccn=sn00000001"]), &["no longer describe"]);
    let told = refusal("repository", &["--set", "deposit.access=public"]);
    assert_says(&told, &["deposit.handle_prefix", "deposit.rights", "deposit.disposition"]);
    assert!(!told.contains("deposit.access"));
    assert_says(
        &refusal("repository", &["--set", "deposit.handle_prefix=a/b"]),
        &["a handle prefix"],
    );
    assert_says(
        &refusal("tables", &["--set", "title.essay=gone.txt"]),
        &["gone.txt", "title.essay"],
    );
    assert!(!station.path("to").exists());
}
