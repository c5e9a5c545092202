use std::io::{Cursor, Write};

use zip::CompressionMethod::{Deflated, Stored};
use zip::write::SimpleFileOptions;

use crate::folder::{ProjectFolder, assert_refused, dates};

/// A sheet's XML from rows of cells: `@5977` is a date, digits are a number, the rest is text.
pub(crate) fn sheet(rows: &[&[&str]]) -> String {
    let mut xml = String::from("<worksheet><sheetData>");
    for (cells, row) in rows.iter().zip(1..) {
        xml += &format!("<row r=\"{row}\">");
        for (cell, column) in cells.iter().zip('B'..) {
            xml += &match (cell.strip_prefix('@'), cell.parse::<u64>()) {
                (Some(day), _) => format!("<c r=\"{column}{row}\" s=\"1\"><v>{day}</v></c>"),
                (_, Ok(number)) => format!("<c r=\"{column}{row}\"><v>{number}</v></c>"),
                _ => format!("<c r=\"{column}{row}\" t=\"inlineStr\"><is><t>{cell}</t></is></c>"),
            };
        }
        xml += "</row>";
    }
    xml + "</sheetData></worksheet>"
}

pub(crate) fn workbook(application: &str, from_1904: bool, sheets: &[(&str, &[u8])]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, bytes: &[u8]| {
        // Small parts stay readable, so that fuzzing reaches their XML.
        let method = if bytes.len() > 1 << 20 { Deflated } else { Stored };
        zip.start_file(name, SimpleFileOptions::default().compression_method(method)).unwrap();
        zip.write_all(bytes).unwrap();
    };
    let (mut list, mut links) = (String::new(), String::new());
    for ((name, xml), id) in sheets.iter().zip(1..) {
        add(&format!("xl/worksheets/sheet{id}.xml"), xml);
        list += &format!("<sheet name=\"{name}\" sheetId=\"{id}\" r:id=\"r{id}\"/>");
        links += &format!(
            "<Relationship Id=\"r{id}\" Type=\"{RELATIONS}/worksheet\" Target=\"worksheets/sheet{id}.xml\"/>"
        );
    }
    add("_rels/.rels", format!("<Relationships><Relationship Id=\"r\" Type=\"{RELATIONS}/officeDocument\" Target=\"xl/workbook.xml\"/></Relationships>").as_bytes());
    add("xl/workbook.xml", format!("<workbook xmlns:r=\"{RELATIONS}\"><workbookPr date1904=\"{from_1904}\"/><sheets>{list}</sheets></workbook>").as_bytes());
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>").as_bytes());
    add(
        "xl/styles.xml",
        b"<styleSheet><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/></cellXfs></styleSheet>",
    );
    add(
        "docProps/app.xml",
        format!("<Properties><Application>{application}</Application></Properties>").as_bytes(),
    );
    zip.finish().unwrap().into_inner()
}

fn read(
    application: &str,
    from_1904: bool,
    rows: &[&[&str]],
) -> settings::LoadResult<Vec<settings::IssueRow>> {
    ProjectFolder::new()
        .write_in_reel(
            "issues.xlsx",
            workbook(application, from_1904, &[("Sheet1", sheet(rows).as_bytes())]),
        )
        .rows(&[])
}

const EXCEL: &str = "Microsoft Excel";
const HEADER: &[&str] = &["date", "pages"];

#[test]
fn a_workbook_gives_the_result_of_its_csv() {
    let rows: &[&[&str]] = &[
        &["Reel 1"],
        &[],
        &["Date", "Pages", "Continues from"],
        &["12/29/1899", "4", "375892205697"],
        &["@5", "4"],
        &["@5977", "6"],
        &["19160519", "8"],
    ];
    let csv = "Reel 1\n\ndate,pages,continues_from\n1899-12-29,4,375892205697\n1900-01-05,4\n1916-05-12,6\n1916-05-19,8";
    assert_eq!(
        read(EXCEL, false, rows).unwrap().value,
        ProjectFolder::new().csv(csv).unwrap().value
    );
    assert_eq!(
        dates(&read(EXCEL, true, &[HEADER, &["@4515", "4"]]).unwrap().value),
        ["1916-05-12"]
    );
}

#[test]
fn dates_that_a_spreadsheet_may_have_changed_are_refused() {
    assert_refused(
        read("LibreOffice", false, &[HEADER, &["@6", "4"]]),
        &["issues.xlsx, row 2: date: …disagree"],
    );
    assert_refused(
        read(EXCEL, false, &[HEADER, &["@60", "4"], &["@-400", "4"]]),
        &["row 2: date: …not in the calendar", "row 3: date: …disagree"],
    );
    // 12/5/1916 and 19/5/1916, typed into an American Excel.
    assert_refused(
        read(EXCEL, false, &[HEADER, &["@6184", "4"], &["19/5/1916", "4"]]),
        &["row 2: date: …swapped day and month"],
    );
    assert_refused(
        read(EXCEL, false, &[&["date", "pages", "missing_pages"], &["@5977", "4", "@46085"]]),
        &["row 2: missing_pages: …into a date"],
    );
}

#[test]
fn only_one_sheet_of_one_file_is_the_collation() {
    let folder = ProjectFolder::new();
    let [notes, may, june] = [
        sheet(&[&["Notes"]]),
        sheet(&[HEADER, &["@5977", "4"]]),
        sheet(&[HEADER, &["@5998", "4"]]),
    ];
    let read = |sheets: &[(&str, &[u8])]| {
        folder.write_in_reel("issues.xlsx", workbook(EXCEL, false, sheets)).rows(&[])
    };
    assert_refused(
        read(&[("A", may.as_bytes()), ("B", june.as_bytes())]),
        &["\"A\" and \"B\" both hold"],
    );
    assert_eq!(
        dates(&read(&[("A", may.as_bytes()), ("Issues", june.as_bytes())]).unwrap().value),
        ["1916-06-02"]
    );
    assert_eq!(
        dates(&read(&[("A", notes.as_bytes()), ("B", may.as_bytes())]).unwrap().value),
        ["1916-05-12"]
    );
    assert_refused(
        folder.csv("date,pages\n1916-05-12,4"),
        &["issues.csv: issues.xlsx is here as well"],
    );
    assert_refused(
        ProjectFolder::new().write_in_reel("issues.xlsx", "date,pages").rows(&[]),
        &["issues.xlsx: this is not a workbook"],
    );
}
