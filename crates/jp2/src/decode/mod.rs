//! Decodes any JP2 file or bare codestream to 8-bit gray, in bands that run in parallel.

mod gray;

use std::io::Cursor;
use std::ops::Range;

use image::{GrayImage, Luma};
use rayon::prelude::*;

use crate::{Description, Jp2Error, MAX_PIXELS, describe, openjpeg};

/// OpenJPEG holds four bytes a sample, so it is given only about this many rows at a time.
const BAND_ROWS: u32 = 1024;
/// Four colours and an opacity, and some to spare.
const MAX_COMPONENTS: u16 = 8;
/// Halvings that are left to the wavelet. Any more, and a band could come out with no rows.
const MAX_WAVELET_HALVINGS: u32 = 6;
/// Scanners store 12 bits in 16 without saying so. The largest sample gives them away.
const TWELVE_BIT_PEAKS: Range<i64> = 256..4096;

/// Decodes to 8-bit gray, with the size halved `reduce` times and rounded up.
///
/// Colour becomes its luma, and opacity is ignored. A file that is cut short is an error.
pub fn decode(bytes: &[u8], reduce: u32) -> Result<GrayImage, Jp2Error> {
    let description = describe(&mut Cursor::new(bytes))?;
    check_limits(&description)?;
    let by_wavelet = reduce.min(description.fewest_levels.into()).min(MAX_WAVELET_HALVINGS);
    let (mut image, largest) = decode_bands(bytes, &description, by_wavelet, None)?;
    if description.bits == 16 && TWELVE_BIT_PEAKS.contains(&largest) {
        (image, _) = decode_bands(bytes, &description, by_wavelet, Some(12))?;
    }
    for _ in by_wavelet..reduce.min(u32::BITS) {
        image = halve(&image);
    }
    Ok(image)
}

fn check_limits(description: &Description) -> Result<(), Jp2Error> {
    let &Description { width, height, image_origin: (left, top), .. } = description;
    if u64::from(width) * u64::from(height) > MAX_PIXELS
        || i32::try_from((left + width).max(top + height)).is_err()
    {
        Err(Jp2Error::TooLarge { width, height })
    } else if description.components > MAX_COMPONENTS {
        Err(Jp2Error::Unsupported("more than eight components"))
    } else if description.cut_short {
        Err(Jp2Error::CutShort)
    } else {
        Ok(())
    }
}

/// Also gives the largest sample. `bits` overrides the depth that the file declares.
fn decode_bands(
    bytes: &[u8],
    description: &Description,
    reduce: u32,
    bits: Option<u32>,
) -> Result<(GrayImage, i64), Jp2Error> {
    let &Description { width, height, image_origin: (left, top), .. } = description;
    let codestream =
        &bytes[description.codestream.start as usize..description.codestream.end as usize];
    let reduced =
        |span: &Range<u32>| span.start.div_ceil(1 << reduce)..span.end.div_ceil(1 << reduce);
    let signed = |span: &Range<u32>| span.start as i32..span.end as i32;
    let columns = left..left + width;
    let (across, down) = (reduced(&columns).len(), reduced(&(top..top + height)).len());
    if across == 0 || down == 0 {
        return Err(Jp2Error::Empty);
    }
    let mut image = GrayImage::new(across as u32, down as u32);
    let mut unfilled = &mut *image;
    let bands: Vec<_> = bands(description)
        .into_iter()
        .filter_map(|rows| Some((unfilled.split_off_mut(..reduced(&rows).len() * across)?, rows)))
        .collect();
    let outcomes: Vec<_> = bands
        .into_par_iter()
        .map(|(pixels, rows)| {
            let decoded =
                openjpeg::decode_area(codestream, signed(&columns), signed(&rows), reduce)
                    .map_err(Jp2Error::Damaged)?;
            gray::convert(&decoded, description, bits, reduced(&columns), reduced(&rows), pixels)
        })
        .collect();
    // Gathered first, so that the topmost fault is the one reported on any thread count.
    let peaks = outcomes.into_iter().collect::<Result<Vec<_>, _>>()?;
    Ok((image, peaks.into_iter().fold(0, i64::max)))
}

/// Rows of the reference grid, cut between tiles unless those are very tall.
fn bands(description: &Description) -> Vec<Range<u32>> {
    let (top, tile_rows) = (description.image_origin.1, description.tile_size.1);
    let bottom = top + description.height;
    let step = if tile_rows > 2 * BAND_ROWS {
        2 * BAND_ROWS
    } else {
        BAND_ROWS.next_multiple_of(tile_rows)
    };
    // A sliver could hold no row of a subsampled component, so it joins its neighbour.
    let sliver = BAND_ROWS / 4;
    let cuts = (description.tile_origin.1..bottom)
        .step_by(step as usize)
        .filter(|&cut| cut >= top + sliver && cut + sliver <= bottom);
    let edges: Vec<u32> = [top].into_iter().chain(cuts).chain([bottom]).collect();
    edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
}

/// For files with fewer wavelet levels than the halvings asked for.
fn halve(image: &GrayImage) -> GrayImage {
    let (width, height) = image.dimensions();
    let at = |x: u32, y: u32| u32::from(image[(x.min(width - 1), y.min(height - 1))][0]);
    GrayImage::from_fn(width.div_ceil(2), height.div_ceil(2), |x, y| {
        let (x, y) = (2 * x, 2 * y);
        Luma([((at(x, y) + at(x + 1, y) + at(x, y + 1) + at(x + 1, y + 1) + 2) / 4) as u8])
    })
}
