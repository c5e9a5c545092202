//! The reel's issues as the page lists and changes them: saved rows and drafts, along the film.
//!
//! `list` lays them out from the preview. An action, or a change to the frames, then moves whole
//! slots, so that whatever is said of a page stays with it. `saving` turns the result into cells.

mod actions;
mod boundaries;
mod doubts;
mod drafts;
mod film;
mod following;
mod identity;
mod issue;
mod list;
mod proposals;
mod saving;

pub(super) use self::actions::{Action, reasons};
pub(super) use self::doubts::Doubt;
pub(super) use self::drafts::DraftsFile;
pub(super) use self::film::{Film, Place};
pub(super) use self::identity::RowIds;
pub(super) use self::issue::{Issue, Slot};
pub(super) use self::list::{IssueList, Sources};
pub(super) use self::saving::Outcome;
