//! The variety of JPEG, PNG and JP2.

use image::{GrayImage, ImageBuffer, Luma, RgbImage};

use super::{TestFolder, assert_near, luma, mapped, only_frame, picture};

/// Saves `gray.png`, the same in 12 of 16 bits as `twelve.png`, and `colour.png`. Returns the grays.
fn originals(folder: &TestFolder) -> (GrayImage, GrayImage) {
    let gray = picture(203, 150);
    gray.save(folder.path("gray.png")).unwrap();
    let twelve: ImageBuffer<Luma<u16>, _> =
        ImageBuffer::from_fn(203, 150, |x, y| [u16::from(gray[(x, y)][0]) << 4].into());
    twelve.save(folder.path("twelve.png")).unwrap();
    let tint = |gray: u8| [gray / 2 + 80, gray / 2 + 60, gray / 2 + 30];
    let colour = RgbImage::from_fn(203, 150, |x, y| tint(gray[(x, y)][0]).into());
    colour.save(folder.path("colour.png")).unwrap();
    let lumas = mapped(&gray, |gray| luma(tint(gray)[0], tint(gray)[1], tint(gray)[2]));
    (gray, lumas)
}

#[test]
fn png_of_every_colour_type() {
    let folder = TestFolder::new();
    let (gray, lumas) = originals(&folder);
    let bilevel = mapped(&gray, |gray| if gray < 128 { 0 } else { 255 });
    let translucent = "-alpha set -channel A -evaluate set 50%";
    for (options, wanted, most) in [
        ("gray.png -interlace PNG out.png", &gray, 0),
        ("gray.png -define png:bit-depth=16 out.png", &gray, 0),
        ("gray.png -threshold 50% -define png:bit-depth=1 out.png", &bilevel, 0),
        (&format!("gray.png {translucent} -define png:color-type=4 out.png"), &gray, 0),
        ("colour.png PNG8:out.png", &lumas, 1),
        ("colour.png PNG24:out.png", &lumas, 1),
        ("colour.png PNG48:out.png", &lumas, 1),
        (&format!("colour.png {translucent} PNG32:out.png"), &lumas, 1),
    ] {
        assert_near(
            &only_frame(&folder.make(&format!("convert {options}"))),
            wanted,
            most,
            options,
        );
    }
    assert!(only_frame(&folder.path("twelve.png")) == gray);
}

#[test]
fn jpeg_of_every_colour_space_and_order() {
    let folder = TestFolder::new();
    originals(&folder);
    for options in [
        "gray.png",
        "gray.png -interlace JPEG",
        "gray.png -sampling-factor 2x2",
        "gray.png -sampling-factor 2x2 -interlace JPEG",
        "colour.png -sampling-factor 1x1",
        "colour.png -sampling-factor 2x1",
        "colour.png -sampling-factor 1x2",
        "colour.png -sampling-factor 1x2 -interlace JPEG",
        "colour.png -sampling-factor 2x2",
        "colour.png -sampling-factor 4x1",
        "colour.png -sampling-factor 2x2 -interlace JPEG",
        "colour.png -colorspace CMYK",
    ] {
        let path = folder.make(&format!("convert {options} -quality 90 out.jpg"));
        let wanted = folder.make("convert out.jpg -colorspace sRGB PNG24:wanted.png");
        assert_near(&only_frame(&path), &only_frame(&wanted), 2, options);
    }
}

#[test]
fn stray_bytes_around_a_jpeg_s_headers_change_nothing() {
    let folder = TestFolder::new();
    originals(&folder);
    let path = folder.make("convert gray.png out.jpg");
    let bytes = std::fs::read(&path).unwrap();
    let after_jfif = 20;
    let strayed = [&bytes[..after_jfif], &[0; 9], &bytes[after_jfif..], b"trailer"].concat();
    assert!(folder.read(&strayed).unwrap() == only_frame(&path));
}

#[test]
fn jp2_in_gray_and_colour_whatever_the_name() {
    let folder = TestFolder::new();
    let (gray, lumas) = originals(&folder);
    for (options, wanted, most) in [
        ("gray.png JP2:out.tif", &gray, 0),
        ("gray.png -depth 16 out.j2k", &gray, 0),
        // JP2 rounds to the nearest gray, where the others keep the top bits.
        ("twelve.png out.jp2", &gray, 1),
        ("colour.png out.jp2", &lumas, 1),
    ] {
        assert_near(
            &only_frame(&folder.make(&format!("convert {options}"))),
            wanted,
            most,
            options,
        );
    }
}
