//! A month alone, as the date of an issue.

use crate::folder::{ProjectFolder, assert_refused, dates};

fn with_frequency(frequency: &str) -> ProjectFolder {
    let folder = ProjectFolder::new();
    folder.write_in_reel("reel.toml", format!("title.frequency = \"{frequency}\""));
    folder
}

#[test]
fn a_month_alone_means_its_first_day() {
    let typed = ["January 1911", "1911-02", "\"Mar., 1911\"", "4/1911", "1911 May", "1911-06-15"];
    let rows: String = typed.iter().map(|date| format!("{date},4,\n")).collect();
    let text = format!("date,pages,date_as_labeled\n{rows}July 1911,4,June 1911");
    let rows = with_frequency("Monthly").csv(text).unwrap().value;
    let expected = ["01-01", "02-01", "03-01", "04-01", "05-01", "06-15", "07-01"];
    assert_eq!(dates(&rows), expected.map(|it| format!("1911-{it}")));
    assert_eq!(rows[6].dates_as_labeled, ["1911-06-01"]);
}

#[test]
fn only_where_the_frequency_is_monthly_or_rarer() {
    let csv = |frequency| with_frequency(frequency).csv("date,pages\n1911-02,4");
    for rare in [
        "monthly",
        "Monthly (except July and Aug.)",
        "Bi-monthly",
        "Quarterly",
        "Semiannual",
        "Ten no. a year",
        "6 issues per year",
        "Every two months",
    ] {
        assert_eq!(dates(&csv(rare).unwrap().value), ["1911-02-01"], "{rare}");
    }
    let often =
        ["", "Weekly", "Semimonthly", "Twice monthly", "Three times a month", "24 no. a year"];
    for often in often.into_iter().chain(["Weekly (monthly in summer)", "Irregular"]) {
        assert_refused(csv(often), &["row 2: date: \"1911-02\" gives no day…title.frequency"]);
    }
}

#[test]
fn what_is_no_month_is_still_refused() {
    for typed in ["1911-13", "Jan-11", "1911", "Friday May 1911", "1911-1912", "May 12"] {
        let rows = with_frequency("Monthly").csv(format!("date,pages\n{typed},4"));
        assert_refused(rows, &["row 2: date"]);
    }
}
