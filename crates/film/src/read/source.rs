//! An open file that several threads read at once.

use std::fs::File;
use std::io::{self, BufReader, Seek};
use std::path::Path;

use super::Result;
use crate::buffer;

pub(super) struct Source {
    file: File,
    length: u64,
}

impl Source {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        Ok(Self { length: file.metadata()?.len(), file })
    }

    pub(super) fn length(&self) -> u64 {
        self.length
    }

    /// From the start of the file. All readers share one position, so use one at a time.
    pub(super) fn reader(&self) -> Result<BufReader<&File>> {
        (&self.file).rewind()?;
        Ok(BufReader::new(&self.file))
    }

    pub(super) fn bytes(&self) -> Result<Vec<u8>> {
        // A file can be any length, whatever size of image it claims.
        let length = usize::try_from(self.length).unwrap_or(usize::MAX);
        Vec::<u8>::new().try_reserve_exact(length).map_err(io::Error::other)?;
        let mut bytes = buffer::zeroed(length);
        self.read_at(0, &mut bytes)?;
        Ok(bytes)
    }

    #[cfg(unix)]
    pub(super) fn read_at(&self, offset: u64, out: &mut [u8]) -> Result<()> {
        Ok(std::os::unix::fs::FileExt::read_exact_at(&self.file, out, offset)?)
    }

    #[cfg(windows)]
    pub(super) fn read_at(&self, mut offset: u64, mut out: &mut [u8]) -> Result<()> {
        while !out.is_empty() {
            match std::os::windows::fs::FileExt::seek_read(&self.file, out, offset)? {
                0 => return Err(super::ReadError::CutShort),
                count => (offset, out) = (offset + count as u64, &mut out[count..]),
            }
        }
        Ok(())
    }
}
