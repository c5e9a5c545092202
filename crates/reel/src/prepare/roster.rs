//! Pairs today's scans with the records of earlier runs.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;

use rayon::prelude::*;
use settings::PathSettings as Paths;

use super::Findings;
use crate::frame::{Frame, is_technical};
use crate::halt::Halt;
use crate::record::FrameRecord;
use crate::scans::{Listing, NaturalKey, Scan, TECHNICAL_TARGETS};
use crate::summary::some_of;

pub(super) struct Roster {
    /// Technical targets, then the film in order.
    pub(super) frames: Vec<Frame>,
    /// Records whose pictures are no longer the reel's, or now go by another frame's name.
    pub(super) retired: Vec<FrameRecord>,
}

impl Roster {
    pub(super) fn draw_up(
        folder: &Path,
        paths: &Paths,
        records: Vec<FrameRecord>,
        found: &mut Findings,
    ) -> Result<Self, Halt> {
        let prefix = format!("{TECHNICAL_TARGETS}/");
        let mut scans = list(&folder.join(TECHNICAL_TARGETS), found)?.probe(&prefix, false);
        let had_own = records.iter().any(|it| is_technical(&it.name) && !it.source.shared);
        if let Some(shared) =
            paths.technical_targets.as_ref().filter(|_| scans.is_empty() && !had_own)
        {
            scans = list(shared, found)?.probe(&prefix, true);
            if !shared.is_dir() && !records.iter().any(|record| record.source.shared) {
                found.problems.push(format!(
                    "{}: there is no such folder. Correct paths.technical_targets in pipeline.toml.",
                    shared.display()
                ));
            }
        }
        let has_targets = !scans.is_empty();
        scans.extend(list(folder, found)?.probe("", false));

        let mut records: BTreeMap<String, FrameRecord> =
            records.into_iter().map(|record| (record.name.clone(), record)).collect();
        let pair = |scan: Scan| {
            let record = records.remove(&scan.name);
            Frame::new(scan.name.clone(), Some(scan), record)
        };
        let mut frames: Vec<Frame> = scans.into_iter().map(pair).collect();
        let (retired, vanished): (Vec<_>, Vec<_>) =
            records.into_values().partition(|record| record.source.shared && has_targets);
        frames.extend(vanished.into_iter().map(|it| Frame::new(it.name.clone(), None, Some(it))));
        frames.sort_by_cached_key(|frame| (!frame.is_technical(), NaturalKey::of(&frame.name)));
        frames.iter_mut().filter(|frame| frame.is_technical()).for_each(compare);
        Ok(Self { frames, retired })
    }

    /// Tells rescanned frames from those that were only copied or renamed.
    pub(super) fn recognise(&mut self) {
        self.frames.par_iter_mut().for_each(compare);
        let mut vanished: HashMap<Picture, Vec<usize>> = HashMap::new();
        let mut sizes = HashSet::new();
        for (index, frame) in self.frames.iter().enumerate().rev() {
            if let (None, Some(record)) = (&frame.scan, &frame.record) {
                sizes.insert(record.source.stat.size);
                vanished
                    .entry(picture(frame, record.source.checksum.clone()))
                    .or_default()
                    .push(index);
            }
        }
        let newcomer = |(index, frame): (usize, &Frame)| {
            let scan = frame.scan.as_ref().filter(|scan| sizes.contains(&scan.stat.size))?;
            frame.current_record().is_none().then_some(())?;
            Some((index, picture(frame, scan.checksum().ok()?)))
        };
        let newcomers: Vec<_> = self.frames.par_iter().enumerate().filter_map(newcomer).collect();
        for (index, picture) in newcomers {
            let former = vanished.get_mut(&picture).and_then(Vec::pop);
            let Some(mut record) = former.and_then(|it| self.frames[it].record.take()) else {
                continue;
            };
            let frame = &mut self.frames[index];
            if frame.record.is_some() {
                self.retired.push(record);
            } else {
                frame.former_name = Some(std::mem::replace(&mut record.name, frame.name.clone()));
                frame.record = Some(record);
                frame.unsaved = true;
                compare(frame);
            }
        }
        self.frames.retain(|frame| frame.scan.is_some() || frame.record.is_some());
    }
}

/// A file's checksum, which of its images, and whether it serves as a technical target.
type Picture = (String, Option<usize>, bool);

fn picture(frame: &Frame, checksum: String) -> Picture {
    let image = frame.name.rsplit_once('#').and_then(|(_, number)| number.parse().ok());
    (checksum, image, frame.is_technical())
}

fn compare(frame: &mut Frame) {
    let (Some(scan), Some(record)) = (&frame.scan, &mut frame.record) else { return };
    if (scan.stat, scan.shared) == (record.source.stat, record.source.shared) {
        return;
    }
    frame.replaced = scan.checksum().ok().as_ref() != Some(&record.source.checksum);
    if !frame.replaced {
        (record.source.stat, record.source.shared) = (scan.stat, scan.shared);
        frame.unsaved = true;
    }
}

fn list(folder: &Path, found: &mut Findings) -> Result<Listing, Halt> {
    let listing = Listing::of(folder)?;
    if !listing.passed_over.is_empty() {
        found.warnings.push(format!(
            "{}: passed over, as they are not TIFF, JP2, JPEG or PNG files: {}. If one is a frame, \
             save it in one of those formats.",
            folder.display(),
            some_of(&listing.passed_over)
        ));
    }
    Ok(listing)
}
