//! Finds the lines of a newspaper page, and the blocks that they form.
//!
//! Lengths are in body heights wherever they can be, so the resolution need not be known.

mod blocks;
mod gutters;
mod level;
mod line;
mod lines;
mod marks;
mod mend;
mod neighbours;
mod order;
mod part;
mod rules;
mod threshold;

use gutters::Gutters;
use image::GrayImage;
pub(super) use level::{Area, Level};
pub(super) use line::{Line, quantile};
use marks::Labelled;
pub(super) use order::reading_order;
use rules::PageInk;
use simd::Simd;
use threshold::LayoutInput;

use crate::OcrError;
use crate::engine::Deadline;
use crate::outline::Outline;

/// Letters lower than this many pixels are looked for without blurring.
const SMALL_TYPE: f32 = 12.0;

#[derive(Default)]
pub(super) struct Layout {
    pub(super) level: Level,
    /// In no order yet, and some may turn out to be pictures.
    pub(super) blocks: Vec<Vec<Line>>,
    /// Those that lie along the lines.
    pub(super) rules: Vec<Area>,
}

pub(super) fn analyse(
    image: &GrayImage,
    outline: &Outline,
    simd: Simd,
    deadline: &Deadline,
) -> Result<Layout, OcrError> {
    let survey = |blurred| {
        let ink = Labelled::new(LayoutInput { image, outline, simd, blurred }.ink());
        let marks = ink.marks(&Level::default());
        let body = marks::body_height(&marks)?;
        let areas = marks.iter().map(|mark| mark.area);
        let level = Level::of(areas, body, [image.width() as f32, image.height() as f32]);
        Some((ink, body, level))
    };
    let mut found = if image.is_empty() { None } else { survey(true) };
    if found.take_if(|(_, body, _)| *body < SMALL_TYPE).is_some() {
        deadline.check()?;
        found = survey(false);
    }
    let Some((ink, body, level)) = found else { return Ok(Layout::default()) };
    deadline.check()?;

    let marks = ink.marks(&level);
    let (dark, light) = rayon::join(
        || rules::sort(&ink, &marks, &level, body),
        || PageInk { marks: rules::holes(image, &ink, &marks, &level, body), ..PageInk::default() },
    );
    drop((ink, marks));
    deadline.check()?;
    let find = |print: &PageInk| {
        let gutters = Gutters::find(print, body);
        part::part_columns(mend::join_pieces(lines::find(&print.marks, &gutters, body), &gutters))
    };
    let (mut lines, inverted) = rayon::join(|| find(&dark), || find(&light));
    lines.retain(|line| line.standing * 3 >= line.letters.len());
    let is_lettering = |line: &Line| {
        line.standing >= 4
            && line.standing * 3 >= line.letters.len() * 2
            && line.ascent >= 0.8 * body
    };
    lines.extend(inverted.into_iter().filter(is_lettering).map(Line::inverted));
    Ok(Layout { level, blocks: blocks::stack(lines, &dark.lying), rules: dark.lying })
}
