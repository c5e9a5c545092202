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
    let picture = ocr::overlay(&sheet.image, &text, &[]);
    let is_gray = |x, y| picture.get_pixel(x, y).0 == [sheet.image.get_pixel(x, y)[0]; 3];
    for area in text.words().skip(1).map(|word| word.bounds) {
        let (x, y) = (area.x + area.width / 2, area.y + area.height / 2);
        assert!(is_gray(x, y) && !is_gray(x, area.bottom()), "{area:?}");
    }
}

#[test]
fn the_overlay_shows_what_was_dropped() {
    let mut sheet = column(&[&PROSE[..], &["", "", ""]].concat());
    let nonsense = imageops::flip_vertical(&column(&PROSE[..1]).image);
    let top = sheet.image.height() - nonsense.height();
    imageops::replace(&mut sheet.image, &nonsense, 0, top.into());
    let (resolution, cancel) = (page::Resolution::square(300.0), &false.into());
    let request = ocr::OcrRequest { image: &sheet.image, resolution, outline: None, cancel };
    let (text, dropped) = english(ocr::EngineKind::Native).read_with_dropped(&request).unwrap();
    assert_eq!(ocr::plain_text(&text), PROSE.join("\n") + "\n");
    let area = dropped.iter().find(|area| area.y > top && area.width > 500).unwrap();
    let picture = ocr::overlay(&sheet.image, &text, &dropped);
    assert_eq!(picture.get_pixel(area.x + area.width / 2, area.bottom()).0, [200, 0, 220]);
}

/// The box of the first word of a sheet, as a picture.
fn first_word(sheet: &specimen::Sheet) -> GrayImage {
    let area = sheet.words[0].1;
    imageops::crop_imm(&sheet.image, area.x, area.y, area.width, area.height).to_image()
}

#[test]
fn a_drop_capital_joins_its_word_unless_it_is_one() {
    for (capital, rest, whole) in [
        ("T", "HE county board met", "THE county board met"),
        ("W", "hen the board had met", "When the board had met"),
        ("A", "FTER the board had met", "AFTER the board had met"),
        ("A", "COUNTY board met", "A COUNTY board met"),
    ] {
        for (rows, points) in [(2, 28.0), (3, 46.0)] {
            let letter = first_word(&text_sheet(&[&[capital]], 2.0, 2.0, 300.0, points));
            let mut sheet = column(&[&[rest], &PROSE[1..]].concat());
            let first = sheet.words[0].1;
            let height = rows * 56;
            let beside = imageops::crop_imm(&sheet.image, 0, first.y - 10, 900, height).to_image();
            let paper = GrayImage::from_pixel(400, height, *sheet.image.get_pixel(0, 0));
            let (left, top) = (i64::from(first.x), i64::from(first.y));
            imageops::replace(&mut sheet.image, &paper, 0, top - 10);
            imageops::replace(&mut sheet.image, &beside, i64::from(letter.width()) + 8, top - 10);
            imageops::replace(&mut sheet.image, &letter, left, top);

            let text = native(&sheet.image);
            let expected = [&[whole], &PROSE[1..]].concat().join(" ");
            let read: Vec<&str> = text.words().map(|word| &*word.text).collect();
            assert_eq!(read.join(" "), expected, "{rows} rows");
            assert!(text.words().next().unwrap().bounds.x.abs_diff(first.x) <= 4);
        }
    }
}

#[test]
fn sideways_type_is_read_either_way_with_its_boxes() {
    let notice = ["Delinquent taxes for this county", "are listed below with each owner"];
    let (body, aside) = (column(&[PROSE, PROSE].concat()), column(&notice));
    let (width, height) = aside.image.dimensions();
    for upward in [true, false] {
        let turned = if upward { imageops::rotate270 } else { imageops::rotate90 }(&aside.image);
        let mut image = GrayImage::from_pixel(1300, 1250, *body.image.get_pixel(0, 0));
        imageops::replace(&mut image, &body.image, 0, 0);
        imageops::replace(&mut image, &turned, 950, 0);
        let text = native(&image);
        let read = ocr::plain_text(&text);
        assert!(read.contains(&notice.join("\n")), "{read}");
        assert_eq!(score(&(printed(&body) + &printed(&aside)), &read).precision, 1.0, "{read}");
        for (word, flat) in aside.words.iter().filter(|(word, _)| word.len() > 4) {
            let (x, y) = if upward {
                (flat.y, width - flat.right())
            } else {
                (height - flat.bottom(), flat.x)
            };
            let found = text.words().filter(|one| one.text == *word).last().unwrap().bounds;
            let sides = [found.x, found.y, found.width, found.height];
            let near = sides.into_iter().zip([950 + x, y, flat.height, flat.width]);
            assert!(near.into_iter().all(|(a, b)| a.abs_diff(b) <= 5), "{word} at {found:?}");
        }
    }
}
