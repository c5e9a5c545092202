//! Changing a file in place keeps all that the change does not concern.

use std::collections::BTreeMap;

use page::{FlagName, Kind, Rotation};
use settings::{
    Cells, CollationFile, CorrectionsFile, FrameCorrection, PageCorrection, Problem, RowChange,
};

use crate::folder::{ProjectFolder, assert_refused, dates, saved_forms};
use crate::workbooks::{sheet, workbook};

const CORNERS: page::Quad = [[10.0, 20.0], [500.5, 20.0], [500.0, 800.0], [10.0, 800.0]];

fn corrected(bytes: &[u8], name: &str, change: impl FnOnce(&mut FrameCorrection)) -> Vec<u8> {
    let folder = ProjectFolder::new();
    let file = CorrectionsFile::read(&folder.write_in_reel("corrections.toml", bytes).reel());
    let mut frame = file.corrections.clone().unwrap().value.remove(name).unwrap_or_default();
    change(&mut frame);
    file.with(&BTreeMap::from([(name.to_owned(), frame)])).unwrap().bytes.unwrap()
}

fn corrected_text(text: &str, name: &str, change: impl FnOnce(&mut FrameCorrection)) -> String {
    String::from_utf8(corrected(text.as_bytes(), name, change)).unwrap()
}

fn cells(pairs: &[(&str, &str)]) -> Cells {
    pairs.iter().map(|&(column, text)| (column.to_owned(), text.to_owned())).collect()
}

fn collated(
    bytes: &[u8],
    changes: impl FnOnce(&[Cells]) -> Vec<RowChange>,
) -> Result<Vec<u8>, Vec<Problem>> {
    let folder = ProjectFolder::new();
    let settings = folder.write_in_reel("issues.csv", bytes).settings(&[]).unwrap().value;
    let file = CollationFile::read(&folder.reel(), &settings);
    let rows: Vec<_> = file.rows.iter().map(|(_, cells)| cells.clone()).collect();
    Ok(file.with(&changes(&rows), &settings)?.bytes.unwrap())
}

fn set(row: &Cells, pairs: &[(&str, &str)]) -> RowChange {
    RowChange::Set { row: row.clone(), cells: cells(pairs) }
}

#[test]
fn a_correction_keeps_comments_and_loose_typing() {
    let before = r#"# Reel of 1897
[frames."a.tif"]  # torn
Rotation = 90   # was sideways
exclude = yes # ask #2
kind = page

[[frames."a.tif".pages]]
comment = "Best # copy"
corners = [[1, 1], # top left
  [9, 1], [9, 9], [1, 9]]

# The end of the year
[frames."b.tif"]
negative = true"#;
    let after = corrected_text(before, "a.tif", |frame| {
        (frame.rotation, frame.exclude) = (Some(Rotation::Half), false);
        frame.dismissed.push(FlagName::FewWords);
        frame.pages[0].corners = Some(CORNERS);
        frame.pages.push(PageCorrection { exclude: true, ..PageCorrection::default() });
    });
    let wanted = r#"# Reel of 1897
[frames."a.tif"]  # torn
Rotation = 180   # was sideways
# ask #2
kind = page
dismissed = ["few-words"]

[[frames."a.tif".pages]]
comment = "Best # copy"
corners = [[10, 20], [500.5, 20], [500, 800], [10, 800]] # top left

[[frames."a.tif".pages]]
exclude = true

# The end of the year
[frames."b.tif"]
negative = true
"#;
    assert_eq!(after, wanted);
    let cleared = corrected_text(&after, "a.tif", |frame| *frame = FrameCorrection::default());
    let comments = "# Reel of 1897\n# torn\n# was sideways\n# ask #2\n\n# top left\n";
    assert!(cleared.starts_with(comments) && !cleared.contains("a.tif"), "{cleared}");
}

#[test]
fn random_corrections_read_back_as_strict_toml_whatever_form_they_had() {
    let starts = [
        "",
        settings::templates::CORRECTIONS_TOML,
        "frames.\"0.tif\".exclude = true # kept\n",
        "[frames]\n\"0.tif\" = { kind = \"page\", pages = [{}, { exclude = true }] } # kept\n",
        "[frames.\"0.tif\"]\npages = [{ position = 2 }] # kept\n",
        "[[frames.\"0.tif\".pages]] # kept\n[frames.\"1.tif\"]\n[[frames.\"0.tif\".pages]]\n",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    for start in starts {
        let mut text = start.to_owned();
        for _ in 0..25 {
            let name = ["0.tif", "1.tif", "scan \"é\".tif#2"][rng.usize(..3)];
            text = corrected_text(&text, name, |frame| match rng.u8(..5) {
                0 => *frame = FrameCorrection::default(),
                1 => frame.kind = rng.bool().then_some(Kind::Target),
                2 => frame.exclude = !frame.exclude,
                3 => frame.pages.resize(rng.usize(..3), PageCorrection::default()),
                _ => {
                    frame.pages.iter_mut().for_each(|it| it.corners = rng.bool().then_some(CORNERS))
                }
            });
            text.parse::<toml_edit::DocumentMut>().unwrap();
            assert_eq!(text.matches("# kept").count(), start.matches("# kept").count(), "{text}");
        }
    }
}

#[test]
fn files_keep_their_encoding_and_line_ends() {
    let toml = |turn| saved_forms(&format!("# Cañón\n[frames.\"a.tif\"]\nrotation = {turn}\n"));
    let csv = |pages| saved_forms(&format!("date;pages;Notes\n1916-05-12;{pages};Cañón\n"));
    // The last quarter of the forms lack their final line end.
    for form in 0..toml(0).len() * 3 / 4 {
        let turned = corrected(&toml(90)[form], "a.tif", |it| it.rotation = Some(Rotation::Half));
        assert_eq!(turned, toml(180)[form], "form {form}");
        let counted = collated(&csv(4)[form], |rows| vec![set(&rows[0], &[("pages", "6")])]);
        assert_eq!(counted.unwrap(), csv(6)[form], "form {form}");
    }
    let polish = collated(&csv(4)[0], |rows| vec![set(&rows[0], &[("comment", "Łódź")])]);
    let wanted = "\u{feff}date;pages;Notes;comment\n1916-05-12;4;Cañón;Łódź\n";
    assert_eq!(polish.unwrap(), wanted.as_bytes());
}

#[test]
fn a_collation_keeps_its_title_remarks_and_unknown_columns() {
    let before = "sep=,\nReel 7\nIssue Date,Checked by, Pages\n\"May 12, 1916\",\"Ann\nand Bo\",4\n\n\
                  # flood\n1916-05-26,=\"007\",4\n1916-06-02,Cy,4\nTotal,,12\n";
    let after = collated(before.as_bytes(), |rows| {
        let gap = cells(&[("date", "1916-05-19"), ("pages", "0"), ("comment", "No, \"none\"")]);
        vec![
            RowChange::Insert { before: Some(rows[1].clone()), cells: gap },
            set(&rows[1], &[("pages", "6"), ("volume", "")]),
            RowChange::Remove { row: rows[2].clone() },
            RowChange::Insert {
                before: None,
                cells: cells(&[("date", "1916-06-09"), ("pages", "2")]),
            },
        ]
    });
    let wanted = "sep=,\nReel 7\nIssue Date,Checked by, Pages,comment\n\
                  \"May 12, 1916\",\"Ann\nand Bo\",4\n\n# flood\n1916-05-19,,0,\"No, \"\"none\"\"\"\n\
                  1916-05-26,=\"007\",6,\n1916-06-09,,2,\nTotal,,12\n";
    assert_eq!(String::from_utf8(after.unwrap()).unwrap(), wanted);
}

#[test]
fn a_change_that_adds_a_fault_is_refused_and_one_that_mends_is_not() {
    let sound = b"date,pages\n1916-05-12,4\n1916-05-19,4\n";
    let twice = collated(sound, |rows| vec![set(&rows[1], &[("date", "12 May 1916")])]);
    assert_refused(twice, &["row 3: date: row 2 is also edition 1"]);
    let gone = collated(sound, |_| vec![set(&cells(&[("pages", "4")]), &[("pages", "2")])]);
    assert_refused(gone, &["has changed since"]);
    let faulty = b"date,pages\nsoon,4\nlater,4\n";
    let mended = collated(faulty, |rows| vec![set(&rows[0], &[("date", "1916-05-12")])]);
    assert_eq!(mended.unwrap(), b"date,pages\n1916-05-12,4\nlater,4\n");
}

#[test]
fn a_workbook_is_not_rewritten_but_can_become_csv() {
    let rows: &[&[&str]] = &[&["date", "pages", "Who"], &[], &["@5977", "4", "Ann, Bo"]];
    let book = workbook("Microsoft Excel", false, &[("Sheet1", sheet(rows).as_bytes())]);
    let folder = ProjectFolder::new();
    let settings = folder.write_in_reel("issues.xlsx", book).settings(&[]).unwrap().value;
    let file = CollationFile::read(&folder.reel(), &settings);
    assert_refused(file.with(&[], &settings), &["never rewritten"]);
    let csv = file.as_csv(&settings).unwrap().bytes.unwrap();
    assert_eq!(csv, "\u{feff},date,pages,Who\n,,,\n,1916-05-12,4,\"Ann, Bo\"\n".as_bytes());
    assert_eq!(dates(&ProjectFolder::new().csv(csv).unwrap().value), ["1916-05-12"]);
}
