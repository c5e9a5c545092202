//! The operator's files for one reel, and the copies that outlive a cleared scan folder.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use settings::{Project, Settings};

use crate::disk::{self, Stat, if_present};
use crate::folders::Folders;
use crate::halt::{At, Halt};
use crate::scans::{Listing, TECHNICAL_TARGETS, file_name};

pub(crate) struct OwnFiles {
    folder: PathBuf,
    kept: PathBuf,
    /// The frames and the operator's files as they were when the run began.
    pub(crate) inputs: BTreeMap<String, Stat>,
}

impl OwnFiles {
    /// Falls back on the kept copies when neither frames nor the operator's files are left.
    pub(crate) fn find(project: &Project, folders: &Folders) -> Result<Self, Halt> {
        let (folder, kept) = (project.reel_folder(&folders.reel), folders.kept_settings());
        let scans = project.paths().scans.join(&folders.reel);
        let mut files = reel_files(&folder)?;
        files.extend(Listing::of(&scans)?.images);
        let folder = if files.is_empty() && kept.is_dir() { kept.clone() } else { folder };
        let stat = |path: &PathBuf| (file_name(path), Stat::of(path).unwrap_or_default());
        let mut inputs: BTreeMap<String, Stat> = files.iter().map(stat).collect();
        let targets = Listing::of(&scans.join(TECHNICAL_TARGETS))?.images;
        let targets = targets.iter().map(stat);
        inputs.extend(targets.map(|(name, stat)| (format!("{TECHNICAL_TARGETS}/{name}"), stat)));
        Ok(Self { folder, kept, inputs })
    }

    pub(crate) fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn are_kept_copies(&self) -> bool {
        self.folder == self.kept
    }

    /// The inputs that are new or changed, and the operator's files that are gone.
    /// Frames may be cleared, and so may the whole folder: neither changes the batch.
    pub(crate) fn changes_since<'a>(
        &'a self,
        before: &'a BTreeMap<String, Stat>,
    ) -> (Vec<&'a String>, Vec<&'a String>) {
        let changed = self.inputs.iter().filter(|(name, stat)| before.get(*name) != Some(stat));
        let is_removed = |name: &&String| {
            is_reel_file(name) && !self.inputs.contains_key(*name) && !self.are_kept_copies()
        };
        (changed.map(|(name, _)| name).collect(), before.keys().filter(is_removed).collect())
    }

    /// Brings the copies up to date, with the catalogue records and essays that lie beside them.
    pub(crate) fn keep(&self, settings: &Settings) -> Result<(), Halt> {
        if self.are_kept_copies() {
            return Ok(());
        }
        disk::make_folder(&self.kept).at(&self.kept)?;
        let named = settings.titles.iter().flat_map(|title| title.marc.iter().chain(&title.essay));
        let beside = named.filter(|path| disk::parent(path) == self.folder && path.is_file());
        for file in reel_files(&self.folder)?.into_iter().chain(beside.cloned()) {
            let (bytes, copy) = (fs::read(&file).at(&file)?, self.kept.join(file_name(&file)));
            if if_present(fs::read(&copy)).at(&copy)?.as_ref() != Some(&bytes) {
                disk::write_whole(&copy, &[&bytes])?;
            }
        }
        let mut outdated = reel_files(&self.kept)?;
        outdated.retain(|copy| !self.folder.join(file_name(copy)).exists());
        outdated.iter().try_for_each(|copy| disk::remove_file(copy))
    }
}

fn reel_files(folder: &Path) -> Result<Vec<PathBuf>, Halt> {
    let mut files = disk::entries(folder)?;
    files.retain(|path| is_reel_file(&file_name(path)));
    Ok(files)
}

fn is_reel_file(name: &str) -> bool {
    settings::REEL_FILES.contains(&name.to_lowercase().as_str())
}
