//! How a reel stands. `run --json` and `status --json` print it, and the reel's record keeps it.

use std::collections::BTreeMap;
use std::path::PathBuf;

use page::Flag;
use serde::{Deserialize, Serialize};
use validate::Finding;

/// A reel's state, in one word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum State {
    /// It has never been run.
    #[default]
    New,
    /// A run is at work on it now.
    Running,
    /// Its last run did not get to the end.
    Interrupted,
    /// Frames failed, a check found faults, or the disk stopped the run.
    Failed,
    /// Its run could not start.
    Refused,
    /// Its images are done, but the batch waits for the operator.
    Waiting,
    /// It is in its batch, though flags may still ask for a look.
    Done,
}

/// How a reel stands after a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    /// The reel's number.
    pub reel: String,
    /// The outcome.
    pub state: State,
    /// The batch's folder.
    pub batch: PathBuf,
    /// Whether `batch.xml` lists the reel.
    pub in_batch: bool,
    /// Whether `run --all` passed over it, because `pipeline.toml` has moved on.
    pub left_as_filed: bool,
    /// Whether one of its issues is unfiled because of another reel's collation.
    pub waits_for_another_reel: bool,
    /// Frames, technical targets included.
    pub frames: usize,
    /// Frames that have no costly work left.
    pub frames_done: usize,
    /// Newspaper pages delivered, filed or not.
    pub pages: usize,
    /// Targets delivered, technical ones included.
    pub targets: usize,
    /// Issues filed.
    pub issues: usize,
    /// Pages that wait in `unfiled/`.
    pub unfiled: usize,
    /// What kept the run from starting, or stopped it.
    pub problems: Vec<String>,
    /// Frames that failed.
    pub failures: Vec<Failure>,
    /// What validation found wrong.
    pub findings: Vec<Finding>,
    /// What the operator must supply or settle.
    pub waits: Vec<String>,
    /// Doubts that have not been dismissed.
    pub flags: Vec<FrameFlag>,
    /// Things to know that hold nothing up.
    pub warnings: Vec<String>,
    /// What this run did, as opposed to found done.
    pub work: WorkDone,
    /// The run's wall time.
    pub seconds: f64,
}

/// A frame that could not be finished.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Failure {
    /// The frame's name, as `corrections.toml` takes it.
    pub frame: String,
    /// The file, the cause and the next step.
    pub message: String,
}

/// A doubt, with its frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FrameFlag {
    /// The frame's name, as `corrections.toml` takes it.
    pub frame: String,
    /// The doubt.
    #[serde(flatten)]
    pub flag: Flag,
}

/// Counts of what one run did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct WorkDone {
    /// Frames decoded.
    pub frames_read: usize,
    /// Masters cut.
    pub pages_cut: usize,
    /// JP2 codestreams encoded.
    pub pages_encoded: usize,
    /// Pages read by OCR.
    pub pages_recognised: usize,
    /// Delivered files written, whether new or restamped.
    pub files_stamped: usize,
    /// Seconds in each stage, summed over the workers.
    pub stage_seconds: BTreeMap<String, f64>,
}

impl Summary {
    /// The outcome of a run that got to its end.
    pub(crate) fn settle(&mut self) {
        self.state = if !(self.failures.is_empty() && self.findings.is_empty()) {
            State::Failed
        } else if self.in_batch && self.waits.is_empty() {
            State::Done
        } else {
            State::Waiting
        };
    }
}

/// "1 page", "2 pages".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// "35.2 GB", "640 MB".
pub fn byte_size(bytes: u64) -> String {
    match bytes {
        1_000_000_000.. => format!("{:.1} GB", bytes as f64 / 1e9),
        _ => format!("{} MB", bytes.div_ceil(1_000_000)),
    }
}

/// The first few names, and how many more there are.
pub fn some_of<T: AsRef<str>>(names: &[T]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<&str> = names.iter().take(SHOWN).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
