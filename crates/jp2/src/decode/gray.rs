//! Turns decoded components into gray, as the file's palette, channel and colour boxes direct.

use std::ops::Range;

use crate::describe::Channels;
use crate::openjpeg::{Image, Plane};
use crate::{Colour, Description, Jp2Error};

/// Rec. 601 weights of red, green and blue, in 65,536ths.
const LUMA_WEIGHTS: [u32; 3] = [19_595, 38_470, 7_471];
/// Deeper samples lose their low bits before the look-up.
const MAX_TABLE_BITS: u32 = 16;

#[derive(Clone, Copy, PartialEq)]
enum Model {
    /// The first colour is the gray, as in YCC too.
    Gray,
    Rgb,
    Cmyk,
}

/// One colour's samples, and the 8-bit level of each value they take.
struct Channel<'a> {
    plane: Plane<'a>,
    levels: Vec<u8>,
}

/// Fills `pixels`, which cover those columns and rows of the reduced grid, and returns the
/// largest sample. `bits` overrides the components' depth.
pub(super) fn convert(
    decoded: &Image,
    description: &Description,
    bits: Option<u32>,
    columns: Range<u32>,
    rows: Range<u32>,
    pixels: &mut [u8],
) -> Result<i64, Jp2Error> {
    let channels = colour_channels(decoded, description, bits)?;
    let mut lines = vec![vec![0; columns.len()]; channels.len()];
    for (y, row) in rows.zip(pixels.chunks_exact_mut(columns.len())) {
        for (channel, line) in channels.iter().zip(&mut lines) {
            channel.read_row(columns.start, y, line);
        }
        mix(&lines, row);
    }
    Ok(channels.iter().map(Channel::largest).fold(0, i64::max))
}

/// One line is gray, three are RGB and four are CMYK.
fn mix(lines: &[Vec<u8>], row: &mut [u8]) {
    let luma = |x: usize| {
        let weighted = lines.iter().zip(LUMA_WEIGHTS).map(|(line, w)| u32::from(line[x]) * w);
        (weighted.sum::<u32>() + (1 << 15)) >> 16
    };
    match lines {
        [gray] => row.copy_from_slice(gray),
        [_, _, _, black] => {
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = (((255 - luma(x)) * u32::from(255 - black[x]) + 127) / 255) as u8;
            }
        }
        _ => row.iter_mut().enumerate().for_each(|(x, pixel)| *pixel = luma(x) as u8),
    }
}

/// The channels that the gray depends on.
fn colour_channels<'a>(
    decoded: &'a Image,
    description: &Description,
    bits: Option<u32>,
) -> Result<Vec<Channel<'a>>, Jp2Error> {
    let unboxed = Channels::default();
    let container = description.container.as_ref();
    let Channels { palette, mapping, colours } =
        container.map_or(&unboxed, |boxes| &boxes.channels);
    let mut sources = mapping.clone();
    if sources.is_empty() {
        sources.extend((0..description.components.into()).map(|component| (component, None)));
    }
    if !colours.is_empty() {
        sources = colours.iter().filter_map(|&channel| sources.get(channel).copied()).collect();
    }
    let spacing = |colour: usize| Some(decoded.plane(sources.get(colour)?.0)?.spacing);
    let colour = container.and_then(|boxes| boxes.colours.first());
    let needed = match model(colour, sources.len(), spacing(0) != spacing(1))? {
        Model::Gray => 1,
        Model::Rgb => 3,
        Model::Cmyk => 4,
    };
    let channel = |colour: usize| {
        let &(component, column) = sources.get(colour)?;
        let plane = decoded.plane(component)?;
        let levels = match column {
            Some(column) => palette.get(column).filter(|levels| !levels.is_empty())?.clone(),
            None => even_levels(bits.unwrap_or(plane.bits).min(MAX_TABLE_BITS)),
        };
        Some(Channel { plane, levels })
    };
    let channels = (0..needed).map(channel).collect::<Option<_>>();
    channels.ok_or_else(|| Jp2Error::damaged("one of its colours has no samples"))
}

fn model(colour: Option<&Colour>, colours: usize, subsampled: bool) -> Result<Model, Jp2Error> {
    const CMYK: u32 = 12;
    const SRGB: u32 = 16;
    const GRAY: u32 = 17;
    const SYCC: u32 = 18;
    const EXTENDED_SRGB: u32 = 20;
    const ROMM_RGB: u32 = 21;
    const EXTENDED_SYCC: u32 = 24;
    match colour {
        Some(Colour::Enumerated(GRAY | SYCC | EXTENDED_SYCC)) => Ok(Model::Gray),
        Some(Colour::Enumerated(CMYK)) => Ok(Model::Cmyk),
        // Only chroma is ever subsampled, whatever the box says.
        Some(Colour::Enumerated(SRGB | EXTENDED_SRGB | ROMM_RGB))
        | Some(Colour::RestrictedIcc { .. } | Colour::OtherMethod(_))
        | None => Ok(if colours < 3 || subsampled { Model::Gray } else { Model::Rgb }),
        Some(Colour::Enumerated(_)) => Err(Jp2Error::Unsupported("this colour space")),
    }
}

fn even_levels(bits: u32) -> Vec<u8> {
    let most = ((1u32 << bits) - 1).max(1);
    (0..=most).map(|value| ((value * 255 + most / 2) / most) as u8).collect()
}

impl Channel<'_> {
    /// What makes the least possible sample 0.
    fn offset(&self) -> i64 {
        i64::from(self.plane.signed) << (self.plane.bits - 1)
    }

    fn largest(&self) -> i64 {
        i64::from(self.plane.samples.iter().copied().fold(i32::MIN, i32::max)) + self.offset()
    }

    /// Reads row `y` from column `left` on, repeating the samples of a subsampled component.
    fn read_row(&self, left: u32, y: u32, line: &mut [u8]) {
        let Plane { samples, width, origin, spacing, bits, .. } = self.plane;
        let nearest = |at: u32, spacing: u32, origin: u32, len: usize| {
            ((at / spacing).saturating_sub(origin) as usize).min(len - 1)
        };
        let row = &samples[nearest(y, spacing.1, origin.1, samples.len() / width) * width..];
        let (offset, excess) = (self.offset(), bits.saturating_sub(MAX_TABLE_BITS));
        let last = self.levels.len() - 1;
        let level = |sample: i32| {
            self.levels[(((i64::from(sample) + offset) >> excess) as usize).min(last)]
        };
        if spacing.0 == 1 {
            line.iter_mut().zip(row).for_each(|(pixel, &sample)| *pixel = level(sample));
        } else {
            for (x, pixel) in (left..).zip(line) {
                *pixel = level(row[nearest(x, spacing.0, origin.0, width)]);
            }
        }
    }
}
