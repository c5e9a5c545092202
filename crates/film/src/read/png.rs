//! PNG. The `image` crate decodes it; the chunks that it passes over are read here.

use std::io::{Cursor, Read, Seek};

use image::codecs::png::PngDecoder;
use image::{GrayImage, ImageDecoder};

use super::gray::{Colours, Samples};
use super::tags::{self, CENTIMETRES_AN_INCH, Placement};
use super::{ReadError, Result, Size, Source, Stored};
use crate::buffer;

const SIGNATURE_BYTES: i64 = 8;
const CHECKSUM_BYTES: i64 = 4;
/// No chunk of tags is longer.
const MOST_TAG_BYTES: u32 = 1 << 20;

pub(super) fn probe(source: &Source) -> Result<Stored> {
    let mut reader = source.reader()?;
    reader.seek_relative(SIGNATURE_BYTES)?;
    let (mut header, mut resolution, mut exif) = (None, None, Placement::default());
    loop {
        let (kind, length) = chunk_head(&mut reader)?;
        if &kind == b"IDAT" {
            break;
        }
        let wanted = matches!(&kind, b"IHDR" | b"pHYs" | b"eXIf") && length <= MOST_TAG_BYTES;
        let mut body = vec![0; if wanted { length as usize } else { 0 }];
        reader.read_exact(&mut body)?;
        reader.seek_relative(i64::from(length) - body.len() as i64 + CHECKSUM_BYTES)?;
        let number = |bytes: &[u8; 4]| u32::from_be_bytes(*bytes);
        match (&kind, body.as_chunks::<4>()) {
            (b"IHDR", ([width, height, [bits, colour, ..]], _)) if header.is_none() => {
                // Palettes and colours are expanded, and either may gain an opacity.
                let samples = if colour & 2 == 0 { 2 } else { 4 };
                let bytes = samples * u64::from(bits.div_ceil(8));
                header = Some((Size::new(number(width), number(height))?, bytes));
            }
            (b"pHYs", ([x, y], [1])) => {
                let counts = [x, y].map(|count| f64::from(number(count)));
                resolution = tags::per_inch(counts, CENTIMETRES_AN_INCH / 100.0);
            }
            (b"eXIf", _) => exif = Placement::from_exif(&body),
            _ => {}
        }
    }
    let (size, bytes) = header.ok_or_else(|| ReadError::damaged("it has no header"))?;
    Ok(Stored {
        size,
        placement: exif.with_resolution(resolution),
        working_bytes: source.length() + bytes * size.pixels() as u64,
    })
}

pub(super) fn read(source: &Source) -> Result<GrayImage> {
    let bytes = source.bytes()?;
    check_complete(&bytes)?;
    let decoder = PngDecoder::new(Cursor::new(&bytes))?;
    let size = Size::new(decoder.dimensions().0, decoder.dimensions().1)?;
    let colour = decoder.color_type();
    let mut decoded = buffer::zeroed(decoder.total_bytes() as usize);
    decoder.read_image(&mut decoded)?;
    let count = colour.channel_count();
    let colours = if colour.has_color() { Colours::Rgb } else { Colours::Gray };
    let samples =
        Samples::new(u32::from(colour.bytes_per_pixel() / count) * 8, count.into(), colours);
    size.image(samples.image_to_gray(decoded, size.width as usize))
}

fn check_complete(bytes: &[u8]) -> Result<()> {
    let mut reader = Cursor::new(bytes);
    reader.seek_relative(SIGNATURE_BYTES)?;
    loop {
        let (kind, length) = chunk_head(&mut reader)?;
        reader.seek_relative(length.into())?;
        reader.read_exact(&mut [0; CHECKSUM_BYTES as usize])?;
        if &kind == b"IEND" {
            return Ok(());
        }
    }
}

fn chunk_head(reader: &mut impl Read) -> Result<([u8; 4], u32)> {
    let mut head = [[0; 4]; 2];
    reader.read_exact(head.as_flattened_mut())?;
    Ok((head[1], u32::from_be_bytes(head[0])))
}
