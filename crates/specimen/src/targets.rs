//! The sheets that are filmed before the newspaper.

use image::GrayImage;

use crate::painter::{Align, Face, LineSpan, POINTS_PER_INCH, SheetPainter};

const INCHES: [f64; 2] = [6.0, 8.0];
const FULL: LineSpan = LineSpan { left: 0.0, width: INCHES[0] * POINTS_PER_INCH };
const HEIGHT: f64 = INCHES[1] * POINTS_PER_INCH;

/// A card of 6 by 8 inches, in letters that can be read on the film without a lens.
pub fn title_card(lines: &[&str], dpi: f64) -> GrayImage {
    let mut painter = SheetPainter::new(INCHES[0], INCHES[1], dpi);
    let pitch = (HEIGHT * 0.8 / lines.len() as f64).min(110.0);
    let top = (HEIGHT - pitch * lines.len() as f64) / 2.0;
    for (row, line) in lines.iter().enumerate() {
        let style = Face::Gothic.at(pitch * 0.75).fitted(line, FULL.width * 0.85);
        let base = top + pitch * (row as f64 + 0.5) + style.points * 0.36;
        painter.line(line, style, Align::Centre, FULL, base);
    }
    painter.finish().image
}

/// A sheet of 6 by 8 inches with patterns of ever finer bars at its centre and corners.
pub fn resolution_chart(dpi: f64) -> GrayImage {
    let mut painter = SheetPainter::new(INCHES[0], INCHES[1], dpi);
    for (across, down) in [(0.2, 0.14), (0.8, 0.14), (0.5, 0.48), (0.2, 0.82), (0.8, 0.82)] {
        bar_patterns(&mut painter, FULL.width * across - 48.0, HEIGHT * down - 42.0);
    }
    let caption = "RESOLUTION TEST CHART";
    painter.line(caption, Face::Gothic.at(11.0), Align::Centre, FULL, HEIGHT * 0.6);
    painter.finish().image
}

/// Three rows of patterns. Each is five upright and five level bars under its lines a millimetre.
fn bar_patterns(painter: &mut SheetPainter, left: f64, mut top: f64) {
    const ROWS: [&[f64]; 3] =
        [&[1.0, 1.1, 1.25], &[1.4, 1.6, 1.8, 2.0], &[2.2, 2.5, 2.8, 3.2, 3.6]];
    const POINTS_PER_MILLIMETRE: f64 = POINTS_PER_INCH / 25.4;
    for row in ROWS {
        let mut left = left;
        for frequency in row {
            let pitch = POINTS_PER_MILLIMETRE / frequency;
            let side = pitch * 4.5;
            let label = LineSpan { left, width: 2.0 * side + pitch };
            painter.line(
                &format!("{frequency:.1}"),
                Face::Gothic.at(7.0),
                Align::Centre,
                label,
                top + 6.0,
            );
            for bar in (0..5).map(|n| f64::from(n) * pitch) {
                painter.rule(LineSpan { left: left + bar, width: pitch / 2.0 }, top + 9.0, side);
                let level = LineSpan { left: left + side + pitch, width: side };
                painter.rule(level, top + 9.0 + bar, pitch / 2.0);
            }
            left = label.right() + 8.0;
        }
        top += 29.0;
    }
}
