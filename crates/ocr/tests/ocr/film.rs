//! The native engine on bad film.

use image::{GrayImage, Luma, imageops};
use specimen::{Shot, expose};

use crate::reader::*;

fn assert_legible(spoil: impl Fn(&GrayImage) -> GrayImage) {
    let sheet = newspaper(5, 300.0);
    let score = score_sheet(&sheet, &native(&spoil(&sheet.image)));
    assert!(score.recall > 0.97 && score.precision > 0.97 && score.order > 0.92, "{score:?}");
}

/// `tone` is given the place, from 0 to 1 on each axis, and the gray there.
fn toned(image: &GrayImage, mut tone: impl FnMut(f32, f32, f32) -> f32) -> GrayImage {
    let (width, height) = image.dimensions();
    GrayImage::from_fn(width, height, |x, y| {
        let gray = image.get_pixel(x, y)[0].into();
        Luma([tone(x as f32 / width as f32, y as f32 / height as f32, gray) as u8])
    })
}

#[test]
fn pages_may_lean_three_degrees_either_way() {
    for skew in [-3.0, 3.0] {
        assert_legible(|image| expose(&[image], &Shot { skew, ..Shot::default() }).image);
    }
}

#[test]
fn lines_may_curve_into_a_dark_gutter() {
    assert_legible(|image| {
        let bent = GrayImage::from_fn(image.width(), image.height(), |x, y| {
            let y = y as f32 - 30.0 * (-(x as f32) / 250.0).exp();
            imageops::interpolate_bilinear(image, x as f32, y).unwrap_or(*image.get_pixel(0, 0))
        });
        toned(&bent, |x, _, gray| gray * (1.0 - 0.7 * (-x * 6.0).exp()))
    });
}

#[test]
fn print_may_fade_across_the_page_into_the_grain() {
    assert_legible(|image| {
        let mut rng = fastrand::Rng::with_seed(1);
        toned(image, |x, _, gray| 225.0 - (225.0 - gray) * (1.0 - 0.85 * x) + 10.0 * rng.f32())
    });
}

#[test]
fn the_camera_may_be_out_of_focus() {
    assert_legible(|image| imageops::blur(image, 2.0));
}

#[test]
fn the_other_side_may_show_through() {
    assert_legible(|image| {
        let back = imageops::blur(&imageops::flip_horizontal(&newspaper(6, 300.0).image), 1.5);
        let mut behind = back.iter();
        toned(image, |_, _, gray| gray * (0.75 + f32::from(*behind.next().unwrap()) / 900.0))
    });
}

#[test]
fn any_picture_at_all_is_read_without_a_panic() {
    let (engine, mut rng) = (english(ocr::EngineKind::Native), fastrand::Rng::with_seed(2));
    for (width, height) in [(0, 0), (1, 1), (1, 900), (900, 1), (2, 2), (3, 40), (300, 300)] {
        for gray in [0, 255] {
            let flat = GrayImage::from_pixel(width, height, Luma([gray]));
            assert_eq!(try_read(&*engine, &flat, None).unwrap().blocks, []);
        }
    }
    let page = newspaper(1, 150.0).image;
    for _ in 0..60 {
        let [x, y, width, height] = [0..800, 0..800, 1..400, 1..400].map(|range| rng.u32(range));
        let mut scrap = imageops::crop_imm(&page, x, y, width, height).to_image();
        for _ in 0..rng.usize(..40) {
            let blot = GrayImage::from_pixel(rng.u32(1..90), rng.u32(1..30), Luma([rng.u8(..)]));
            imageops::replace(&mut scrap, &blot, rng.i64(-9..400), rng.i64(-9..400));
        }
        let outline =
            rng.bool().then(|| [(); 4].map(|()| [(); 2].map(|()| rng.f64() * 600.0 - 100.0)));
        try_read(&*engine, &scrap, outline).unwrap();
    }
}
