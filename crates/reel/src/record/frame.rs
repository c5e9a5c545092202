//! The record of one frame: what was decided, what was made, and from which inputs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use film::{Analysis, Cut, Hints, Likeness};
use jiff::civil::DateTime;
use page::Rotation;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::checksum;
use crate::disk::{self, Stat};
use crate::folders::Folders;
use crate::halt::Halt;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FrameRecord {
    pub(crate) name: String,
    pub(crate) source: Source,
    /// The input of `alone`.
    pub(crate) hints: Hints,
    /// The frame judged by itself. Its neighbours are advised from this, so advice cannot feed on advice.
    pub(crate) alone: Analysis,
    pub(crate) advised: Option<Advised>,
    /// One for each page of the analysis.
    pub(crate) pages: Vec<PageRecord>,
    /// Files that newer results have replaced. They stay where they are until filing.
    pub(crate) superseded: Vec<Stored>,
}

/// The scan that a record was made from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Source {
    pub(crate) checksum: String,
    pub(crate) stat: Stat,
    /// A technical target from `paths.technical_targets`, not the reel's own.
    pub(crate) shared: bool,
}

/// What the neighbours say of a frame that was in doubt.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Advice {
    pub(crate) rotation: Option<Rotation>,
    pub(crate) negative: Option<bool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Advised {
    pub(crate) advice: Advice,
    pub(crate) analysis: Analysis,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PageRecord {
    /// With the source's checksum, this decides the pixels.
    pub(crate) cut: Cut,
    /// When and by what the page was cut. Kept, so that an upgrade restamps nothing.
    pub(crate) created: DateTime,
    pub(crate) software: String,
    pub(crate) likeness: Option<Likeness>,
    /// The gray of its paper.
    pub(crate) brightness: Option<u8>,
    pub(crate) quality: Option<ocr::Quality>,
    pub(crate) files: BTreeMap<Role, Stored>,
    /// A master that went missing, so that a copy put back in its place is known again.
    pub(crate) lost_master: Option<Stored>,
}

/// The files of a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Role {
    Master,
    Jp2,
    Pdf,
    Alto,
    /// What OCR read, from which the ALTO and the PDF's text are stamped. Never delivered.
    Words,
}

/// A file that we wrote.
///
/// It lies in `parts/` under the name `parked` if such a file exists, and otherwise at `home`. One
/// rename moves it between the two, so the record is true whenever a crash comes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Stored {
    pub(crate) parked: String,
    /// Relative to the output folder.
    pub(crate) home: Option<String>,
    pub(crate) checksum: String,
    pub(crate) stat: Stat,
    pub(crate) part: Option<Part>,
    /// A fingerprint of what surrounds the part. None while the file is the bare part.
    pub(crate) stamp: Option<String>,
}

/// The costly bytes inside a file: pixels, codestream, JPEG or words. Restamping copies them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    pub(crate) offset: u64,
    pub(crate) len: u64,
    pub(crate) checksum: String,
    /// What made them from the page's pixels: an encoder's name or an OCR engine's fingerprint.
    pub(crate) maker: String,
}

impl FrameRecord {
    /// The analysis that the pages were cut by.
    pub(crate) fn analysis(&self) -> &Analysis {
        self.advised.as_ref().map_or(&self.alone, |advised| &advised.analysis)
    }

    pub(crate) fn advice(&self) -> Option<Advice> {
        self.advised.as_ref().map(|advised| advised.advice)
    }

    /// The current files, without the superseded ones.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Stored> {
        self.pages.iter().flat_map(|page| page.files.values())
    }

    pub(crate) fn all_files(&self) -> impl Iterator<Item = &Stored> {
        self.files().chain(&self.superseded)
    }

    /// Gives up every page, leaving their files for filing to remove.
    pub(crate) fn supersede_pages(&mut self) {
        self.superseded.extend(self.pages.drain(..).flat_map(|page| page.files.into_values()));
    }

    pub(crate) fn save(&self, folders: &Folders) -> Result<(), Halt> {
        super::save(&Self::path(folders, &self.name), self)
    }

    pub(crate) fn load_all(folders: &Folders) -> Result<Vec<Self>, Halt> {
        let mut paths = disk::entries(&folders.frame_records())?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "json"));
        paths.sort();
        paths.par_iter().filter_map(|path| super::load(path).transpose()).collect()
    }

    /// Named after its frame where that is safe on every system, and made unique by a hash.
    pub(crate) fn path(folders: &Folders, name: &str) -> PathBuf {
        let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '-' };
        let plain: String = name.chars().take(60).map(safe).collect();
        let hash = checksum::of_bytes(name.as_bytes());
        folders.frame_records().join(format!("{plain}-{}.json", &hash[..12]))
    }
}

impl PageRecord {
    pub(crate) fn part(&self, role: Role) -> Option<&Part> {
        self.files.get(&role)?.part.as_ref()
    }
}
