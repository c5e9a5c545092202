//! Settles several readings of one line. Where they differ too much, it says so and settles nothing.

use std::collections::BTreeMap;

use jiff::civil::Date;

use crate::date_line::{Agreement, DateLine, Form};
use crate::date_part::Part;

/// The share of the readings that a value needs when nothing else checks it.
const CLEAR_SHARE: f32 = 0.75;
/// And when the weekday does.
const CHECKED_SHARE: f32 = 0.3;
/// The readings that it needs in each case.
const CLEAR_VOTES: f32 = 3.0;
const CHECKED_VOTES: f32 = 2.0;
/// What a reading with a slip in it counts for.
const SLIPPED: f32 = 0.6;

/// Each value with its votes and its share of all, the strongest first.
fn tally(votes: impl Iterator<Item = (usize, f32)>) -> Vec<(usize, f32, f32)> {
    let mut sums = BTreeMap::new();
    votes.for_each(|(value, weight)| *sums.entry(value).or_insert(0.0) += weight);
    let total: f32 = sums.values().sum();
    let mut ranked: Vec<_> =
        sums.into_iter().map(|(value, sum)| (value, sum, sum / total)).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked
}

/// The likeliest of these readings of a number, and whether it is disputed.
pub(crate) fn number(readings: impl Iterator<Item = u32>) -> Option<(u32, bool)> {
    let &(value, votes, share) = tally(readings.map(|it| (it as usize, 1.0))).first()?;
    Some((value as u32, votes < CLEAR_VOTES || share < CLEAR_SHARE))
}

/// One line for all these readings of a date.
pub(crate) fn date(readings: &[&DateLine]) -> Option<DateLine> {
    let mut line = (*readings.iter().max_by(|a, b| a.score.total_cmp(&b.score))?).clone();
    let is_month_alone = |it: &&&DateLine| it.form == Form::MonthAlone;
    let with_day =
        readings.iter().filter(|it| it.form != Form::MonthAlone && it.is_part_clean(Part::Day));
    let (without, with) = (readings.iter().filter(is_month_alone).count(), with_day.count());
    if matches!(line.form, Form::Words | Form::MonthAlone) {
        line.form = if without > 2 * with { Form::MonthAlone } else { Form::Words };
    }
    let tallies = Part::ALL.map(|part| {
        let vote = |it: &&DateLine| {
            Some((it.value(part)?, if it.is_part_clean(part) { 1.0 } else { SLIPPED }))
        };
        tally(readings.iter().filter_map(vote))
    });
    let mut winners = tallies.each_ref().map(|tally| {
        tally.first().filter(|it| it.1 >= CLEAR_VOTES && it.2 >= CLEAR_SHARE).map(|it| it.0)
    });
    let weekday = tallies[0].first().filter(|it| it.1 > 1.0 && it.2 >= 0.6).map(|it| it.0);
    if let Some(date) = weekday.and_then(|weekday| on_weekday(&tallies, weekday)) {
        winners = Part::ALL.map(|part| Some(part.of(date)));
    }
    for (part, winner) in Part::ALL.into_iter().zip(winners) {
        line.blend(part, readings, winner);
    }
    let has_day = winners[2].is_some() || line.form == Form::MonthAlone;
    let is_settled = match line.form {
        Form::OpenFigures(..) => {
            readings.iter().filter(|it| it.form == line.form).count() * 4 >= readings.len() * 3
        }
        _ => winners[1].is_some() && has_day,
    };
    line.agreement =
        if is_settled && winners[3].is_some() { Agreement::Confirmed } else { Agreement::Disputed };
    let read_so = readings.iter().filter(|it| it.date() == line.date());
    if let Some(best) = read_so.max_by(|a, b| a.score.total_cmp(&b.score)) {
        line.quotation.clone_from(&best.quotation);
    }
    Some(line)
}

/// The one date on `weekday` that the well-backed values make.
fn on_weekday(tallies: &[Vec<(usize, f32, f32)>; 4], weekday: usize) -> Option<Date> {
    let backed = |part: Part| {
        let tally = tallies[part as usize].iter();
        tally.filter(|it| it.1 >= CHECKED_VOTES && it.2 >= CHECKED_SHARE).map(|it| it.0)
    };
    let mut dates = backed(Part::Year)
        .flat_map(|year| {
            backed(Part::Month).flat_map(move |month| {
                backed(Part::Day)
                    .filter_map(move |day| Date::new(year as i16, month as i8, day as i8).ok())
            })
        })
        .filter(|&date| Part::Weekday.of(date) == weekday);
    dates.next().filter(|_| dates.next().is_none())
}
