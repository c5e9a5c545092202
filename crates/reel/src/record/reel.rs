//! The record of a reel as a whole.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::disk::Stat;
use crate::folders::Folders;
use crate::frame::Frame;
use crate::halt::Halt;
use crate::metadata;
use crate::summary::Summary;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ReelRecord {
    /// What the reel was last run under.
    pub(crate) identity: Option<Identity>,
    /// Whether that run filed any issue.
    pub(crate) filed: bool,
    /// METS files that passed validation, each with a fingerprint of the files it then named.
    pub(crate) validated: BTreeMap<String, String>,
    /// The scans and the reel's own settings at the last run, by name.
    pub(crate) inputs: BTreeMap<String, Stat>,
    /// The last run's, without what other reels can change. `Done` means that it got to its end.
    pub(crate) summary: Summary,
}

/// The settings that belong to a reel's day at the scanner, and that `pipeline.toml` moves on from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Identity {
    pub(crate) batch: String,
    pub(crate) titles: Vec<ndnp::Title>,
    /// Checksums of the technical targets taken from `paths.technical_targets`.
    pub(crate) shared_targets: Vec<String>,
}

impl Identity {
    pub(crate) fn of(settings: &settings::Settings, frames: &[Frame]) -> Self {
        let is_shared = |frame: &&Frame| frame.scan.as_ref().is_some_and(|scan| scan.shared);
        Self {
            batch: settings.batch.name.clone(),
            titles: settings.titles.iter().map(metadata::title).collect(),
            shared_targets: frames.iter().filter(is_shared).filter_map(Frame::checksum).collect(),
        }
    }
}

impl ReelRecord {
    pub(crate) fn load(folders: &Folders) -> Result<Option<Self>, Halt> {
        super::load(&folders.reel_record())
    }

    pub(crate) fn save(&self, folders: &Folders) -> Result<(), Halt> {
        super::save(&folders.reel_record(), self)
    }
}
