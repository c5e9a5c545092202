//! Locks that the system releases when their process ends, however it ends.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use crate::disk;
use crate::halt::{At, Halt};

/// Held until it is dropped.
#[derive(Debug)]
pub(crate) struct Lock {
    _file: File,
}

impl Lock {
    /// Takes the lock, unless another process keeps it.
    pub(crate) fn try_take(path: &Path) -> Result<Option<Self>, Halt> {
        let file = open(path)?;
        // `is_held` takes the lock for an instant, which must not turn a run away.
        for _ in 0..10 {
            match file.try_lock() {
                Ok(()) => return Ok(Some(Self { _file: file })),
                Err(TryLockError::WouldBlock) => sleep(Duration::from_millis(20)),
                Err(TryLockError::Error(error)) => return Err(error).at(path),
            }
        }
        Ok(None)
    }

    pub(crate) fn wait_for(path: &Path) -> Result<Self, Halt> {
        let file = open(path)?;
        file.lock().at(path)?;
        Ok(Self { _file: file })
    }

    pub(crate) fn is_held(path: &Path) -> bool {
        File::open(path)
            .is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
    }
}

fn open(path: &Path) -> Result<File, Halt> {
    disk::make_folder(disk::parent(path)).at(disk::parent(path))?;
    File::options().create(true).append(true).read(true).open(path).at(path)
}
