//! Where things lie under the output folder.

use std::path::{Path, PathBuf};

pub(crate) const STAGING: &str = "staging";
/// In `staging/`, beside the reels' folders.
pub(crate) const BATCHES: &str = ".batches";

/// The output folder, as one reel uses it.
#[derive(Clone, Debug)]
pub(crate) struct Folders {
    pub(crate) output: PathBuf,
    pub(crate) reel: String,
}

impl Folders {
    pub(crate) fn new(output: &Path, reel: &str) -> Self {
        Self { output: output.to_owned(), reel: reel.to_owned() }
    }

    pub(crate) fn staging(&self) -> PathBuf {
        self.output.join(STAGING).join(&self.reel)
    }

    pub(crate) fn lock(&self) -> PathBuf {
        self.staging().join("run.lock")
    }

    pub(crate) fn reel_record(&self) -> PathBuf {
        self.staging().join("reel.json")
    }

    pub(crate) fn frame_records(&self) -> PathBuf {
        self.staging().join("frames")
    }

    /// What the reel contributes to a batch.
    pub(crate) fn entry(&self, batch: &str) -> PathBuf {
        self.staging().join(format!("{batch}.json"))
    }

    /// A file about a whole batch, which its reels share.
    pub(crate) fn batch_file(&self, batch: &str, extension: &str) -> PathBuf {
        self.output.join(STAGING).join(BATCHES).join(format!("{batch}.{extension}"))
    }

    /// Results that are not delivered, or not yet.
    pub(crate) fn parts(&self) -> PathBuf {
        self.staging().join("parts")
    }

    pub(crate) fn pictures(&self) -> PathBuf {
        self.staging().join(crate::pictures::FOLDER)
    }

    /// Copies of the reel's own settings, for when its scan folder has been cleared.
    pub(crate) fn kept_settings(&self) -> PathBuf {
        self.staging().join("settings")
    }

    /// Files that had to leave the batch but are not ours to delete.
    pub(crate) fn set_aside(&self) -> PathBuf {
        self.staging().join("set-aside")
    }

    /// Relative to the output folder, as records hold it.
    pub(crate) fn unfiled(&self) -> String {
        format!("{STAGING}/{}/unfiled", self.reel)
    }
}
