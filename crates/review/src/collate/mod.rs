//! Proposes a collation from the words at the heads of a reel's pages.

mod proposal;

use jiff::civil::Date;
use page::{Kind, Rect, Text};
use reel::View;
use settings::Settings;

pub use proposal::{Certainty, Masthead, PagePlace, Proposal, ProposedIssue};

/// Reads the reel's finished pages, and changes nothing.
pub fn propose(view: &View, settings: &Settings) -> Proposal {
    let mut issues: Vec<ProposedIssue> = Vec::new();
    for (frame, it) in view.frames.iter().enumerate() {
        let mut pages: Vec<_> = it.pages.iter().enumerate().collect();
        if settings.pages.right_to_left {
            pages.reverse();
        }
        for (order, (page, shown)) in pages.into_iter().enumerate() {
            if shown.kind != Some(Kind::Page) {
                continue;
            }
            let place = PagePlace { frame, page };
            let bounds =
                Rect { x: 0, y: 0, width: shown.cut().width, height: shown.cut().height / 5 };
            let date = shown.text().and_then(|text| date_in(&text, bounds));
            match issues.last_mut() {
                Some(issue) if date.is_none() || date == issue.date => issue.pages.push(place),
                _ => issues.push(ProposedIssue {
                    first_frame: settings::Pin { frame: it.name.clone(), page: order + 1 }
                        .to_string(),
                    pages: vec![place],
                    date,
                    certainty: if date.is_some() { Certainty::Read } else { Certainty::Doubtful },
                    guess: None,
                    date_as_labeled: None,
                    edition: 1,
                    volume: None,
                    number: None,
                    page_numbers: Vec::new(),
                    lccn: None,
                    missing_before: Vec::new(),
                    evidence: date
                        .iter()
                        .map(|date| format!("Its first page reads {date}."))
                        .collect(),
                    masthead: Masthead { place, bounds },
                }),
            }
        }
    }
    Proposal { issues, notes: Vec::new() }
}

fn date_in(text: &Text, head: Rect) -> Option<Date> {
    let words = text.words().filter(|word| word.bounds.y < head.bottom());
    let words: Vec<&str> = words.map(|word| word.text.trim_matches(['.', ','])).collect();
    words.windows(3).find_map(|three| Date::strptime("%B %d %Y", three.join(" ")).ok())
}
