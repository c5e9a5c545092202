//! File operations that a crash or a power cut cannot leave half done.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use serde::{Deserialize, Serialize};

use crate::halt::{At, Halt};

/// Tells cheaply that a file is unchanged. Where it differs, the checksum decides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stat {
    pub(crate) size: u64,
    /// Nanoseconds since 1970.
    pub(crate) modified: u64,
}

impl Stat {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        fs::metadata(path).map(Self::from)
    }
}

impl From<Metadata> for Stat {
    fn from(metadata: Metadata) -> Self {
        let age = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        Self { size: metadata.len(), modified: age.map_or(0, |age| age.as_nanos() as u64) }
    }
}

/// Turns "no such file" into `None`, and leaves every other error an error.
pub(crate) fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(error),
    }
}

/// The names in a folder; none if there is no such folder.
pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>, Halt> {
    let listing = if_present(fs::read_dir(folder)).at(folder)?;
    listing.into_iter().flatten().map(|entry| entry.map(|entry| entry.path()).at(folder)).collect()
}

/// Writes a new file and waits until it is on the disk. A failure leaves no file.
pub(crate) fn write_synced(path: &Path, chunks: &[&[u8]]) -> io::Result<Stat> {
    let write = || {
        let mut file = File::create(path)?;
        chunks.iter().try_for_each(|chunk| file.write_all(chunk))?;
        file.sync_all()
    };
    write().and_then(|()| Stat::of(path)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(path);
    })
}

/// Replaces `path` in one step, so that a reader finds the old file or the whole new one.
pub fn write_whole(path: &Path, chunks: &[&[u8]]) -> Result<(), Halt> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(".draft");
    write_synced(draft.as_ref(), chunks).at(path)?;
    fs::rename(&draft, path).at(path)?;
    sync_folder(parent(path))
}

/// Renames a file, making the folders that it needs.
pub(crate) fn move_file(from: &Path, to: &Path) -> Result<(), Halt> {
    // Another reel's run may prune an empty folder between our making and our using it.
    for _ in 0..3 {
        if if_present(fs::rename(from, to)).at(to)?.is_some() {
            return Ok(());
        }
        fs::metadata(from).at(from)?;
        if_present(make_folder(parent(to))).at(parent(to))?;
    }
    fs::rename(from, to).at(to)
}

/// Moves a file into `folder` under its own name, or a numbered one if that is taken.
pub(crate) fn set_aside(file: &Path, folder: &Path) -> Result<PathBuf, Halt> {
    let name = file.file_name().unwrap_or_default();
    let mut place = folder.join(name);
    for copy in 2.. {
        if !place.try_exists().at(&place)? {
            break;
        }
        place = folder.join(copy.to_string()).join(name);
    }
    move_file(file, &place).map(|()| place)
}

pub(crate) fn remove_file(path: &Path) -> Result<(), Halt> {
    if_present(fs::remove_file(path)).at(path).map(drop)
}

/// Makes a folder and its parents, each of them durably.
pub(crate) fn make_folder(folder: &Path) -> io::Result<()> {
    if folder.is_dir() {
        return Ok(());
    }
    if parent(folder) != folder {
        make_folder(parent(folder))?;
    }
    match fs::create_dir(folder) {
        Err(_) if folder.is_dir() => Ok(()),
        made => made.and_then(|()| sync_entries(parent(folder))),
    }
}

/// Removes `folder` and then its parents below `root`, for as long as they are empty.
pub(crate) fn prune(folder: &Path, root: &Path) {
    for folder in
        folder.ancestors().take_while(|&folder| folder != root && folder.starts_with(root))
    {
        if if_present(fs::remove_dir(folder)).is_err() {
            break;
        }
    }
}

/// Waits until the names in a folder are on the disk.
pub(crate) fn sync_folder(folder: &Path) -> Result<(), Halt> {
    sync_entries(folder).at(folder)
}

#[cfg(unix)]
fn sync_entries(folder: &Path) -> io::Result<()> {
    match File::open(folder)?.sync_all() {
        // Some network shares cannot sync a folder; their server commits each rename itself.
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}

/// Windows has no call for this; NTFS journals its renames in order.
#[cfg(not(unix))]
fn sync_entries(folder: &Path) -> io::Result<()> {
    fs::metadata(folder).map(drop)
}

pub(crate) fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
