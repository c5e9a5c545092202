//! What stops a whole run, as opposed to failing one frame.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// Why a run stopped early. What it had finished is kept.
#[derive(Debug, thiserror::Error)]
pub enum Halt {
    /// The operator asked it to stop.
    #[error("Interrupted. Finished work is kept, and the same command resumes.")]
    Interrupted,
    /// A file or folder could not be used.
    #[error("{}: {}", path.display(), explain(source))]
    Disk {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// A record cannot be understood.
    #[error(
        "{}: this record is damaged ({cause}). Restore it from a backup, or delete it to have its \
         work done again.", path.display()
    )]
    DamagedRecord {
        /// The record.
        path: PathBuf,
        /// What is wrong with it.
        cause: String,
    },
    /// A record was written by a later release.
    #[error("{}: a newer version of pipeline wrote this record. Upgrade pipeline to go on.", .0.display())]
    NewerRecord(PathBuf),
}

fn explain(error: &io::Error) -> String {
    let (cause, step) = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            ("the disk is full", "Free some space")
        }
        ErrorKind::NotFound => ("it, or its folder, is gone", "Reconnect the drive or share"),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            ("access is refused", "Close any program that has it open and check its permissions")
        }
        _ => ("it could not be used", "Check the drive or share"),
    };
    format!("{cause} ({error}). {step}, then give the same command again.")
}

/// Names the path in an I/O error.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T, Halt>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, Halt> {
        self.map_err(|source| Halt::Disk { path: path.to_owned(), source })
    }
}
