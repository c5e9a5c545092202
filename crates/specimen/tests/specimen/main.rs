//! Other crates' tests trust the truth that this one reports, so it is checked against the pixels.

use image::{GrayImage, imageops};
use page::Rotation;
use specimen::{PageSpec, Sheet, Shot, expose, newspaper_page, save_tiff, text_sheet};
use tiff::decoder::{Decoder, DecodingResult, ifd::Value};
use tiff::tags::Tag;

fn text(sheet: &Sheet) -> String {
    sheet.words.iter().map(|(word, _)| word.as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_seed_alone_changes_the_stories() {
    let page = |seed| newspaper_page(&PageSpec { seed, ..PageSpec::default() });
    assert!(page(1).image == page(1).image);
    assert_ne!(text(&page(1)), text(&page(2)));
}

#[test]
fn heads_carry_the_date_and_the_numbering() {
    let page = |page| text(&newspaper_page(&PageSpec { page, ..PageSpec::default() }));
    assert!(
        page(1).starts_with("The Alder Creek Courier VOL. 12. NO. 9. THURSDAY, MARCH 4, 1897.")
    );
    assert!(page(2).starts_with("2 THE ALDER CREEK COURIER, THURSDAY, MARCH 4, 1897."));
    assert!(page(3).starts_with("THE ALDER CREEK COURIER, THURSDAY, MARCH 4, 1897. 3"));
}

#[test]
fn a_large_page_has_broken_words_and_no_template_marks() {
    let spec =
        PageSpec { width_inches: 15.0, height_inches: 22.0, columns: 7, ..PageSpec::default() };
    let words = text(&newspaper_page(&PageSpec { dpi: 72.0, ..spec }));
    assert!(words.matches("- ").count() > 20);
    assert!(!words.contains(['{', '|', '}']));
}

#[test]
fn word_boxes_hold_all_the_ink() {
    let mut sheet = text_sheet(&[&["Größe año", "Жизнь"], &["λόγος"]], 4.0, 2.0, 200.0, 12.0);
    assert_eq!(text(&sheet), "Größe año Жизнь λόγος");
    let paper = sheet.image[(0, 0)];
    for (_, rect) in &sheet.words {
        let blank = GrayImage::from_pixel(rect.width, rect.height, paper);
        assert!(
            imageops::crop_imm(&sheet.image, rect.x, rect.y, rect.width, rect.height).to_image()
                != blank
        );
        imageops::replace(&mut sheet.image, &blank, rect.x.into(), rect.y.into());
    }
    assert!(sheet.image.pixels().all(|pixel| *pixel == paper));
}

#[test]
fn a_straight_shot_keeps_the_pixels_and_its_rotation_sets_it_upright() {
    let page = newspaper_page(&PageSpec { dpi: 100.0, ..PageSpec::default() }).image;
    let shot = Shot { grain: 0.0, negative: true, rotation: Rotation::Quarter, ..Shot::default() };
    let exposure = expose(&[&page], &shot);
    assert_eq!(exposure.corners, [[[30.0, 430.0], [30.0, 30.0], [630.0, 30.0], [630.0, 430.0]]]);
    let mut upright = imageops::rotate90(&exposure.image);
    imageops::invert(&mut upright);
    assert!(imageops::crop_imm(&upright, 30, 30, 400, 600).to_image() == page);
}

#[test]
fn corners_of_leaning_leaves_lie_on_the_paper_edge() {
    let page = GrayImage::from_pixel(200, 300, [200].into());
    let shot = Shot { skew: 5.0, splay: -2.0, gap: 0.1, grain: 0.0, ..Shot::default() };
    let exposure = expose(&[&page, &page], &shot);
    for (quad, lean) in exposure.corners.iter().zip([5.0, 3.0]) {
        let found = (quad[1][1] - quad[0][1]).atan2(quad[1][0] - quad[0][0]).to_degrees();
        assert!((found - lean).abs() < 1e-9);
        for (corner, opposite) in quad.iter().zip(quad.iter().cycle().skip(2)) {
            let toward = |share: f64| {
                let [x, y] = [0, 1].map(|n| (corner[n] + share * (opposite[n] - corner[n])) as u32);
                exposure.image[(x, y)].0[0]
            };
            assert_eq!((toward(0.01), toward(-0.01)), (200, shot.surround));
        }
    }
}

#[test]
fn a_saved_frame_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("reel/0001.tif");
    let image = GrayImage::from_fn(7, 5, |x, y| [(x * 30 + y) as u8].into());
    save_tiff(&image, &path, Some(300.0)).unwrap();
    let mut decoder = Decoder::new(std::fs::File::open(path).unwrap()).unwrap();
    assert_eq!(decoder.get_tag(Tag::XResolution).unwrap(), Value::Rational(30000, 100));
    assert!(
        matches!(decoder.read_image().unwrap(), DecodingResult::U8(pixels) if pixels == *image)
    );
}
