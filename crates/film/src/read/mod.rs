//! Any frame a scanner writes, as 8-bit gray. The content decides the format, never the name.

mod error;
mod gray;
mod jpeg;
mod png;
mod source;
mod tags;
mod tiff;

use std::path::Path;

use image::GrayImage;
use page::Resolution;
use serde::{Deserialize, Serialize};

use crate::view::{Orientation, View};
pub use error::ReadError;
use source::Source;
use tags::Placement;

/// The largest frame that is read.
pub const MAX_PIXELS: u64 = 1 << 29;

type Result<T> = std::result::Result<T, ReadError>;

/// What a file says of one frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Header {
    /// Columns, as [`read`] returns them.
    pub width: u32,
    /// Rows, as [`read`] returns them.
    pub height: u32,
    /// The tag as it stands, per inch, however silly.
    pub resolution: Option<Resolution>,
    /// The peak memory of [`read`].
    pub read_bytes: u64,
}

/// Reads only the headers: one for each frame in the file, and never none.
pub fn probe(path: &Path) -> Result<Vec<Header>> {
    let source = Source::open(path)?;
    let frames = match Format::of(&source)? {
        Format::Tiff => tiff::probe(&source)?,
        Format::Jpeg => vec![jpeg::probe(&source)?],
        Format::Png => vec![png::probe(&source)?],
        Format::Jp2 => vec![probe_jp2(&source)?],
    };
    Ok(frames.iter().map(Stored::header).collect())
}

/// Decodes one frame of the file, counted from 0, and lays it as its Orientation tag says.
pub fn read(path: &Path, index: usize) -> Result<GrayImage> {
    decode(Source::open(path)?, index)
}

/// As [`read`], from a file's bytes, so that a checksum can be of the very bytes that are decoded.
pub fn read_bytes(file: Vec<u8>, index: usize) -> Result<GrayImage> {
    decode(Source::of_bytes(file), index)
}

/// A whole file, for [`read_bytes`].
pub fn load(path: &Path) -> Result<Vec<u8>> {
    Source::open(path)?.bytes()
}

fn decode(source: Source, index: usize) -> Result<GrayImage> {
    let (stored, image) = match Format::of(&source)? {
        Format::Tiff => tiff::read(&source, index)?,
        _ if index > 0 => return Err(no_such_frame(index)),
        Format::Jpeg => (jpeg::probe(&source)?, jpeg::read(&source)?),
        Format::Png => (png::probe(&source)?, png::read(&source)?),
        Format::Jp2 => (probe_jp2(&source)?, jp2::decode(&source.bytes()?, 0)?),
    };
    drop(source);
    if image.dimensions() != (stored.size.width, stored.size.height) {
        return Err(ReadError::damaged("its headers disagree about its size"));
    }
    let orientation = stored.placement.orientation;
    if orientation == Orientation::default() {
        return Ok(image);
    }
    let Header { width, height, .. } = stored.header();
    Ok(View { image: &image, orientation, inverted: false, ground: 0 }.crop([0, 0], width, height))
}

enum Format {
    Tiff,
    Jpeg,
    Png,
    Jp2,
}

impl Format {
    fn of(source: &Source) -> Result<Self> {
        if source.length() == 0 {
            return Err(ReadError::Empty);
        }
        let mut start = [0; 8];
        source.read_at(0, &mut start)?;
        match start {
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Ok(Self::Tiff),
            [0xff, 0xd8, 0xff, ..] => Ok(Self::Jpeg),
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [_, _, _, _, b'j', b'P', b' ', b' '] | [0xff, 0x4f, 0xff, 0x51, ..] => Ok(Self::Jp2),
            _ => Err(ReadError::NotAnImage),
        }
    }
}

/// A size within the limits.
#[derive(Clone, Copy)]
struct Size {
    width: u32,
    height: u32,
}

impl Size {
    fn new(width: impl Into<u64>, height: impl Into<u64>) -> Result<Self> {
        let (width, height) = (width.into(), height.into());
        match width.saturating_mul(height) {
            0 => Err(ReadError::damaged("it has no pixels")),
            1..=MAX_PIXELS => Ok(Self { width: width as u32, height: height as u32 }),
            _ => Err(ReadError::TooLarge { width, height }),
        }
    }

    fn pixels(self) -> usize {
        self.width as usize * self.height as usize
    }

    fn image(self, pixels: Vec<u8>) -> Result<GrayImage> {
        GrayImage::from_raw(self.width, self.height, pixels).ok_or(ReadError::CutShort)
    }
}

/// A frame as it lies in its file.
struct Stored {
    size: Size,
    placement: Placement,
    /// What decoding needs besides the gray pixels.
    working_bytes: u64,
}

impl Stored {
    fn header(&self) -> Header {
        let Placement { orientation, resolution } = self.placement;
        let [width, height] = orientation.axes([self.size.width, self.size.height]);
        let pixels = self.size.pixels() as u64;
        let copy = if orientation == Orientation::default() { 0 } else { pixels };
        Header {
            width,
            height,
            resolution: resolution.map(|Resolution { x, y }| {
                let [x, y] = orientation.axes([x, y]);
                Resolution { x, y }
            }),
            read_bytes: pixels + self.working_bytes.max(copy),
        }
    }
}

fn probe_jp2(source: &Source) -> Result<Stored> {
    let description = jp2::describe(&mut source.reader()?)?;
    let size = Size::new(description.width, description.height)?;
    let resolution = description.resolution.and_then(|dpi| tags::per_inch([dpi.x, dpi.y], 1.0));
    // OpenJPEG works in four bytes a sample, and with enough threads on every band at once.
    let samples = size.pixels() as u64 * u64::from(description.components);
    Ok(Stored {
        size,
        placement: Placement { resolution, ..Placement::default() },
        working_bytes: source.length() + 4 * samples,
    })
}

fn no_such_frame(index: usize) -> ReadError {
    ReadError::damaged(format!("it has no image {}", index.saturating_add(1)))
}
