//! Offers what the cards say as evidence. It changes no date and no count, since only the operator
//! can tell what a card refers to.

use crate::cards::{Card, CardStatement};
use crate::proposal::{CardEvidence, Proposal};

/// A card, at its place on the reel.
#[derive(Clone, Debug)]
pub struct FilmedCard {
    /// As a pin would name it.
    pub name: String,
    /// How many delivered pages come before it.
    pub pages_before: usize,
    /// What it says.
    pub card: Card,
}

impl Proposal {
    /// Adds `cards`, in film order. `reduction_ratio` is the one in the settings.
    pub fn add_cards(&mut self, cards: &[FilmedCard], reduction_ratio: Option<f64>) {
        for FilmedCard { name, pages_before, card } in cards {
            let mut pages = 0;
            let next = self.issues.iter().position(|issue| {
                pages += issue.pages.len();
                pages > *pages_before
            });
            let is_between =
                next.is_none_or(|at| pages - self.issues[at].pages.len() == *pages_before);
            for (statement, quotation) in &card.statements {
                let Some(step) = step(*statement, is_between, reduction_ratio) else { continue };
                let place = match next {
                    _ if matches!(statement, CardStatement::ReductionRatio(_)) => "",
                    None => ", after the last page,",
                    Some(_) if is_between => ", before this issue,",
                    Some(_) => ", among its pages,",
                };
                let sentence = format!("The card {name}{place} reads \"{quotation}\".{step}");
                match next.filter(|_| !place.is_empty()) {
                    Some(at) => self.issues[at].evidence.push(sentence),
                    None if *statement == CardStatement::Dates => {}
                    None => self.notes.push(sentence),
                }
            }
            self.cards.extend(card.statements.iter().map(|(statement, quotation)| CardEvidence {
                frame: name.clone(),
                issue: next,
                statement: *statement,
                quotation: quotation.clone(),
            }));
        }
    }

    /// Whether a card asks for something to be recorded at the issue with this index.
    pub fn has_card_for(&self, issue: usize) -> bool {
        let asks = |it: &CardEvidence| {
            !matches!(it.statement, CardStatement::Dates | CardStatement::ReductionRatio(_))
        };
        self.cards.iter().any(|it| it.issue == Some(issue) && asks(it))
    }
}

/// What the operator may do about a statement, after a space. None if it only agrees with the settings.
fn step(statement: CardStatement, is_between: bool, set_ratio: Option<f64>) -> Option<String> {
    let step = match statement {
        CardStatement::IssueMissing => {
            " Give each missing issue a row with 0 pages and the status \"Not digitized, published\"."
        }
        CardStatement::NotPublished => {
            " Give that day a row with 0 pages and the status \"Not digitized, not published\"."
        }
        CardStatement::PageMissing if is_between => {
            " Record it under missing_pages, for the issue on either side that it means."
        }
        CardStatement::PageMissing => " Record it under missing_pages.",
        CardStatement::TitleChange => {
            " If the LCCN changes too, list both under [[titles]] and fill in lccn."
        }
        CardStatement::Retake => " Exclude the poorer copy of each page that was filmed twice.",
        CardStatement::Misprint => " Put a misprinted date under date_as_labeled.",
        CardStatement::PoorOriginal | CardStatement::Dates => "",
        CardStatement::ReductionRatio(read) => {
            return match set_ratio {
                Some(set) if (set - read).abs() < 0.25 => None,
                Some(set) => Some(format!(
                    " That is {read}, but film.reduction_ratio is {set}. Check which is right."
                )),
                None => Some(format!(" If that is right, set film.reduction_ratio to {read}.")),
            };
        }
    };
    Some(step.to_owned())
}
