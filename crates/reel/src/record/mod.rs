//! What a run remembers: plain JSON files, each with a format version, replaced by atomic rename.
//!
//! Every later release must open these. A field may be added with a default; anything else needs a
//! new version and a migration.

mod entry;
mod frame;
mod reel;

use std::fs;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub(crate) use self::entry::{Claim, Entry, FiledIssue, FiledReel, IssueId};
pub(crate) use self::frame::{
    Advice, Advised, FrameRecord, PageRecord, Part, Role, Source, Stored,
};
pub(crate) use self::reel::{Identity, ReelRecord};
use crate::disk;
use crate::halt::{At, Halt};

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
struct Versioned<'a, T> {
    format_version: u32,
    #[serde(flatten)]
    record: &'a T,
}

#[derive(Deserialize)]
struct Version {
    format_version: u32,
}

pub(crate) fn to_json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("plain data with text keys always serialises")
}

pub(crate) fn save(path: &Path, record: &impl Serialize) -> Result<(), Halt> {
    disk::write_whole(path, &[&to_json(&Versioned { format_version: FORMAT_VERSION, record })])
}

pub(crate) fn load<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, Halt> {
    let Some(bytes) = disk::if_present(fs::read(path)).at(path)? else { return Ok(None) };
    let damaged = |error: serde_json::Error| Halt::DamagedRecord {
        path: path.to_owned(),
        cause: error.to_string(),
    };
    if serde_json::from_slice::<Version>(&bytes).map_err(damaged)?.format_version > FORMAT_VERSION {
        return Err(Halt::NewerRecord(path.to_owned()));
    }
    serde_json::from_slice(&bytes).map(Some).map_err(damaged)
}
