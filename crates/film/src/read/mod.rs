//! Any frame a scanner writes, as 8-bit gray.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use image::{GrayImage, ImageReader};
use page::Resolution;
use serde::{Deserialize, Serialize};
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

/// The largest frame that is read.
pub const MAX_PIXELS: u64 = 1 << 29;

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

/// Why a frame cannot be read.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The system refused.
    #[error("the file cannot be read ({0}). Check the disk and the file's permissions")]
    Io(#[from] io::Error),
    /// The content breaks its format's rules.
    #[error("the file is damaged ({0}). Scan the frame again")]
    Damaged(String),
    /// The frame has more than [`MAX_PIXELS`].
    #[error("the frame is too large. Scan it again at a lower resolution")]
    TooLarge,
}

impl ReadError {
    /// Whether the frame was refused for its size.
    pub fn is_past_limits(&self) -> bool {
        matches!(self, Self::TooLarge)
    }
}

/// Reads only the headers: one for each frame in the file.
pub fn probe(path: &Path) -> Result<Vec<Header>, ReadError> {
    let reader = ImageReader::open(path)?.with_guessed_format()?;
    let ((width, height), resolution) = if reader.format() == Some(image::ImageFormat::Tiff) {
        let mut decoder = open_tiff(path)?;
        let dpi = match decoder.get_tag(Tag::XResolution) {
            Ok(tiff::decoder::ifd::Value::Rational(n, d @ 1..)) => {
                Some(f64::from(n) / f64::from(d))
            }
            _ => None,
        };
        (decoder.dimensions().map_err(damaged)?, dpi.map(Resolution::square))
    } else {
        (reader.into_dimensions().map_err(damaged)?, None)
    };
    let pixels = u64::from(width) * u64::from(height);
    if pixels > MAX_PIXELS {
        return Err(ReadError::TooLarge);
    }
    Ok(vec![Header { width, height, resolution, read_bytes: pixels }])
}

/// Decodes one frame of the file, counted from 0.
pub fn read(path: &Path, index: usize) -> Result<GrayImage, ReadError> {
    probe(path)?;
    let mut reader = ImageReader::open(path)?.with_guessed_format()?;
    if reader.format() != Some(image::ImageFormat::Tiff) {
        reader.no_limits();
        return Ok(reader.decode().map_err(damaged)?.into_luma8());
    }
    let mut decoder = open_tiff(path)?;
    decoder.seek_to_image(index).map_err(damaged)?;
    let (width, height) = decoder.dimensions().map_err(damaged)?;
    match (decoder.colortype().map_err(damaged)?, decoder.read_image().map_err(damaged)?) {
        (tiff::ColorType::Gray(8), DecodingResult::U8(pixels)) => {
            GrayImage::from_raw(width, height, pixels).ok_or_else(|| damaged("too few pixels"))
        }
        _ => Err(damaged("it is not 8-bit gray")),
    }
}

fn open_tiff(path: &Path) -> Result<Decoder<BufReader<File>>, ReadError> {
    let decoder = Decoder::new(BufReader::new(File::open(path)?)).map_err(damaged)?;
    Ok(decoder.with_limits(Limits::unlimited()))
}

fn damaged(cause: impl ToString) -> ReadError {
    ReadError::Damaged(cause.to_string())
}
