//! Mistakes that people have reported of other tools for splitting, cropping and levelling.

use film::{CutOptions, cut, plan_cut};
use image::imageops;
use page::Rotation;
use specimen::text_sheet;

use super::*;

/// A rule 0.08 inch wide from head to foot of the print, in an alley of its own.
fn add_bold_rule(sheet: &mut Sheet, x: u32) {
    let (rows, paper) = (40..sheet.image.height() - 40, sheet.image.get_pixel(5, 5)[0]);
    fill(&mut sheet.image, x - 16..x + 16, rows.clone(), paper);
    fill(&mut sheet.image, x - 6..x + 6, rows, 25);
}

#[test]
fn a_faint_gutter_wins_over_a_bold_rule_beside_it() {
    let (mut left, right) = (sheet(1), sheet(2));
    let width = left.image.width();
    add_bold_rule(&mut left, width - 2 * width * 4 / 100);
    let shot = Shot { shadow: 0.06, ..leaning(0.7) };
    assert_as_filmed(&film(&[&left, &right], &shot), &shot);
}

#[test]
fn a_rule_down_the_middle_of_one_page_is_no_gutter() {
    for width in [6.0, 8.0] {
        let mut page = sheet_of(width, 3);
        let middle = page.image.width() / 2;
        add_bold_rule(&mut page, middle);
        assert_as_filmed(&film(&[&page], &leaning(-0.5)), &leaning(-0.5));
    }
}

#[test]
fn every_word_stays_on_its_page_wherever_the_gutter_lies() {
    for share in [0.32, 0.42, 0.5, 0.58, 0.68] {
        let sheets = [&sheet_of(12.0 * share, 1), &sheet_of(12.0 * (1.0 - share), 2)];
        let exposure = film(&sheets, &leaning(1.1));
        let analysis = assert_as_filmed(&exposure, &leaning(1.1));
        for ((sheet, place), page) in sheets.iter().zip(&exposure.corners).zip(&analysis.pages) {
            assert!(words_at(sheet, place).into_iter().all(|at| holds(&page.corners, at)));
        }
    }
}

#[test]
fn a_sparse_page_has_the_same_crop_at_any_resolution() {
    for dpi in [300.0, 400.0, 600.0] {
        let page = text_sheet(&[&["This page was left nearly empty."]], 4.0, 6.0, dpi, 10.0);
        let exposure = film(&[&page], &leaning(0.0));
        let analysis = analyse(&exposure.image, &Hints::new(Resolution::square(dpi)));
        assert_corners(&analysis, &exposure.corners);
    }
}

#[test]
fn a_detached_column_is_kept() {
    let (entries, numbers) = (["Notes from the county"; 40], ["118"; 40]);
    let mut page = text_sheet(&[&entries], 6.0, 9.0, DPI, 11.0);
    let column = text_sheet(&[&numbers], 1.0, 9.0, DPI, 11.0);
    imageops::replace(&mut page.image, &column.image, (5.2 * DPI) as i64, 0);
    assert_as_filmed(&film(&[&page], &leaning(0.8)), &leaning(0.8));

    // Nor is it taken for the facing page when the scanner has cropped the frame along a rule.
    fill(&mut page.image, 740..744, 0..1350, 25);
    assert_corners(
        &look(&page.image),
        &[[[0.0, 0.0], [900.0, 0.0], [900.0, 1350.0], [0.0, 1350.0]]],
    );
}

#[test]
fn a_small_page_is_found_on_grainy_scratched_film() {
    let mut exposure = film(&[&sheet(4)], &Shot { surround: 45, border: 0.4, ..leaning(2.0) });
    let (place, mut rng) = (exposure.corners[0], fastrand::Rng::with_seed(5));
    repaint(&mut exposure.image, |x, y, gray| match y % 211 {
        0 => 200.0,
        _ if holds(&place, [x, y].map(f64::from)) => gray,
        _ => gray + 70.0 * (rng.f64() - 0.5),
    });
    assert_corners(&look(&exposure.image), &exposure.corners);
}

#[test]
fn a_strip_of_the_facing_page_is_left_out() {
    let sheets = [&sheet(1), &sheet(2)];
    for gap in [0.0, 0.03] {
        let exposure = film(&sheets, &Shot { gap, ..leaning(0.5) });
        let width = (exposure.corners[1][0][0] + 2.0 / 2.54 * DPI) as u32;
        let frame = imageops::crop_imm(&exposure.image, 0, 0, width, u32::MAX).to_image();
        let analysis = look(&frame);
        assert_corners(&analysis, &exposure.corners[..1]);
        let theirs = words_at(sheets[1], &exposure.corners[1]);
        assert!(!theirs.into_iter().any(|at| holds(&analysis.pages[0].corners, at)));
    }
}

#[test]
fn empty_and_tiny_frames_are_blank_film() {
    for gray in [0, 255] {
        let analysis = look(&GrayImage::from_pixel(1500, 2000, Luma([gray])));
        assert_eq!(
            (analysis.kind, analysis.pages.len(), flags(&analysis)),
            (Kind::Blank, 0, vec![])
        );
        let analysis = look(&GrayImage::from_pixel(1, 1, Luma([gray])));
        assert_eq!((analysis.kind, flags(&analysis)), (Kind::Blank, vec![FlagName::Kind]));
    }
}

#[test]
fn diagonals_in_a_picture_do_not_set_the_lean() {
    for slope in [0.07, 0.3, 1.0] {
        let mut page = sheet(6);
        repaint(&mut page.image, |x, y, gray| {
            let pictured = (60..840).contains(&x) && (100..1050).contains(&y);
            let wave = ((f64::from(y) + slope * f64::from(x)) / 5.0).sin();
            if pictured { 120.0 + 70.0 * wave } else { gray }
        });
        let analysis = look(&film(&[&page], &leaning(2.0)).image);
        let level = (analysis.pages[0].skew_degrees - 2.0).abs() < 0.1;
        assert!(level || slope < 0.1 && flags(&analysis).contains(&FlagName::Skew), "{analysis:?}");
    }
}

#[test]
fn each_half_of_a_spread_has_its_own_lean() {
    let shot = Shot { splay: -2.5, gap: 0.04, ..leaning(1.0) };
    assert_as_filmed(&film(&[&sheet(1), &sheet(2)], &shot), &shot);
}

/// The OCR and the PDF are made from the master, so they agree with it if it is upright.
#[test]
fn an_upside_down_frame_gives_the_same_master_as_an_upright_one() {
    let options =
        CutOptions { crop: false, margin_inches: 0.1, deskew: true, deskew_above_degrees: 3.0 };
    let masters = [Rotation::None, Rotation::Half].map(|rotation| {
        let shot = Shot { rotation, ..leaning(0.4) };
        let exposure = film(&[&sheet(7)], &shot);
        cut(&exposure.image, &plan_cut(&assert_as_filmed(&exposure, &shot), 0, &options))
    });
    assert!(masters[0] == masters[1]);
}
