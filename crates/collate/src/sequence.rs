//! Dates a title's issues all at once.
//!
//! Each issue may fall on any day of the years in question. A day is weighed by the issue's own date
//! lines, and by the steps from and to its neighbours, which should suit the rhythm and the numbers.

use std::collections::{BTreeMap, BTreeSet};

use jiff::ToSpan;
use jiff::civil::Date;
use settings::TitleSettings;

use crate::date_line::{DateLine, Form};
use crate::date_part::Part;
use crate::head::Head;
use crate::schedule::{LONGEST_STEP, Schedule, days_between};

/// The most that one page can say against a date, since heads are left standing and misprinted.
const PAGE_MISPRINT: f32 = 8.0;
/// The most that all pages can, where the date is a likely slip away from theirs; and where it is not.
const ISSUE_MISPRINT: [f32; 2] = [8.5, 15.0];
/// The chance of landing on a given day after a break in the sequence.
const BREAK: f64 = 2e-6;
/// How much likelier a step is when the two issues' numbers differ by just as much.
const NUMBERS_AGREE: f64 = 15.0;
/// Days with less than this share of the chance are not followed further.
const NEGLIGIBLE: f64 = 1e-9;
const MOST_YEARS: usize = 24;

/// What the whole reel says of one issue.
#[derive(Clone, Copy)]
pub(crate) struct Dating {
    pub(crate) date: Date,
    pub(crate) chance: f64,
}

struct Day {
    date: Date,
    /// Days since the first.
    serial: i64,
    parts: [usize; 4],
}

/// For each issue its likeliest date; none if no year was read anywhere.
pub(crate) fn date_all(
    issues: &[&[Head]],
    title: Option<&TitleSettings>,
) -> (Vec<Option<Dating>>, Schedule) {
    let mut days = calendar(issues);
    let all = || issues.iter().flat_map(|heads| lines(heads));
    let is_by_month = title.is_some_and(TitleSettings::is_monthly_or_rarer)
        && all().filter(|line| line.form == Form::MonthAlone).count() * 2 > all().count();
    if is_by_month {
        // No day is inferred for a title that prints none.
        let printed: BTreeSet<Date> = all().filter_map(DateLine::date).collect();
        days.retain(|day| day.date.day() == 1 || printed.contains(&day.date));
    }
    let stated = title.map_or(&[][..], |title| &title.published_on);
    let learn = |dates: &[Option<Date>]| match is_by_month {
        true => Schedule::by_month(dates),
        false => Schedule::learn(dates, stated),
    };
    let own: Vec<Vec<f64>> = issues.iter().map(|heads| own_chances(heads, &days)).collect();
    let numbers: Vec<Option<u32>> = issues.iter().map(|heads| heads[0].number).collect();
    let (mut datings, mut schedule) = (Vec::new(), learn(&[]));
    for is_last in [false, false, true] {
        datings = follow(&days, &own, &numbers, &schedule);
        if !is_last {
            let likely = |it: &Option<Dating>| it.filter(|it| it.chance > 0.5).map(|it| it.date);
            schedule = learn(&datings.iter().map(likely).collect::<Vec<_>>());
        }
    }
    (datings, schedule)
}

fn lines(heads: &[Head]) -> impl Iterator<Item = &DateLine> {
    heads.iter().filter_map(|head| head.date.as_ref())
}

/// Every day of the years that were read, of their neighbours, and of their likeliest misreadings.
fn calendar(issues: &[&[Head]]) -> Vec<Day> {
    let (mut support, mut years) = (BTreeMap::new(), BTreeSet::new());
    for line in issues.iter().flat_map(|heads| lines(heads)) {
        for &(year, score) in line.values(Part::Year) {
            *support.entry(year).or_insert(0.0) += score.exp();
        }
    }
    let mut ranked: Vec<(usize, f32)> = support.into_iter().collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    for (rank, &(year, _)) in ranked.iter().take(MOST_YEARS).enumerate() {
        years.extend(if rank < 3 { year - 1..=year + 1 } else { year..=year });
    }
    let firsts = years.into_iter().filter_map(|year| Date::new(year as i16, 1, 1).ok());
    let dates = firsts.flat_map(|first| first.series(1.day()).take(first.days_in_year() as usize));
    let day = |date| Day {
        date,
        serial: days_between(Date::ZERO, date),
        parts: Part::ALL.map(|it| it.of(date)),
    };
    dates.map(day).collect()
}

/// How well each day suits an issue's own date lines, where 1 is best.
fn own_chances(heads: &[Head], days: &[Day]) -> Vec<f64> {
    let mut sums = vec![0.0f32; days.len()];
    for line in lines(heads) {
        let tables = Part::ALL.map(|part| {
            let mut table = vec![0.0; 2100];
            line.values(part).iter().for_each(|&(value, score)| table[value] = score);
            table
        });
        let score = |day: &Day| (0..4).map(|part| tables[part][day.parts[part]]).sum::<f32>();
        let scores: Vec<f32> = days.iter().map(score).collect();
        let best = scores.iter().copied().fold(0.0, f32::max);
        for (sum, score) in sums.iter_mut().zip(scores) {
            // Past the limit a nearer miss still counts for a little more than a far one.
            let loss = best - score;
            *sum -= loss.min(PAGE_MISPRINT + 0.4 * (loss - PAGE_MISPRINT));
        }
    }
    let Some((&best, printed)) = sums.iter().zip(days).max_by(|a, b| a.0.total_cmp(b.0)) else {
        return Vec::new();
    };
    let chance = |(sum, day): (&f32, &Day)| {
        let differing = (1..4).filter(|&part| day.parts[part] != printed.parts[part]).count();
        let is_slip = differing <= 1 || (day.serial - printed.serial).abs() <= 14;
        f64::from((sum - best).max(-ISSUE_MISPRINT[usize::from(!is_slip)]).exp())
    };
    sums.iter().zip(days).map(chance).collect()
}

/// Carries the chances along the film and back.
fn follow(
    days: &[Day],
    own: &[Vec<f64>],
    numbers: &[Option<u32>],
    schedule: &Schedule,
) -> Vec<Option<Dating>> {
    let steps: Vec<_> = (0..7).map(|weekday| schedule.steps(weekday)).collect();
    // From the chances of issue `from`, its own lines included, to those of its neighbour `to`.
    let carry = |known: &[f64], from: usize, to: usize| {
        let rise = numbers[from.max(to)]
            .zip(numbers[from.min(to)])
            .map(|(b, a)| i64::from(b) - i64::from(a));
        let weighed: Vec<f64> = known.iter().zip(&own[from]).map(|(a, b)| a * b).collect();
        let total: f64 = weighed.iter().sum();
        let mut next = vec![BREAK; days.len()];
        for (at, chance) in
            weighed.iter().map(|it| it / total).enumerate().filter(|it| it.1 > NEGLIGIBLE)
        {
            let reach = if to > from {
                at..days.len().min(at + LONGEST_STEP + 1)
            } else {
                at.saturating_sub(LONGEST_STEP)..at + 1
            };
            for other in reach {
                let (early, late) = (&days[at.min(other)], &days[at.max(other)]);
                let Some(&(step, count)) =
                    steps[early.parts[0]].get((late.serial - early.serial) as usize)
                else {
                    continue;
                };
                let agrees = rise.is_some() && count.or(Some(1)) == rise;
                next[other] += chance * step * if agrees { NUMBERS_AGREE } else { 1.0 };
            }
        }
        next
    };
    let mut from_before = vec![vec![1.0; days.len()]];
    for issue in 1..own.len() {
        from_before.push(carry(&from_before[issue - 1], issue - 1, issue));
    }
    let (mut datings, mut from_after) = (vec![None; own.len()], vec![1.0; days.len()]);
    for issue in (0..own.len()).rev() {
        let chances =
            (0..days.len()).map(|at| from_before[issue][at] * own[issue][at] * from_after[at]);
        let total: f64 = chances.clone().sum();
        let best = chances.zip(days).max_by(|a, b| a.0.total_cmp(&b.0));
        datings[issue] =
            best.map(|(chance, day)| Dating { date: day.date, chance: chance / total });
        if issue > 0 {
            from_after = carry(&from_after, issue, issue - 1);
        }
    }
    datings
}
