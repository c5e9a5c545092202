//! One picture, stored in every way that TIFF allows.

use std::io::{Seek, SeekFrom, Write};

use image::GrayImage;
use tiff::tags::Tag;

use super::bare::{self, Bare};
use super::{TestFolder, assert_near, luma, mapped, only_frame, picture};

const LAYOUTS: [&str; 4] = ["-r 7", "-r 9999 -B", "-t -w 48 -l 32", "-8 -B -t -w 16 -l 400"];

/// Has libtiff rewrite `bare` with each of `options`, in each layout.
#[track_caller]
fn assert_copies_read_as(bare: &Bare, options: &[&str], wanted: &GrayImage, most: u8) {
    let folder = TestFolder::new();
    assert_near(&only_frame(&folder.put("in.tif", &bare.bytes())), wanted, most, "as written");
    for (options, layout) in options.iter().flat_map(|o| LAYOUTS.map(|layout| (o, layout))) {
        let line = format!("tiffcp {options} {layout} in.tif out.tif");
        assert_near(&only_frame(&folder.make(&line)), wanted, most, &line);
    }
}

fn packed(image: &GrayImage, bits: u32, sample: impl Fn(u32) -> u32) -> Bare {
    let rows = image.chunks(image.width() as usize).flat_map(|row| {
        let samples = row.iter().map(|&gray| sample(gray.into()));
        let row: Vec<_> = samples.flat_map(|s| (0..bits).rev().map(move |n| s >> n & 1)).collect();
        let byte = |bits: &[u32]| bits.iter().zip(0..).map(|(&b, n)| (b as u8) << (7 - n)).sum();
        row.chunks(8).map(byte).collect::<Vec<u8>>()
    });
    Bare::new(image.dimensions(), bits, rows.collect())
}

#[test]
fn gray_in_every_lossless_compression() {
    let image = picture(901, 333);
    let options = ["-c none", "-c packbits", "-c lzw", "-c lzw:2", "-c zip", "-c zip:2 -f lsb2msb"];
    assert_copies_read_as(&Bare::gray(&image), &options, &image, 0);
    let deep = Bare::sixteen_bits(&image, |gray| gray << 8 | 0x5a);
    assert_copies_read_as(&deep, &["-c none", "-c lzw:2", "-c zip:2"], &image, 0);
}

#[test]
fn long_runs_fill_the_lzw_table_with_long_strings() {
    let image = GrayImage::from_pixel(4000, 2500, [200].into());
    let folder = TestFolder::new();
    folder.put("in.tif", &Bare::gray(&image).bytes());
    assert!(only_frame(&folder.make("tiffcp -c lzw -r 2500 in.tif out.tif")) == image);
}

#[test]
fn bilevel_in_every_fax_coding() {
    // Wide enough for the longest runs, which take several codes.
    let mut image = mapped(&picture(5301, 70), |gray| if gray < 128 { 0 } else { 255 });
    image.rows_mut().nth(30).unwrap().for_each(|pixel| pixel[0] = 255);
    image.rows_mut().nth(31).unwrap().for_each(|pixel| pixel[0] = 0);
    let bare = packed(&image, 1, |gray| u32::from(gray == 0));
    let bare = bare.with(Tag::PhotometricInterpretation, &[0]);
    let options = ["-c g4", "-c g3", "-c g3:2d", "-c g3:2d:fill -f lsb2msb", "-c lzw"];
    assert_copies_read_as(&bare, &options, &image, 0);
}

#[test]
fn modified_huffman_rows_start_on_bytes() {
    // Two white (0111), three black (10), three white (1000); then no white and eight black.
    let data = vec![0b0111_1010, 0, 0b0011_0101, 0b0001_0100];
    let bare = Bare::new((8, 2), 1, data).with(Tag::Compression, &[2]);
    let image = TestFolder::new().read(&bare.with(Tag::PhotometricInterpretation, &[0]).bytes());
    assert_eq!(*image.unwrap(), [[255, 255, 0, 0, 0, 255, 255, 255], [0; 8]].concat());
}

#[test]
fn every_depth_spans_black_to_white() {
    let (image, folder) = (picture(61, 45), TestFolder::new());
    for bits in 1..16 {
        let sample = |gray: u32| gray << 8 >> (16 - bits);
        let most = f64::from((1 << bits) - 1);
        let stretched = |gray: u8| (f64::from(sample(gray.into())) / most * 255.0).round() as u8;
        let wanted = if bits < 8 { mapped(&image, stretched) } else { image.clone() };
        let bare = packed(&image, bits, sample);
        assert!(folder.read(&bare.bytes()).unwrap() == wanted, "{bits}");
        let inverted = folder.read(&bare.with(Tag::PhotometricInterpretation, &[0]).bytes());
        assert!(inverted.unwrap() == mapped(&wanted, |gray| !gray), "{bits}");
    }
}

#[test]
fn sixteen_bits_that_hold_twelve_are_not_black() {
    let image = picture(200, 150);
    let twelve = Bare::sixteen_bits(&image, |gray| gray << 4 | gray >> 4);
    assert_copies_read_as(&twelve, &["-c lzw:2"], &image, 0);
    let inverted = twelve.with(Tag::PhotometricInterpretation, &[0]);
    assert_copies_read_as(&inverted, &[], &mapped(&image, |gray| !gray), 0);
    let fourteen = Bare::sixteen_bits(&image, |gray| gray << 6);
    assert_copies_read_as(&fourteen.with(Tag::MaxSampleValue, &[16383]), &[], &image, 0);
}

#[test]
fn one_bright_sample_shows_that_all_sixteen_bits_are_used() {
    let mut image = mapped(&picture(200, 150), |gray| gray >> 4);
    image[(199, 140)][0] = 16;
    let bare = Bare::sixteen_bits(&image, |gray| gray << 8 | 0xff);
    assert_copies_read_as(&bare, &["-c zip"], &image, 0);
    let inverted = bare.with(Tag::PhotometricInterpretation, &[0]);
    assert_copies_read_as(&inverted, &[], &mapped(&image, |gray| !gray), 0);
}

#[test]
fn colour_becomes_luma_and_opacity_is_ignored() {
    let image = picture(131, 77);
    let colour = |gray: u8| [gray, gray / 2, !gray, gray ^ 0x33];
    let with = |count: usize, model: u32| {
        let data = image.iter().flat_map(|&gray| colour(gray).into_iter().take(count));
        Bare::new(image.dimensions(), 8, data.collect())
            .with(Tag::SamplesPerPixel, &[count as u32])
            .with(Tag::PhotometricInterpretation, &[model])
    };
    let options = ["-c lzw:2", "-c zip:2 -p separate", "-c none -p separate"];
    let lumas = mapped(&image, |gray| luma(gray, gray / 2, !gray));
    assert_copies_read_as(&with(3, 2), &options, &lumas, 1);
    assert_copies_read_as(&with(4, 2).with(Tag::ExtraSamples, &[2]), &options, &lumas, 1);
    assert_copies_read_as(&with(2, 1).with(Tag::ExtraSamples, &[2]), &options, &image, 0);
    let inverted = with(2, 0).with(Tag::ExtraSamples, &[2]);
    assert_copies_read_as(&inverted, &[], &mapped(&image, |gray| !gray), 0);
    let inked = mapped(&image, |gray| {
        let [c, m, y, k] = colour(gray).map(|ink| u32::from(!ink));
        luma((c * k / 255) as u8, (m * k / 255) as u8, (y * k / 255) as u8)
    });
    assert_copies_read_as(&with(4, 5), &options[1..2], &inked, 2);
    for scale in [257, 1] {
        let map = (0..768).map(|n| u32::from(colour(n as u8)[n / 256]) * scale);
        let indexed = with(1, 3).with(Tag::ColorMap, &map.collect::<Vec<_>>());
        assert_copies_read_as(&indexed, &[], &lumas, 1);
    }
}

#[test]
fn jpeg_strips_and_tiles_match_libtiff() {
    let (image, folder) = (picture(203, 150), TestFolder::new());
    let data = image.iter().flat_map(|&gray| [gray / 2 + 70, gray / 2 + 60, gray / 2 + 40]);
    let rgb = Bare::new(image.dimensions(), 8, data.collect())
        .with(Tag::SamplesPerPixel, &[3])
        .with(Tag::PhotometricInterpretation, &[2]);
    folder.put("rgb.tif", &rgb.bytes());
    folder.put("gray.tif", &Bare::gray(&image).bytes());
    for source in ["jpeg gray", "jpeg rgb", "jpeg:r rgb", "jpeg:r -p separate rgb"] {
        for layout in ["-r 16", "-r 160", "-t -w 64 -l 48"] {
            let path = folder.make(&format!("tiffcp {layout} -c {source}.tif out.tif"));
            let wanted = super::corpus::by_libtiff(&folder, &path).remove(0);
            assert_near(&only_frame(&path), &wanted, 2, &format!("{source} {layout}"));
        }
    }
}

#[test]
fn wide_and_floating_point_samples() {
    let (image, folder) = (picture(61, 45), TestFolder::new());
    let wide = |sample: fn(u8) -> [u8; 4]| {
        Bare::new(image.dimensions(), 32, image.iter().flat_map(|&gray| sample(gray)).collect())
    };
    let floats = wide(|gray| (f32::from(gray) / 255.0).to_le_bytes()).with(Tag::SampleFormat, &[3]);
    for bare in [wide(|gray| [gray; 4]), floats] {
        assert!(folder.read(&bare.bytes()).unwrap() == image);
    }
}

#[test]
fn unusual_tags_change_no_pixel() {
    let (image, folder) = (picture(64, 64), TestFolder::new());
    let plain = Bare::gray(&image);
    let swapped =
        Bare::new((64, 64), 8, [&image.as_raw()[2048..], &image.as_raw()[..2048]].concat());
    for (index, bare) in [
        plain.clone().with(Tag::RowsPerStrip, &[65]),
        plain.clone().with(Tag::RowsPerStrip, &[u32::MAX]),
        Bare::gray(&mapped(&image, |gray| !gray)).with(Tag::PhotometricInterpretation, &[0]),
        Bare::gray(&mapped(&image, u8::reverse_bits)).with(Tag::FillOrder, &[2]),
        plain.clone().without(Tag::StripByteCounts).without(Tag::PhotometricInterpretation),
        plain.clone().with(Tag::PlanarConfiguration, &[2]).with(Tag::Predictor, &[2]),
        plain.clone().with(Tag::Orientation, &[0]).with(Tag::NewSubfileType, &[1]),
        (swapped.with(Tag::RowsPerStrip, &[32]).with(Tag::StripOffsets, &[2048, 0]))
            .with(Tag::StripByteCounts, &[2048, 2048]),
    ]
    .iter()
    .enumerate()
    {
        assert!(folder.read(&bare.bytes()).unwrap() == image, "{index}");
    }
}

#[test]
fn each_page_is_a_frame_but_no_thumbnail_or_mask_is() {
    let pages = [picture(900, 40), picture(800, 50), picture(300, 60)];
    let marked = |kind| Bare::gray(&picture(450, 20)).with(Tag::NewSubfileType, &[kind]);
    let bytes = bare::file(&[
        marked(1).with(Tag::Compression, &[6]),
        Bare::gray(&pages[0]),
        marked(4),
        Bare::gray(&pages[1]).with(Tag::NewSubfileType, &[2]),
        Bare::gray(&picture(100, 6)),
        Bare::gray(&pages[2]),
    ]);
    let folder = TestFolder::new();
    let path = folder.put("scan.tif", &bytes);
    let widths: Vec<_> = film::probe(&path).unwrap().iter().map(|header| header.width).collect();
    assert_eq!(widths, [900, 800, 300]);
    assert!((0..3).all(|index| film::read(&path, index).unwrap() == pages[index]));
    assert!(film::read(&path, 3).is_err());
}

#[test]
fn one_strip_of_267_mebibytes_is_read() {
    const BYTES: u32 = 14_000 * 10_000 * 2;
    let bare = Bare::new((14_000, 10_000), 16, vec![0, 99]).with(Tag::StripByteCounts, &[BYTES]);
    let folder = TestFolder::new();
    let path = folder.put("large.tif", &bare.bytes());
    // A hole in the file stands for the black between the first sample and the last.
    let mut file = std::fs::File::options().write(true).open(&path).unwrap();
    file.seek(SeekFrom::End(i64::from(BYTES) - 4)).unwrap();
    file.write_all(&[0, 200]).unwrap();
    let image = only_frame(&path);
    assert_eq!([(0, 0), (1, 0), (13_999, 9_999)].map(|at| image[at][0]), [99, 0, 200]);
    assert!(film::probe(&path).unwrap()[0].read_bytes < 160_000_000);
}
