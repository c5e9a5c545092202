//! Reads a TIFF's first directory. Decoders hide what the rules are about: the order of the
//! entries, where their values lie, and of what type they are.

use std::io::{self, Read, Seek, SeekFrom};

use crate::vocabulary::field;

const ENTRY_LEN: usize = 12;
/// Far more than the strip lists and names of a real master.
const MAX_VALUE_BYTES: u64 = 16 << 20;

pub(crate) enum Unreadable {
    Io(io::Error),
    Damaged(&'static str),
    BigTiff,
}

pub(crate) struct Directory {
    is_big_endian: bool,
    entries: Vec<Entry>,
    pub(crate) has_odd_offset: bool,
    pub(crate) has_next: bool,
}

struct Entry {
    tag: u16,
    field: u16,
    /// Empty for a tag that was not asked for.
    bytes: Vec<u8>,
}

impl Directory {
    /// Loads the values of the `wanted` tags. Those of the others must only lie inside the file.
    pub(crate) fn read(
        mut file: impl Read + Seek,
        len: u64,
        wanted: impl Fn(u16) -> bool,
    ) -> Result<Self, Unreadable> {
        let check_inside = |at: u64, count: u64| match at + count <= len {
            true => Ok(()),
            false => Err(Unreadable::Damaged("a file that ends before its tags do")),
        };
        let mut read = |at: u64, count: u64| {
            check_inside(at, count)?;
            let mut bytes = vec![0; count as usize];
            let read = file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(&mut bytes));
            read.map(|()| bytes).map_err(Unreadable::Io)
        };
        let header = read(0, 8)?;
        let is_big_endian = match &header[..4] {
            b"II*\0" => false,
            b"MM\0*" => true,
            b"II+\0" | b"MM\0+" => return Err(Unreadable::BigTiff),
            _ => return Err(Unreadable::Damaged("no TIFF header")),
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
                        return Err(Unreadable::Damaged("tags of an impossible size"));
                    }
                    bytes = read(at, size)?;
                }
            }
            entries.push(Entry { tag, field, bytes });
        }
        Ok(Self { is_big_endian, entries, has_odd_offset, has_next: number(next) != 0 })
    }

    pub(crate) fn is_in_order(&self) -> bool {
        self.entries.is_sorted_by(|earlier, later| earlier.tag < later.tag)
    }

    /// Empty unless the tag holds whole numbers.
    pub(crate) fn numbers(&self, tag: u16) -> Vec<u64> {
        let whole = [field::BYTE, field::SHORT, field::LONG, field::UNDEFINED];
        let Some(entry) = self.entry(tag, &whole) else { return Vec::new() };
        let values = entry.bytes.chunks_exact(field_len(entry.field));
        values.map(|bytes| number(bytes, self.is_big_endian)).collect()
    }

    pub(crate) fn number(&self, tag: u16) -> Option<u64> {
        self.numbers(tag).first().copied()
    }

    pub(crate) fn fraction(&self, tag: u16) -> Option<f64> {
        let (above, below) = self.entry(tag, &[field::RATIONAL])?.bytes.get(..8)?.split_at(4);
        let [above, below] = [above, below].map(|part| number(part, self.is_big_endian) as f64);
        (below > 0.0).then_some(above / below)
    }

    /// None for a tag that is absent or blank.
    pub(crate) fn text(&self, tag: u16) -> Option<String> {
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
