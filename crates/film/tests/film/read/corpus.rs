//! TIFFs from other people's writers, in the folder that `PIPELINE_CORPUS` names.

use std::fs::{self, File};
use std::path::Path;

use image::GrayImage;
use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;

use super::{Bench, assert_near, luma};

/// Each image of a file as libtiff's RGBA interface shows it.
pub(super) fn by_libtiff(bench: &Bench, path: &Path) -> Vec<GrayImage> {
    fs::copy(path, bench.path("given.tif")).unwrap();
    let rgba = File::open(bench.make("tiff2rgba -c none given.tif rgba.tif")).unwrap();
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

/// That interface has no 12-bit form, so ImageMagick takes libtiff's samples instead.
fn by_imagemagick(bench: &Bench, path: &Path) -> Vec<GrayImage> {
    fs::copy(path, bench.path("given.tif")).unwrap();
    vec![image::open(bench.make("convert given.tif -depth 8 out.png")).unwrap().into_luma8()]
}

#[test]
fn every_kind_gives_the_pixels_that_libtiff_gives() {
    let Some(corpus) = std::env::var_os("PIPELINE_CORPUS") else {
        return eprintln!("skipped: PIPELINE_CORPUS is not set");
    };
    let bench = Bench::new();
    let mut compared = 0;
    for entry in fs::read_dir(Path::new(&corpus).join("tiff-kinds")).unwrap() {
        let path = entry.unwrap().path();
        let mut tags = Decoder::new(File::open(&path).unwrap()).unwrap();
        let mut tag = |tag| tags.get_tag_u16_vec(tag).map_or(1, |values| values[0]);
        let (oracle, most): (fn(&Bench, &Path) -> _, _) =
            match [Tag::BitsPerSample, Tag::Compression, Tag::PhotometricInterpretation]
                .map(&mut tag)
            {
                [12, ..] => (by_imagemagick, 1),
                // JPEG decoders may round differently.
                [_, 7, _] => (by_libtiff, 2),
                [_, _, 0 | 1] => (by_libtiff, 0),
                _ => (by_libtiff, 1),
            };
        let wanted = oracle(&bench, &path);
        assert_eq!(film::probe(&path).unwrap().len(), wanted.len(), "{path:?}");
        for (index, wanted) in wanted.iter().enumerate() {
            assert_near(&film::read(&path, index).unwrap(), wanted, most, &format!("{path:?}"));
            compared += 1;
        }
    }
    assert!(compared > 0);
}
