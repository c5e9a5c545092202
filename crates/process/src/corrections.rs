//! Gives each frame the correction that the operator meant for its picture.

use std::collections::{BTreeMap, HashMap};

use settings::FrameCorrection;
use store::{BoundName, NameBinding, ReelManifest, checksum};

use crate::error::FrameError;
use crate::following::{Mentions, Renaming, read_names};
use crate::frame::Frame;
use crate::scans::image_number;

/// What became of the names in `corrections.toml`.
#[derive(Clone, Debug, Default)]
pub struct CorrectionReading {
    /// Those that followed their pictures.
    pub followed: Vec<Renaming>,
    /// Those of them by which the operator may mean today's file.
    pub unsure: Vec<Renaming>,
    /// Those that name no frame.
    pub unknown: Vec<String>,
    /// For the manifest: the names without a checksum.
    pub binding: NameBinding,
    /// And those with one.
    pub checked_binding: NameBinding,
}

/// Replaces every frame's correction, and with that its errors.
pub fn apply_corrections(
    frames: &mut [Frame],
    corrections: &BTreeMap<String, FrameCorrection>,
    manifest: &ReelManifest,
) -> CorrectionReading {
    let unchecked = corrections.iter().filter(|(_, it)| it.checksum.is_none());
    let names: BTreeMap<String, String> =
        unchecked.map(|(name, it)| (name.clone(), decision(it))).collect();
    let outline = checksum::fingerprint(&names.keys().collect::<Vec<_>>());
    let names = read_names(&Mentions { outline, names }, &manifest.corrections, &*frames);
    let by_name: HashMap<String, usize> =
        frames.iter().map(|it| it.name.clone()).zip(0..).collect();
    let mut reading = CorrectionReading::default();

    // Each correction with its frame; those that name theirs rightly come last, and so prevail.
    let mut meant: Vec<(bool, usize, &FrameCorrection)> = Vec::new();
    for (typed, correction) in corrections {
        let named = by_name.get(typed).copied();
        let frame = match (&correction.checksum, names.renaming(typed)) {
            (Some(sum), _) => {
                let bound = manifest.checked_corrections.names.get(typed);
                let bound = bound.filter(|bound| bound.decision == *sum).map(|it| &it.frame);
                // Of two files with the same bytes, each may have a correction under today's name.
                let is_restated = |id: &&String| {
                    let moved = frames.iter().find(|it| it.id == **id && it.name != *typed);
                    let own = moved.and_then(|frame| corrections.get(&frame.name));
                    own.is_some_and(|own| own.checksum == correction.checksum)
                        && named.is_some_and(|at| frames[at].checksum().as_ref() == Some(sum))
                };
                let bound = bound.filter(|id| !is_restated(id));
                let frame = find_checked(frames, typed, named, sum, bound);
                let id = frame.map(|at| &frames[at].id).or(bound).cloned();
                let bind = |frame| (typed.clone(), BoundName { frame, decision: sum.clone() });
                reading.checked_binding.names.extend(id.map(bind));
                frame
            }
            (None, Some(renaming)) => renaming.now.as_ref().and_then(|it| by_name.get(it).copied()),
            (None, None) => named,
        };
        if frame != named {
            let now = frame.map(|at| frames[at].name.clone());
            reading.followed.push(Renaming { typed: typed.clone(), now });
        } else if frame.is_none() {
            reading.unknown.push(typed.clone());
        }
        meant.extend(frame.map(|at| (frame == named, at, correction)));
    }
    meant.sort_by_key(|(is_named, ..)| *is_named);

    for frame in frames.iter_mut() {
        (frame.correction, frame.outdated_correction) = Default::default();
        frame.has_unsure_correction = false;
    }
    for (_, at, correction) in meant {
        let frame = &mut frames[at];
        let is_another = |saved: &String| frame.checksum().is_some_and(|now| now != *saved);
        (frame.correction, frame.outdated_correction) =
            match correction.checksum.as_ref().is_some_and(is_another) {
                true => (FrameCorrection::default(), Some(correction.clone())),
                false => (correction.clone(), None),
            };
    }
    if names.unsure {
        reading.unsure = names.followed;
        let both = reading.unsure.iter().flat_map(|it| it.now.iter().chain([&it.typed]));
        both.filter_map(|it| by_name.get(it))
            .for_each(|&at| frames[at].has_unsure_correction = true);
    }
    frames.iter_mut().for_each(|frame| frame.errors = Vec::from_iter(known_error(frame)));
    CorrectionReading { binding: names.binding, ..reading }
}

/// What a correction says, whatever its frame is called and however it is typed.
fn decision(correction: &FrameCorrection) -> String {
    let FrameCorrection { kind, exclude, rotation, negative, dpi, dismissed, ocr, .. } = correction;
    let page = |it: &settings::PageCorrection| (it.corners, it.position, it.kind, it.exclude);
    let pages: Vec<_> = correction.pages.iter().map(page).collect();
    checksum::fingerprint(&(kind, exclude, rotation, negative, dpi, dismissed, ocr, pages))
}

/// The frame that a correction with a checksum is meant for, though it may have been rescanned.
fn find_checked(
    frames: &[Frame],
    typed: &str,
    named: Option<usize>,
    sum: &str,
    bound: Option<&String>,
) -> Option<usize> {
    if let Some(id) = bound {
        let newcomer = named.filter(|&at| frames[at].before.is_none());
        return frames.iter().position(|frame| frame.id == *id).or(newcomer);
    }
    if named.is_some_and(|at| frames[at].checksum().is_some_and(|it| it == sum)) {
        return named;
    }
    // It was saved since the last run, and the frames were renamed after that.
    let was_named = |frame: &Frame| frame.before.as_ref().is_some_and(|it| it.name == typed);
    let shows_it = |frame: &Frame| {
        let own = if was_named(frame) { frame.checksum() } else { frame.checksum_at_hand() };
        image_number(&frame.name) == image_number(typed) && own.is_some_and(|it| it == sum)
    };
    let alike: Vec<usize> = (0..frames.len()).filter(|&at| shows_it(&frames[at])).collect();
    let was_another = frames.iter().any(was_named);
    match alike[..] {
        [only] if !was_another => Some(only),
        _ => alike.into_iter().find(|&at| was_named(&frames[at])).or(named),
    }
}

/// What fails a frame before any work on it.
fn known_error(frame: &Frame) -> Option<FrameError> {
    match &frame.scan {
        _ if frame.is_left_out() => None,
        Some(scan) => scan
            .header
            .clone()
            .err()
            .map(|cause| FrameError::Unreadable { path: scan.path.display().to_string(), cause }),
        None => (frame.record.is_none() && frame.before.as_ref()?.delivered)
            .then_some(FrameError::RecordLost),
    }
}
