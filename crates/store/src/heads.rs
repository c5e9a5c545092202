//! Keeps what was read at the heads of a reel's pages, so that a rerun need not read every word.
//!
//! No record names this file: whoever misses it, or finds it damaged, reads the pages again.

use std::io;
use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::paths::ReelStore;
use crate::reel::LockedReel;
use crate::{checksum, disk};

impl ReelStore {
    /// What [`LockedReel::keep_heads`] was last given, if that is there, whole and still understood.
    pub fn kept_heads<T: DeserializeOwned>(&self) -> Option<T> {
        let text = String::from_utf8(disk::read(&self.heads_file()).ok()??).ok()?;
        let (recorded, json) = text.split_once('\n')?;
        (checksum::of_bytes(json.as_bytes()) == recorded)
            .then(|| serde_json::from_str(json).ok())?
    }

    fn heads_file(&self) -> PathBuf {
        self.staging().join("heads.cache")
    }
}

impl LockedReel {
    /// Replaces what is kept.
    pub fn keep_heads(&self, heads: &impl Serialize) -> io::Result<()> {
        let json = serde_json::to_string(heads)?;
        let text = format!("{}\n{json}", checksum::of_bytes(json.as_bytes()));
        disk::write_unsynced(&self.heads_file(), text.as_bytes())
    }
}
