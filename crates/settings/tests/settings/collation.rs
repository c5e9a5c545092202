use settings::{IssueRow, Pin, Position, RowPresence};

use crate::folder::{ProjectFolder, REEL, assert_messages, assert_refused, dates, saved_forms};

pub(crate) const FULL: &str = "\
date,pages,first_frame,volume,number,edition,edition_label,date_as_labeled,status,comment,missing_pages,page_numbers,sections,continues_from,lccn
1916-05-12,3,0004.tif:2,XII,7a,2,Extra,1915-05-12|1916-02-30,Present,\"Año “1” & <b>, ../x\",2 3=not published: Strike,1|2|3||B1,4=Society,,sn 00-1
1916-05-19,0,,,,,,,\"Not digitized, published\",,,,,,
";

fn summary(positions: &[Position]) -> String {
    let describe = |position: &Position| {
        let texts = [&position.number, &position.section, &position.comment]
            .map(|text| text.clone().unwrap_or_default());
        format!("{:?}:{}", position.presence, texts.join(":"))
    };
    positions.iter().map(describe).collect::<Vec<_>>().join(" ")
}

fn column(cells: &[&str]) -> String {
    cells.iter().fold("date;pages\n".into(), |text, cell| format!("{text}{cell};4\n"))
}

#[test]
fn every_column_is_read() {
    let loaded = ProjectFolder::new().csv(FULL).unwrap();
    assert_messages(&loaded.warnings, &[]);
    let [first, second] = &loaded.value[..] else { panic!("two rows") };
    assert_eq!(
        (first.row, first.lccn.as_str(), first.edition, first.pages),
        (2, "sn00000001", 2, 3)
    );
    assert_eq!(first.first_frame, Some(Pin { frame: "0004.tif".into(), page: 2 }));
    assert_eq!(
        [&first.volume, &first.number, &first.edition_label, &first.comment]
            .map(|text| text.as_deref().unwrap()),
        ["12", "7A", "Extra", "Año “1” & <b>, ../x"]
    );
    assert_eq!(first.dates_as_labeled, ["1915-05-12", "1916-02-30"]);
    assert_eq!(
        summary(&first.positions),
        "Present:1:: NotPublished:2::Strike NotPublished:3::Strike Present::Society: Present:B1::"
    );
    assert_eq!(
        (second.status, second.edition, second.positions.len()),
        (RowPresence::Published, 1, 0)
    );
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    let folder = ProjectFolder::new();
    let clean = folder.csv(FULL).unwrap().value;
    for delimiter in [",", ";", "\t", " , "] {
        let text = FULL.replace(", ", "\0").replace(',', delimiter).replace('\0', ", ");
        for bytes in saved_forms(&text) {
            assert_eq!(folder.csv(bytes).unwrap().value, clean);
        }
    }
}

#[test]
fn rows_are_numbered_as_the_spreadsheet_shows_them() {
    let text = "sep=;\nCollation, by date; pages counted\n\n;;\n PAGES ;Checked by;Issue Date;Comments\n4.0;A;1916-05-12;\"two\nlines\"\n\n;note;;\n# seen\n PAGES ;Checked by;Issue Date;Comments\n6;;1916-05-19\nTotal;10\n";
    let loaded = ProjectFolder::new().csv(text).unwrap();
    let rows: Vec<_> =
        loaded.value.iter().map(|row| (row.row, row.pages, row.comment.as_deref())).collect();
    assert_eq!(rows, [(5, 4, Some("two lines")), (10, 6, None)]);
    assert_messages(&loaded.warnings, &["row 4: these columns are not read: \"Checked by\""]);
}

#[test]
fn dates_are_read_in_every_sure_form() {
    let folder = ProjectFolder::new();
    for typed in [
        "1916-05-12",
        "19160512",
        "1916/5/12",
        "May 12, 1916",
        "12 May 1916",
        "12-MAY-1916",
        "Friday, May 12th, 1916",
        "1916-05-12 00:00:00",
        "1916-05-12T00:00:00.000Z",
        "1916–05–12",
    ] {
        assert_eq!(dates(&folder.csv(column(&[typed])).unwrap().value), ["1916-05-12"], "{typed}");
    }
    for (typed, cause) in [
        ("5/12/1916", "May 12 or December 5…collation.date_order"),
        ("5/13/16", "century"),
        ("12-May-16", "century"),
        ("5977", "a number"),
        ("12051916", "not in the calendar"),
        ("1900-02-29", "not in the calendar"),
        ("1916-13-05", "not in the calendar"),
        ("1196-05-12", "year"),
        ("Thursday, May 12, 1916", "was a Friday"),
        ("May 1916", "gives no day"),
        ("May 12, 1916?", "not a date"),
        ("May 12-13, 1916", "not a date"),
        ("1916-05-11T23:00:00Z", "not a date"),
        ("", "empty"),
    ] {
        assert_refused(
            folder.csv(column(&[typed])),
            &[&format!("issues.csv, row 2: date: …{cause}")],
        );
    }
}

#[test]
fn day_and_month_are_settled_by_the_whole_column_or_not_at_all() {
    let folder = ProjectFolder::new();
    let read = |cells: &[&str], order: &str| {
        folder
            .write_in_reel("issues.csv", column(cells))
            .rows(&[&format!("collation.date_order={order}")])
    };
    assert_eq!(
        dates(&read(&["1899-12-29", "5/12/1916", "5/19/1916"], "auto").unwrap().value),
        ["1899-12-29", "1916-05-12", "1916-05-19"]
    );
    assert_eq!(
        dates(&read(&["5.12.1916", "19.12.1916"], "auto").unwrap().value),
        ["1916-12-05", "1916-12-19"]
    );
    assert_eq!(dates(&read(&["5/5/1916"], "auto").unwrap().value), ["1916-05-05"]);
    assert_eq!(dates(&read(&["5/12/1916"], "day-first").unwrap().value), ["1916-12-05"]);
    // A week apart would be likely, but likely is not enough. One message serves for all such rows.
    assert_refused(
        read(&["5/5/1916", "5/12/1916", "6/2/1916"], "auto"),
        &["row 3: …collation.date_order"],
    );
    assert_refused(read(&["5/19/1916", "2.6.1916"], "auto"), &["row 3: …collation.date_order"]);
    assert_refused(
        read(&["5/19/1916", "26/5/1916", "6/2/1916"], "auto"),
        &["row 2 has the month first and row 3 the day"],
    );
    assert_refused(read(&["5/19/1916"], "day-first"), &["row 2: …not in the order"]);
}

/// Whatever the days and their spelling, a sheet is read right or refused.
#[test]
fn no_sheet_is_ever_given_other_dates() {
    let (folder, mut random) = (ProjectFolder::new(), fastrand::Rng::with_seed(1));
    let mut accepted = 0;
    for _ in 0..400 {
        let open = [
            "%-m/%-d/%Y",
            "%d/%m/%Y",
            "%d.%m.%Y",
            "%m-%d-%Y",
            "%m/%d/%y",
            "%y-%m-%d",
            "%d%m%Y",
            "%m%d%Y",
        ][random.usize(..8)];
        let start = jiff::civil::date(random.i16(1780..1964), random.i8(1..=12), random.i8(1..=28));
        let days: Vec<_> = start
            .series(jiff::Span::new().days(random.i32(1..32)))
            .take(random.usize(1..5))
            .collect();
        let cells: Vec<_> = days
            .iter()
            .map(|day| {
                let form =
                    [open, open, open, "%Y%m%d", "%b. %-d, %Y", "%A %-d %B %Y"][random.usize(..6)];
                day.strftime(form.replace("%y", &format!("{:02}", day.year() % 100)).as_str())
                    .to_string()
            })
            .collect();
        if let Ok(loaded) =
            folder.csv(column(&cells.iter().map(String::as_str).collect::<Vec<_>>()))
        {
            assert!(loaded.value.iter().map(|row| row.date).eq(days), "{cells:?}");
            accepted += 1;
        }
    }
    assert!(accepted > 150, "{accepted}");
}

#[test]
fn doubtful_dates_get_warnings() {
    let folder = ProjectFolder::new();
    folder.write_in_reel(
        "issues.csv",
        column(&["1916-05-19", "1916-05-12", "1916-05-25", "2016-05-13"]),
    );
    assert_messages(
        &folder.rows(&["title.published_on=friday"]).unwrap().warnings,
        &["row 3: date: …after 1916-05-19", "row 4: date: …Thursday", "row 5: date: …century"],
    );
}

#[test]
fn a_long_section_label_gets_a_warning() {
    let rows = "date,pages,sections\n1916-05-12,4,3=Farm and Home and Garden News\n\
                1916-05-19,4,3=Farm and Home and Garden News Weekly\n";
    assert_messages(
        &ProjectFolder::new().csv(rows).unwrap().warnings,
        &["row 3: sections: …6 words"],
    );
}

#[test]
fn volumes_and_numbers_become_arabic() {
    let folder = ProjectFolder::new();
    for (typed, volume, number) in [
        ("Vol. xxvii.", "27", "27"),
        ("No. 007", "7", "7"),
        ("XXXXIIII", "44", "44"),
        ("MCMXVI", "1916", "1916"),
        ("Twenty-seventh", "27", "27"),
        ("one hundred and six", "106", "106"),
        ("3rd", "3", "3"),
        ("12.0", "12", "12"),
        ("12-c", "12-C", "12-C"),
        ("IV-V", "4-5", "4-5"),
        ("C", "100", "C"),
        ("b", "B", "B"),
        ("Mild", "MILD", "MILD"),
        ("1,887", "1887", "1887"),
        ("101,102", "101,102", "101,102"),
        ("n.s. II", "N.S. 2", "N.S. 2"),
    ] {
        let row = folder
            .csv(format!("date;pages;volume;number\n1916-05-12;4;{typed};{typed}"))
            .unwrap()
            .value
            .remove(0);
        assert_eq!((row.volume.as_deref(), row.number.as_deref()), (Some(volume), Some(number)));
    }
}

#[test]
fn a_faulty_cell_is_named() {
    let folder = ProjectFolder::new();
    for (column, cell, message) in [
        ("first_frame", "0004.tif:0", "first_frame: …not a frame"),
        ("edition", "Extra", "edition: …edition_label"),
        ("number", "4-Mar", "number: …into a date"),
        ("status", "missing", "status: …not a present indicator"),
        ("status", "not published", "pages: …yet it has pages"),
        ("missing_pages", "9", "missing_pages: there is no position 9"),
        ("missing_pages", "3 3", "missing_pages: …twice"),
        ("missing_pages", "3.4", "missing_pages: …not a list"),
        ("page_numbers", "1|2|3", "page_numbers: it lists 3 for 4"),
        ("sections", "Society", "sections: …not a section"),
        ("sections", "5=Society", "sections: there is no position 5"),
        ("continues_from", "3.75892E+11", "continues_from: …rounded"),
        ("continues_from", "../x", "continues_from: …cannot be a reel number"),
        ("continues_from", REEL, "continues_from: …own number"),
        ("lccn", "sn00000002", "lccn: …not among this reel's titles"),
    ] {
        assert_refused(
            folder.csv(format!("date,pages,{column}\n1916-05-12,4,{cell}")),
            &[&format!("issues.csv, row 2: {message}")],
        );
    }
}

#[test]
fn a_sheet_that_could_misfile_pages_is_refused() {
    let folder = ProjectFolder::new();
    for (text, messages) in [
        ("date,pages,frist frame\n1916-05-12,4,2.tif", &["row 1: frist frame: …`first_frame`"][..]),
        ("date,pags\n1916-05-12,4", &["row 1: pages: …\"pags\""]),
        ("1916-05-12,4", &["row 1: date: there is no such column", "row 1: pages: "]),
        ("date,pages,Date\n1916-05-12,4,1916-05-13", &["row 1: date: two columns"]),
        ("1916-05-05,4\ndate,pages\n1916-05-12,4", &["row 1: …above the header"]),
        ("date,pages\n1916-05-12,4,5", &["row 2: …more cells"]),
        (
            "date,pages,comment\n1916-05-12,4,\"\n1916-05-19,4,\"\n",
            &["row 2: a quote mark", "row 3: a quote mark"],
        ),
        ("date,pages\n1916-05-12,4\n19160512,4", &["row 3: date: row 2 is also edition 1"]),
        (
            "date,pages,first_frame\n1916-05-12,4,2.tif\n1916-05-19,4,2.tif:1",
            &["row 3: first_frame: row 2 also"],
        ),
        (
            "date,pages\n1916-05-12,\n1916-05-19,-4\n1916-05-26,4.5\nSee above,8",
            &["row 2: pages: ", "row 3: pages: ", "row 4: pages: ", "row 5: date: "],
        ),
    ] {
        assert_refused(folder.csv(text), messages);
    }
    folder.write_in_reel("reel.toml", "titles = [{ lccn = 'sn00000002', name = 'A', place = 'P' }, { lccn = 'sn00000003', name = 'B', place = 'P' }]");
    assert_refused(folder.csv("date,pages\n1916-05-12,4"), &["row 2: lccn: …several titles"]);
    assert_eq!(
        folder
            .csv("date,pages,lccn\n1916-05-12,4,sn00000003\n1916-05-12,4,sn00000002")
            .unwrap()
            .value
            .len(),
        2
    );
}

#[test]
fn a_continued_issue_counts_through_both_reels() {
    let folder = ProjectFolder::new();
    let row = |numbers: &str| -> IssueRow {
        folder.csv(format!("date,pages,continues_from,missing_pages,sections,page_numbers\n1916-05-12,2,0028,4,5=B,{numbers}")).unwrap().value.remove(0)
    };
    for row in [row("1|2|3|4|B1"), row("3|4|B1")] {
        assert_eq!((row.continues_from.as_deref(), row.positions.len()), (Some("0028"), 0));
        assert_eq!(
            summary(&row.positions_after(2).unwrap()),
            "Present:3:: Published:4:: Present:B1:B:"
        );
        assert!(
            row.positions_after(4)
                .unwrap_err()
                .starts_with("missing_pages: position 4 is on the earlier reel")
        );
    }
}

#[test]
fn a_reel_number_that_a_spreadsheet_changed_is_restored_or_named() {
    let folder = ProjectFolder::new();
    let grouped = folder.csv("date;pages;continues_from\n1916-05-12;2;375,892,205,697").unwrap();
    assert_eq!(grouped.value[0].continues_from.as_deref(), Some("375892205697"));
    std::fs::create_dir(folder.path("reels/00280654139")).unwrap();
    assert_refused(
        folder.csv("date,pages,continues_from\n1916-05-12,2,280654139"),
        &["row 2: continues_from: …00280654139"],
    );
}
