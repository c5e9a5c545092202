//! Reels of 50 issues with damaged date lines, gaps, a misprint and changing page counts.

use collate::{DateCertainty, check};
use fastrand::Rng;
use jiff::ToSpan;
use jiff::civil::{Date, date};

use super::checking::typed;
use super::compositor::{Page, TITLE, collate, heads, newspaper, title};

const ISSUES: usize = 50;

/// How badly a reel reads.
#[derive(Clone, Copy)]
struct Wear {
    /// The share of characters that are misread, in a line that is read at all.
    letters: f32,
    /// The share of dates, numbers and nameplates that are lost whole.
    lines: f32,
}

impl Wear {
    fn read(self, printed: &str, rng: &mut Rng) -> String {
        // Damage comes in patches: some lines are clean, and some three times as bad as the mean.
        let (rate, is_lost) =
            (self.letters * [0.0, 0.5, 0.5, 3.0][rng.usize(..4)], rng.f32() < self.lines);
        let misread = |letter: char| {
            if rng.f32() >= rate {
                return letter.to_string();
            }
            match (rng.u8(..10), letter) {
                (0..2, _) => String::new(),
                (2, _) => format!("{letter}{}", rng.choice([' ', '.', '\'', 'i']).unwrap()),
                (3..7, '0'..='9') => rng.digit(10).to_string(),
                (_, '0'..='9') => char::from(b"OlZ8AS5TBg"[letter as usize - 48]).to_string(),
                _ => rng.alphabetic().to_string(),
            }
        };
        printed.chars().filter(|_| !is_lost).map(misread).collect()
    }
}

struct Issue {
    date: Date,
    start: usize,
    pages: usize,
    misprint: Option<Date>,
}

/// The seed picks the rhythm, what the heads hold, and the kind of misprint.
fn reel(seed: u64, wear: Wear) -> (Vec<Page>, Vec<Issue>) {
    let rng = &mut Rng::with_seed(seed);
    let steps: &[i64] = [&[7][..], &[7], &[3, 4], &[1, 1, 1, 1, 1, 2], &[14]][seed as usize % 5];
    let first = date(1850, 1, 7) + rng.i64(0..5200).weeks();
    let days: Vec<Date> = (steps.iter().cycle().take(ISSUES + 8))
        .scan(first, |day, step| Some(std::mem::replace(day, *day + step.days())))
        .collect();
    let format = rng.choice(["%A, %B %-d, %Y.", "%A MORNING, %b. %-d, %Y", "%B %-d, %Y."]).unwrap();
    let (dated_heads, folios, misprinted) = (rng.u8(..3) > 0, rng.bool(), rng.usize(2..ISSUES - 2));
    let gaps = [(); 3].map(|()| (rng.usize(1..ISSUES), rng.usize(1..=2)));
    let (mut slot, mut usual, first_number) = (0, rng.choice([4, 8]).unwrap(), rng.usize(..52));
    let (mut pages, mut issues) = (Vec::new(), Vec::new());
    for index in 0..ISSUES {
        slot += gaps.iter().filter(|gap| gap.0 == index).map(|gap| gap.1).sum::<usize>();
        if rng.u8(..25) == 0 {
            usual = 12 - usual;
        }
        let count = if rng.u8(..6) == 0 { rng.choice([2, 6, 10, 12]).unwrap() } else { usual };
        let day = days[slot];
        let wrong =
            [days[slot.saturating_sub(1)], day - 1.year(), day - 1.month(), day + 10.days()]
                [rng.usize(..4)];
        let (on_all_pages, lean) = (rng.bool(), rng.f32() * 4.0 - 2.0);
        issues.push(Issue {
            date: day,
            start: pages.len(),
            pages: count,
            misprint: (index == misprinted).then_some(wrong),
        });
        for page in 1..=count {
            let printed =
                if index == misprinted && (page == 1 || on_all_pages) { wrong } else { day };
            let printed = printed.strftime(format).to_string().to_uppercase();
            let (volume, number) =
                (12 + (first_number + slot) / 52, 1 + (first_number + slot) % 52);
            let mut read = |printed: &str| wear.read(printed, rng);
            let set = if page == 1 {
                let numbering = [read(&format!("VOL. {volume}.")), read(&format!("NO. {number}."))];
                Page::front(
                    &read(TITLE),
                    &format!("ALDER CREEK, {}", read(&printed)),
                    [&numbering[0], &numbering[1]],
                )
            } else {
                let head = format!(
                    "{}, {}",
                    TITLE.to_uppercase(),
                    if dated_heads { &printed } else { "OREGON" }
                );
                Page::inner(
                    &read(&head),
                    &read(&if folios { page.to_string() } else { String::new() }),
                )
            };
            pages.push(set.leaning(lean));
        }
        slot += 1;
    }
    (pages, issues)
}

/// The share of issues that are proposed with their own pages and date. No wrong date may be sure.
fn share_right(seeds: std::ops::Range<u64>, wear: Wear) -> f64 {
    let (mut right, mut empty, mut wrongly_inferred, mut worst) = (0, 0, 0, ISSUES);
    for seed in seeds.clone() {
        let (pages, issues) = reel(seed, wear);
        let right_before = right;
        for proposed in collate(&pages, &[title(TITLE, "eng")]).issues {
            let frames = proposed.pages.iter().map(|page| page.frame);
            let mut truth =
                frames.map(|frame| &issues[issues.partition_point(|it| it.start <= frame) - 1]);
            let first = truth.clone().next().unwrap();
            let is_dated_right = truth.all(|issue| Some(issue.date) == proposed.date);
            assert!(
                is_dated_right || proposed.certainty != DateCertainty::Read,
                "seed {seed}, {}: {proposed:?}",
                first.date
            );
            right += usize::from(is_dated_right && proposed.pages.len() == first.pages);
            empty += usize::from(proposed.date.is_none());
            wrongly_inferred += usize::from(!is_dated_right && proposed.date.is_some());
        }
        worst = worst.min(right - right_before);
    }
    let all = seeds.count() * ISSUES;
    println!(
        "{right} of {all} right, {worst} on the worst reel; {empty} left empty, {wrongly_inferred} wrongly inferred"
    );
    assert!(wrongly_inferred * 200 <= all);
    right as f64 / all as f64
}

#[test]
fn worn_reels_are_collated_right() {
    assert!(share_right(0..60, Wear { letters: 0.05, lines: 0.08 }) >= 0.95);
}

#[test]
fn reels_that_can_hardly_be_read_get_no_wrong_date_as_sure() {
    assert!(share_right(1000..1040, Wear { letters: 0.15, lines: 0.25 }) >= 0.6);
}

#[test]
fn true_collations_are_seldom_contradicted_and_slips_are() {
    let (titles, reels) = ([title(TITLE, "eng")], 40);
    let (mut false_alarms, mut dates_found, mut counts_found) = (0, 0, 0);
    for seed in 2000..2000 + reels {
        let (pages, issues) = reel(seed, Wear { letters: 0.05, lines: 0.08 });
        let heads = heads(&pages, &titles);
        let flagged = |rows: &[(Date, usize)]| -> Vec<usize> {
            let mut rows = typed(rows);
            rows.iter_mut()
                .zip(&issues)
                .for_each(|(row, it)| row.dates_as_labeled.extend(it.misprint));
            check(&heads, &rows, newspaper(&titles)).iter().map(|it| it.issue).collect()
        };
        let truth: Vec<(Date, usize)> = issues.iter().map(|it| (it.date, it.pages)).collect();
        false_alarms += flagged(&truth).len();
        let at = Rng::with_seed(seed).usize(..ISSUES - 1);
        let (mut misdated, mut miscounted) = (truth.clone(), truth);
        misdated[at].0 += 1.year();
        dates_found += u64::from(flagged(&misdated).contains(&at));
        miscounted[at].1 += 1;
        miscounted[at + 1].1 -= 1;
        counts_found += u64::from(flagged(&miscounted).iter().any(|it| (at..=at + 1).contains(it)));
    }
    println!(
        "{false_alarms} false alarms; of {reels}, {dates_found} wrong years and {counts_found} wrong counts found"
    );
    assert!(false_alarms * 100 <= reels as usize * ISSUES);
    assert!(dates_found * 2 >= reels && counts_found * 10 >= reels * 9);
}
