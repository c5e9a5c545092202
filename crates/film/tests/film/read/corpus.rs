//! TIFFs from other people's writers, in the folder that `PIPELINE_CORPUS` names.

use std::fs::{self, File};
use std::path::Path;

use image::GrayImage;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use super::{TestFolder, assert_near, luma};

/// Each image of a file as libtiff's RGBA interface shows it.
pub(super) fn by_libtiff(folder: &TestFolder, path: &Path) -> Vec<GrayImage> {
    fs::copy(path, folder.path("given.tif")).unwrap();
    let rgba = File::open(folder.make("tiff2rgba -M 0 -c none given.tif rgba.tif")).unwrap();
    let mut decoder = Decoder::new(rgba).unwrap().with_limits(tiff::decoder::Limits::unlimited());
    let mut images = Vec::new();
    loop {
        let DecodingResult::U8(rgba) = decoder.read_image().unwrap() else { panic!("not 8-bit") };
        let grays = rgba.chunks(4).map(|pixel| luma(pixel[0], pixel[1], pixel[2])).collect();
        let (width, height) = decoder.dimensions().unwrap();
        images.push(GrayImage::from_raw(width, height, grays).unwrap());
        if !decoder.more_images() {
            return images;
        }
        decoder.next_image().unwrap();
    }
}

/// That interface has no 12-bit form, so the samples are taken from a plain copy by libtiff.
fn by_unpacking(folder: &TestFolder, path: &Path) -> Vec<GrayImage> {
    fs::copy(path, folder.path("given.tif")).unwrap();
    let plain = folder.make("tiffcp -c none -r 9999 given.tif plain.tif");
    let mut tags = Decoder::new(File::open(&plain).unwrap()).unwrap();
    let (width, height) = tags.dimensions().unwrap();
    let mut tag = |tag| tags.get_tag_u32(tag).unwrap();
    let (start, inverted) = (tag(Tag::StripOffsets), tag(Tag::PhotometricInterpretation) == 0);
    let bytes = fs::read(plain).unwrap();
    vec![GrayImage::from_fn(width, height, |x, y| {
        let at = (start + y * (3 * width).div_ceil(2) + 3 * x / 2) as usize;
        let top = if x % 2 == 0 { bytes[at] } else { bytes[at] << 4 | bytes[at + 1] >> 4 };
        [if inverted { !top } else { top }].into()
    })]
}

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn every_kind_gives_the_pixels_that_libtiff_gives() {
    let corpus = std::env::var_os("PIPELINE_CORPUS").expect("PIPELINE_CORPUS is not set");
    let folder = TestFolder::new();
    let mut compared = 0;
    for entry in fs::read_dir(Path::new(&corpus).join("tiff-kinds")).unwrap() {
        let path = entry.unwrap().path();
        let mut tags = Decoder::new(File::open(&path).unwrap()).unwrap();
        let mut tag = |tag| tags.get_tag_u16_vec(tag).map_or(1, |values| values[0]);
        let (oracle, most): (fn(&TestFolder, &Path) -> _, _) =
            match [Tag::BitsPerSample, Tag::Compression, Tag::PhotometricInterpretation]
                .map(&mut tag)
            {
                [12, ..] => (by_unpacking, 0),
                // JPEG decoders may round differently.
                [_, 7, _] => (by_libtiff, 2),
                [_, _, 0 | 1] => (by_libtiff, 0),
                _ => (by_libtiff, 1),
            };
        let wanted = oracle(&folder, &path);
        assert_eq!(film::probe(&path).unwrap().len(), wanted.len(), "{path:?}");
        for (index, wanted) in wanted.iter().enumerate() {
            assert_near(&film::read(&path, index).unwrap(), wanted, most, &format!("{path:?}"));
            compared += 1;
        }
    }
    assert!(compared > 0);
}
