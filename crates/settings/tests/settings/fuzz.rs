//! Damaged files give a result or a message that names them, and never a panic.

use fastrand::Rng;
use settings::{LoadResult, RowPresence, templates};

use crate::folder::{PIPELINE, ProjectFolder};
use crate::{collation, corrections, manual, titles, workbooks};

const PIECES: [&str; 24] = [
    "\"",
    "'",
    "\"\"\"",
    "\\",
    "\n",
    "[",
    "]",
    "[[",
    "{",
    "=",
    ",",
    ".",
    ":",
    "|",
    "-",
    "#",
    "é",
    "“",
    "\u{a0}",
    "0",
    "99999999999999999999",
    "1e999",
    "\u{1b}",
    "İ",
];

fn mutate(clean: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = clean.to_vec();
    for _ in 0..random.usize(1..5) {
        let start = random.usize(..=bytes.len());
        let end = (start + random.usize(..6)).min(bytes.len());
        let from = random.usize(..clean.len());
        match random.u8(..10) {
            0 => bytes.truncate(start),
            1 | 2 => drop(bytes.splice(start..(start + 1).min(end), [random.u8(..)])),
            3 | 4 => drop(
                bytes.splice(start..end, clean[from..].iter().copied().take(random.usize(..40))),
            ),
            _ => drop(bytes.splice(start..end, PIECES[random.usize(..PIECES.len())].bytes())),
        }
    }
    bytes
}

fn fuzz<T>(clean: &[u8], file: &str, load: impl Fn(Vec<u8>) -> LoadResult<T>) {
    assert!(load(clean.to_vec()).is_ok());
    let mut random = Rng::with_seed(7);
    let refusals: Vec<_> =
        (0..600).filter_map(|_| load(mutate(clean, &mut random)).err()).collect();
    assert!(!refusals.is_empty());
    for problems in refusals {
        let messages: Vec<_> = problems.iter().map(ToString::to_string).collect();
        assert!(messages.iter().any(|message| message.contains(file)), "{messages:?}");
        assert!(messages.iter().all(|message| !message.contains(char::is_control)), "{messages:?}");
    }
}

#[test]
fn settings() {
    let folder = ProjectFolder::new();
    let every_key = manual::switched_on(templates::REEL_TOML);
    fuzz(every_key.as_bytes(), "reel.toml", |bytes| folder.with_reel_toml(bytes));
    let folder = ProjectFolder::new();
    let more = "published_on = ['mon-sat']\nissn = '0145-0808'\n[run]\nmemory = '8 GB'\n[ocr]\nmodel_for = { ger = 'frk' }\n";
    fuzz(format!("{PIPELINE}{more}").as_bytes(), "pipeline.toml", |bytes| {
        folder.write("pipeline.toml", bytes).settings(&[])
    });
}

#[test]
fn corrections() {
    let folder = ProjectFolder::new();
    fuzz(corrections::FULL.as_bytes(), "corrections.toml", |bytes| folder.corrections(bytes));
}

#[test]
fn collations() {
    let folder = ProjectFolder::new();
    let clean = format!(
        "{}\"Friday, May 26th, 1916\",4,,Vol. IV,twenty-one\n6/16/1916 0:00,4\n",
        collation::FULL
    );
    fuzz(clean.as_bytes(), "issues.csv", |bytes| {
        folder.csv(bytes).inspect(|loaded| {
            for row in loaded.value.iter().filter(|row| row.continues_from.is_none()) {
                assert_eq!(
                    row.positions
                        .iter()
                        .filter(|position| position.presence == RowPresence::Present)
                        .count(),
                    row.pages
                );
            }
        })
    });
}

#[test]
fn workbooks() {
    let folder = ProjectFolder::new();
    let load = |bytes| folder.write_in_reel("issues.xlsx", bytes).rows(&[]);
    let pack = |sheet: &[u8]| workbooks::workbook("Microsoft Excel", false, &[("A", sheet)]);
    let sheet = workbooks::sheet(&[&["date", "pages"], &["@5977", "4"], &["May 19, 1916", "4"]]);
    fuzz(sheet.as_bytes(), "issues.xlsx", |sheet| load(pack(&sheet)));
    fuzz(&pack(sheet.as_bytes()), "issues.xlsx", load);
}

#[test]
fn catalogue_records() {
    let folder = ProjectFolder::new();
    folder.write_in_reel("reel.toml", "title.marc = 'record'");
    for clean in [titles::XML.into(), titles::binary(' ', b"Ni\xe4no \x1b(B&#x2019;", b"X")] {
        fuzz(&clean, "reel.toml", |bytes| folder.write_in_reel("record", bytes).settings(&[]));
    }
}
