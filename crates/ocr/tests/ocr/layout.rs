//! What the native engine finds on a page, where, and in what order.

use image::{GrayImage, Luma, imageops};
use specimen::text_sheet;

use crate::reader::*;

#[test]
fn a_newspaper_is_read_column_by_column_without_its_pictures() {
    for (seed, dpi) in [(1, 300.0), (2, 200.0), (3, 400.0), (4, 300.0)] {
        let sheet = newspaper(seed, dpi);
        let score = score_sheet(&sheet, &native(&sheet.image));
        assert!(
            score.recall > 0.98 && score.precision > 0.98 && score.order > 0.95,
            "{seed}: {score:?}"
        );
    }
}

#[test]
fn words_have_their_boxes_sizes_and_confidences_and_no_stray_marks() {
    let sheet = column(&PROSE);
    let text = native(&sheet.image);
    assert_eq!(ocr::plain_text(&text), PROSE.join("\n") + "\n");
    for (word, (_, truth)) in text.words().zip(&sheet.words) {
        let sides = |area: page::Rect| [area.x, area.y, area.right(), area.bottom()];
        let near =
            sides(word.bounds).into_iter().zip(sides(*truth)).all(|(a, b)| a.abs_diff(b) <= 4);
        assert!(near, "{word:?} is not at {truth:?}");
        assert!(
            word.confidence > 0.8 && word.char_confidences.len() == word.text.len(),
            "{word:?}"
        );
    }
    assert!(
        text.blocks[0].lines.iter().all(|line| (9.0..=11.5).contains(&line.font_size.unwrap()))
    );
}

fn two_columns() -> specimen::Sheet {
    let left = [PROSE, PROSE].concat();
    let right: Vec<&str> = left.iter().rev().copied().collect();
    text_sheet(&[&left, &right], 5.9, 3.6, 300.0, 10.0)
}

#[test]
fn white_space_alone_parts_columns_and_a_headline_spans_them() {
    let (body, head) =
        (two_columns(), text_sheet(&[&["BRIDGE TAX IS LAID OVER"]], 5.9, 0.8, 300.0, 26.0));
    let mut image = GrayImage::new(body.image.width(), body.image.height() + head.image.height());
    imageops::replace(&mut image, &head.image, 0, 0);
    imageops::replace(&mut image, &body.image, 0, head.image.height().into());
    let read = ocr::plain_text(&native(&image));
    assert!(read.starts_with("BRIDGE TAX IS LAID OVER\n"), "{read}");
    assert_eq!(score(&(printed(&head) + &printed(&body)), &read).order, 1.0, "{read}");
}

#[test]
fn a_scratch_along_the_film_neither_hides_a_line_nor_mixes_columns() {
    let mut sheet = two_columns();
    let foot = sheet.words.iter().find(|(word, _)| word == "Several").unwrap().1.bottom();
    for x in 0..sheet.image.width() {
        for y in [foot - 1, foot, foot + 220, foot + 221] {
            sheet.image.put_pixel(x, y, Luma([60]));
        }
    }
    let text = native(&sheet.image);
    assert!(score_sheet(&sheet, &text).order > 0.93, "{}", ocr::plain_text(&text));
}

#[test]
fn a_table_is_read_by_rows() {
    let rows = [
        "Town lots . . . . . . . . . 4,375",
        "Farm lands . . . . . . . 12,940",
        "Live stock . . . . . . . . . 8,216",
    ];
    let sheet = column(&[&PROSE[..4], &rows, &PROSE[4..]].concat());
    let text = native(&sheet.image);
    assert_eq!(score_sheet(&sheet, &text).order, 1.0, "{}", ocr::plain_text(&text));
}

#[test]
fn white_type_on_black_is_read() {
    let mut sheet = column(&[&PROSE[..], &["", "GREAT SALE OF WINTER COATS", ""], &PROSE].concat());
    let word = sheet.words.iter().find(|(word, _)| word == "GREAT").unwrap().1;
    for (x, y, pixel) in sheet.image.enumerate_pixels_mut() {
        if (word.y - 30..word.bottom() + 30).contains(&y) && (word.x - 30..1000).contains(&x) {
            pixel[0] = 255 - pixel[0];
        }
    }
    let text = native(&sheet.image);
    assert_eq!(score_sheet(&sheet, &text).order, 1.0, "{}", ocr::plain_text(&text));
}

#[test]
fn nothing_is_read_outside_the_outline() {
    let sheet = two_columns();
    let [right, bottom] = [sheet.image.width() / 2, sheet.image.height()].map(f64::from);
    let outline = [[0.0, 0.0], [right, 0.0], [right, bottom], [0.0, bottom]];
    for engine in ENGINES {
        let text = try_read(&*english(engine), &sheet.image, Some(outline)).unwrap();
        let score = score(&[PROSE, PROSE].concat().join(" "), &ocr::plain_text(&text));
        assert!(score.recall > 0.98 && score.precision > 0.98, "{engine:?}: {score:?}");
    }
}

#[test]
fn the_overlay_marks_each_word_and_hides_none() {
    let sheet = column(&PROSE);
    let text = native(&sheet.image);
    let picture = ocr::overlay(&sheet.image, &text);
    let is_gray = |x, y| picture.get_pixel(x, y).0 == [sheet.image.get_pixel(x, y)[0]; 3];
    for area in text.words().skip(1).map(|word| word.bounds) {
        let (x, y) = (area.x + area.width / 2, area.y + area.height / 2);
        assert!(is_gray(x, y) && !is_gray(x, area.bottom()), "{area:?}");
    }
}
