//! Edits as the page sends them.

use std::collections::BTreeMap;

use page::{FlagName, Kind, Quad, Rotation};
use reel::FrameView;
use serde::{Deserialize, Serialize};
use settings::{FrameCorrection, PageCorrection, RowChange};

use super::http::{Refusal, Status};
use super::issues::Action;
use super::snapshot::Snapshot;

#[derive(Deserialize)]
pub(super) struct Edit {
    /// What undo calls it.
    pub(super) label: String,
    /// That of the file which it changes, as the page last saw it.
    pub(super) revision: String,
    pub(super) change: Change,
    /// Pages that the operator has compared as exposures of one, by frame key and index.
    #[serde(default)]
    pub(super) exposures: Vec<Vec<(String, usize)>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Change {
    /// By the frames' keys.
    Frames(BTreeMap<String, Decision>),
    Issues(Vec<RowChange>),
    List(Action),
}

/// All of a frame's correction that the page shows and changes. The other keys stay as they are.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Decision {
    kind: Option<Kind>,
    exclude: bool,
    rotation: Option<Rotation>,
    negative: Option<bool>,
    dismissed: Vec<FlagName>,
    pages: Vec<PageDecision>,
}

/// Whole, since a page takes its keys along when a turn changes its place in the frame.
#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct PageDecision {
    corners: Option<Quad>,
    position: Option<usize>,
    kind: Option<Kind>,
    exclude: bool,
    comment: Option<String>,
    ocr: bool,
}

impl From<&FrameCorrection> for Decision {
    fn from(correction: &FrameCorrection) -> Self {
        let FrameCorrection { kind, exclude, rotation, negative, dismissed, pages, .. } =
            correction.clone();
        let page = |PageCorrection { corners, position, kind, exclude, comment, ocr }| {
            PageDecision { corners, position, kind, exclude, comment, ocr }
        };
        Self {
            kind,
            exclude,
            rotation,
            negative,
            dismissed,
            pages: pages.into_iter().map(page).collect(),
        }
    }
}

impl Decision {
    fn over(self, base: &FrameCorrection) -> FrameCorrection {
        let Self { kind, exclude, rotation, negative, dismissed, pages } = self;
        let page = |PageDecision { corners, position, kind, exclude, comment, ocr }| {
            PageCorrection { corners, position, kind, exclude, comment, ocr }
        };
        let pages = pages.into_iter().map(page).collect();
        FrameCorrection {
            checksum: None,
            kind,
            exclude,
            rotation,
            negative,
            dismissed,
            pages,
            ..base.clone()
        }
    }
}

/// The frames' new corrections, each tied to the scan that the operator saw.
pub(super) fn apply(
    decisions: BTreeMap<String, Decision>,
    snapshot: &Snapshot,
) -> Result<BTreeMap<String, FrameCorrection>, Refusal> {
    let correct = |(key, decision): (String, Decision)| {
        let frame = snapshot.frame(&key)?;
        let mut correction =
            decision.over(frame.outdated_correction().unwrap_or(frame.correction()));
        if frame.scan.is_none() && cuts_anew(frame, &correction) {
            return Err(Status::Unprocessable.because(format!(
                "The scan of {} is gone, so its pages cannot be cut again. Put the scan back first.",
                frame.name
            )));
        }
        if correction != FrameCorrection::default() {
            correction.checksum = frame.checksum();
        }
        Ok((frame.name.clone(), correction))
    };
    decisions.into_iter().map(correct).collect()
}

/// Whether a correction asks for other masters than the frame has.
fn cuts_anew(frame: &FrameView, new: &FrameCorrection) -> bool {
    let old = frame.correction();
    let is_redrawn = |(at, page): (usize, &PageCorrection)| {
        page.corners.is_some() && page.corners != old.pages.get(at).and_then(|it| it.corners)
    };
    new.rotation.is_some_and(|it| Some(it) != old.rotation)
        || new.negative.is_some_and(|it| Some(it) != old.negative)
        || ![0, old.pages.len(), frame.pages.len()].contains(&new.pages.len())
        || (frame.pages.is_empty() && new.kind.is_some_and(|it| it != Kind::Blank))
        || new.pages.iter().enumerate().any(is_redrawn)
}
