//! JPEG, as a file or inside a TIFF.
//!
//! `zune-jpeg` is called directly: through `image` it fills a damaged picture with gray and reports
//! success, and it makes RGB where only the luma is wanted.

use std::io::{BufRead, Read};
use std::ops::{Range, RangeInclusive};

use image::GrayImage;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::gray::{Colours, Samples};
use super::tags::{self, CENTIMETRES_AN_INCH, Placement};
use super::{ReadError, Result, Size, Source, Stored};
use crate::buffer;

const BASELINE: u8 = 0xc0;
const PROGRESSIVE: u8 = 0xc2;
const RESTARTS: RangeInclusive<u8> = 0xd0..=0xd7;
const START_OF_IMAGE: u8 = 0xd8;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const JFIF: u8 = 0xe0;
const EXIF: u8 = 0xe1;
/// Some writers leave a few bytes between the last row and the end.
const MOST_STRAY_BYTES: usize = 256;
/// A lost disk sector holds one such piece, wherever it starts.
const HALF_SECTOR: usize = 256;

type Decoder<'a> = JpegDecoder<ZCursor<&'a [u8]>>;

pub(super) fn probe(source: &Source) -> Result<Stored> {
    let stored = headers(&mut source.reader()?, |_, _| {})?;
    Ok(Stored { working_bytes: stored.working_bytes + source.length(), ..stored })
}

pub(super) fn read(source: &Source) -> Result<GrayImage> {
    let stream = Stream::new(source.bytes()?)?;
    let mut decoder = stream.decoder()?;
    let gray = (ColorSpace::Luma, Samples::new(8, 1, Colours::Gray));
    let (wanted, samples) = match decoder.input_colorspace() {
        Some(ColorSpace::Luma) => gray,
        // Asked for the luma alone, the decoder garbles rarer samplings, such as 4:4:0.
        Some(ColorSpace::YCbCr) if stream.usual_sampling => gray,
        _ => (ColorSpace::RGB, Samples::new(8, 3, Colours::Rgb)),
    };
    let decoded = stream.decode_whole(&mut decoder, wanted)?;
    stream.size.image(samples.image_to_gray(decoded, stream.size.width as usize))
}

/// A whole JPEG stream with sound headers.
pub(super) struct Stream {
    bytes: Vec<u8>,
    start: usize,
    /// Where its data lies, unless there are several scans.
    only_scan: Option<Range<usize>>,
    /// Whether its colours are sampled 4:4:4, 4:2:2 or 4:2:0.
    usual_sampling: bool,
    pub(super) size: Size,
}

impl Stream {
    pub(super) fn new(mut bytes: Vec<u8>) -> Result<Self> {
        let (mut scans, mut tidy) = (bytes.as_slice(), vec![0xff, START_OF_IMAGE]);
        let mut usual_sampling = false;
        let Stored { size, .. } = headers(&mut scans, |marker, body| {
            if (BASELINE..=PROGRESSIVE).contains(&marker) {
                usual_sampling =
                    matches!(body, [.., 0x11 | 0x21 | 0x22, _, _, 0x11, _, _, 0x11, _]);
            }
            tidy.extend([0xff, marker]);
            tidy.extend((body.len() as u16 + 2).to_be_bytes());
            tidy.extend(body);
        })?;
        // Stray bytes between headers are harmless, but the strict decoder would refuse them.
        let start = bytes.len() - scans.len() - tidy.len();
        let only_one = skip_scans(&mut scans)?;
        bytes.truncate(bytes.len() - scans.len() - 2);
        let only_scan = only_one.then_some(start + tidy.len()..bytes.len());
        bytes[start..][..tidy.len()].copy_from_slice(&tidy);
        // A decoder that meets the end too early makes up the rest. So the end is put behind a run
        // of ones, which no Huffman code matches: only a decoder that lacks data gets that far.
        bytes.extend([0xff, 0].repeat(16));
        bytes.extend([0xff, END_OF_IMAGE]);
        Ok(Self { bytes, start, only_scan, usual_sampling, size })
    }

    /// A shorter copy, if this one has a stretch of zeros. Those that a failed copy leaves decode
    /// without complaint, but they fill the picture before its data ends. Those of flat film do not.
    fn without_last_bytes(&self) -> Option<Vec<u8>> {
        let place = self.only_scan.clone()?;
        let scan = &self.bytes[place.clone()];
        let padding = scan.iter().rev().take_while(|&&byte| matches!(byte, 0 | 0xff)).count();
        let kept = (scan.len() - padding).checked_sub(MOST_STRAY_BYTES)?;
        let suspect = scan[..kept].as_chunks().0.contains(&[0; HALF_SECTOR]);
        suspect
            .then(|| [&self.bytes[self.start..place.start + kept], &[0xff, END_OF_IMAGE]].concat())
    }

    /// Its `count` components, interleaved: as they are stored, unless they are `ycbcr` to be made RGB.
    pub(super) fn components(&self, count: usize, ycbcr: bool) -> Result<Vec<u8>> {
        let mut decoder = self.decoder()?;
        let wanted = match decoder.input_colorspace() {
            Some(ColorSpace::YCbCr) if ycbcr && count == 3 => ColorSpace::RGB,
            Some(stored) if stored.num_components() == count => stored,
            _ => {
                let cause = "its JPEG data and its tags disagree about its colours";
                return Err(ReadError::damaged(cause));
            }
        };
        self.decode_whole(&mut decoder, wanted)
    }

    fn decode_whole(&self, decoder: &mut Decoder, colours: ColorSpace) -> Result<Vec<u8>> {
        if self.without_last_bytes().is_some_and(|short| decodes(short, colours)) {
            return Err(ReadError::damaged("part of its JPEG data has been replaced by zeros"));
        }
        decode(decoder, colours)
    }

    fn decoder(&self) -> Result<Decoder<'_>> {
        let most = usize::from(u16::MAX);
        let options = DecoderOptions::default()
            .set_strict_mode(true)
            .set_max_width(most)
            .set_max_height(most);
        let mut decoder =
            JpegDecoder::new_with_options(ZCursor::new(&self.bytes[self.start..]), options);
        decoder.decode_headers().map_err(ReadError::damaged)?;
        if decoder.dimensions() != Some((self.size.width as usize, self.size.height as usize)) {
            return Err(ReadError::damaged("its headers disagree about its size"));
        }
        Ok(decoder)
    }
}

fn decodes(bytes: Vec<u8>, colours: ColorSpace) -> bool {
    Stream::new(bytes).and_then(|stream| decode(&mut stream.decoder()?, colours)).is_ok()
}

fn decode(decoder: &mut Decoder, colours: ColorSpace) -> Result<Vec<u8>> {
    decoder.set_options(decoder.options().jpeg_set_out_colorspace(colours));
    let mut decoded = buffer::zeroed(decoder.output_buffer_size().unwrap_or(0));
    decoder.decode_into(&mut decoded).map_err(ReadError::damaged)?;
    Ok(decoded)
}

/// Reads up to the first scan's data, showing each segment to `visit`.
fn headers(reader: &mut impl BufRead, mut visit: impl FnMut(u8, &[u8])) -> Result<Stored> {
    let (mut frame, mut resolution, mut exif) = (None, None, None);
    let mut body = Vec::new();
    if next_marker(reader)? != START_OF_IMAGE {
        return Err(ReadError::damaged("its JPEG data has no start"));
    }
    loop {
        let marker = next_marker(reader)?;
        body.resize(body_length(reader)?, 0);
        reader.read_exact(&mut body)?;
        visit(marker, &body);
        let pair = |high: u8, low: u8| u16::from_be_bytes([high, low]);
        match (marker, body.as_slice()) {
            (START_OF_SCAN, _) => break,
            (BASELINE..=PROGRESSIVE, &[8, y0, y1, x0, x1, components, ..]) => {
                // Several scans need every coefficient at once, and colours their own planes.
                let bytes = if marker == PROGRESSIVE || components > 1 {
                    3 * u64::from(components)
                } else {
                    0
                };
                frame = Some((Size::new(pair(x0, x1), pair(y0, y1))?, bytes));
            }
            (BASELINE..=PROGRESSIVE, &[bits, _, _, _, _, _, ..]) => {
                return Err(ReadError::unsupported(format!("{bits}-bit JPEG")));
            }
            (0xc3 | 0xc5..=0xc7, _) => return Err(ReadError::unsupported("lossless JPEG")),
            (0xc9..=0xcf, _) => return Err(ReadError::unsupported("arithmetic-coded JPEG")),
            (JFIF, &[b'J', b'F', b'I', b'F', 0, _, _, unit @ (1 | 2), x0, x1, y0, y1, ..]) => {
                let counts = [pair(x0, x1), pair(y0, y1)].map(f64::from);
                resolution =
                    tags::per_inch(counts, if unit == 1 { 1.0 } else { CENTIMETRES_AN_INCH });
            }
            (EXIF, [b'E', b'x', b'i', b'f', 0, _, tags @ ..]) if exif.is_none() => {
                exif = Some(Placement::from_exif(tags));
            }
            _ => {}
        }
    }
    let (size, bytes) = frame.ok_or_else(bad_header)?;
    Ok(Stored {
        size,
        placement: exif.unwrap_or_default().with_resolution(resolution),
        working_bytes: bytes * size.pixels() as u64,
    })
}

/// Reads up to and including the end of the image, and tells whether it held only one scan.
fn skip_scans(scans: &mut &[u8]) -> Result<bool> {
    let mut only_one = true;
    loop {
        match next_marker(scans)? {
            END_OF_IMAGE => return Ok(only_one),
            marker if RESTARTS.contains(&marker) => {}
            _ => {
                only_one = false;
                let length = body_length(scans)?;
                scans.split_off(..length).ok_or(ReadError::CutShort)?;
            }
        }
    }
}

fn body_length(reader: &mut impl Read) -> Result<usize> {
    let length = u16::from_be_bytes([byte(reader)?, byte(reader)?]);
    usize::from(length).checked_sub(2).ok_or_else(bad_header)
}

fn next_marker(reader: &mut impl BufRead) -> Result<u8> {
    loop {
        reader.skip_until(0xff)?;
        let mut marker = byte(reader)?;
        while marker == 0xff {
            marker = byte(reader)?;
        }
        if marker != 0 {
            return Ok(marker);
        }
    }
}

fn byte(reader: &mut impl Read) -> Result<u8> {
    let mut byte = [0];
    reader.read_exact(&mut byte)?;
    Ok(byte[0])
}

fn bad_header() -> ReadError {
    ReadError::damaged("its JPEG header makes no sense")
}
