//! Decoding files that are not in the profile.

use image::{GrayImage, Luma};
use jp2::Encoder;

use crate::pictures::{Kind, file, largest_difference, picture};
use crate::tools::Jp2File;

/// A lossless file from `opj_compress`, with a PNM file's samples.
fn lossless(kind: &str, image: &GrayImage, peak: u16, samples: Vec<u8>, options: &str) -> Vec<u8> {
    let header = format!("{kind}\n{} {}\n{peak}\n", image.width(), image.height());
    let name = if kind == "P5" { "in.pgm" } else { "in.ppm" };
    Jp2File::named(name, &[header.into_bytes(), samples].concat()).compressed(options)
}

/// A flat 40 x 30 picture of index 128, whose palette turns each index `i` to `i / 2`.
pub(crate) fn with_palette() -> Vec<u8> {
    let boxed =
        |kind: &[u8], body: &[u8]| [&(body.len() as u32 + 8).to_be_bytes(), kind, body].concat();
    let palette: Vec<u8> =
        [1, 0, 1, 7].into_iter().chain((0..=255).map(|index| index / 2)).collect();
    let added = [
        boxed(b"pclr", &palette),
        boxed(b"cmap", &[0, 0, 1, 0]),
        boxed(b"cdef", &[0, 1, 0, 0, 0, 0, 0, 1]),
    ]
    .concat();
    let mut bytes = file(&GrayImage::from_pixel(40, 30, Luma([128])), Encoder::Native);
    let start = bytes.windows(4).position(|kind| kind == b"jp2h").unwrap() - 4;
    let len = u32::from_be_bytes(*bytes[start..].first_chunk().unwrap());
    bytes[start..start + 4].copy_from_slice(&(len + added.len() as u32).to_be_bytes());
    let end = start + len as usize;
    bytes.splice(end..end, added);
    bytes
}

#[test]
fn a_palette_is_applied() {
    assert_eq!(jp2::decode(&with_palette(), 0).unwrap(), GrayImage::from_pixel(40, 30, Luma([64])));
}

#[test]
fn tall_files_are_whole_however_they_are_tiled() {
    let image = picture(Kind::Grainy, 70, 2700, 1);
    for options in ["", "-t 64,700", "-t 50,1100 -d 7,9 -n 3"] {
        let bytes = lossless("P5", &image, 255, image.to_vec(), options);
        assert!(jp2::decode(&bytes, 0).unwrap() == image, "{options}");
    }
}

#[test]
fn halving_goes_on_past_the_wavelets_levels() {
    let image = GrayImage::from_pixel(101, 70, Luma([90]));
    let bytes = lossless("P5", &image, 255, image.to_vec(), "-n 2");
    assert_eq!(jp2::decode(&bytes, 3).unwrap(), GrayImage::from_pixel(13, 9, Luma([90])));
}

#[test]
fn colour_becomes_its_luma() {
    let green = GrayImage::from_pixel(64, 64, Luma([150]));
    let bytes = lossless("P6", &green, 255, [0, 255, 0].repeat(green.len()), "");
    assert_eq!(jp2::decode(&bytes, 0).unwrap(), green);
}

#[test]
fn deep_samples_fill_the_gray_scale_even_when_twelve_bits_are_stored_as_sixteen() {
    let image = picture(Kind::Grainy, 64, 64, 1);
    for (declared, used) in [(65_535, 65_535), (4095, 4095), (65_535, 4095)] {
        let deep =
            image.iter().flat_map(|&gray| ((u32::from(gray) * used / 255) as u16).to_be_bytes());
        let decoded =
            jp2::decode(&lossless("P5", &image, declared, deep.collect(), ""), 0).unwrap();
        assert_eq!(largest_difference(&image, &decoded), 0, "{used} of {declared}");
    }
}
