//! Moves, makes and takes away the boundaries between issues. Slots move whole.

use super::film::Place;
use super::identity::new_id;
use super::issue::{Issue, Slot};
use super::list::IssueList;

const WOULD_EMPTY: &str =
    "That would leave an issue without pages. Use Join to the issue before instead.";

impl IssueList<'_> {
    /// Makes `page` the first of issue `at`. The issue before it gains or loses the difference.
    pub(super) fn start_at(&mut self, at: usize, page: Place) -> Result<(), String> {
        let first = self.issues[at].first().ok_or("This issue has no page on the film.")?;
        self.issues[at].wants_pin = true;
        if page == first {
            return Ok(());
        }
        let before = self.filmed_before(at).ok_or(
            "The reel's first pages need an issue. Choose a later page, and use New issue here.",
        )?;
        let giver = &self.issues[if page < first { before } else { at }];
        if giver.slot_of(page).is_none() || giver.first() == Some(page) {
            return Err(WOULD_EMPTY.to_owned());
        }
        self.decline_starts(&[first]);
        self.shift(before, at, page);
        Ok(())
    }

    /// Hands pages over between two neighbours, until the later one starts at `page`.
    pub(super) fn shift(&mut self, before: usize, at: usize, page: Place) {
        // Where the counts do not add up, a pin moves the rows after it along, and no count is known.
        let keeps_count = !self.adds_up(at) && self.span(at).last() != Some(&at);
        let Ok([early, late]) = self.issues.get_disjoint_mut([before, at]) else { return };
        loop {
            if let Some(last) = early.pages().max().filter(|&it| it >= page) {
                let slots = release(early, last, true, false);
                let slots = counted(slots, late, keeps_count);
                late.slots.splice(..0, slots);
            } else if let Some(first) = late.first().filter(|&it| it < page) {
                let slots = release(late, first, false, keeps_count);
                let slots = counted(slots, early, false);
                early.slots.extend(slots);
            } else {
                break;
            }
        }
        late.wants_pin = true;
    }

    /// Starts a draft at `page`, and gives its id.
    pub(super) fn split(&mut self, at: usize, page: Place) -> Result<String, String> {
        let issue = &self.issues[at];
        if issue.slot_of(page).is_none() || issue.first() == Some(page) {
            return Err("An issue starts there already, or the page is in another.".to_owned());
        }
        let mut draft = Issue { id: new_id(), is_changed: true, ..self.proposed_draft(page) };
        if draft.cell("lccn").is_empty() {
            draft.set("lccn", issue.cell("lccn"));
        }
        // A missing page goes with the page before it.
        let mut is_later = false;
        let slots = std::mem::take(&mut self.issues[at].slots).into_iter();
        (draft.slots, self.issues[at].slots) = slots.partition(|slot| {
            is_later = slot.page.map_or(is_later, |it| it >= page);
            is_later
        });
        draft.slots.retain(|slot| !slot.is_unfilled());
        draft.slots.iter_mut().for_each(|slot| slot.is_counted = true);
        let id = draft.id.clone();
        self.issues.insert(at + 1, draft);
        Ok(id)
    }

    /// Its pages go to the issue before it. The reel's first issue becomes a draft instead.
    pub(super) fn remove(&mut self, at: usize) -> Result<(), String> {
        let (first, before) = (self.issues[at].first(), self.filmed_before(at));
        let issue = &mut self.issues[at];
        match (first, before) {
            (Some(_), None) if !issue.is_confirmed => {
                return Err(
                    "No issue comes before this one, so its pages have nowhere to go.".into()
                );
            }
            (Some(_), None) => {
                (issue.is_confirmed, issue.is_changed) = (false, true);
                issue.recount(issue.found());
            }
            (Some(first), Some(before)) => {
                let slots = self.issues.remove(at).slots;
                self.issues[before].slots.extend(slots);
                self.decline_starts(&[first]);
            }
            (None, _) => {
                let date = self.issues.remove(at).key().0;
                let mut proposed = self.proposed().iter().flat_map(|it| &it.missing_before);
                if proposed.any(|it| it.to_string() == date) {
                    self.drafts.declined_dates.push(date);
                }
            }
        }
        Ok(())
    }
}

/// Takes a page from an issue's end or start, with the missing pages that lie beyond it. The count
/// stays if it is to, or if it was too low.
fn release(issue: &mut Issue, page: Place, from_end: bool, keeps_count: bool) -> Vec<Slot> {
    let Some(at) = issue.slot_of(page) else { return Vec::new() };
    if issue.slots[at].is_counted && (keeps_count || issue.found() > issue.count()) {
        return vec![Slot::new(issue.slots[at].page.take())];
    }
    let (beyond, whole) = match from_end {
        true => (at + 1..issue.slots.len(), at..issue.slots.len()),
        false => (0..at, 0..at + 1),
    };
    let is_outermost = issue.slots[beyond].iter().all(Slot::is_missing);
    issue.slots.drain(if is_outermost { whole } else { at..at + 1 }).collect()
}

/// The slots as `taker` gets them. Its count stays if it is to, or if it was too high.
fn counted(mut slots: Vec<Slot>, taker: &Issue, keeps_count: bool) -> Vec<Slot> {
    let is_counted = !keeps_count && taker.found() >= taker.count();
    slots.iter_mut().for_each(|slot| slot.is_counted = is_counted || slot.is_missing());
    slots
}
