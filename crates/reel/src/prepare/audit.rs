//! Finds the recorded files that have gone or changed, and takes them out of the loaded records.

use rayon::prelude::*;

use crate::frame::Frame;
use crate::halt::Halt;
use crate::record::{PageRecord, Role, Stored};
use crate::store::{Condition, Store};

/// Files that are not as their records say.
#[derive(Debug, Default)]
pub(crate) struct Losses {
    pub(crate) missing: Vec<Stored>,
    pub(crate) damaged: Vec<Stored>,
}

pub(super) fn audit(store: &Store, frames: &mut [Frame]) -> Result<Losses, Halt> {
    let each = frames.par_iter_mut().map(|frame| audit_frame(store, frame));
    each.try_reduce(Losses::default, |mut all, one| {
        all.missing.extend(one.missing);
        all.damaged.extend(one.damaged);
        Ok(all)
    })
}

fn audit_frame(store: &Store, frame: &mut Frame) -> Result<Losses, Halt> {
    let mut losses = Losses::default();
    let Some(record) = &mut frame.record else { return Ok(losses) };
    let unsaved = &mut frame.unsaved;
    for page in &mut record.pages {
        *unsaved |= take_back_master(store, page)?;
        for (role, file) in std::mem::take(&mut page.files) {
            let condition = store.glance(&file)?;
            *unsaved |= condition != Condition::Sound(file.stat);
            if role == Role::Master && !matches!(condition, Condition::Sound(_)) {
                page.lost_master = Some(file.clone());
            }
            match condition {
                Condition::Sound(stat) => drop(page.files.insert(role, Stored { stat, ..file })),
                Condition::Missing => losses.missing.push(file),
                Condition::Damaged => losses.damaged.push(file),
            }
        }
    }
    for file in std::mem::take(&mut record.superseded) {
        match store.glance(&file)? {
            Condition::Sound(_) => record.superseded.push(file),
            Condition::Missing => *unsaved = true,
            Condition::Damaged => {
                *unsaved = true;
                losses.damaged.push(file);
            }
        }
    }
    Ok(losses)
}

/// Knows a lost master again once the operator has restored it from a backup.
fn take_back_master(store: &Store, page: &mut PageRecord) -> Result<bool, Halt> {
    let Some(lost) = &page.lost_master else { return Ok(false) };
    let back = matches!(store.examine(lost)?, Condition::Sound(_));
    if back {
        page.files.extend(page.lost_master.take().map(|master| (Role::Master, master)));
    }
    Ok(back)
}
