//! Joins the findings about one frame into its analysis.

use image::GrayImage;
use page::{Flag, FlagName, Kind, Quad, Rotation};

use super::paper::Paper;
use super::pyramid::Pyramid;
use super::raster::{Point, clockwise, corners_of, distance, quantile, within};
use super::reading::{LIKELY, SURE};
use super::sheet::{Scene, Sheet};
use super::survey::Survey;
use super::{Analysis, Certainty, Hints, Page, Side, Split, kind, layout, reading, skew};

/// Finds what a frame holds. Any image will do, however small or empty.
pub fn analyse(frame: &GrayImage, hints: &Hints) -> Analysis {
    let mut analysis = Analysis {
        width: frame.width(),
        height: frame.height(),
        kind: hints.kind.unwrap_or(if hints.pages.is_empty() { Kind::Blank } else { Kind::Page }),
        negative: hints.negative.unwrap_or(false),
        rotation: hints.rotation.unwrap_or_default(),
        mirrored: hints.mirrored,
        resolution: hints.resolution,
        flags: Vec::new(),
        pages: Vec::new(),
        certainty: Certainty {
            polarity: hints.negative.is_some(),
            rotation: hints.rotation.is_some(),
            count: !hints.pages.is_empty() || hints.split != Split::Auto,
            ..Certainty::default()
        },
    };
    if hints.kind == Some(Kind::Blank) {
        return analysis;
    }
    if let Some(pyramid) = Pyramid::new(frame, hints.resolution) {
        examine(&pyramid, hints, &mut analysis);
    } else if analysis.kind == Kind::Blank {
        let doubt = "The image is too small to hold a page, so it was left out as blank film. \
                     Check the file, and scan the frame again if it held a page.";
        analysis.flags.push(Flag::new(FlagName::Kind, doubt));
    }
    if analysis.kind != Kind::Blank && analysis.pages.is_empty() {
        let page = |index: usize| {
            let given = hints.pages.get(index).copied().flatten();
            let corners = upright_order(given.unwrap_or(corners_of(frame)), &analysis);
            Page { corners, ..Page::default() }
        };
        analysis.pages = (0..hints.pages.len().max(1)).map(page).collect();
    }
    analysis
}

/// Leaves the pages empty for a target, which is kept whole, and for blank film.
fn examine(pyramid: &Pyramid, hints: &Hints, analysis: &mut Analysis) {
    let lean = skew::of_frame(&pyramid.half);
    let light_ink = reading::is_negative(pyramid);
    let runs_down = reading::is_sideways(pyramid, lean);
    let negative = hints.negative.unwrap_or_else(|| {
        if light_ink.abs() > LIKELY { light_ink > 0.0 } else { has_light_border(&pyramid.half) }
    });
    // The survey is turned by a quarter at most; which end is up is settled last.
    let sideways = hints.rotation.map_or(runs_down > SURE, is_sideways);
    let survey = Survey::new(pyramid, lean - if sideways { 90.0 } else { 0.0 }, negative);
    let paper = Paper::find(&survey);
    let scene = Scene { pyramid, survey: &survey, paper: &paper, negative };

    if hints.kind != Some(Kind::Page) && hints.pages.len() < 2 {
        let verdict = kind::judge(&scene, runs_down.abs() > SURE);
        analysis.certainty.sideways = verdict.runs_down.map(|down| down != sideways);
        if hints.kind.is_none() && (verdict.kind != Kind::Blank || hints.pages.is_empty()) {
            analysis.kind = verdict.kind;
            analysis.flags.extend(verdict.doubt.map(|doubt| Flag::new(FlagName::Kind, doubt)));
        }
        if analysis.kind != Kind::Page {
            return;
        }
    }

    let outlines = layout::find_pages(&survey, &paper, hints, &mut analysis.flags);
    let sheets: Vec<Sheet> = outlines.into_iter().map(|it| scene.found_sheet(it)).collect();
    analysis.negative = negative;
    if paper.coverage > 0.0 {
        analysis.certainty.sideways = (runs_down.abs() > SURE).then_some(runs_down > 0.0);
        if hints.negative.is_none() {
            weigh_polarity(light_ink, analysis);
        }
        if hints.rotation.is_none() {
            let to_cells = survey.to_work.inverse();
            let lean_at = |spot: Point| {
                let holds = |sheet: &&Sheet| within(sheet.outline.interior(), to_cells.apply(spot));
                sheets.iter().find(holds).map(|sheet| survey.degrees + sheet.lean)
            };
            weigh_rotation(runs_down, reading::is_upside_down(pyramid, &lean_at), analysis);
        }
    } else if sideways && hints.rotation.is_none() {
        analysis.rotation = Rotation::Quarter;
    }
    place_pages(&scene, sheets, lean, hints, analysis);
}

pub(super) fn is_sideways(rotation: Rotation) -> bool {
    matches!(rotation, Rotation::Quarter | Rotation::ThreeQuarters)
}

/// For want of print, the copyboard is taken to be darker than the paper on it.
fn has_light_border(image: &GrayImage) -> bool {
    let row = |y: u32| (0..image.width()).map(move |x| f32::from(image.get_pixel(x, y)[0]));
    let border = quantile(row(0).chain(row(image.height() - 1)), 0.5);
    quantile(row(image.height() / 2), 0.25) < border - 100.0
}

fn weigh_polarity(light_ink: f32, analysis: &mut Analysis) {
    analysis.certainty.polarity = light_ink.abs() > SURE;
    if (-LIKELY..=SURE).contains(&light_ink) {
        let doubt = "It is not clear whether this frame is a negative. Check that its print came \
                     out dark on light; if not, correct `negative`.";
        analysis.flags.push(Flag::new(FlagName::Polarity, doubt));
    }
}

/// Turning a frame takes more evidence than leaving it as the scanner wrote it.
fn weigh_rotation(runs_down: f32, on_its_head: f32, analysis: &mut Analysis) {
    let suggested = match (runs_down > SURE, on_its_head < 0.0) {
        (true, true) => Rotation::Quarter,
        (true, false) => Rotation::ThreeQuarters,
        (false, true) => Rotation::None,
        (false, false) => Rotation::Half,
    };
    let rash = suggested == Rotation::Half && on_its_head <= SURE;
    analysis.rotation = if rash { Rotation::None } else { suggested };
    analysis.certainty.rotation = runs_down.abs() > SURE && on_its_head.abs() > SURE;
    let likely =
        runs_down.abs().min(on_its_head.abs()) > LIKELY && !(0.0..=SURE).contains(&runs_down);
    analysis.certainty.likely_rotation = likely.then_some(suggested);
    if !analysis.certainty.rotation && runs_down.max(on_its_head) > -LIKELY {
        let doubt = "The print does not show clearly which way is up. Check that the page came \
                     out upright; if not, correct `rotation`.";
        analysis.flags.push(Flag::new(FlagName::Rotation, doubt));
    }
}

/// Puts the sheets in the order and the terms of the upright frame, obeying given corners.
fn place_pages(
    scene: &Scene,
    mut sheets: Vec<Sheet>,
    frame_lean: f64,
    hints: &Hints,
    analysis: &mut Analysis,
) {
    let upside_down = matches!(analysis.rotation, Rotation::Half | Rotation::ThreeQuarters);
    let reversed = upside_down != hints.mirrored;
    if reversed {
        sheets.reverse();
    }
    let to_frame = scene.survey.to_work.then(&scene.pyramid.to_frame);
    let cell = distance(to_frame.across, [0.0; 2]);
    let given = |index: usize| hints.pages.get(index).copied().flatten();
    for (index, found) in sheets.into_iter().enumerate() {
        let (sheet, corners) = if let Some(corners) = given(index) {
            (scene.given_sheet(corners.map(|at| to_frame.inverse().apply(at)), &found), corners)
        } else {
            let corners = found.outline.corners.map(|at| to_frame.apply(at));
            (found, corners.map(|at| tidy(at, analysis, cell)))
        };
        let [left, right] = [reversed, !reversed].map(|it| sheet.outline.folded[usize::from(it)]);
        let skew = (frame_lean + sheet.lean) * if hints.mirrored { -1.0 } else { 1.0 };
        analysis.pages.push(Page {
            corners: upright_order(corners, analysis),
            // Adding zero turns a negative zero into a plain one.
            skew_degrees: (skew * 1000.0).round() / 1000.0 + 0.0,
            gutter: left.then_some(Side::Left).or(right.then_some(Side::Right)),
        });
        analysis.flags.extend(sheet.flags.into_iter().map(|flag| flag.on_page(index + 1)));
    }
}

/// Orders corners from the top left of the page as it will be once turned and mirrored.
fn upright_order(corners: Quad, analysis: &Analysis) -> Quad {
    let mut corners = clockwise(corners);
    corners.rotate_right(analysis.rotation as usize);
    if analysis.mirrored { [1, 0, 3, 2].map(|corner| corners[corner]) } else { corners }
}

/// Rounds a corner, and puts it on the frame's border if it is within a cell of that.
fn tidy([x, y]: Point, analysis: &Analysis, cell: f64) -> Point {
    [(x, analysis.width), (y, analysis.height)].map(|(at, side)| {
        let border = [0.0, f64::from(side)].into_iter().find(|border| (at - border).abs() < cell);
        border.unwrap_or((at * 10.0).round() / 10.0)
    })
}
