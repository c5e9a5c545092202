//! What stops a whole run, as opposed to failing one frame.

use std::io::{self, ErrorKind};
use std::path::Path;

use serde::{Deserialize, Serialize};

/// Why work stopped early. What it had finished is kept.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(tag = "code", rename_all = "kebab-case")]
pub enum StoreError {
    /// The operator asked it to stop.
    #[error("Interrupted. Finished work is kept, and the same command resumes.")]
    Interrupted,
    /// A file or folder could not be used.
    #[error("{path}: {} ({detail}). {}, then give the same command again.", fault.cause(), fault.step())]
    Disk {
        /// The file or folder.
        path: String,
        /// What kind of failure it was.
        fault: DiskFault,
        /// What the system said.
        detail: String,
    },
    /// A record was written by a later release.
    #[error("{path}: a newer version of pipeline wrote this record. Upgrade pipeline to go on.")]
    NewerRecord {
        /// The record.
        path: String,
    },
    /// Someone removed or replaced the lock's file, so another run may be at work.
    #[error(
        "{path}: this lock was removed while the run held it, so the run has stopped. Leave the \
         staging folder alone during a run, and give the same command again."
    )]
    LockLost {
        /// The lock's file.
        path: String,
    },
    /// The program panicked while it wrote.
    #[error(
        "pipeline itself failed while writing ({what}). Please report that, with the reel's \
         run.log. Finished work is kept."
    )]
    Bug {
        /// The panic's message.
        what: String,
    },
}

/// The kinds of failure that have different remedies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DiskFault {
    /// No space, or no quota.
    Full,
    /// The file or its folder is not there.
    Gone,
    /// No permission, or a read-only disk.
    Refused,
    /// Anything else.
    Other,
}

impl DiskFault {
    fn cause(self) -> &'static str {
        match self {
            Self::Full => "the disk is full",
            Self::Gone => "it, or its folder, is gone",
            Self::Refused => "access is refused",
            Self::Other => "it could not be used",
        }
    }

    fn step(self) -> &'static str {
        match self {
            Self::Full => "Free some space",
            Self::Gone => "Reconnect the drive or share",
            Self::Refused => "Close any program that has it open and check its permissions",
            Self::Other => "Check the drive or share",
        }
    }
}

impl StoreError {
    /// An error of the system, at `path`.
    pub fn disk(path: &Path, error: &io::Error) -> Self {
        let fault = match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => DiskFault::Full,
            ErrorKind::NotFound => DiskFault::Gone,
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => DiskFault::Refused,
            _ => DiskFault::Other,
        };
        Self::Disk { path: path.display().to_string(), fault, detail: error.to_string() }
    }
}

/// Names the path in an I/O error.
pub trait At<T> {
    /// The result, with `path` in its error.
    fn at(self, path: &Path) -> Result<T, StoreError>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, StoreError> {
        self.map_err(|error| StoreError::disk(path, &error))
    }
}
