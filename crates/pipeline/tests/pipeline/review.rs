//! What the review's server refuses, and how it treats the operator's files.

use std::fs;
use std::process::Command;
use std::thread::sleep;
use std::time::Duration;

use serde_json::{Value, json};
use specimen::Shot;

use crate::readback;
use crate::reviewer::{Reviewer, correction};
use crate::station::{DPI, REEL, Station, TWO_ISSUES, assert_says};

/// The reel has not been run. Frame 0 is its technical target.
fn open() -> (Station, Reviewer) {
    let station = Station::with_two_issues();
    let reviewer = Reviewer::at(&station);
    (station, reviewer)
}

fn exclusion(reel: &Value) -> Value {
    correction(reel, 1, "exclude", json!(true))
}

#[test]
fn every_address_wants_the_token_which_is_new_each_time() {
    let (station, it) = open();
    let (host, other) = (format!("Host: {}", it.host), Reviewer::at(&station));
    assert!(it.token.len() >= 32 && it.token != other.token);
    for token in ["", "/", &format!("/{}", other.token), &format!("/{}", &it.token[1..])] {
        for (method, path) in [("GET", ""), ("GET", "reel"), ("GET", "main.js"), ("POST", "run")] {
            it.send(&format!("{method} {token}/{path}"), &[&host], b"").has(403);
        }
    }
    assert!(!station.staged("").exists());
    assert_says(&it.get("").has(200).head, &["default-src 'self'", "frame-ancestors 'none'"]);
}

#[test]
fn foreign_hosts_and_origins_are_refused_even_with_the_token() {
    let (station, it) = open();
    let (edit, port) = (exclusion(&it.reel()).to_string(), it.host.split(':').nth(1).unwrap());
    let send = |headers: &[&str]| {
        let length = format!("Content-Length: {}", edit.len());
        let headers = [headers, &[&length]].concat();
        it.send(&format!("POST /{}/edit", it.token), &headers, edit.as_bytes())
    };
    let host = format!("Host: {}", it.host);
    send(&[]).has(403);
    send(&[&host, "Host: other.example"]).has(403);
    for name in ["other.example", "localhost.example", "127.0.0.1.example"] {
        send(&[&format!("Host: {name}:{port}")]).has(403);
        send(&[&host, &format!("Origin: http://{name}:{port}")]).has(403);
    }
    send(&["Host: 127.0.0.1:1"]).has(403);
    for origin in ["null", "http://127.0.0.1:1", &format!("https://{}", it.host)] {
        send(&[&host, &format!("Origin: {origin}")]).has(403);
    }
    assert!(!station.own("corrections.toml").exists());
    send(&[&format!("Host: localhost:{port}"), &format!("Origin: http://localhost:{port}")])
        .has(200);
    assert!(station.own("corrections.toml").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn it_listens_on_loopback_alone() {
    let (_station, it) = open();
    let port: u16 = it.host.split(':').nth(1).unwrap().parse().unwrap();
    let tables = ["tcp", "tcp6"].map(|name| fs::read_to_string(format!("/proc/net/{name}")));
    let sockets = tables.iter().flatten().flat_map(|table| table.lines());
    let listening: Vec<_> = sockets
        .map(|line| line.split_whitespace().collect::<Vec<_>>())
        .filter(|fields| fields[3] == "0A" && fields[1].ends_with(&format!(":{port:04X}")))
        .map(|fields| fields[1])
        .collect();
    assert_eq!(listening, [format!("0100007F:{port:04X}")]);
}

#[test]
fn oversized_and_malformed_requests_are_refused() {
    let (station, it) = open();
    let (line, host) = (format!("POST /{}/edit", it.token), format!("Host: {}", it.host));
    let mut padded = exclusion(&it.reel()).to_string().into_bytes();
    padded.resize(5 << 20, b' ');
    it.send(&line, &[&host, &format!("Content-Length: {}", padded.len())], &padded).has(413);
    it.send(&line, &[&host, "Content-Length: 99999999999999"], b"").has(413);
    it.send(&line, &[&host, &format!("Cookie: {}", "x".repeat(100_000))], b"").has(413);
    it.send(&line, &[&host, "Transfer-Encoding: chunked"], b"0\r\n\r\n").has(400);
    it.send("nonsense", &[&host], b"").has(400);
    it.post("edit", &json!({ "label": 7 })).has(400);
    let crossed =
        json!({ "corners": [[0, 0], [9, 9], [9, 0], [0, 9]], "exclude": false, "ocr": true });
    let refusal = it.post("edit", &correction(&it.reel(), 1, "pages", json!([crossed]))).has(422);
    assert_says(&refusal.text(), &["do not go round a page"]);
    assert!(!station.own("corrections.toml").exists());
}

#[test]
fn only_the_pictures_of_this_reel_are_served() {
    let (station, it) = open();
    station.film("2", &[&[5]]);
    let frame = format!("frames/{}", it.reel()["frames"][1]["key"].as_str().unwrap());
    let config = station.path("pipeline.toml").display().to_string();
    for path in ["../../pipeline.toml", "%2e%2e%2f%2e%2e%2fpipeline.toml", "issues.csv", &config] {
        for start in ["", "frames/", &format!("{frame}/"), &format!("{frame}/pages/")] {
            it.get(&format!("{start}{path}")).has(404);
        }
    }
    for path in ["frames/../2/0001.tif/small", "frames/..%2F2%2F0001.tif/small"] {
        it.get(path).has(404);
    }
    for part in ["0/0/9/9/0", "99999/0/9/9/1", "0/0/0/9/1", "-1/0/9/9/1"] {
        it.get(&format!("{frame}/part/{part}")).has(404);
    }
    let close = image::load_from_memory(&it.get(&format!("{frame}/part/300/400/64/32/1")).body);
    let scan = readback::tiff(&station.own("0001.tif"));
    assert_eq!(
        close.unwrap().into_luma8(),
        image::imageops::crop_imm(&scan, 300, 400, 64, 32).to_image()
    );
}

#[test]
fn a_file_that_changed_meanwhile_is_neither_overwritten_nor_undone() {
    let (station, it) = open();
    let seen = it.post("edit", &exclusion(&it.reel())).json();
    let theirs = "[frames.\"0003.tif\"]\nnegative = true\n";
    station.write_own("corrections.toml", theirs);
    station.write_own("issues.csv", "date,pages\n1897-03-04,2\n1897-03-12,2\n");
    let refusal = it.post("edit", &correction(&seen, 2, "rotation", json!(90))).has(409);
    assert_says(&refusal.text(), &["corrections.toml was changed outside this page"]);
    let change = json!({ "issues": [{ "remove": { "row": seen["rows"][0]["cells"] } }] });
    let revision = &seen["collation"]["revision"];
    it.post("edit", &json!({ "label": "", "revision": revision, "change": change })).has(409);
    assert_says(&it.post("undo", &json!(null)).has(422).text(), &["cannot be undone"]);
    assert_eq!(fs::read_to_string(station.own("corrections.toml")).unwrap(), theirs);
    assert_eq!(it.reel()["rows"].as_array().unwrap().len(), 2);
}

#[test]
fn a_correction_holds_only_for_the_scan_that_was_seen() {
    let (station, it) = open();
    let seen = it.post("edit", &exclusion(&it.reel())).json();
    station.expose(&format!("{REEL}/0001.tif"), &[7], Shot::default(), Some(DPI));
    let refusal = it.post("edit", &correction(&seen, 1, "negative", json!(true))).has(422);
    assert_says(&refusal.text(), &["0001.tif has just been scanned again"]);
    let frame = &it.reel()["frames"][1];
    assert_eq!([&frame["decision"]["exclude"], &frame["outdated"]["exclude"]], [false, true]);
}

#[test]
fn a_faulty_file_is_shown_and_left_alone_and_a_refused_run_says_why() {
    let (station, it) = open();
    let faulty = "[frames.\"0001.tif\"]\nrotation = 45\n";
    station.write_own("corrections.toml", faulty);
    let reel = it.reel();
    assert_says(&reel["corrections"]["problems"], &["line 2"]);
    it.post("edit", &exclusion(&reel)).has(422);
    assert_eq!(fs::read_to_string(station.own("corrections.toml")).unwrap(), faulty);
    let mut run = it.post("run", &json!(null)).json();
    while run["running"] == true {
        sleep(Duration::from_millis(50));
        run = it.get("run").json();
    }
    assert_eq!(run["unrecorded"], true);
    assert_says(&run["lines"], &["cannot start", "line 2"]);
}

#[test]
fn a_workbook_is_kept_as_it_is_when_the_operator_carries_on_in_csv() {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let station = Station::with_two_issues();
    let link = |kind, target| {
        format!(
            r#"<Relationships><Relationship Id="r" Type="{RELATIONS}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let cell = |text| format!("<c t=\"inlineStr\"><is><t>{text}</t></is></c>");
    let row = |line: &'static str| {
        format!("<row>{}</row>", line.split(',').map(cell).collect::<String>())
    };
    let rows: String = TWO_ISSUES.lines().map(row).collect();
    let sheets = r#"<sheets><sheet name="issues" sheetId="1" r:id="r"/></sheets>"#;
    station.write("_rels/.rels", &link("officeDocument", "xl/workbook.xml"));
    station.write(
        "xl/workbook.xml",
        &format!("<workbook xmlns:r=\"{RELATIONS}\">{sheets}</workbook>"),
    );
    station.write("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/a.xml"));
    station.write(
        "xl/worksheets/a.xml",
        &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
    );
    let mut zip = Command::new("python3");
    zip.args(["-m", "zipfile", "-c"]).arg(station.own("issues.xlsx")).args(["_rels", "xl"]);
    assert!(zip.current_dir(station.path("")).status().unwrap().success());
    fs::remove_file(station.own("issues.csv")).unwrap();
    let book = fs::read(station.own("issues.xlsx")).unwrap();

    let it = Reviewer::at(&station);
    let reel = it.reel();
    let change = json!({ "issues": [{ "remove": { "row": reel["rows"][0]["cells"] } }] });
    let edit = json!({ "label": "", "revision": reel["collation"]["revision"], "change": change });
    assert_says(&it.post("edit", &edit).has(422).text(), &["never rewritten"]);
    let after = it.post("leave-workbook", &json!(null)).json();
    assert_eq!([&reel["workbook"], &after["workbook"]], [true, false]);
    assert_eq!(
        fs::read_to_string(station.own("issues.csv")).unwrap(),
        format!("\u{feff}{TWO_ISSUES}")
    );
    assert_eq!(fs::read(station.own("issues-replaced.xlsx")).unwrap(), book);
    let plan = station.call(&["run", "--reel", REEL, "--dry-run", "--no-ocr"]).exits(0);
    assert!(!plan.stderr.contains("xlsx"), "{}", plan.stderr);
}

#[test]
fn an_unknown_reel_and_a_taken_port_are_refused() {
    let (station, it) = open();
    assert_says(&station.call(&["review", "--reel", "../2"]).exits(2).stderr, &["no reel ../2"]);
    let port = it.host.split(':').nth(1).unwrap();
    let ran = station.call(&["review", "--reel", REEL, "--port", port]).exits(2);
    assert_says(&ran.stderr, &["cannot be used", "--port"]);
}
