//! The film around the paper: cells that reach the frame's border without crossing an edge.

use imageproc::distance_transform::Norm;
use imageproc::morphology::{dilate, erode};

use super::raster::{quantile, share};
use super::survey::{Parts, Survey};

/// The cells along the frame's border.
pub(super) fn ring(survey: &Survey) -> Vec<bool> {
    const WIDTH: u8 = 3;
    let mut beyond = survey.mask(|cell| !survey.inside[cell]);
    for (y, row) in beyond.chunks_exact_mut(survey.width).enumerate() {
        if y == 0 || y + 1 == survey.height {
            row.fill(255);
        }
        (row[0], row[survey.width - 1]) = (255, 255);
    }
    let near = dilate(&beyond, Norm::LInf, WIDTH);
    near.iter().zip(&survey.inside).map(|(near, inside)| *near > 0 && *inside).collect()
}

/// Film that is far darker than paper can be, however little of it shows.
pub(super) fn dark(survey: &Survey, ring: &[bool]) -> Vec<bool> {
    let lightest = lightest(survey);
    let dark = || tones(survey, ring).filter(|tone| *tone < 0.45 * lightest);
    let (floor, ceiling) = (quantile(dark(), 0.5), quantile(dark(), 0.75));
    let cells = survey.cells().step_by(7).filter(|cell| survey.inside[*cell]);
    let lit = cells.filter(|cell| f32::from(survey.tone[*cell]) > (floor + lightest) / 2.0);
    let paper = quantile(lit.map(|cell| f32::from(survey.light[cell])), 0.5);
    let limit = (floor + 0.2 * (paper - floor)).max(2.0 * ceiling - floor + 4.0);
    reached(survey, ring, 0.0..limit.min((floor + paper) / 2.0).min(0.6 * paper))
}

/// White or gray film. A page's own margin looks much the same, so the border must be even, and
/// end in a step to bare paper.
pub(super) fn plain(survey: &Survey, ring: &[bool]) -> Option<Vec<bool>> {
    let tone = quantile(tones(survey, ring), 0.5);
    let grain = quantile(tones(survey, ring).map(|other| (other - tone).abs()), 0.6);
    if tone < 0.45 * lightest(survey) || grain > 8.0 {
        return None;
    }
    let reach = (4.0 * grain).max(10.0);
    let film = reached(survey, ring, tone - reach..tone + reach);
    (share(steps_to_paper(survey, &film, 12.0)) > 0.7).then_some(film)
}

/// Film that is unevenly lit, or nearly as light as the paper. It has no one gray, so it is
/// followed inward for as long as it changes gently.
pub(super) fn smooth(survey: &Survey, ring: &[bool]) -> Option<Vec<bool>> {
    if quantile(tones(survey, ring), 0.5) < 0.45 * lightest(survey) {
        return None;
    }
    let last = survey.tone.len() - 1;
    let slope = |cell: usize| {
        let across = |step: usize| {
            survey.tone[cell.saturating_sub(step)].abs_diff(survey.tone[last.min(cell + step)])
        };
        f32::from(across(1).max(across(survey.width)))
    };
    let grain = quantile(survey.cells().filter(|cell| ring[*cell]).map(slope), 0.5);
    let gentle = (3.0 * grain).max(4.0);
    let parts = Parts::of(&survey.mask(|cell| survey.inside[cell] && slope(cell) <= gentle));
    let inner = parts.select(&parts.touching(|cell| ring[cell]));
    // The last cell before an edge already feels its slope.
    let grown = dilate(&survey.mask(|cell| inner[cell]), Norm::LInf, 1);
    let film: Vec<bool> = grown.iter().zip(&survey.inside).map(|it| *it.0 > 0 && *it.1).collect();
    (share(steps_to_paper(survey, &film, 2.0 * gentle)) > 0.8).then_some(film)
}

fn lightest(survey: &Survey) -> f32 {
    let cells = survey.cells().step_by(7).filter(|cell| survey.inside[*cell]);
    quantile(cells.map(|cell| f32::from(survey.tone[cell])), 0.99)
}

fn tones(survey: &Survey, ring: &[bool]) -> impl Iterator<Item = f32> {
    survey.tone.iter().zip(ring).filter(|cell| *cell.1).map(|cell| f32::from(*cell.0))
}

fn reached(survey: &Survey, ring: &[bool], grays: std::ops::Range<f32>) -> Vec<bool> {
    let alike = |cell: usize| survey.inside[cell] && grays.contains(&f32::from(survey.tone[cell]));
    // Solid film goes on past a scratch, as into the gap between two leaves. Dense print does not.
    let solid = erode(&survey.mask(alike), Norm::LInf, 1);
    let bridged = dilate(&solid, Norm::LInf, 2);
    let parts = Parts::of(&survey.mask(|cell| bridged.as_raw()[cell] > 0 || alike(cell)));
    let joined = parts.select(&parts.touching(|cell| ring[cell] && alike(cell)));
    survey.cells().map(|cell| joined[cell] && alike(cell)).collect()
}

/// For rows and columns, from both ends: whether the film gives way at once to another even gray.
fn steps_to_paper(survey: &Survey, film: &[bool], least: f32) -> Vec<bool> {
    /// Cells on each side of the step, and the least run that is no speck.
    const RUN: usize = 4;
    let (width, height) = (survey.width, survey.height);
    let rows = (0..height).step_by(4).map(|y| (y * width..(y + 1) * width).collect::<Vec<_>>());
    let columns = (0..width).step_by(4).map(|x| (x..width * height).step_by(width).collect());
    let is_step = |cells: &[usize]| {
        let gray = |grays: &[u8], at: usize| f32::from(grays[cells[at]]);
        let (outside, inside) = (gray(&survey.tone, 0), gray(&survey.tone, 2 * RUN - 2));
        let step = (inside - outside).abs();
        let abrupt = (gray(&survey.tone, RUN + 1) - gray(&survey.tone, RUN - 2)).abs() > 0.7 * step;
        let bare = inside > outside || gray(&survey.light, 2 * RUN - 2) - inside < 0.5 * step;
        step > least && abrupt && bare
    };
    let mut steps = Vec::new();
    for mut line in rows.chain(columns) {
        line.retain(|cell| survey.inside[*cell]);
        for _ in 0..2 {
            let solid = |run: &[usize]| run.iter().all(|cell| !film[*cell]);
            let edge = line.windows(RUN).position(solid).filter(|edge| *edge >= RUN);
            steps.extend(edge.map(|edge| is_step(&line[edge - RUN..edge + RUN])));
            line.reverse();
        }
    }
    steps
}
