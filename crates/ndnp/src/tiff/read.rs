//! Reads a TIFF's first directory. Decoders hide what the rules are about: the order of the
//! entries, where their values lie, and of what type they are.

use std::io::{self, Read, Seek, SeekFrom};

use crate::vocabulary::field;

const ENTRY_LEN: usize = 12;
/// Far more than the strip lists and names of a real master.
const MAX_VALUE_BYTES: u64 = 16 << 20;

/// Why a directory could not be read.
pub enum TiffReadError {
    /// The system's reason.
    Io(io::Error),
    /// What was found instead.
    Damaged(&'static str),
    /// The 64-bit variant, which the profile forbids.
    BigTiff,
}

/// A TIFF's first directory.
pub struct TiffDirectory {
    is_big_endian: bool,
    entries: Vec<Entry>,
    /// Whether it or any value starts on an odd byte.
    pub has_odd_offset: bool,
    /// Whether another image follows.
    pub has_next: bool,
}

struct Entry {
    tag: u16,
    field: u16,
    /// Empty for a tag that was not asked for.
    bytes: Vec<u8>,
}

impl TiffDirectory {
    /// Loads the values of the `wanted` tags. Those of the others must only lie inside the file.
    pub fn read(
        mut file: impl Read + Seek,
        len: u64,
        wanted: impl Fn(u16) -> bool,
    ) -> Result<Self, TiffReadError> {
        let check_inside = |at: u64, count: u64| match at + count <= len {
            true => Ok(()),
            false => Err(TiffReadError::Damaged("a file that ends before its tags do")),
        };
        let mut read = |at: u64, count: u64| {
            check_inside(at, count)?;
            let mut bytes = vec![0; count as usize];
            let read = file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(&mut bytes));
            read.map(|()| bytes).map_err(TiffReadError::Io)
        };
        let header = read(0, 8)?;
        let is_big_endian = match &header[..4] {
            b"II*\0" => false,
            b"MM\0*" => true,
            b"II+\0" | b"MM\0+" => return Err(TiffReadError::BigTiff),
            _ => return Err(TiffReadError::Damaged("no TIFF header")),
        };
        let number = |bytes: &[u8]| number(bytes, is_big_endian);
        let start = number(&header[4..]);
        let table = number(&read(start, 2)?) * ENTRY_LEN as u64;
        let table = read(start + 2, table + 4)?;
        let (rows, next) = table.as_chunks::<ENTRY_LEN>();
        let (mut entries, mut has_odd_offset, mut loaded) = (Vec::new(), start % 2 == 1, 0);
        for row in rows {
            let (tag, field) = (number(&row[..2]) as u16, number(&row[2..4]) as u16);
            let size = number(&row[4..8]) * field_len(field) as u64;
            let mut bytes = Vec::new();
            if size <= 4 {
                bytes.extend(&row[8..8 + size as usize]);
            } else {
                let at = number(&row[8..]);
                has_odd_offset |= at % 2 == 1;
                check_inside(at, size)?;
                if wanted(tag) {
                    loaded += size;
                    if loaded > MAX_VALUE_BYTES {
                        return Err(TiffReadError::Damaged("tags of an impossible size"));
                    }
                    bytes = read(at, size)?;
                }
            }
            entries.push(Entry { tag, field, bytes });
        }
        Ok(Self { is_big_endian, entries, has_odd_offset, has_next: number(next) != 0 })
    }

    /// Whether the tags ascend, as TIFF demands.
    pub fn is_in_order(&self) -> bool {
        self.entries.is_sorted_by(|earlier, later| earlier.tag < later.tag)
    }

    /// Empty unless the tag holds whole numbers.
    pub fn numbers(&self, tag: u16) -> Vec<u64> {
        let whole = [field::BYTE, field::SHORT, field::LONG, field::UNDEFINED];
        let Some(entry) = self.entry(tag, &whole) else { return Vec::new() };
        let values = entry.bytes.chunks_exact(field_len(entry.field));
        values.map(|bytes| number(bytes, self.is_big_endian)).collect()
    }

    /// The first of the tag's whole numbers.
    pub fn number(&self, tag: u16) -> Option<u64> {
        self.numbers(tag).first().copied()
    }

    /// The first of the tag's fractions.
    pub fn fraction(&self, tag: u16) -> Option<f64> {
        let (above, below) = self.entry(tag, &[field::RATIONAL])?.bytes.get(..8)?.split_at(4);
        let [above, below] = [above, below].map(|part| number(part, self.is_big_endian) as f64);
        (below > 0.0).then_some(above / below)
    }

    /// None for a tag that is absent or blank.
    pub fn text(&self, tag: u16) -> Option<String> {
        let bytes = self.entry(tag, &[field::ASCII])?.bytes.split(|&byte| byte == 0).next()?;
        Some(String::from_utf8_lossy(bytes).trim().to_owned()).filter(|text| !text.is_empty())
    }

    fn entry(&self, tag: u16, fields: &[u16]) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.tag == tag && fields.contains(&entry.field))
    }
}

fn number(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

/// Bytes in one value of each type of TIFF 6.0. Readers are to pass over other types.
fn field_len(field: u16) -> usize {
    [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8].get(usize::from(field)).copied().unwrap_or(0)
}
