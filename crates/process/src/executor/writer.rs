//! The last stage: puts each result on the disk, and only then into its frame's record.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use store::{FrameRecord, Intermediate, Stage, StoreError, StoredFile};

use super::cutting::CutFrame;
use super::deriving::Derived;
use super::task::{FrameTask, ReelContext};
use crate::panics;

/// A frame's `Masters` always come before its `Derived`. The task keeps their pixels on the memory
/// budget until they are written.
pub(super) enum Unwritten {
    Masters(Arc<FrameTask>, Box<CutFrame>),
    /// With the index of their page.
    Derived(Arc<FrameTask>, usize, Vec<Derived>),
}

/// Any failure here stops the frame's reel, a panic too.
pub(super) fn write(results: Unwritten) {
    let (Unwritten::Masters(task, _) | Unwritten::Derived(task, ..)) = &results;
    let task = Arc::clone(task);
    if task.reel.stop.load(Ordering::Relaxed) {
        return;
    }
    let write = || match results {
        Unwritten::Masters(_, cut) => write_masters(&task, *cut),
        Unwritten::Derived(_, page, results) => write_derived(&task, page, results),
    };
    let caught = task.span.in_scope(|| panics::catch(write));
    if let Err(error) = caught.unwrap_or_else(|what| Err(StoreError::Bug { what })) {
        task.reel.stop(error);
    }
}

/// The old record stands until the new masters are safe, since the scan may be cleared next.
fn write_masters(task: &FrameTask, cut: CutFrame) -> Result<(), StoreError> {
    let (CutFrame { mut record, pages }, ReelContext { store, times, .. }) = (cut, task.context());
    for page in pages {
        let Some((header, checksum)) = page.master else { continue };
        let (chunks, revision) = ([&header[..], page.pixels.as_raw()], record.revision);
        let put = || store.put_part(&chunks, checksum, "", revision);
        let master = times.time("write", &record.name, put)?;
        replace(&mut record, page.index, Intermediate::Pixels, master);
        record.pages[page.index].lost_master = None;
    }
    store.save_frame(&record)?;
    let mut frame = task.outcome();
    frame.known_checksum = Some(record.source.checksum.clone());
    (frame.record, frame.replaced) = (Some(record), false);
    Ok(())
}

fn write_derived(task: &FrameTask, page: usize, results: Vec<Derived>) -> Result<(), StoreError> {
    let ReelContext { store, times, .. } = task.context();
    let Some(mut record) = task.outcome().record.clone() else { return Ok(()) };
    for Derived { kind, bytes, checksum, maker, quality } in results {
        let stage = if kind == Intermediate::Words { Stage::Ocr } else { Stage::Jp2 };
        let put = || store.put_part(&[&bytes], checksum, &maker, stage.revision());
        let file = times.time("write", &record.name, put)?;
        replace(&mut record, page, kind, file);
        if quality.is_some() {
            record.pages[page].quality = quality;
        }
    }
    store.save_frame(&record)?;
    task.outcome().record = Some(record);
    Ok(())
}

fn replace(record: &mut FrameRecord, page: usize, result: Intermediate, file: StoredFile) {
    record.superseded.extend(record.pages[page].files.slot_holding(result).replace(file));
}
