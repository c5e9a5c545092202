//! One issue of the list, and its pages.

use settings::{Cells, Position, RowPresence};

use super::film::Place;

#[derive(Clone, Default)]
pub(in crate::web) struct Issue {
    pub(in crate::web) id: String,
    /// Its index among the file's rows, if it is saved.
    pub(in crate::web) row: Option<usize>,
    /// Whether it is in the file, or is to be.
    pub(super) is_confirmed: bool,
    /// With its date as `YYYY-MM-DD` and its pin in today's names.
    pub(in crate::web) cells: Cells,
    /// In the issue's own order. None for an issue that is not on the film.
    pub(in crate::web) slots: Vec<Slot>,
    /// Its positions on other reels.
    pub(in crate::web) earlier: usize,
    /// The proposed issue that starts where it does.
    pub(in crate::web) proposed: Option<usize>,
    /// The page that its pin names.
    pub(super) pinned_at: Option<Place>,
    /// Whether it is to be pinned at its first page.
    pub(super) wants_pin: bool,
    /// The blocker that holds its span.
    pub(super) held_by: Option<usize>,
    /// Whether it is a draft that the operator has changed.
    pub(in crate::web) is_changed: bool,
    /// Why its cells do not fit its share of an issue on several reels.
    pub(super) bad_layout: Option<String>,
}

/// One position of an issue, or a page for which its count leaves none.
#[derive(Clone, PartialEq)]
pub(in crate::web) struct Slot {
    pub(in crate::web) page: Option<Place>,
    pub(in crate::web) position: Position,
    /// False for a page beyond the count.
    pub(in crate::web) is_counted: bool,
    /// The failed frame that most likely has its page.
    pub(in crate::web) failed: Option<usize>,
    /// Whether the operator has just put its page here.
    pub(super) is_placed: bool,
}

impl Slot {
    pub(super) fn new(page: Option<Place>) -> Self {
        let position =
            Position { presence: RowPresence::Present, comment: None, number: None, section: None };
        Self { page, position, is_counted: true, failed: None, is_placed: false }
    }

    pub(in crate::web) fn is_missing(&self) -> bool {
        self.position.presence != RowPresence::Present
    }

    /// Whether the count promises a page that the film does not have.
    pub(super) fn is_unfilled(&self) -> bool {
        self.page.is_none() && !self.is_missing()
    }
}

impl Issue {
    pub(super) fn cell(&self, name: &str) -> &str {
        self.cells.get(name).map_or("", String::as_str)
    }

    pub(super) fn set(&mut self, name: &str, text: impl ToString) {
        match text.to_string() {
            text if text.is_empty() => self.cells.remove(name),
            text => self.cells.insert(name.to_owned(), text),
        };
    }

    pub(super) fn key(&self) -> (String, u32) {
        (self.cell("date").to_owned(), self.cell("edition").parse().unwrap_or(1))
    }

    pub(super) fn name(&self) -> String {
        match self.cell("date") {
            "" => "The undated issue".to_owned(),
            date => format!("The issue of {date}"),
        }
    }

    pub(super) fn is_filmed(&self) -> bool {
        !self.slots.is_empty()
    }

    pub(super) fn pages(&self) -> impl Iterator<Item = Place> + Clone {
        self.slots.iter().filter_map(|slot| slot.page)
    }

    pub(in crate::web) fn first(&self) -> Option<Place> {
        self.pages().min()
    }

    pub(super) fn slot_of(&self, page: Place) -> Option<usize> {
        self.slots.iter().position(|slot| slot.page == Some(page))
    }

    /// Its pages by its row.
    pub(in crate::web) fn count(&self) -> usize {
        self.slots.iter().filter(|slot| slot.is_counted && !slot.is_missing()).count()
    }

    /// Its pages on the film.
    pub(in crate::web) fn found(&self) -> usize {
        self.pages().count()
    }

    pub(super) fn positions(&self) -> Vec<Position> {
        self.slots.iter().filter(|it| it.is_counted).map(|it| it.position.clone()).collect()
    }

    /// Changes the count at the issue's end.
    pub(super) fn recount(&mut self, count: usize) {
        while self.count() < count {
            match self.slots.iter_mut().find(|slot| !slot.is_counted) {
                Some(slot) => slot.is_counted = true,
                None => self.slots.push(Slot::new(None)),
            }
        }
        while self.count() > count {
            if let Some(at) = self.slots.iter().rposition(Slot::is_unfilled) {
                self.slots.remove(at);
            } else if let Some(slot) =
                self.slots.iter_mut().rfind(|it| it.is_counted && it.page.is_some())
            {
                slot.is_counted = false;
            }
        }
    }

    /// Gives it these pages and their count.
    pub(super) fn take(&mut self, pages: &[Place]) {
        self.slots.retain(|slot| slot.is_counted);
        self.slots.iter_mut().for_each(|slot| slot.page = None);
        // Which page came or went is not known, so the printed numbers cannot be matched up.
        if self.count() != pages.len() {
            self.slots.iter_mut().for_each(|slot| slot.position.number = None);
        }
        self.recount(pages.len());
        let free = self.slots.iter_mut().filter(|slot| slot.is_unfilled());
        free.zip(pages).for_each(|(slot, page)| slot.page = Some(*page));
    }

    /// Takes a slot away. A section that started there starts at the next.
    pub(super) fn remove_slot(&mut self, at: usize) {
        let section = self.slots.remove(at).position.section;
        if let Some(next) = self.slots.get_mut(at).filter(|it| it.position.section.is_none()) {
            next.position.section = section;
        }
    }
}
