//! Writes, finds, reads back and moves the files that records vouch for.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;

use image::GrayImage;

use crate::checksum::{self, Hasher};
use crate::disk::{self, Stat, if_present};
use crate::folders::Folders;
use crate::halt::{At, Halt};
use crate::record::{PageRecord, Part, Role, Stored};

const EXTENSION: &str = "part";

#[derive(Clone, Debug)]
pub(crate) struct Store {
    output: PathBuf,
    parts: PathBuf,
    set_aside: PathBuf,
}

/// How a file compares with its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// Unchanged, and this is its size and time now.
    Sound(Stat),
    Missing,
    Damaged,
}

impl Store {
    pub(crate) fn new(folders: &Folders) -> Self {
        Self {
            output: folders.output.clone(),
            parts: folders.parts(),
            set_aside: folders.set_aside(),
        }
    }

    pub(crate) fn is_parked(&self, file: &Stored) -> bool {
        file.home.is_none() || self.parts.join(&file.parked).exists()
    }

    pub(crate) fn locate(&self, file: &Stored) -> PathBuf {
        match &file.home {
            Some(home) if !self.is_parked(file) => self.output.join(home),
            _ => self.parts.join(&file.parked),
        }
    }

    /// Trusts an unchanged size and time, and otherwise reads the file.
    pub(crate) fn glance(&self, file: &Stored) -> Result<Condition, Halt> {
        match Stat::of(&self.locate(file)) {
            Ok(stat) if stat == file.stat => Ok(Condition::Sound(stat)),
            _ => self.examine(file),
        }
    }

    /// Reads the file through.
    pub(crate) fn examine(&self, file: &Stored) -> Result<Condition, Halt> {
        let path = self.locate(file);
        let Some(stat) = if_present(Stat::of(&path)).at(&path)? else {
            return Ok(Condition::Missing);
        };
        // A crash may have left a bare part with some of its ending.
        let len = match (&file.stamp, &file.part) {
            (None, Some(part)) => part.len,
            _ => stat.size,
        };
        let mut hasher = Hasher::default();
        File::open(&path).and_then(|file| hasher.add_all(file.take(len))).at(&path)?;
        Ok(if hasher.hex() == file.checksum { Condition::Sound(stat) } else { Condition::Damaged })
    }

    /// Stores costly bytes, to be stamped at filing. The worker that made them took their checksum,
    /// since one thread writes for all.
    pub(crate) fn put_part(
        &self,
        chunks: &[&[u8]],
        checksum: String,
        maker: &str,
    ) -> Result<Stored, Halt> {
        let mut file = self.put_summed(chunks, checksum)?;
        let (len, checksum) = (file.stat.size, file.checksum.clone());
        file.part = Some(Part { offset: 0, len, checksum, maker: maker.to_owned() });
        Ok(file)
    }

    /// Stores a file under a new name. Call [`Self::sync`] before a record names it.
    pub(crate) fn put(&self, chunks: &[&[u8]]) -> Result<Stored, Halt> {
        self.put_summed(chunks, checksum::of_chunks(chunks))
    }

    fn put_summed(&self, chunks: &[&[u8]], checksum: String) -> Result<Stored, Halt> {
        let (parked, path) = self.new_name();
        let stat = disk::write_synced(&path, chunks).at(&self.parts)?;
        Ok(Stored { parked, home: None, checksum, stat, part: None, stamp: None })
    }

    /// A file's costly bytes; none if they are no longer what was written.
    pub(crate) fn read_part(&self, file: &Stored) -> Result<Option<Vec<u8>>, Halt> {
        let Some(part) = &file.part else { return Ok(None) };
        let path = self.locate(file);
        let bytes = if_present(read_range(&path, part.offset..part.offset + part.len)).at(&path)?;
        Ok(bytes.filter(|bytes| checksum::of_bytes(bytes) == part.checksum))
    }

    /// A page's pixels from its master, if that is there and sound.
    pub(crate) fn read_master(&self, page: &PageRecord) -> Result<Option<GrayImage>, Halt> {
        let Some(master) = page.files.get(&Role::Master) else { return Ok(None) };
        let Some(mut bytes) = self.read_part(master)? else { return Ok(None) };
        bytes.drain(..ndnp::tiff::HEADER_LEN.min(bytes.len()));
        Ok(GrayImage::from_raw(page.cut.width, page.cut.height, bytes))
    }

    /// Gives a file that starts with its part a new ending; none if the part is damaged.
    ///
    /// A bare part grows in place, so a master's pixels are written once. A file that was ever
    /// delivered is copied, since a backup or an export may be a hard link to it.
    pub(crate) fn with_ending(&self, file: &Stored, ending: &[u8]) -> Result<Option<Stored>, Halt> {
        let Some(part) = &file.part else { return Ok(None) };
        let source = self.locate(file);
        let (parked, path) = match file.stamp {
            None => (file.parked.clone(), source.clone()),
            Some(_) => {
                let (parked, path) = self.new_name();
                if if_present(fs::copy(&source, &path)).at(&path)?.is_none() {
                    return Ok(None);
                }
                (parked, path)
            }
        };
        let opened = if_present(File::options().read(true).write(true).open(&path)).at(&path)?;
        let Some(mut opened) = opened else { return Ok(None) };
        let mut hasher = Hasher::default();
        hasher.add_all((&opened).take(part.len)).at(&path)?;
        if hasher.hex() != part.checksum {
            return Ok(None);
        }
        hasher.add(ending);
        opened.write_all(ending).at(&path)?;
        opened
            .set_len(part.len + ending.len() as u64)
            .and_then(|()| opened.sync_all())
            .at(&path)?;
        drop(opened);
        let (checksum, stat) = (hasher.hex(), Stat::of(&path).at(&path)?);
        Ok(Some(Stored {
            parked,
            home: None,
            checksum,
            stat,
            part: file.part.clone(),
            stamp: None,
        }))
    }

    /// Takes a file from its home into `parts/`. Gives the folder that it left.
    pub(crate) fn park(&self, file: &Stored) -> Result<Option<PathBuf>, Halt> {
        if self.is_parked(file) {
            return Ok(None);
        }
        let home = self.locate(file);
        if_present(fs::rename(&home, self.parts.join(&file.parked))).at(&home)?;
        Ok(Some(disk::parent(&home).to_owned()))
    }

    /// Takes a parked file to its home. A stranger found there is set aside, and its place given.
    pub(crate) fn deliver(&self, file: &Stored) -> Result<Option<PathBuf>, Halt> {
        let Some(home) = file.home.as_ref().filter(|_| self.is_parked(file)) else {
            return Ok(None);
        };
        let home = self.output.join(home);
        let stranger =
            home.exists().then(|| disk::set_aside(&home, &self.set_aside)).transpose()?;
        disk::move_file(&self.parts.join(&file.parked), &home)?;
        Ok(stranger)
    }

    /// Keeps a file that someone else has changed, out of the way.
    pub(crate) fn set_aside(&self, file: &Stored) -> Result<Option<PathBuf>, Halt> {
        let path = self.locate(file);
        path.exists().then(|| disk::set_aside(&path, &self.set_aside)).transpose()
    }

    /// Deletes a parked file that no saved record names any more.
    pub(crate) fn discard(&self, file: &Stored) -> Result<(), Halt> {
        disk::remove_file(&self.parts.join(&file.parked))
    }

    /// Deletes what a crash left in `parts/`: our own files that are not among those `kept`.
    pub(crate) fn sweep<'a>(&self, kept: impl Iterator<Item = &'a Stored>) -> Result<(), Halt> {
        let kept: HashSet<PathBuf> = kept.map(|file| self.parts.join(&file.parked)).collect();
        let mut files = disk::entries(&self.parts)?;
        files.retain(|path| path.extension().is_some_and(|it| it == EXTENSION));
        files
            .iter()
            .filter(|path| !kept.contains(*path))
            .try_for_each(|path| disk::remove_file(path))
    }

    pub(crate) fn sync(&self) -> Result<(), Halt> {
        disk::sync_folder(&self.parts)
    }

    fn new_name(&self) -> (String, PathBuf) {
        let name = format!("{:032x}.{EXTENSION}", fastrand::u128(..));
        let path = self.parts.join(&name);
        (name, path)
    }
}

fn read_range(path: &std::path::Path, range: Range<u64>) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let len = range.end.min(file.metadata()?.len()).saturating_sub(range.start);
    let mut bytes = Vec::with_capacity(len as usize);
    file.seek(SeekFrom::Start(range.start))?;
    file.take(len).read_to_end(&mut bytes)?;
    Ok(bytes)
}
