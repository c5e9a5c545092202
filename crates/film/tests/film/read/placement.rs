//! Resolution and Orientation tags, in each format that has them.

use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::metadata::Orientation;
use image::{DynamicImage, ExtendedColorType, GrayImage, ImageEncoder};
use page::Resolution;
use tiff::tags::Tag;

use super::bare::Bare;
use super::{TestFolder, only_frame, picture};

fn resolution(path: &std::path::Path) -> Option<[f64; 2]> {
    film::probe(path).unwrap()[0].resolution.map(|Resolution { x, y }| [x, y])
}

fn encode(mut encoder: impl ImageEncoder, image: &GrayImage, exif: Vec<u8>) {
    encoder.set_exif_metadata(exif).unwrap();
    encoder.write_image(image, image.width(), image.height(), ExtendedColorType::L8).unwrap();
}

#[test]
fn tiff_resolution_is_given_per_inch_as_it_stands() {
    let (plain, folder) = (Bare::gray(&picture(9, 9)), TestFolder::new());
    let tagged = |x: [u32; 2], y: [u32; 2], unit| {
        let bare = plain.clone().with(Tag::XResolution, &x).with(Tag::YResolution, &y);
        bare.with(Tag::ResolutionUnit, &[unit])
    };
    for (bare, wanted) in [
        (plain.clone(), None),
        (tagged([72, 1], [72, 1], 2), Some([72.0; 2])),
        (tagged([4350, 1], [4350, 1], 2), Some([4350.0; 2])),
        (tagged([300, 1], [801, 2], 2), Some([300.0, 400.5])),
        (tagged([11811, 100], [157, 1], 3), Some([300.0, 400.0])),
        (tagged([125, 1], [125, 1], 3), Some([317.5; 2])),
        (tagged([300, 1], [300, 1], 1), None),
        (tagged([300, 0], [0, 1], 2), None),
        (plain.clone().with(Tag::XResolution, &[350, 1]), Some([350.0; 2])),
    ] {
        assert_eq!(resolution(&folder.put("frame.tif", &bare.bytes())), wanted);
    }
}

#[test]
fn jpeg_png_and_jp2_state_their_resolution_too() {
    let (image, folder) = (picture(90, 70), TestFolder::new());
    image.save(folder.path("in.png")).unwrap();
    for name in ["out.jpg", "out.png"] {
        let with = |options| resolution(&folder.make(&format!("convert in.png {options} {name}")));
        assert_eq!(with(""), None);
        assert_eq!(with("-units PixelsPerInch -density 300x400"), Some([300.0, 400.0]));
        assert_eq!(with("-units PixelsPerCentimeter -density 125"), Some([317.5; 2]));
    }
    let codestream = jp2::encode(&image, jp2::Encoder::OpenJpeg).unwrap();
    let header = jp2::header(90, 70, Resolution { x: 300.0, y: 400.0 }, None, codestream.len());
    let path = folder.put("out.jp2", &[header, codestream].concat());
    assert_eq!(resolution(&path), Some([300.0, 400.0]));
}

#[test]
fn orientation_turns_the_pixels_and_the_resolution() {
    let (image, folder) = (picture(45, 31), TestFolder::new());
    let mut as_stored = Vec::new();
    for code in 1..=8 {
        let tags = |bare: Bare| {
            let bare = bare.with(Tag::XResolution, &[300, 1]).with(Tag::YResolution, &[400, 1]);
            bare.with(Tag::Orientation, &[code.into()]).bytes()
        };
        let exif = tags(Bare::new((0, 0), 8, Vec::new()).without(Tag::ImageWidth));
        let (mut jpeg, mut png) = (Vec::new(), Vec::new());
        encode(JpegEncoder::new(&mut jpeg), &image, exif.clone());
        encode(PngEncoder::new(&mut png), &image, exif);
        for (format, bytes) in [tags(Bare::gray(&image)), jpeg, png].iter().enumerate() {
            let path = folder.put("frame", bytes);
            as_stored.extend((code == 1).then(|| only_frame(&path)));
            let mut wanted = DynamicImage::from(as_stored[format].clone());
            wanted.apply_orientation(Orientation::from_exif(code).unwrap());
            assert!(only_frame(&path) == wanted.into_luma8(), "format {format}, code {code}");
            let dpi = if code < 5 { [300.0, 400.0] } else { [400.0, 300.0] };
            assert_eq!(resolution(&path), Some(dpi));
        }
    }
}
