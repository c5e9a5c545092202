//! Bounded reading: of a file's ranges, and of the big-endian fields in them.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use crate::Jp2Error;

/// Far more than real headers and metadata hold. It bounds the memory and time a file can claim.
const MAX_HEADER_BYTES: u64 = 64 << 20;

pub(super) struct Source<'a, F> {
    file: &'a mut F,
    len: u64,
    allowance: u64,
}

impl<'a, F: Read + Seek> Source<'a, F> {
    pub(super) fn new(file: &'a mut F) -> Result<Self, Jp2Error> {
        let len = file.seek(SeekFrom::End(0))?;
        Ok(Self { file, len, allowance: MAX_HEADER_BYTES })
    }

    pub(super) fn len(&self) -> u64 {
        self.len
    }

    pub(super) fn bytes(&mut self, range: Range<u64>) -> Result<Vec<u8>, Jp2Error> {
        if range.end > self.len {
            return Err(Jp2Error::CutShort);
        }
        let len = range.end.saturating_sub(range.start);
        let left = self.allowance.checked_sub(len);
        self.allowance = left.ok_or(Jp2Error::Unsupported("more than 64 MB of headers"))?;
        let mut bytes = vec![0; len as usize];
        self.file.seek(SeekFrom::Start(range.start))?;
        self.file.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub(super) fn u16(&mut self, at: u64) -> Result<u16, Jp2Error> {
        Fields(&self.bytes(at..at + 2)?).u16()
    }
}

/// What is still unread of a box or marker segment.
pub(super) struct Fields<'a>(pub(super) &'a [u8]);

impl Fields<'_> {
    pub(super) fn array<const N: usize>(&mut self) -> Result<[u8; N], Jp2Error> {
        let (field, rest) =
            self.0.split_first_chunk().ok_or_else(|| Jp2Error::damaged("a header is too short"))?;
        self.0 = rest;
        Ok(*field)
    }

    pub(super) fn u8(&mut self) -> Result<u8, Jp2Error> {
        self.array().map(u8::from_be_bytes)
    }

    pub(super) fn u16(&mut self) -> Result<u16, Jp2Error> {
        self.array().map(u16::from_be_bytes)
    }

    pub(super) fn u32(&mut self) -> Result<u32, Jp2Error> {
        self.array().map(u32::from_be_bytes)
    }

    pub(super) fn pair(&mut self) -> Result<(u32, u32), Jp2Error> {
        Ok((self.u32()?, self.u32()?))
    }
}

/// The bits a sample and the signedness that a depth byte stands for.
pub(super) fn depth(byte: u8) -> (u8, bool) {
    ((byte & 0x7F) + 1, byte & 0x80 != 0)
}
