//! TIFF directories, whether they are a file's own or the Exif of a JPEG or PNG.

use std::io::{Cursor, Read, Seek};

use page::Resolution;
use tiff::Directory;
use tiff::decoder::{Decoder, Limits, ifd::Value};
use tiff::tags::{IfdPointer, Tag};

use super::{ReadError, Result};
use crate::view::Orientation;

pub(super) const CENTIMETRES_AN_INCH: f64 = 2.54;

/// How stored pixels lie on the paper.
#[derive(Clone, Copy, Default)]
pub(super) struct Placement {
    pub(super) orientation: Orientation,
    /// In the stored axes.
    pub(super) resolution: Option<Resolution>,
}

impl Placement {
    /// Exif that cannot be parsed says nothing: the image beside it is whole.
    pub(super) fn from_exif(exif: &[u8]) -> Self {
        let parse = || {
            let mut tags = Tags::open(Cursor::new(exif), exif.len() as u64)?;
            tags.enter(tags.first)?;
            tags.placement()
        };
        parse().unwrap_or_default()
    }

    /// Prefers a format's own figure to Exif's, unless it is only the 72 or 96 of a screen.
    pub(super) fn with_resolution(self, own: Option<Resolution>) -> Self {
        const LEAST_SCANNED: f64 = 100.0;
        let scanned = own.filter(|dpi| dpi.x >= LEAST_SCANNED);
        Self { resolution: scanned.or(self.resolution).or(own), ..self }
    }
}

/// Converts pixels a unit to pixels an inch, undoing the rounding that a metric unit forced on a
/// round figure: 11,811 a metre and 118 a centimetre both mean 300.
pub(super) fn per_inch(counts: [f64; 2], units_an_inch: f64) -> Option<Resolution> {
    let [x, y] = counts.map(|count| {
        let dpi = count * units_an_inch;
        let round = (dpi / 50.0).round() * 50.0;
        if (round / units_an_inch).round() == count {
            round
        } else if (dpi - dpi.round()).abs() < 0.02 {
            dpi.round()
        } else {
            dpi
        }
    });
    [x, y].iter().all(|dpi| dpi.is_finite() && *dpi > 0.0).then_some(Resolution { x, y })
}

trait Stream: Read + Seek {}
impl<T: Read + Seek> Stream for T {}

/// The tags of one directory at a time.
pub(super) struct Tags<'a> {
    decoder: Decoder<Box<dyn Stream + 'a>>,
    directory: Directory,
    length: u64,
    pub(super) big_endian: bool,
    pub(super) first: u64,
}

impl<'a> Tags<'a> {
    pub(super) fn open(mut stream: impl Read + Seek + 'a, length: u64) -> Result<Self> {
        let mut start = [0; 4];
        stream.read_exact(&mut start)?;
        let (big_endian, big) = (start[0] == b'M', start.contains(&43));
        // The `tiff` crate opens nothing whose first image it dislikes, and Exif has no image at
        // all. So it is opened on a stand-in, and then handed the real stream.
        let stand_in: Box<dyn Stream> = Box::new(Cursor::new(stand_in(big_endian, big)));
        let mut limits = Limits::default();
        limits.decoding_buffer_size = 1 << 30;
        let mut decoder = Decoder::new(stand_in)?.with_limits(limits);
        *decoder.inner() = Box::new(stream);
        decoder.goto_offset(if big { 8 } else { 4 })?;
        let first = decoder.read_ifd_offset()?;
        Ok(Self { decoder, directory: Directory::empty(), length, big_endian, first })
    }

    /// Moves to the directory at `offset`, and returns the offset of the one after it.
    pub(super) fn enter(&mut self, offset: u64) -> Result<Option<u64>> {
        self.directory = self.decoder.read_directory(IfdPointer(offset))?;
        Ok(self.directory.next().map(|next| next.0))
    }

    fn value(&mut self, tag: Tag) -> Result<Option<Value>> {
        match self.directory.get(tag).map(|entry| entry.count()) {
            None | Some(0) => Ok(None),
            Some(count) if count > self.length => Err(ReadError::CutShort),
            Some(_) => Ok(self.decoder.read_directory_tags(&self.directory).find_tag(tag)?),
        }
    }

    /// None, if the tag is absent.
    pub(super) fn numbers(&mut self, tag: Tag) -> Result<Vec<u64>> {
        let whole = |value: Value| match value {
            Value::Ifd(_) | Value::IfdBig(_) => value.into_ifd_pointer().ok().map(|at| at.0),
            Value::Byte(byte) => Some(byte.into()),
            Value::SignedShort(_) | Value::Signed(_) => value.into_i64().ok()?.try_into().ok(),
            _ => value.into_u64().ok(),
        };
        let numbers = match self.value(tag)? {
            None => Some(Vec::new()),
            Some(Value::List(values)) => values.into_iter().map(whole).collect(),
            Some(value) => whole(value).map(|number| vec![number]),
        };
        numbers.ok_or_else(|| ReadError::damaged(format!("its {tag:?} tag is not a number")))
    }

    pub(super) fn number(&mut self, tag: Tag) -> Result<Option<u64>> {
        Ok(self.numbers(tag)?.first().copied())
    }

    pub(super) fn required(&mut self, tag: Tag) -> Result<u64> {
        self.number(tag)?.ok_or_else(|| ReadError::damaged(format!("it has no {tag:?} tag")))
    }

    fn real(&mut self, tag: Tag) -> Result<Option<f64>> {
        Ok(self.value(tag)?.and_then(|value| match value {
            Value::Rational(over, under) => Some(f64::from(over) / f64::from(under)),
            Value::SRational(over, under) => Some(f64::from(over) / f64::from(under)),
            Value::Float(real) => Some(real.into()),
            Value::Double(real) => Some(real),
            other => other.into_u32().ok().map(f64::from),
        }))
    }

    pub(super) fn placement(&mut self) -> Result<Placement> {
        let (x, y) = (self.real(Tag::XResolution)?, self.real(Tag::YResolution)?);
        let units_an_inch = match self.number(Tag::ResolutionUnit)? {
            None | Some(2) => Some(1.0),
            Some(3) => Some(CENTIMETRES_AN_INCH),
            Some(_) => None,
        };
        let code = self.number(Tag::Orientation)?.unwrap_or(1);
        Ok(Placement {
            orientation: Orientation {
                transposed: matches!(code, 5..=8),
                flip_x: matches!(code, 2 | 3 | 6 | 7),
                flip_y: matches!(code, 3 | 4 | 7 | 8),
            },
            resolution: (|| per_inch([x.or(y)?, y.or(x)?], units_an_inch?))(),
        })
    }
}

/// The header and directory of a one-pixel TIFF, in the given byte order and offset size.
fn stand_in(big_endian: bool, big: bool) -> Vec<u8> {
    const SHORT: u64 = 3;
    const TAGS: [Tag; 5] = [
        Tag::ImageWidth,
        Tag::ImageLength,
        Tag::PhotometricInterpretation,
        Tag::StripOffsets,
        Tag::StripByteCounts,
    ];
    let mut bytes = if big_endian { b"MM" } else { b"II" }.to_vec();
    let mut put = |fields: &[(u64, usize)]| {
        for &(value, size) in fields {
            let (be, le) = (value.to_be_bytes(), value.to_le_bytes());
            bytes.extend(if big_endian { &be[8 - size..] } else { &le[..size] });
        }
    };
    let count = TAGS.len() as u64;
    match big {
        true => put(&[(43, 2), (8, 2), (0, 2), (16, 8), (count, 8)]),
        false => put(&[(42, 2), (8, 4), (count, 2)]),
    }
    let word = if big { 8 } else { 4 };
    for tag in TAGS {
        put(&[(tag.to_u16().into(), 2), (SHORT, 2), (1, word), (1, 2), (0, word - 2)]);
    }
    put(&[(0, word)]);
    bytes
}
