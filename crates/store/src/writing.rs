//! Writes pages' files into `parts/`, and moves them between there and their homes.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::PathBuf;

use crate::checksum::{self, Hasher};
use crate::disk::{self, FileStat, if_present};
use crate::error::{At, StoreError};
use crate::record::{Part, Revision, Stage, StoredFile};
use crate::reel::LockedReel;

pub(crate) const PART_ENDING: &str = ".part";

pub(crate) fn new_part_name() -> String {
    format!("{:032x}{PART_ENDING}", fastrand::u128(..))
}

fn parked(parked: String, checksum: String, stat: FileStat) -> StoredFile {
    let revision = Stage::Stamp.revision();
    StoredFile {
        parked,
        home: None,
        checksum,
        stat,
        part: None,
        stamp: None,
        revision,
        keep: false,
    }
}

impl LockedReel {
    /// Stores an intermediate result, to be stamped at filing. The worker that made it took its
    /// checksum, since one thread writes for all.
    pub fn put_part(
        &self,
        chunks: &[&[u8]],
        checksum: String,
        maker: &str,
        revision: Revision,
    ) -> Result<StoredFile, StoreError> {
        let mut file = self.put_summed(chunks, checksum)?;
        let (len, checksum) = (file.stat.size, file.checksum.clone());
        file.part = Some(Part { offset: 0, len, checksum, maker: maker.to_owned(), revision });
        Ok(file)
    }

    /// Stores a file under a new name.
    pub fn put(&self, chunks: &[&[u8]]) -> Result<StoredFile, StoreError> {
        self.put_summed(chunks, checksum::of_chunks(chunks))
    }

    fn put_summed(&self, chunks: &[&[u8]], checksum: String) -> Result<StoredFile, StoreError> {
        let (name, folder) = (new_part_name(), self.parts());
        let stat = disk::write_synced(&folder.join(&name), chunks).at(&folder)?;
        Ok(parked(name, checksum, stat))
    }

    /// Gives a file that starts with its part a new ending; none if the part is damaged.
    ///
    /// A bare part grows in place, so a master's pixels are written once. A file that was ever
    /// delivered is copied, since a backup or an export may be a hard link to it.
    pub fn with_ending(
        &self,
        file: &StoredFile,
        ending: &[u8],
    ) -> Result<Option<StoredFile>, StoreError> {
        let Some(part) = &file.part else { return Ok(None) };
        let is_copied = file.stamp.is_some();
        let name = if is_copied { new_part_name() } else { file.parked.clone() };
        let (source, path) = (self.locate(file)?, self.parts().join(&name));
        if !disk::exists(&source)? {
            return Ok(None);
        }
        if is_copied {
            // Not `fs::copy`, which would make the copy of a read-only file read-only.
            let mut from = File::open(&source).at(&source)?.take(part.len);
            File::create(&path).and_then(|mut to| std::io::copy(&mut from, &mut to)).at(&path)?;
        }
        let mut opened = File::options().read(true).write(true).open(&path).at(&path)?;
        let mut hasher = Hasher::default();
        hasher.add_all((&opened).take(part.len)).at(&path)?;
        if hasher.hex() != part.checksum {
            drop(opened);
            return if is_copied { disk::remove_file(&path).map(|()| None) } else { Ok(None) };
        }
        hasher.add(ending);
        opened.write_all(ending).at(&path)?;
        opened
            .set_len(part.len + ending.len() as u64)
            .and_then(|()| opened.sync_all())
            .at(&path)?;
        drop(opened);
        let stamped = parked(name, hasher.hex(), FileStat::of(&path).at(&path)?);
        Ok(Some(StoredFile { part: file.part.clone(), ..stamped }))
    }

    /// Takes files from their homes into `parts/`, and removes the folders that they leave empty.
    pub fn park<'a>(&self, files: impl Iterator<Item = &'a StoredFile>) -> Result<(), StoreError> {
        let mut left = BTreeSet::new();
        for file in files {
            let (place, parked) = (self.locate(file)?, self.parts().join(&file.parked));
            if place != parked && disk::exists(&place)? {
                fs::rename(&place, parked).at(&place)?;
            }
            left.extend(
                file.home.as_ref().map(|it| disk::parent(&self.output.locate(it)).to_owned()),
            );
        }
        disk::sync_folder(&self.parts())?;
        for folder in left {
            // Another reel's run may have pruned a folder that it shares.
            if if_present(fs::metadata(&folder)).at(&folder)?.is_some() {
                disk::sync_folder(&folder)?;
            }
            disk::prune(&folder, self.output.path());
        }
        Ok(())
    }

    /// Takes parked files to their homes. Gives the places of the strangers that were set aside
    /// from there. Call [`Self::sync_homes`] before anything relies on it.
    pub fn deliver<'a>(
        &self,
        files: impl Iterator<Item = &'a StoredFile>,
    ) -> Result<Vec<PathBuf>, StoreError> {
        let mut strangers = Vec::new();
        for file in files {
            let parked = self.parts().join(&file.parked);
            if let Some(home) = &file.home
                && disk::exists(&parked)?
            {
                let place = self.output.locate(home);
                strangers.extend(self.set_aside_path(&place, &disk::file_name(&place))?);
                disk::move_file(&parked, &place)?;
            }
        }
        Ok(strangers)
    }

    /// Waits until the names of delivered files are on the disk.
    pub fn sync_homes<'a>(
        &self,
        files: impl Iterator<Item = &'a StoredFile>,
    ) -> Result<(), StoreError> {
        let homes = files.filter_map(|file| Some(file.home.as_ref()?.rsplit_once('/')?.0));
        for folder in homes.collect::<BTreeSet<_>>().into_iter().map(|it| self.output.locate(it)) {
            if disk::exists(&folder)? {
                disk::sync_folder(&folder)?;
            }
        }
        Ok(())
    }
}
