//! Samples of 32 and 64 bits, as image editors write them, through the `tiff` crate's decoder.

use tiff::decoder::{Decoder, DecodingResult, Limits};

use super::layout::Layout;
use crate::read::gray::{Colours, Samples};
use crate::read::{ReadError, Result, Source};

/// `place` counts the image in the file's chain of directories.
pub(super) fn decode(source: &Source, place: Option<usize>, layout: &Layout) -> Result<Vec<u8>> {
    let bits = layout.samples.bits;
    let unsupported = || ReadError::unsupported(format!("this kind of {bits}-bit TIFF"));
    let mut limits = Limits::default();
    limits.decoding_buffer_size = layout.working_bytes() as usize + limits.ifd_value_size;
    limits.intermediate_buffer_size = usize::MAX;
    let mut decoder = Decoder::new(source.reader()?)?.with_limits(limits);
    decoder.seek_to_image(place.filter(|_| layout.planes == 1).ok_or_else(unsupported)?)?;
    let level = |light: f64| (light * 255.0).round() as u8;
    let bytes: Vec<u8> = match decoder.read_image()? {
        DecodingResult::U32(samples) => samples.iter().map(|at| at.to_be_bytes()[0]).collect(),
        DecodingResult::F32(samples) => samples.iter().map(|&at| level(at.into())).collect(),
        DecodingResult::F64(samples) => samples.iter().map(|&at| level(at)).collect(),
        _ => return Err(unsupported()),
    };
    let colours = match &layout.samples.colours {
        // The decoder has inverted it.
        Colours::WhiteIsZero => Colours::Gray,
        other => other.clone(),
    };
    let interleaved = bytes.len() / layout.size.pixels();
    if interleaved < colours.count() {
        return Err(unsupported());
    }
    Ok(Samples::new(8, interleaved, colours).image_to_gray(bytes, layout.size.width as usize))
}
