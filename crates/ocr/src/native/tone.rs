//! Evens out a line's lighting and quiets its grain, before the network sees it.
//!
//! Tones are sixteenths of a gray level, column by column.

use super::recogniser::WHITE;
use super::tone_variant::ToneVariant;

pub(super) const TONES_PER_GRAY: i16 = 16;

/// The strokes within this many line heights set the contrast at a place,
const REACH: f32 = 2.0;
/// but not below this share of the whole line's, or the grain in a wide space would become print.
const LEAST: f32 = 0.6;

/// Writes the network's pixels for `tones`.
#[inline(always)]
pub(super) fn develop(tones: &mut [i16], light: ToneVariant, stride: usize, pixels: &mut [i16]) {
    if light.softening != 0.0 {
        soften(tones, stride, light.softening);
    }
    let lights = lighting(tones, stride);
    for ((pixels, tones), (paper, contrast)) in
        pixels.chunks_mut(stride).zip(tones.chunks(stride)).zip(lights)
    {
        let range = ((light.black - light.white) * contrast).max(1.0) as i32;
        let black = (paper - light.black * contrast) as i32;
        let gain = ((2 * i32::from(WHITE)) << 8) / range;
        for (pixel, &tone) in pixels.iter_mut().zip(tones) {
            let above_black = (i32::from(tone) - black).clamp(0, range);
            *pixel = (((above_black * gain) >> 8) - i32::from(WHITE)) as i16;
        }
    }
}

/// Moves each tone by `amount` towards the mean of its neighbours, down and then across.
#[inline(always)]
fn soften(tones: &mut [i16], stride: usize, amount: f32) {
    let weight = (amount * 128.0) as i32;
    for reach in [1, stride] {
        let source = tones.to_vec();
        let sides = source.iter().zip(source.get(2 * reach..).unwrap_or_default());
        for (tone, (&before, &after)) in tones.iter_mut().skip(reach).zip(sides) {
            let bend = i32::from(before) + i32::from(after) - 2 * i32::from(*tone);
            *tone = tone.saturating_add(((bend * weight) >> 8) as i16);
        }
    }
}

/// For each column, the tone of the paper around it, and how much darker the strokes there are.
#[inline(always)]
fn lighting(tones: &[i16], stride: usize) -> Vec<(f32, f32)> {
    let columns = || tones.chunks(stride);
    let sum = |column: &[i16]| column.iter().map(|tone| i32::from(*tone)).sum::<i32>() as f32;
    let means = smooth(columns().map(sum), stride / 2);
    // Paper is what is lighter than the mean. Its lightest tone would be that of the grain.
    let (mut sums, mut counts, mut inks) = (Vec::new(), Vec::new(), Vec::new());
    for (column, mean) in columns().zip(means) {
        let mean = (mean / stride as f32) as i32;
        let (mut sum, mut count) = (mean, 1);
        for tone in column.iter().map(|tone| i32::from(*tone)) {
            (sum, count) =
                (sum + if tone >= mean { tone } else { 0 }, count + i32::from(tone >= mean));
        }
        sums.push(sum as f32);
        counts.push(count as f32);
        inks.push(column[stride / 4..stride * 3 / 4].iter().copied().fold(i16::MAX, i16::min));
    }
    let [sums, counts] = [sums, counts].map(|values| smooth(values.into_iter(), stride / 2));
    let papers: Vec<f32> = sums.iter().zip(counts).map(|(sum, count)| sum / count).collect();
    let depths: Vec<f32> =
        papers.iter().zip(inks).map(|(paper, ink)| (paper - f32::from(ink)).max(1.0)).collect();
    // Weighing each depth by its square leaves the spaces out of the mean.
    let reach = (REACH * stride as f32) as usize;
    let weights = smooth(depths.iter().map(|depth| depth * depth), reach);
    let weighted = smooth(depths.iter().map(|depth| depth * depth * depth), reach);
    let least = LEAST * weighted.iter().sum::<f32>() / weights.iter().sum::<f32>();
    let contrasts = weighted.iter().zip(weights).map(|(sum, weight)| (sum / weight).max(least));
    papers.into_iter().zip(contrasts).collect()
}

/// The mean of the values within `reach` of each.
#[inline(always)]
fn smooth(values: impl Iterator<Item = f32>, reach: usize) -> Vec<f32> {
    let (mut totals, mut total) = (vec![0.0], 0.0);
    totals.extend(values.map(|value| {
        total += f64::from(value);
        total
    }));
    let count = totals.len() - 1;
    let mean = |at: usize| {
        let (start, end) = (at.saturating_sub(reach), count.min(at + reach + 1));
        (totals[end] - totals[start]) as f32 / (end - start) as f32
    };
    (0..count).map(mean).collect()
}
