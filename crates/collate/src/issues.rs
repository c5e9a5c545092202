//! Joins the cuts and the dates into proposed issues.

use std::ops::Range;

use jiff::civil::Date;
use page::Rect;
use settings::TitleSettings;

use crate::boundaries::{Boundaries, cut};
use crate::head::Head;
use crate::input::{Newspaper, ReelPage};
use crate::proposal::{DateCertainty, Masthead, ProposedIssue};
use crate::rows::median;
use crate::strays::{self, Dated};
use crate::verdict::{Verdict, judge};

/// A cut is in doubt unless its chance is this near to 0 or 1.
const CUT_DOUBT: f64 = 0.08;
/// The odds that an issue which seems to be missing hides in the one before it.
const GAP_HINT: f64 = 3.0;

struct Draft {
    pages: Range<usize>,
    title: Option<usize>,
    verdict: Verdict,
    /// Later pages that have a masthead of the same date.
    sections: Vec<usize>,
    edition: u32,
}

pub(crate) fn propose(
    reel_pages: &[ReelPage],
    heads: &[Head],
    paper: Newspaper,
) -> Vec<ProposedIssue> {
    let mut hints = vec![0.0; heads.len()];
    let mut cuts = cut(heads, &hints, paper.usual_pages);
    let mut drafts = date_issues(heads, &cuts, paper.titles);
    for pair in drafts.windows(2).filter(|pair| pair[1].verdict.follows_gap) {
        hints[pair[0].undated_tail(heads)].fill(GAP_HINT);
    }
    if hints.contains(&GAP_HINT) {
        let earlier = std::mem::replace(&mut cuts, cut(heads, &hints, paper.usual_pages));
        if earlier.issues != cuts.issues {
            drafts = date_issues(heads, &cuts, paper.titles);
        }
    }
    let drafts = join_sections(drafts, heads);
    let is_repeated = |draft: &Draft| {
        let key = |it: &Draft| (it.title, it.verdict.date, it.edition);
        // What is known to be a copy casts no doubt on its original.
        let is_proposed = |it: &&Draft| {
            it.verdict.certainty != DateCertainty::Doubtful
                && reel_pages[it.pages.clone()].iter().any(|reel_page| reel_page.twin_of.is_none())
        };
        is_proposed(&draft)
            && drafts.iter().filter(|it| key(it) == key(draft)).filter(is_proposed).count() > 1
    };
    let dated: Vec<Dated> = drafts.iter().map(Draft::dated).collect();
    let usual = median(drafts.iter().map(|it| it.pages.len() as f32)).unwrap_or(0.0) as usize;
    let finish = |(index, draft): (usize, &Draft)| {
        // An issue that seems to be missing may be there, with nothing left of its masthead.
        let hidden = drafts
            .get(index + 1)
            .filter(|next| next.verdict.follows_gap)
            .map(|_| draft.pages.start + usual);
        let mut doubts = doubts_of_extent(draft, reel_pages, heads, &cuts, hidden);
        let after = drafts.get(index + 1).into_iter().flat_map(|next| &next.verdict.missing_before);
        let is_borne = |&&date: &&Date| {
            heads[draft.pages.clone()].iter().filter(|head| head.bears(date)).count() > 1
        };
        if let Some(date) = draft.verdict.missing_before.iter().chain(after).find(is_borne) {
            doubts
                .push(format!("Some of its pages are dated {date}, and may be that day's issue."));
        }
        doubts.extend(strays::doubt(&dated[index], &dated, reel_pages, heads));
        if is_repeated(draft) {
            doubts.push(
                "Another issue of the reel has the same date: one may be a retake.".to_owned(),
            );
        }
        draft.finish(reel_pages, heads, &cuts, paper.titles, doubts)
    };
    drafts.iter().enumerate().map(finish).collect()
}

/// Each title has a sequence of its own.
fn date_issues(heads: &[Head], cuts: &Boundaries, titles: &[TitleSettings]) -> Vec<Draft> {
    let named: Vec<Option<usize>> =
        cuts.issues.iter().map(|it| title_of(&heads[it.clone()])).collect();
    let title = |index: usize| {
        let before = named[..index].iter().rev().flatten().next();
        named[index]
            .or(before.copied().filter(|&it| named[index..].iter().flatten().next() == Some(&it)))
    };
    let mut drafts = Vec::new();
    for wanted in (0..titles.len()).map(Some).chain([None]) {
        let own = (0..named.len()).filter(|&index| title(index) == wanted);
        let own: Vec<Range<usize>> = own.map(|index| cuts.issues[index].clone()).collect();
        let issues: Vec<&[Head]> = own.iter().map(|pages| &heads[pages.clone()]).collect();
        let verdicts = judge(&issues, wanted.map(|it| &titles[it]));
        let draft = |(pages, verdict)| Draft {
            pages,
            title: wanted,
            verdict,
            sections: Vec::new(),
            edition: 1,
        };
        drafts.extend(own.into_iter().zip(verdicts).map(draft));
    }
    drafts.sort_by_key(|draft| draft.pages.start);
    drafts
}

/// The title that an issue's heads spell clearly better than any other.
fn title_of(heads: &[Head]) -> Option<usize> {
    let best = |title: usize| heads.iter().map(|head| head.titles[title]).fold(0.0, f32::max);
    let found: Vec<f32> = (0..heads[0].titles.len()).map(best).collect();
    let leads = |&title: &usize| {
        let mut others = found.iter().enumerate().filter(|(other, _)| *other != title);
        others.all(|(_, other)| found[title] > 0.7 && found[title] > other + 0.1)
    };
    (0..found.len()).find(leads)
}

/// A second masthead of one day starts an edition if it is numbered like the first and as many pages
/// follow it. Otherwise it starts a section.
fn join_sections(drafts: Vec<Draft>, heads: &[Head]) -> Vec<Draft> {
    let mut joined: Vec<Draft> = Vec::new();
    for mut draft in drafts {
        let day = |it: &Draft| {
            (it.title, it.verdict.date, it.verdict.certainty != DateCertainty::Doubtful)
        };
        match joined.last_mut().filter(|last| day(last) == day(&draft) && day(last).2) {
            Some(last)
                if heads[draft.pages.start].is_numbered()
                    && draft.pages.len() == last.pages.len() =>
            {
                draft.edition = last.edition + 1;
                draft.verdict.evidence.push("The issue before has the same date: this is another edition, a section or a retake.".to_owned());
                joined.push(draft);
            }
            Some(last) => {
                last.sections.push(draft.pages.start);
                last.pages.end = draft.pages.end;
            }
            None => joined.push(draft),
        }
    }
    joined
}

/// A right date on the wrong pages is a wrong date, so these leave the date empty.
fn doubts_of_extent(
    draft: &Draft,
    reel_pages: &[ReelPage],
    heads: &[Head],
    cuts: &Boundaries,
    hidden: Option<usize>,
) -> Vec<String> {
    let tail = draft.undated_tail(heads);
    let may_start = |page: usize| {
        cuts.chances[page] > CUT_DOUBT || (hidden == Some(page) && !heads[page].running_title)
    };
    let Range { start, end } = draft.pages;
    let mut doubts = Vec::new();
    for page in [start, end].into_iter().filter(|&page| cuts.chances[page] < 1.0 - CUT_DOUBT) {
        doubts.extend(
            reel_pages
                .get(page)
                .map(|it| format!("It is not sure that an issue starts at {}.", it.pin)),
        );
    }
    for (page, reel_page) in reel_pages.iter().enumerate().take(end).skip(start + 1) {
        if reel_page.follows_unread_frame {
            doubts.push(format!(
                "A frame before {} has no pages yet, and may start another issue.",
                reel_page.pin
            ));
        } else if tail.contains(&page) && may_start(page) && !draft.sections.contains(&page) {
            doubts.push(format!("Another issue may start at {}.", reel_page.pin));
        }
    }
    doubts.truncate(3);
    doubts
}

impl Draft {
    fn dated(&self) -> Dated {
        let Verdict { date, date_as_labeled, .. } = self.verdict;
        Dated { pages: self.pages.clone(), date, date_as_labeled }
    }

    /// The pages after the last that bears the issue's day. Only these could belong to another issue.
    fn undated_tail(&self, heads: &[Head]) -> Range<usize> {
        let bears_day =
            |&page: &usize| self.verdict.date.is_some_and(|date| heads[page].bears(date));
        self.pages.clone().rfind(bears_day).unwrap_or(self.pages.start) + 1..self.pages.end
    }

    fn finish(
        &self,
        reel_pages: &[ReelPage],
        heads: &[Head],
        cuts: &Boundaries,
        titles: &[TitleSettings],
        doubts: Vec<String>,
    ) -> ProposedIssue {
        let (verdict, start) = (&self.verdict, self.pages.start);
        let certainty = if doubts.is_empty() { verdict.certainty } else { DateCertainty::Doubtful };
        let is_doubtful = certainty == DateCertainty::Doubtful;
        let mut evidence = [verdict.evidence.clone(), doubts].concat();
        if !cuts.fronts[start] {
            let cause =
                if start == 0 { "may begin on another reel" } else { "may lack its front page" };
            evidence.push(format!("No masthead was found, so the issue {cause}."));
        }
        let sections = self.sections.iter().filter(|&&page| cuts.fronts[page]);
        evidence.extend(sections.map(|&page| {
            format!("A section, an edition or a retake starts at {}.", reel_pages[page].pin)
        }));
        let page_numbers = page_numbers(&heads[self.pages.clone()], &mut evidence);
        if self.title.is_none() {
            evidence.push("Its title could not be told: fill in lccn.".to_owned());
        }
        evidence.extend(
            verdict.date.filter(|_| is_doubtful).map(|guess| format!("The best guess is {guess}.")),
        );
        let ReelPage { place, paper, .. } = reel_pages[start];
        let bottom = heads[start]
            .date_strip
            .map_or(paper.y + paper.height / 5, |it| (it.y + it.size) as u32 + paper.height / 50);
        let height = bottom.saturating_sub(paper.y).max(paper.height / 12).min(paper.height);
        ProposedIssue {
            first_frame: reel_pages[start].pin.clone(),
            pages: reel_pages[self.pages.clone()].iter().map(|reel_page| reel_page.place).collect(),
            date: verdict.date.filter(|_| !is_doubtful),
            certainty,
            guess: verdict.date.filter(|_| is_doubtful),
            date_as_labeled: verdict.date_as_labeled.filter(|_| !is_doubtful),
            edition: self.edition,
            volume: verdict.volume,
            number: verdict.number,
            page_numbers,
            lccn: self.title.filter(|_| titles.len() > 1).map(|title| titles[title].lccn.clone()),
            missing_before: verdict.missing_before.clone(),
            evidence,
            masthead: Masthead { place, bounds: Rect { height, ..paper } },
        }
    }
}

/// The numbers that were read and match their pages' places. None is supplied, since a page that is
/// printed without one must be recorded so.
fn page_numbers(heads: &[Head], evidence: &mut Vec<String>) -> Vec<Option<u32>> {
    let shifts: Vec<Option<i64>> =
        (heads.iter().zip(1..)).map(|(head, place)| Some(i64::from(head.folio?) - place)).collect();
    let read: Vec<(usize, i64)> =
        shifts.iter().enumerate().filter_map(|(index, it)| Some((index, (*it)?))).collect();
    if let Some(pair) = read.windows(2).find(|pair| pair[0].1 == pair[1].1 && pair[0].1 != 0) {
        let (place, shift) = (pair[0].0 as i64 + 1, pair[0].1);
        let cause = if shift > 0 {
            "pages may be missing before it"
        } else {
            "a page may have been filmed twice"
        };
        evidence.push(format!("Page {place} is numbered {}: {cause}.", place + shift));
        return Vec::new();
    }
    let numbers =
        heads.iter().zip(&shifts).map(|(head, &shift)| head.folio.filter(|_| shift == Some(0)));
    if shifts.contains(&Some(0)) { numbers.collect() } else { Vec::new() }
}
