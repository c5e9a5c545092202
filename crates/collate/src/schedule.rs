//! On which days a title came out.

use jiff::ToSpan;
use jiff::civil::{Date, Weekday};

use crate::date_part::Part;
use crate::rows::median;

/// A longer step from one issue to the next is a break in the sequence.
pub(crate) const LONGEST_STEP: usize = 100;
/// Fewer steps than this show no schedule.
const FEWEST_STEPS: usize = 3;
/// In days, on average.
const MONTH: f64 = 30.4;

pub(crate) struct Schedule {
    frequency: Frequency,
    /// The chance that the next masthead has the same date: another edition or section.
    same_day: f64,
}

enum Frequency {
    Unknown,
    /// For each weekday from Monday, the chance that the film has an issue of such a day.
    Weekdays([f64; 7]),
    /// The usual number of days, for a title that came out less than weekly.
    Every {
        days: f64,
        is_exact: bool,
    },
}

pub(crate) fn days_between(from: Date, to: Date) -> i64 {
    from.duration_until(to).as_hours() / 24
}

fn days_after(date: Date) -> impl Iterator<Item = Date> {
    date.series(1.day()).skip(1)
}

/// The few weekdays on which nearly all the dates fall, if there are such. They show the rhythm even
/// where no two known dates are neighbours.
fn favoured_days(dates: &[Option<Date>]) -> Vec<Weekday> {
    let known = dates.iter().flatten();
    let on = |day: &Weekday| known.clone().filter(|date| date.weekday() == *day).count();
    let week = Weekday::Monday.cycle_forward().take(7);
    let days: Vec<Weekday> =
        week.filter(|day| on(day) >= 3 && on(day) * 5 >= known.clone().count()).collect();
    let are_most = days.iter().map(on).sum::<usize>() * 4 >= known.clone().count() * 3;
    if are_most && days.len() <= 3 { days } else { Vec::new() }
}

impl Schedule {
    /// From the dates of issues in film order, where they are known, and the days in the settings.
    pub(crate) fn learn(dates: &[Option<Date>], stated: &[Weekday]) -> Self {
        let favoured = favoured_days(dates);
        let stated = if stated.is_empty() { &favoured } else { stated };
        let pairs =
            dates.windows(2).filter_map(|pair| Some((pair[0]?, days_between(pair[0]?, pair[1]?))));
        let repeats = pairs.clone().filter(|pair| pair.1 == 0).count();
        let steps: Vec<(Date, i64)> =
            pairs.filter(|pair| (1..=LONGEST_STEP as i64).contains(&pair.1)).collect();
        let usual =
            median(steps.iter().map(|it| it.1 as f32)).filter(|_| steps.len() >= FEWEST_STEPS);
        let frequency = match usual {
            None if stated.is_empty() => Frequency::Unknown,
            Some(days)
                if days > 12.0 && steps.iter().filter(|it| it.1 <= 7).count() * 5 < steps.len() =>
            {
                let exact = steps.iter().filter(|it| it.1 % days as i64 == 0).count();
                Frequency::Every {
                    days: days.into(),
                    is_exact: days % 7.0 == 0.0 && exact * 10 > steps.len() * 6,
                }
            }
            _ => {
                // Issues and days, each with a start that the reel soon outweighs.
                let mut counts = [if stated.is_empty() { (0.02, 0.2) } else { (0.01, 2.0) }; 7];
                for day in stated {
                    counts[day.to_monday_zero_offset() as usize] = (1.8, 2.0);
                }
                // One long gap says nothing about the usual week.
                for &(from, step) in
                    steps.iter().filter(|it| it.1 as f32 <= 4.0 * usual.unwrap_or(7.0))
                {
                    for (day, passed) in days_after(from).zip(1..=step) {
                        let count = &mut counts[Part::Weekday.of(day)];
                        *count = (count.0 + f64::from(passed == step), count.1 + 1.0);
                    }
                }
                Frequency::Weekdays(counts.map(|(issues, days)| (issues / days).clamp(0.003, 0.93)))
            }
        };
        Self {
            frequency,
            same_day: (repeats.saturating_sub(1) as f64 + 0.2) / (dates.len() as f64 + 20.0),
        }
    }

    /// For a title that is dated by month alone, whatever weekday the first falls on.
    pub(crate) fn by_month(dates: &[Option<Date>]) -> Self {
        let learnt = Self::learn(dates, &[]);
        let days = if let Frequency::Every { days, .. } = learnt.frequency { days } else { MONTH };
        let days = (days / MONTH).round().max(1.0) * MONTH;
        Self { frequency: Frequency::Every { days, is_exact: false }, ..learnt }
    }

    pub(crate) fn is_known(&self) -> bool {
        !matches!(self.frequency, Frequency::Unknown)
    }

    /// Whether the title did not usually come out on this day of the week.
    pub(crate) fn is_unusual_day(&self, date: Date) -> bool {
        matches!(self.frequency, Frequency::Weekdays(chances) if chances[Part::Weekday.of(date)] < 0.1)
    }

    /// For each step in days from an issue of `weekday`: its chance, and how many issues on it is.
    pub(crate) fn steps(&self, weekday: usize) -> Vec<(f64, Option<i64>)> {
        let (mut none_yet, mut due) = (1.0, 0);
        let step = |days: usize| {
            // Long gaps are far commoner than independent losses would make them.
            let tail = 1.0 / (days * (days + 1)) as f64;
            match self.frequency {
                Frequency::Unknown => (
                    0.5 * tail
                        + if days.is_multiple_of(7) {
                            3.5 / (days * days / 7 + days) as f64
                        } else {
                            0.0
                        },
                    None,
                ),
                Frequency::Weekdays(chances) => {
                    let chance = chances[(weekday + days) % 7];
                    let next = chance * (none_yet + 0.01 / (1.0 + due as f64));
                    let count = due + 1;
                    none_yet *= 1.0 - chance;
                    due += i64::from(chance >= 0.5);
                    (next, Some(count))
                }
                Frequency::Every { days: usual, is_exact } => {
                    let count = (days as f64 / usual).round().max(1.0);
                    let off = (days as f64 - count * usual).abs();
                    let near =
                        if is_exact { 0.9 * 0.005f64.powf(off) } else { 0.25 * 0.6f64.powf(off) };
                    (near * 0.1f64.powf(count - 1.0) + 0.02 * tail + 1e-4, Some(count as i64))
                }
            }
        };
        [(self.same_day, Some(0))].into_iter().chain((1..=LONGEST_STEP).map(step)).collect()
    }

    /// The days between two issues on which another was due.
    pub(crate) fn due_between(&self, from: Date, to: Date) -> Vec<Date> {
        let days = days_between(from, to);
        match self.frequency {
            Frequency::Unknown => Vec::new(),
            Frequency::Weekdays(chances) => {
                let between = days_after(from).take_while(|&day| day < to);
                between.filter(|&day| chances[Part::Weekday.of(day)] >= 0.5).collect()
            }
            Frequency::Every { days: usual, .. } => {
                let months = (usual / MONTH).round();
                let is_monthly = (usual - months * MONTH).abs() < 2.5 && from.day() == to.day();
                let span =
                    if is_monthly { (months as i64).months() } else { (usual as i64).days() };
                let count = (days as f64 / usual).round().max(1.0) as usize;
                from.series(span).take(count).skip(1).collect()
            }
        }
    }
}
