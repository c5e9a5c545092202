//! Typed collations, held against the heads.

use collate::{ContradictionCause, TypedIssue, check};
use jiff::ToSpan;
use jiff::civil::Date;

use super::cases::{issue, printed, sound, week};
use super::compositor::{Page, TITLE, heads, newspaper, title};

/// Rows of a date and a count.
pub(super) fn typed(rows: &[(Date, usize)]) -> Vec<TypedIssue> {
    let mut start = 0;
    let issue = |&(date, count): &(Date, usize)| {
        start += count;
        TypedIssue { date, pages: (start - count..start).collect(), ..TypedIssue::default() }
    };
    rows.iter().map(issue).collect()
}

/// Each contradiction's page, with the date that it gives or the kind of page that it is.
fn found(pages: &[Page], issues: &[TypedIssue]) -> Vec<(usize, String)> {
    let titles = [title(TITLE, "eng")];
    let all = check(&heads(pages, &titles), issues, newspaper(&titles)).into_iter();
    all.map(|it| match it.cause {
        ContradictionCause::OtherDate { printed, .. } => (it.page, printed.to_string()),
        ContradictionCause::FrontPageInside => (it.page, "front".to_owned()),
        ContradictionCause::StartsAtInnerPage => (it.page, "inner".to_owned()),
    })
    .collect()
}

fn weeks(counts: &[usize]) -> Vec<TypedIssue> {
    typed(&(1..).map(week).zip(counts.iter().copied()).collect::<Vec<_>>())
}

fn undated(issues: u32) -> Vec<Page> {
    (1..=issues).flat_map(|number| issue(number, "", "")).collect()
}

#[test]
fn a_wrong_date_is_told_once_and_a_label_answers_it() {
    let pages: Vec<Page> = (1..=3).flat_map(sound).collect();
    assert_eq!(found(&pages, &weeks(&[4, 4, 4])), []);
    for wrong in [week(2) + 1.year(), week(2) + 1.day(), week(2) - 1.month(), week(9)] {
        let mut issues = typed(&[(week(1), 4), (wrong, 4), (week(3), 4)]);
        assert_eq!(found(&pages, &issues), [(4, week(2).to_string())]);
        issues[1].dates_as_labeled.push(week(2));
        assert_eq!(found(&pages, &issues), []);
    }
}

#[test]
fn a_boundary_that_is_one_page_off_is_found_by_the_dates() {
    let pages: Vec<Page> = (1..=3).flat_map(sound).collect();
    assert_eq!(found(&pages, &weeks(&[5, 3, 4])), [(4, week(2).to_string())]);
    assert_eq!(found(&pages, &weeks(&[3, 5, 4])), [(3, week(1).to_string())]);
}

#[test]
fn without_dates_it_is_found_by_the_front_pages() {
    let at = |page: usize, kind: &str| (page, kind.to_owned());
    assert_eq!(found(&undated(3), &weeks(&[4, 4, 4])), []);
    assert_eq!(found(&undated(3), &weeks(&[5, 3, 4])), [at(4, "front"), at(5, "inner")]);
    assert_eq!(found(&undated(3), &weeks(&[3, 5, 4])), [at(4, "front")]);
    assert_eq!(found(&undated(3), &weeks(&[8, 4])), [at(4, "front")]);
    assert_eq!(found(&undated(1), &weeks(&[2, 2])), [at(2, "inner")]);
}

#[test]
fn what_has_a_reason_is_no_contradiction() {
    let section = [Page::front(TITLE, "", ["SECOND SECTION", ""]), Page::inner(TITLE, "2")];
    let pages = [sound(1), section.to_vec(), sound(2)].concat();
    assert_eq!(found(&pages, &weeks(&[6, 4])), []);

    let pages = [sound(1), undated(2)[5..].to_vec(), sound(3)].concat();
    let mut issues = weeks(&[4, 3, 4]);
    issues[1].lacks_front_page = true;
    assert_eq!(found(&pages, &issues), []);

    let mut standing = [sound(1), sound(2)].concat();
    standing[7] = sound(1)[3].clone();
    assert_eq!(found(&standing, &weeks(&[4, 4])), []);
}

#[test]
fn what_was_not_read_cleanly_contradicts_nothing() {
    for line in ["THURSDAY, MARCH 9, 1897.", "MARCH 9, 1897.", "TUESDAY, MARCH g, 1897."] {
        assert_eq!(found(&issue(1, line, ""), &weeks(&[4])), [], "{line}");
    }
    assert_eq!(found(&issue(1, &printed(week(2)), ""), &weeks(&[4])).len(), 1);
}
