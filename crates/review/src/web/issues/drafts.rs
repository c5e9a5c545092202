//! What the operator has done in the page that belongs in neither of the reel's files.

use std::path::Path;

use serde::{Deserialize, Serialize};
use settings::{Cells, FileContents};
use store::StoreError;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::web) struct Drafts {
    /// Unconfirmed issues that differ from their proposals. The others are proposed anew each run.
    pub(super) issues: Vec<Draft>,
    /// Proposed starts that the operator has taken away.
    pub(super) declined_starts: Vec<Anchor>,
    /// Likewise, the dates of issues that were proposed as missing.
    pub(super) declined_dates: Vec<String>,
    pub(super) left_out: Vec<LeftOutPage>,
    /// Pages of which one was kept. A run flags no twin that is excluded, so it would forget them.
    pub(super) exposures: Vec<Vec<Anchor>>,
}

/// A page, in terms that outlast a renaming.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Anchor {
    /// None until a run has seen the frame.
    pub(super) id: Option<String>,
    pub(super) name: String,
    /// In reading order, from 0.
    pub(super) page: usize,
}

impl Anchor {
    pub(super) fn is_same(&self, other: &Self) -> bool {
        let ids = self.id.as_ref().zip(other.id.as_ref());
        self.page == other.page && ids.map_or(self.name == other.name, |(a, b)| a == b)
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Draft {
    pub(super) id: String,
    /// Its first page, or the one that a missing issue comes before. None is the reel's end.
    pub(super) start: Option<Anchor>,
    pub(super) is_missing: bool,
    pub(super) cells: Cells,
}

/// What a page gets back if it is brought back.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct LeftOutPage {
    pub(super) page: Anchor,
    /// Its issue's date and edition.
    pub(super) issue: (String, u32),
    pub(super) number: Option<String>,
    pub(super) section: Option<String>,
}

/// The drafts at one moment.
pub(in crate::web) struct DraftsFile {
    pub(in crate::web) saved: FileContents,
    pub(in crate::web) drafts: Drafts,
    pub(in crate::web) warning: Option<String>,
}

impl DraftsFile {
    pub(in crate::web) fn read(path: &Path) -> Result<Self, StoreError> {
        let bytes = store::disk::read(path)?;
        let read = bytes.as_deref().map(serde_json::from_slice::<Drafts>).transpose();
        let warning = read.as_ref().err().map(|error| {
            format!(
                "{} is damaged ({error}), so the unconfirmed issues are shown as they were \
                 proposed. Check them again.",
                path.display()
            )
        });
        let drafts = read.ok().flatten().unwrap_or_default();
        Ok(Self { saved: FileContents { path: path.to_owned(), bytes }, drafts, warning })
    }

    /// The file as it would be with other drafts.
    pub(in crate::web) fn with(&self, drafts: &Drafts) -> FileContents {
        match *drafts == self.drafts {
            true => self.saved.clone(),
            false => FileContents {
                path: self.saved.path.clone(),
                bytes: serde_json::to_vec_pretty(drafts).ok(),
            },
        }
    }
}
