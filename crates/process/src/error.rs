//! Why one frame cannot be finished. The run goes on with the others.

use serde::{Deserialize, Serialize};

/// One cause. A `page` is named as in `0004.tif:2`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "code", rename_all = "kebab-case")]
#[expect(missing_docs, reason = "the fields are the place and figures of their variant")]
pub enum FrameError {
    /// The scan cannot be decoded.
    Unreadable { path: String, cause: String },
    /// The scan changed between the start of the run and the end of its reading.
    ChangedWhileRead { path: String },
    /// The scan is gone, and so are the masters that were last at `places`.
    MasterLost { places: Vec<String> },
    /// The scan is gone, and so are the frame's record and its backup.
    RecordLost,
    /// A page could not be encoded or stamped.
    Unwritable { page: String, cause: String },
    /// OCR failed on page `index`, from 0, of the frame's `pages`.
    Ocr { page: String, index: usize, pages: usize, cause: String },
    /// The program panicked.
    Bug { what: String },
}
