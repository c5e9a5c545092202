//! Which cells are paper, and which of them bear print.

use image::GrayImage;
use imageproc::distance_transform::Norm;
use imageproc::morphology::open;

use super::raster::{Point, bounds, quantile, share, within};
use super::surround;
use super::survey::{Grain, Part, Parts, Survey};

/// Fewer connected cells than this are dust, not print.
const LEAST_PRINT: usize = 40;

/// The paper on one frame, without strips of the next frame.
pub(super) struct Paper {
    pub sheet: Vec<bool>,
    pub print: Vec<bool>,
    /// Print on pieces at the border that were taken for strips of other frames.
    pub apart: Vec<bool>,
    /// The low and high corners of the box around `sheet`.
    pub bounds: [Point; 2],
    /// The share of the paper that bears print, away from its edges.
    pub coverage: f32,
    /// Whether any film was found around the paper.
    pub surrounded: bool,
    /// Whether print was left out that is not plainly a strip of another frame.
    pub left_out_print: bool,
    /// Whether most of the print shows only as blotches.
    pub smudged: bool,
}

impl Paper {
    /// Tries each thing that the frame's border may be, and takes the first that loses no print.
    pub(super) fn find(survey: &Survey) -> Self {
        let ring = surround::ring(survey);
        let films =
            [surround::plain, surround::smooth].into_iter().filter_map(|film| film(survey, &ring));
        films
            .map(|film| Self::within(survey, &ring, &film, false))
            .find(|paper| !paper.left_out_print)
            .unwrap_or_else(|| Self::within(survey, &ring, &surround::dark(survey, &ring), true))
    }

    /// On `dark` film every light part is paper of some kind. On other film it may be a heading.
    fn within(survey: &Survey, ring: &[bool], film: &[bool], dark: bool) -> Self {
        // Opening takes away dust and scratches, which could tie the paper to the border.
        let solid = survey.mask(|cell| survey.inside[cell] && !film[cell]);
        let parts = Parts::of(&open(&solid, Norm::LInf, 1));
        let at_border = parts.touching(|cell| ring[cell]);
        let kept = keep_sheets(&parts.all, &at_border);
        let found = kept.contains(&true);
        let sheet = if found { parts.select(&kept) } else { survey.inside.clone() };
        let [low, high] = bounds(survey.cells().filter(|n| sheet[*n]).map(|n| survey.centre(n)));
        let bounds = [low.map(f64::floor), high.map(f64::ceil)];

        let grown = |share: f64| {
            let step = share * (high[0] - low[0]).min(high[1] - low[1]);
            [bounds[0].map(|n| n - step), bounds[1].map(|n| n + step)]
        };
        // The edges of a book block lie just outside the page, and look like print.
        let (middle, vicinity) = (grown(-0.03), grown(0.04));

        let (marks, smudged) = marks(survey, film);
        let blots = Parts::of(&marks);
        let on_sheet = blots.touching(|cell| sheet[cell]);
        let slips: Vec<bool> = parts.all.iter().map(|part| dark && is_slip(part, bounds)).collect();
        let on_slip = blots.touching(|cell| parts.at(cell).is_some_and(|part| slips[part]));
        let (mut print, mut apart, mut strays) =
            (vec![false; sheet.len()], vec![false; sheet.len()], 0);
        for cell in survey.cells() {
            let large = blots.at(cell).filter(|blot| blots.all[*blot].area >= LEAST_PRINT);
            let Some(blot) = large else { continue };
            let left_out = parts.at(cell).filter(|part| found && !kept[*part]);
            if left_out.is_none_or(|part| !at_border[part]) {
                print[cell] = on_sheet[blot] || within(bounds, survey.centre(cell));

                strays += usize::from(
                    !print[cell] && !on_slip[blot] && !within(vicinity, survey.centre(cell)),
                );
            } else {
                apart[cell] = true;
            }
        }
        let inner =
            survey.cells().filter(|cell| sheet[*cell] && within(middle, survey.centre(*cell)));
        let coverage = share(inner.map(|cell| print[cell]));
        let surrounded = found && share(film.iter().step_by(7).copied()) > 0.01;
        Self {
            sheet,
            print,
            apart,
            smudged,
            bounds,
            coverage,
            surrounded,
            left_out_print: strays > 15 * LEAST_PRINT,
        }
    }

    pub(super) fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.bounds[1][axis] - self.bounds[0][axis])
    }
}

/// The cells that look printed, and whether most of them show it only from afar.
fn marks(survey: &Survey, film: &[bool]) -> (GrayImage, bool) {
    let (mut marks, plain) = textured(survey, film, &survey.grain, 0.8);
    if plain {
        return (marks, false);
    }
    // Blur or grain may have drowned the letters, and left their lines and headings.
    let (blotches, _) = textured(survey, film, &survey.grain_from_afar(), 2.0);
    let count = |mask: &GrayImage| mask.iter().filter(|cell| **cell > 0).count();
    let paper = survey.cells().filter(|cell| survey.inside[*cell] && !film[*cell]).count();
    let smudged = count(&blotches) > 3 * count(&marks) && count(&blotches) * 30 > paper;
    if smudged {
        marks.iter_mut().zip(blotches.iter()).for_each(|(mark, blotch)| *mark |= blotch);
    }
    (marks, smudged)
}

/// The cells whose texture stands out from the grain, which paper and film each have their own
/// of; and whether the page as a whole stands out well. Texture under `least` never counts.
fn textured(survey: &Survey, film: &[bool], grain: &Grain, least: f32) -> (GrayImage, bool) {
    let cells = |on_film: bool| {
        survey.cells().step_by(5).filter(move |n| survey.inside[*n] && film[*n] == on_film)
    };
    let level = |values: &[f32], on_film, at| quantile(cells(on_film).map(|n| values[n]), at);
    let print = level(&grain.texture, false, 0.95);
    let noise = (2.0 * level(&grain.roughness, false, 0.04)).max(least);
    let on_paper = noise.max(0.15 * print);
    // What little passes for film on a cropped frame is mostly black print, and no guide to grain.
    let typical = if cells(true).count() * 8 > cells(false).count() { 0.5 } else { 0.05 };
    let on_film = on_paper.max(2.0 * level(&grain.roughness, true, typical));
    let limit = |cell: usize| if film[cell] { on_film } else { on_paper };
    (
        survey.mask(|cell| survey.inside[cell] && grain.texture[cell] > limit(cell)),
        print > 2.0 * noise,
    )
}

/// Chooses the largest part, any of like size, and the pieces that tears and rules part from them.
fn keep_sheets(parts: &[Part], at_border: &[bool]) -> Vec<bool> {
    let Some(main) = parts.iter().max_by_key(|part| part.area) else { return Vec::new() };
    let unit = main.size()[0].min(main.size()[1]);
    let is_sheet = |part: &Part, at_border: bool| {
        let least = if at_border { 0.4 } else { 0.2 };
        part.size().iter().all(|side| *side >= least * unit) && part.area * 20 >= main.area
    };
    let sheets: Vec<&Part> =
        parts.iter().zip(at_border).filter(|it| is_sheet(it.0, *it.1)).map(|it| it.0).collect();
    let belongs = |part: &Part, at_border: bool| {
        let gap = |sheet: &Part, axis: usize| {
            part.low[axis].max(sheet.low[axis]) as f64
                - part.high[axis].min(sheet.high[axis]) as f64
        };
        let within = |sheet: &Part| (0..2).all(|axis| -gap(sheet, axis) >= part.size()[axis] - 1.0);
        let beside = |sheet: &Part| (0..2).all(|axis| gap(sheet, axis) < 0.008 * unit);
        let is_piece = part.area * 100 >= main.area;
        sheets.iter().any(|sheet| is_piece && (within(sheet) || beside(sheet)))
            || is_sheet(part, at_border)
    };
    parts.iter().zip(at_border).map(|(part, at_border)| belongs(part, *at_border)).collect()
}

/// Whether a part is a ruler or a label that was filmed beside the paper. A piece of the page
/// would be in line with it at both ends.
fn is_slip(part: &Part, [low, high]: [Point; 2]) -> bool {
    let [width, height] = part.size();
    let unit = (high[0] - low[0]).min(high[1] - low[1]);
    let along = usize::from(height > width);
    let ends = [part.low[along] as f64 - low[along], part.high[along] as f64 - high[along]];
    let solid = part.area > 10 * LEAST_PRINT && part.area as f64 > 0.5 * width * height;
    solid && width.min(height) < 0.15 * unit && ends.iter().any(|off| off.abs() > 0.03 * unit)
}
