//! What film holds, one frame at a time.

use film::{Side, overlay};
use image::{Rgb, imageops};
use page::Rotation;
use specimen::{resolution_chart, title_card};

use super::*;

const TURNS: [Rotation; 4] =
    [Rotation::None, Rotation::Quarter, Rotation::Half, Rotation::ThreeQuarters];

#[test]
fn any_shot_is_found_as_it_was_filmed() {
    let mut rng = fastrand::Rng::with_seed(1);
    let sheets = [sheet(1), sheet(2), sheet(3), sheet(4)];
    let mut errors = Vec::new();
    for seed in 0..24 {
        let loose = seed % 3 == 2;
        let shot = Shot {
            skew: 20.0 * (rng.f64() - 0.5),
            splay: if loose { 2.0 * (rng.f64() - 0.5) } else { 0.0 },
            gap: if loose { 0.03 } else { 0.0 },
            shadow: 0.05 + 0.8 * rng.f64(),
            surround: rng.choice([8, 30, 110, 252]).unwrap(),
            grain: 3.0 * rng.f64(),
            negative: rng.bool(),
            rotation: TURNS[seed % 4],
            border: 0.03 + 0.1 * rng.f64(),
            seed: seed as u64,
        };
        let pages = [&sheets[rng.usize(..2)], &sheets[rng.usize(2..4)]];
        let analysis = assert_as_filmed(&film(&pages[..(1 + seed % 3).min(2)], &shot), &shot);
        errors.push((analysis.pages[0].skew_degrees - shot.skew).abs());
        let gutters: Vec<_> = analysis.pages.iter().filter_map(|page| page.gutter).collect();
        let bound = seed % 3 == 1;
        assert_eq!(gutters, if bound { vec![Side::Right, Side::Left] } else { vec![] }, "{shot:?}");
    }
    assert!(errors.iter().sum::<f64>() < 0.04 * errors.len() as f64, "{errors:?}");
}

#[test]
fn very_small_pages_need_no_flag() {
    for (seed, dpi) in [(1, 300.0), (2, 300.0), (3, 200.0), (4, 150.0)] {
        let small = PageSpec { width_inches: 3.6, height_inches: 5.0, dpi, ..PageSpec::default() };
        let pages = [1, 2].map(|page| {
            newspaper_page(&PageSpec { page, seed: 2 * seed + u64::from(page), ..small.clone() })
        });
        for pages in [&[&pages[0]][..], &[&pages[1], &pages[0]]] {
            let exposure = film(pages, &leaning(seed as f64 - 1.0));
            let analysis = analyse(&exposure.image, &Hints::new(Resolution::square(dpi)));
            assert_corners(&analysis, &exposure.corners);
            assert_eq!(analysis.flags, [], "seed {seed}");
        }
    }
}

#[test]
fn a_frame_that_the_scanner_cropped_is_kept_whole() {
    let shot = Shot { border: 0.0, ..Shot::default() };
    assert_as_filmed(&film(&[&sheet(1)], &shot), &shot);
    assert_as_filmed(&film(&[&sheet(1), &sheet(2)], &shot), &shot);
}

#[test]
fn a_black_bar_across_a_cropped_page_is_not_its_edge() {
    let mut page = sheet(1);
    fill(&mut page.image, 0..900, 220..290, 15);
    let exposure = film(&[&page], &Shot { border: 0.0, ..Shot::default() });
    assert_corners(&look(&exposure.image), &exposure.corners);
}

#[test]
fn print_that_sinks_into_shadow_is_kept() {
    let page = sheet(1);
    let mut exposure = film(&[&page], &Shot::default());
    let edge = exposure.corners[0][1][0];
    repaint(&mut exposure.image, |x, _, gray| {
        gray * ((edge - 30.0 - f64::from(x)) / 250.0).clamp(0.06, 1.0)
    });
    let found = look(&exposure.image).pages[0].corners;
    assert!(words_at(&page, &exposure.corners[0]).into_iter().all(|at| holds(&found, at)));
}

#[test]
fn a_page_is_found_on_unevenly_lit_white_film() {
    let mut page = sheet(1);
    repaint(&mut page.image, |_, _, gray| gray * 0.85);
    let mut exposure = film(&[&page], &Shot { surround: 250, border: 0.12, ..leaning(1.5) });
    repaint(&mut exposure.image, |x, _, gray| gray * (1.0 - f64::from(x) / 4000.0));
    assert_as_filmed(&exposure, &leaning(1.5));
}

#[test]
fn tears_and_tabs_do_not_move_the_edges() {
    let mut exposure = film(&[&sheet(1)], &Shot { border: 0.1, ..Shot::default() });
    fill(&mut exposure.image, 135..175, 135..400, 17);
    fill(&mut exposure.image, 700..900, 1440..1485, 17);
    fill(&mut exposure.image, 1030..1110, 200..400, 210);
    assert_corners(&look(&exposure.image), &exposure.corners);
}

#[test]
fn a_ruler_beside_the_page_is_left_out_and_other_print_is_flagged() {
    let page = sheet(1);
    for (width, expected) in [(600, vec![]), (900, vec![FlagName::Edge])] {
        let mut exposure = film(&[&page], &Shot { border: 0.15, ..Shot::default() });
        let slip = imageops::crop_imm(&page.image, 0, 500, width, 90).to_image();
        imageops::replace(&mut exposure.image, &slip, 203, 1620);
        let analysis = look(&exposure.image);
        assert_corners(&analysis, &exposure.corners);
        assert_eq!(flags(&analysis), expected);
    }
}

#[test]
fn a_scratch_does_not_join_loose_leaves() {
    let shot = Shot { gap: 0.03, surround: 252, ..leaning(1.0) };
    let mut exposure = film(&[&sheet(1), &sheet(2)], &shot);
    repaint(&mut exposure.image, |_, y, gray| if y == 300 || y == 1200 { 60.0 } else { gray });
    assert_as_filmed(&exposure, &shot);
}

#[test]
fn print_that_runs_off_the_frame_is_flagged() {
    let frame = film(&[&sheet(1), &sheet(2)], &leaning(0.5)).image;
    let analysis = look(&imageops::crop_imm(&frame, 0, 0, u32::MAX, 1300).to_image());
    assert_eq!(flags(&analysis), [FlagName::Edge]);
    assert_eq!(analysis.flags[0].page, None, "it is one fault of both pages");
    let analysis = look(&imageops::crop_imm(&frame, 0, 0, 1550, u32::MAX).to_image());
    assert_eq!((analysis.pages.len(), flags(&analysis)), (2, vec![FlagName::Split]));
}

#[test]
fn a_wide_page_without_a_gutter_is_kept_whole_and_flagged() {
    let analysis = look(&film(&[&sheet_of(12.0, 1)], &leaning(0.5)).image);
    assert_eq!((analysis.pages.len(), flags(&analysis)), (1, vec![FlagName::Split]));
}

#[test]
fn cards_and_charts_are_targets() {
    let card = title_card(&["THE COURIER", "MARCH 1897", "START"], DPI);
    for (target, turns) in [(&card, &TURNS[..]), (&resolution_chart(DPI), &TURNS[..2])] {
        for (index, &rotation) in turns.iter().enumerate() {
            let shot = Shot { rotation, negative: index % 2 == 1, ..leaning(1.0) };
            let analysis = look(&expose(&[target], &shot).image);
            assert_eq!(
                (analysis.kind, analysis.pages.len(), flags(&analysis)),
                (Kind::Target, 1, vec![])
            );
        }
    }
}

#[test]
fn a_blank_sheet_is_a_page_and_a_splice_is_doubted() {
    let (blank, printed) = (GrayImage::from_pixel(900, 1350, Luma([215])), sheet(1).image);
    for pages in [&[&blank][..], &[&blank, &printed]] {
        assert_as_filmed(&expose(pages, &leaning(0.0)), &leaning(0.0));
    }
    let mut splice = GrayImage::from_pixel(1500, 1200, Luma([15]));
    fill(&mut splice, 600..800, 0..1200, 140);
    assert_eq!(flags(&look(&splice)), [FlagName::Kind]);
}

#[test]
fn bad_exposures_are_flagged() {
    let frame = film(&[&sheet(1)], &leaning(0.5)).image;
    let toned = |tone: fn(f64) -> f64| {
        let mut frame = frame.clone();
        repaint(&mut frame, |_, _, gray| tone(gray));
        frame
    };
    assert_eq!(flags(&look(&toned(|gray| gray * 0.2))), [FlagName::Dark]);
    assert_eq!(flags(&look(&toned(|gray| 210.0 + gray * 0.17))), [FlagName::Faint]);
    assert_eq!(flags(&look(&toned(|gray| 30.0 + gray * 0.6))), []);
    assert_eq!(flags(&look(&imageops::fast_blur(&frame, 0.7))), []);
    for pixels in [2.5, 6.0] {
        let analysis = look(&imageops::fast_blur(&frame, pixels));
        assert!(flags(&analysis).contains(&FlagName::Blurred), "{pixels}: {analysis:?}");
    }
}

#[test]
fn the_overlay_shows_edges_gutter_and_flags() {
    let frame = film(&[&sheet(1), &sheet(2)], &Shot::default()).image;
    let mut analysis = look(&frame);
    let picture = overlay(&frame, &analysis);
    let scale = f64::from(picture.width()) / f64::from(frame.width());
    let [_, top, bottom, outer] = analysis.pages[0].corners;
    let between = |a: [f64; 2], b: [f64; 2]| {
        let [x, y] = [0, 1].map(|n| (a[n].midpoint(b[n]) * scale) as u32);
        *picture.get_pixel(x, y)
    };
    assert_eq!(
        [between(top, bottom), between(bottom, outer)],
        [Rgb([0, 110, 255]), Rgb([0, 190, 0])]
    );
    analysis.flags.push(page::Flag::new(FlagName::Edge, ""));
    assert_ne!(picture.get_pixel(0, 0), &Rgb([230, 0, 0]));
    assert_eq!(overlay(&frame, &analysis).get_pixel(0, 0), &Rgb([230, 0, 0]));
}
