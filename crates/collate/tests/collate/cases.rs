//! One thing at a time that turns up on film.

use collate::{DateCertainty, Proposal, ProposedIssue};
use jiff::ToSpan;
use jiff::civil::{Date, date};

use super::compositor::{Page, TITLE, collate, title};

pub(super) fn week(number: u32) -> Date {
    date(1897, 3, 4) + (i64::from(number) - 1).weeks()
}

pub(super) fn printed(date: Date) -> String {
    date.strftime("%A, %B %-d, %Y.").to_string()
}

/// Four pages, with the given date on the front and on the others.
pub(super) fn issue(number: u32, front: &str, inside: &str) -> Vec<Page> {
    let inner = (2..=4).map(|page| Page::inner(&format!("{TITLE}, {inside}"), &page.to_string()));
    [Page::front(TITLE, front, ["VOL. XII.", &format!("NO. {number}.")])]
        .into_iter()
        .chain(inner)
        .collect()
}

pub(super) fn sound(number: u32) -> Vec<Page> {
    issue(number, &printed(week(number)), &printed(week(number)))
}

/// Ten weeks, with `fifth` in the place of the fifth.
fn around(fifth: Vec<Page>) -> Proposal {
    let pages: Vec<Page> =
        (1..5).flat_map(sound).chain(fifth).chain((6..=10).flat_map(sound)).collect();
    collate(&pages, &[title(TITLE, "eng")])
}

#[track_caller]
fn assert_dated(issue: &ProposedIssue, date: Date, certainty: DateCertainty, phrase: &str) {
    assert_eq!((issue.date, issue.certainty), (Some(date), certainty), "{issue:?}");
    assert!(issue.evidence.join(" ").contains(phrase), "{issue:?}");
}

#[test]
fn date_lines_are_read_in_their_languages_and_with_their_slips() {
    for (language, line, numbering, expected) in [
        (
            "eng",
            "MILFORD. UTAH. FRIDAY. MAY 12. 1916",
            ["VOL. 8.", "NO. 46"],
            (date(1916, 5, 12), 8, 46),
        ),
        (
            "eng",
            "OMAHA. THURSDAY , MORNING , MARCH 3 , 1887.",
            ["SIXTEENTH YEAH.", "NUMBEK 258"],
            (date(1887, 3, 3), 16, 258),
        ),
        (
            "eng",
            "WEDNESDAY MORNING, OCTOBER 4, 1865.",
            ["VOL. I.—NO. 3.", "THREE CENTS."],
            (date(1865, 10, 4), 1, 3),
        ),
        (
            "eng",
            "SATUKDAY,DEC.l8,19O9",
            ["VOL.XXVIl", "No.12,345"],
            (date(1909, 12, 18), 27, 12345),
        ),
        (
            "eng",
            "Tuesday, June 22d, 1858",
            ["Twenty-First Year", "Whole No. 900 No. 7"],
            (date(1858, 6, 22), 21, 7),
        ),
        (
            "spa",
            "DEL JUEVES 26 DE ENERO DE 1837.",
            ["Volum. 6.", "Núm. 11"],
            (date(1837, 1, 26), 6, 11),
        ),
        ("spa", "Miércoles 1° de Marzo de 1905", ["AÑO IX", "Nº 9"], (date(1905, 3, 1), 9, 9)),
        (
            "ger",
            "St. Cloud, Minn., Donnerſtag, den 3. Januar, 1878.",
            ["Vierter Jahrgang.", "No. 7."],
            (date(1878, 1, 3), 4, 7),
        ),
        (
            "ger",
            "Sonnabend, den 14ten März 1891",
            ["38. Jahrgang", "Nr. 11"],
            (date(1891, 3, 14), 38, 11),
        ),
        (
            "pol",
            "Środa, dnia 5-go Października 1910",
            ["Rok XXI", "No. 233"],
            (date(1910, 10, 5), 21, 233),
        ),
    ] {
        let issues =
            collate(&[Page::front(TITLE, line, numbering).leaning(2.5)], &[title(TITLE, language)])
                .issues;
        assert_dated(&issues[0], expected.0, DateCertainty::Read, "weekday fits");
        assert_eq!(
            (issues[0].volume, issues[0].number),
            (Some(expected.1), Some(expected.2)),
            "{line}"
        );
    }
}

#[test]
fn a_lone_date_on_the_wrong_weekday_is_left_empty() {
    let issues = collate(&issue(1, "FRIDAY, MARCH 4, 1897.", ""), &[title(TITLE, "eng")]).issues;
    assert_eq!(
        (issues.len(), issues[0].date, issues[0].certainty),
        (1, None, DateCertainty::Doubtful)
    );
}

#[test]
fn an_unreadable_date_is_inferred_and_marked() {
    let issues = around(issue(5, "", "")).issues;
    assert_dated(&issues[4], week(5), DateCertainty::Inferred, "inferred from its number");
    assert_eq!(issues[4].page_numbers, [None, Some(2), Some(3), Some(4)]);
    assert_eq!((issues[4].first_frame.as_str(), issues[4].volume), ("0017.tif", Some(12)));
}

#[test]
fn a_gap_is_pointed_out() {
    let issues = around(Vec::new()).issues;
    assert_dated(&issues[4], week(6), DateCertainty::Read, "Likely missing before it: 1897-04-01.");
    assert_eq!(issues.iter().flat_map(|it| &it.missing_before).collect::<Vec<_>>(), [&week(5)]);
}

#[test]
fn an_issue_that_could_fill_either_of_two_weeks_is_left_empty() {
    let mut unknown = issue(5, "", "");
    unknown[0] = Page::front(TITLE, "", ["VOL. XII.", ""]);
    let pages: Vec<Page> =
        (1..5).flat_map(sound).chain(unknown).chain((7..=10).flat_map(sound)).collect();
    let issues = collate(&pages, &[title(TITLE, "eng")]).issues;
    assert_eq!((issues[4].pages.len(), issues[4].date), (4, None));
    assert!([Some(week(5)), Some(week(6))].contains(&issues[4].guess));
}

#[test]
fn a_misprint_is_corrected_and_recorded() {
    let (stale, right, last_year) = (printed(week(4)), printed(week(5)), week(5) - 1.year());
    for (front, inside, label, certainty) in [
        (&stale, &right, week(4), DateCertainty::Read),
        (&stale, &stale, week(4), DateCertainty::Inferred),
        (&printed(last_year), &printed(last_year), last_year, DateCertainty::Inferred),
    ] {
        let issues = around(issue(5, front, inside)).issues;
        assert_dated(&issues[4], week(5), certainty, "a likely misprint");
        assert_eq!((issues[4].date_as_labeled, issues[4].pages.len()), (Some(label), 4));
    }
}

#[test]
fn a_garbled_date_is_no_misprint() {
    let issues = around(issue(5, "THTIDCHAV, NOVFMBIR 41, 1897.", &printed(week(5)))).issues;
    assert_eq!((issues[4].date, issues[4].date_as_labeled), (Some(week(5)), None));
}

#[test]
fn an_issue_filmed_out_of_order_does_not_take_the_date_of_its_place() {
    let issues = around(sound(30)).issues;
    assert_eq!(issues[4].date.or(issues[4].guess), Some(week(30)), "{:?}", issues[4]);
}

#[test]
fn an_issue_without_its_front_page_is_still_its_own() {
    let issues = around(sound(5)[1..].to_vec()).issues;
    assert_dated(&issues[4], week(5), DateCertainty::Read, "may lack its front page");
    assert_eq!((issues[3].pages.len(), issues[4].pages.len()), (4, 3));
}

#[test]
fn retakes_at_the_end_of_the_reel_do_not_take_the_last_date() {
    let retakes = [&sound(3)[1..3], &sound(6)[3..], &[sound(2)[3].clone(), sound(7)[1].clone()]];
    for retakes in retakes {
        let pages: Vec<Page> = (1..=10).flat_map(sound).chain(retakes.to_vec()).collect();
        let issues = collate(&pages, &[title(TITLE, "eng")]).issues;
        for issue in issues.iter().filter(|it| it.pages.iter().any(|page| page.frame >= 40)) {
            assert_ne!(issue.date, Some(week(10)), "{issue:?}");
        }
    }
}

#[test]
fn an_unnumbered_page_with_another_issues_date_leaves_the_date_empty() {
    let stray = Page::inner(&format!("{TITLE}, {}", printed(week(4))), "");
    let issues = around([vec![sound(5)[0].clone(), stray], sound(5)].concat()).issues;
    let holder = issues.iter().find(|it| it.pages.iter().any(|page| page.frame == 17)).unwrap();
    assert_eq!((holder.date, holder.guess), (None, Some(week(5))));
    assert!(holder.evidence.join(" ").contains("0018.tif is dated 1897-03-25"));
}

#[test]
fn a_running_head_left_standing_is_no_retake() {
    let mut pages = sound(5);
    pages[3] = sound(4)[3].clone();
    assert_dated(&around(pages).issues[4], week(5), DateCertainty::Read, "read on 3 of 4 pages");
}

#[test]
fn an_undated_copy_of_another_issues_page_leaves_the_date_empty() {
    let copy = Page::inner(TITLE, "").twin_of(6);
    let issues = around([sound(5), vec![copy]].concat()).issues;
    let holder = issues.iter().find(|it| it.pages.iter().any(|page| page.frame == 20)).unwrap();
    assert_eq!(holder.date, None);
    assert!(
        holder.evidence.join(" ").contains("0021.tif looks like a second exposure of 0007.tif")
    );
    assert_eq!(issues[1].date, Some(week(2)));
}

#[test]
fn a_standing_page_under_its_own_date_line_stays_in_its_issue() {
    let mut pages = sound(5);
    pages[3] = pages[3].clone().twin_of(15);
    let proposal = around(pages);
    assert_dated(&proposal.issues[4], week(5), DateCertainty::Read, "read on 4 of 4 pages");
    assert!(proposal.notes[0].contains("1 page that may have been filmed twice (0020.tif)"));
}

#[test]
fn an_issue_that_is_filmed_again_later_keeps_its_date_and_the_copy_gets_none() {
    let copy = sound(3).into_iter().zip(8..).map(|(page, original)| page.twin_of(original));
    let pages: Vec<Page> = (1..=10).flat_map(sound).chain(copy).collect();
    let issues = collate(&pages, &[title(TITLE, "eng")]).issues;
    assert_eq!((issues.len(), issues[2].date, issues[10].date), (11, Some(week(3)), None));
}

#[test]
fn a_section_with_a_masthead_stays_in_its_issue() {
    let section =
        [Page::front(TITLE, &printed(week(5)), ["SECOND SECTION", ""]), Page::inner(TITLE, "2")];
    let issues = around([sound(5), section.to_vec()].concat()).issues;
    assert_eq!((issues.len(), issues[4].pages.len(), issues[4].date), (10, 6, Some(week(5))));
}

#[test]
fn dates_in_the_news_start_no_issue() {
    let mut pages = issue(5, &printed(week(5)), "");
    let notice = Page::default().with("notice is given by the land office on", [150, 200], 26);
    pages[2] = notice.with("Monday, January 4, 1897, that", [150, 236], 26).with_news(272);
    let issues = around(pages).issues;
    assert_dated(&issues[4], week(5), DateCertainty::Read, "read on 1 of 4 pages");
}

#[test]
fn the_title_over_an_editorial_column_is_no_masthead() {
    let mut pages = issue(1, &printed(week(1)), "");
    let flag =
        Page::default().with("Alder Creek Courier", [150, 60], 110).with(TITLE, [1900, 220], 40);
    pages[2] = flag.with("Oregon, February 15th, 1897.", [1900, 420], 26).with_news(600);
    let issues = collate(&pages, &[title(TITLE, "eng")]).issues;
    assert_dated(&issues[0], week(1), DateCertainty::Read, "read on 1 of 4 pages");
}

#[test]
fn two_titles_on_a_reel_keep_their_own_dates() {
    let other = |number| {
        let front = Page::front(
            "Pine Valley Herald",
            &printed(week(number) + 2.days()),
            ["VOL. 3", "NO. 1"],
        );
        [front, Page::inner("PINE VALLEY HERALD", "2")]
    };
    let pages: Vec<Page> = (1..=6).flat_map(sound).chain((1..=6).flat_map(other)).collect();
    let issues = collate(&pages, &[title(TITLE, "eng"), title("Pine Valley Herald", "eng")]).issues;
    let found: Vec<_> = issues.iter().map(|it| (it.lccn.as_deref().unwrap(), it.date)).collect();
    assert_eq!(
        found[5..7],
        [(TITLE, Some(week(6))), ("Pine Valley Herald", Some(week(1) + 2.days()))],
        "{issues:?}"
    );
}

#[test]
fn a_monthly_has_its_rhythm_too() {
    let month = |number: u32| date(1897, number as i8, 1);
    let monthly = |number| issue(number, &printed(month(number)), "");
    let pages: Vec<Page> = (1..=12).filter(|&number| number != 7).flat_map(monthly).collect();
    assert_dated(
        &collate(&pages, &[title(TITLE, "eng")]).issues[6],
        month(8),
        DateCertainty::Read,
        "1897-07-01",
    );
}

#[test]
fn pages_without_words_get_no_date() {
    let proposal = collate(&vec![Page::default(); 9], &[title(TITLE, "eng")]);
    assert_eq!(proposal.issues.iter().map(|it| it.pages.len()).sum::<usize>(), 9);
    assert!(proposal.issues.iter().all(|it| it.date.is_none()));
    assert!(proposal.notes[0].contains("title.languages"));
}
