//! What keeps pages or reels out of a batch, and what filing has to tell.

#![expect(missing_docs, reason = "the fields are the place and figures of their variant")]

use jiff::civil::Date;
use page::FlagName;
use serde::{Deserialize, Serialize};
use store::IssueId;

/// Why some of a reel's pages stay unfiled, or why `batch.xml` cannot list it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "code", rename_all = "kebab-case")]
pub enum Blocker {
    /// A span begins or ends at a pin that does not fit the film.
    BadPins { span: HeldSpan, pins: Vec<BadPin> },
    /// Since the frames were renamed, a correction in the span may mean either of two pictures.
    UnsureCorrections { span: HeldSpan, frames: Vec<String> },
    /// Frames in the span have failed, so its count cannot be trusted.
    FailedFrames { span: HeldSpan, frames: Vec<String> },
    /// Frames in the span have not been run, so it has no count yet.
    FramesNotRun { span: HeldSpan, frames: Vec<String> },
    /// The rows and the film disagree. `doubts` are the open flags that may tell why.
    Miscount { span: HeldSpan, doubts: Vec<(String, FlagName)> },
    /// They agree, but over several issues, with open flags that doubt the count.
    OpenFlags { span: HeldSpan, doubts: Vec<(String, FlagName)> },
    /// A correction puts a page at a position that is not free, of those from `first` to `last`.
    BadPosition { row: usize, date: Date, page: String, position: usize, first: usize, last: usize },
    /// A row's missing pages, numbers or sections do not fit its share of the issue.
    BadLayout { row: usize, date: Date, cause: String },
    /// Several reels claim one issue.
    RivalReels { issue: IssueId, reels: Vec<String> },
    /// The reel that an issue continues from does not have it.
    NoEarlierShare { issue: IssueId, reel: String },
    /// Another reel's share of an issue has changed, so this reel's positions are wrong.
    ShareChanged { issue: IssueId },
    /// The reel that shares an issue is not filed.
    PartnerNotFiled { issue: IssueId, reel: String },
    /// Delivered files are gone.
    FilesGone { files: Vec<String> },
    /// Delivered files, METS files or `batch.xml` are gone or not as they were written.
    FilesChanged { files: Vec<String> },
}

/// The film between two pins, with the rows that should fill it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeldSpan {
    /// The number and date of its first and last row; none before the first pin.
    pub rows: Option<[(usize, Date); 2]>,
    /// Its first and last frame.
    pub frames: Option<[String; 2]>,
    /// Its pages by the rows.
    pub wanted: usize,
    /// Its pages on the film.
    pub found: usize,
}

/// A `first_frame` that cannot be used.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct BadPin {
    /// As in `0004.tif:2`.
    pub pin: String,
    pub row: usize,
    pub fault: PinFault,
}

/// What is wrong with a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PinFault {
    NoSuchFrame,
    OutOfOrder,
    NoDeliveredPage,
    /// Another picture has taken the name, and the counts do not confirm that it is the one meant.
    Unsure,
}

/// Something that filing did, and that holds nothing up. `places` are in `set-aside/`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "code", rename_all = "kebab-case")]
pub enum FilingWarning {
    /// Masters whose scans are gone had to leave the reel.
    MastersSetAside { places: Vec<String> },
    /// Files that no record names lay among the reel's pages.
    StraysSetAside { places: Vec<String> },
    /// A file was found damaged while it was restamped.
    DamagedSetAside { page: String, place: String },
    /// An XML file was not as it was written.
    XmlSetAside { file: String, place: String },
    /// The Library's signed copies no longer describe the batch.
    SignedCopiesSetAside { copies: usize, folder: String },
    /// The batch has files of a reel whose records are gone.
    ReelRecordsGone { reel: String },
    /// A record was damaged or missing, and its backup has taken its place.
    RecordRestored { path: String },
    /// A record had no sound backup, and is made again.
    RecordLost { path: String },
}

impl From<store::RecordRepair> for FilingWarning {
    fn from(repair: store::RecordRepair) -> Self {
        match repair {
            store::RecordRepair::Restored(it) => Self::RecordRestored { path: shown(&it) },
            store::RecordRepair::Lost(it) => Self::RecordLost { path: shown(&it) },
        }
    }
}

impl FilingWarning {
    /// None without any.
    pub fn masters(places: &[std::path::PathBuf]) -> Option<Self> {
        (!places.is_empty())
            .then(|| Self::MastersSetAside { places: places.iter().map(|it| shown(it)).collect() })
    }

    pub(crate) fn strays(places: &[std::path::PathBuf]) -> Option<Self> {
        (!places.is_empty())
            .then(|| Self::StraysSetAside { places: places.iter().map(|it| shown(it)).collect() })
    }
}

pub(crate) fn shown(path: &std::path::Path) -> String {
    path.display().to_string()
}
