//! Settings and corrections are obeyed, and nothing upsets the analysis.

use film::{Split, find_twins, overlay};
use image::imageops;
use page::Rotation;

use super::*;

#[test]
fn what_is_given_is_obeyed() {
    let frame = film(&[&sheet(1), &sheet(2)], &leaning(1.0)).image;
    let with = |hints: Hints| analyse(&frame, &hints);
    assert!(with(Hints { negative: Some(true), ..no_hints() }).negative);
    assert_eq!(
        with(Hints { rotation: Some(Rotation::Half), ..no_hints() }).rotation,
        Rotation::Half
    );
    for (hints, kind, pages) in [
        (Hints { split: Split::Never, ..no_hints() }, Kind::Page, 1),
        (Hints { pages: vec![None], ..no_hints() }, Kind::Page, 1),
        (Hints { kind: Some(Kind::Target), ..no_hints() }, Kind::Target, 1),
        (Hints { kind: Some(Kind::Blank), ..no_hints() }, Kind::Blank, 0),
    ] {
        let analysis = with(hints);
        assert_eq!((analysis.kind, analysis.pages.len(), flags(&analysis)), (kind, pages, vec![]));
    }
    let single = film(&[&sheet(1)], &leaning(1.0)).image;
    assert_eq!(analyse(&single, &Hints { split: Split::Always, ..no_hints() }).pages.len(), 2);
}

#[test]
fn drawn_corners_are_kept_and_the_other_page_is_found() {
    let exposure = film(&[&sheet(1), &sheet(2)], &leaning(1.0));
    let drawn = [[100.0, 100.0], [900.0, 110.0], [885.0, 1300.0], [85.0, 1290.0]];
    let analysis =
        analyse(&exposure.image, &Hints { pages: vec![Some(drawn), None], ..no_hints() });
    assert_eq!(analysis.pages[0].corners, drawn);
    assert!((analysis.pages[0].skew_degrees - 1.0).abs() < 0.05);
    assert_corners(&analysis, &[drawn, exposure.corners[1]]);
}

#[test]
fn two_pages_where_one_was_filmed_are_doubted() {
    let frame = film(&[&sheet(1), &sheet(2)], &leaning(1.0)).image;
    let analysis = analyse(&frame, &Hints { pages_per_frame: Some(1), ..no_hints() });
    assert_eq!(flags(&analysis), [FlagName::Split]);
}

#[test]
fn mirrored_film_gives_the_pages_as_they_were_printed() {
    let exposure = film(&[&sheet_of(5.0, 1), &sheet_of(7.0, 2)], &leaning(2.0));
    let frame = imageops::flip_horizontal(&exposure.image);
    let flip = |corners: &Quad| corners.map(|[x, y]| [f64::from(frame.width()) - x, y]);
    let analysis = analyse(&frame, &Hints { mirrored: true, ..no_hints() });
    assert_corners(&analysis, &exposure.corners.iter().map(flip).collect::<Vec<_>>());
    assert!(analysis.pages.iter().all(|page| (page.skew_degrees - 2.0).abs() < 0.05));
}

#[test]
fn unequal_resolutions_do_not_change_the_lean() {
    let exposure = film(&[&sheet(1)], &leaning(4.0));
    let (width, height) = exposure.image.dimensions();
    let frame = imageops::resize(&exposure.image, 2 * width, height, imageops::Triangle);
    let analysis = analyse(&frame, &Hints::new(Resolution { x: 2.0 * DPI, y: DPI }));
    assert_corners(&analysis, &[exposure.corners[0].map(|[x, y]| [2.0 * x, y])]);
    assert!((analysis.pages[0].skew_degrees - 4.0).abs() < 0.05);
}

#[test]
fn any_image_with_any_hints_gives_finite_pages() {
    let mut rng = fastrand::Rng::with_seed(2);
    let print = film(&[&sheet(1), &sheet(2)], &leaning(3.0)).image;
    let mut seen = Vec::new();
    for round in 0..400 {
        let [width, height] =
            [0; 2].map(|_| rng.choice([1, 2, 31, 32, 33, 47, 70, 160, 420]).unwrap());
        let (left, top) = (rng.u32(..1500), rng.u32(..1100));
        let mut frame = imageops::crop_imm(&print, left, top, width, height).to_image();
        for _ in 0..rng.usize(..4) {
            let (x, y) = (rng.u32(..frame.width()), rng.u32(..frame.height()));
            let (right, bottom) = (rng.u32(x..=frame.width()), rng.u32(y..=frame.height()));
            fill(&mut frame, x..right, y..bottom, rng.choice([0, 128, 255]).unwrap());
        }
        let count = rng.choice([0, 0, 0, 1, 2, 3]).unwrap();
        let mut corners = || {
            let reach = rng.choice([0.0, 300.0, 1e7]).unwrap();
            rng.bool().then(|| [0; 4].map(|_| [0; 2].map(|_| reach * (rng.f64() - 0.2))))
        };
        let hints = Hints {
            pages: (0..count).map(|_| corners()).collect(),
            kind: rng.bool().then_some(Kind::Page),
            split: rng.choice([Split::Auto, Split::Always, Split::Never]).unwrap(),
            rotation: rng.bool().then_some(Rotation::Quarter),
            mirrored: rng.bool(),
            ..Hints::new(Resolution { x: rng.choice([1.0, 150.0, 400.0]).unwrap(), y: DPI })
        };
        let analysis = analyse(&frame, &hints);
        assert!(count == 0 || analysis.pages.len() == count, "round {round}");
        assert_eq!(analysis.pages.is_empty(), analysis.kind == Kind::Blank, "round {round}");
        // JSON has no form for a number that is not finite.
        let stored = serde_json::to_string(&analysis).unwrap();
        assert_eq!(serde_json::from_str::<Analysis>(&stored).unwrap(), analysis, "round {round}");
        assert!(!overlay(&frame, &analysis).is_empty());
        seen.extend(likenesses(&frame, &analysis));
    }
    let twins = find_twins(&seen.iter().collect::<Vec<_>>());
    assert!(twins.iter().all(|(earlier, later)| earlier < later));
}
