//! Finds pages that lie in one issue on the film and belong to another, as retakes do.

use std::ops::Range;

use jiff::civil::Date;

use crate::head::Head;
use crate::input::ReelPage;

/// An issue's pages, and the dates that they may rightly bear.
pub(crate) struct Dated {
    pub(crate) pages: Range<usize>,
    pub(crate) date: Option<Date>,
    pub(crate) date_as_labeled: Option<Date>,
}

/// Why some page of `issue` may be another's. `all` are the reel's issues, in film order.
pub(crate) fn doubt(
    issue: &Dated,
    all: &[Dated],
    reel_pages: &[ReelPage],
    heads: &[Head],
) -> Option<String> {
    copy_from_elsewhere(issue, all, reel_pages, heads)
        .or_else(|| dated_otherwise(issue, all, reel_pages, heads))
}

fn copy_from_elsewhere(
    issue: &Dated,
    all: &[Dated],
    reel_pages: &[ReelPage],
    heads: &[Head],
) -> Option<String> {
    issue.pages.clone().find_map(|page| {
        let original = reel_pages[page].twin_of.filter(|it| !issue.pages.contains(it))?;
        let home = all.get(all.partition_point(|it| it.pages.end <= original))?;
        // A page of standing advertisements is last week's in all but its date line.
        let is_standing = issue.date.is_some_and(|date| {
            home.date != Some(date) && heads[page].bears(date) && !heads[original].bears(date)
        });
        (!is_standing).then(|| {
            format!(
                "{} looks like a second exposure of {}, which is in another issue.",
                reel_pages[page].pin, reel_pages[original].pin
            )
        })
    })
}

/// A head with another date may be misread or left standing. So a page number that is in place clears
/// it, and without one the date must be found elsewhere too.
fn dated_otherwise(
    issue: &Dated,
    all: &[Dated],
    reel_pages: &[ReelPage],
    heads: &[Head],
) -> Option<String> {
    let is_in_place = |page: usize| {
        let place = page - issue.pages.start + 1;
        heads[page].folio.map(|folio| folio as usize == place)
    };
    let other_date = |page: usize| {
        let date = heads[page].date.as_ref().filter(|line| line.is_clean())?.date()?;
        let is_own = [issue.date, issue.date_as_labeled].contains(&Some(date));
        (!is_own && is_in_place(page) != Some(true)).then_some((page, date))
    };
    let others: Vec<(usize, Date)> = issue.pages.clone().skip(1).filter_map(other_date).collect();
    let is_seconded = |&&(page, date): &&(usize, Date)| {
        is_in_place(page) == Some(false)
            || all.iter().any(|it| it.date == Some(date))
            || others.iter().any(|it| it.0 != page && it.1 == date)
    };
    let (page, date) = others.iter().find(is_seconded)?;
    Some(format!("{} is dated {date}, and may be a retake from that issue.", reel_pages[*page].pin))
}
