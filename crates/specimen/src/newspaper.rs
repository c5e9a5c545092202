//! Whole pages: the head, and the columns under it.

use jiff::civil::{Date, date};

use crate::column::ColumnFiller;
use crate::painter::{Align, Face, LineSpan, POINTS_PER_INCH, Sheet, SheetPainter};

/// Bare paper around the print, in points.
const MARGIN: f64 = 24.0;
/// Between two columns, in points.
const ALLEY: f64 = 13.0;
const HAIRLINE: f64 = 0.5;

/// One page of an invented newspaper. The default is small, and quick to recognise.
#[derive(Clone, Debug, PartialEq)]
pub struct PageSpec {
    /// The paper's name.
    pub title: String,
    /// Printed as in `THURSDAY, MARCH 4, 1897.`
    pub date: Date,
    /// Printed on page 1, as in `VOL. 12.`
    pub volume: u32,
    /// Printed on page 1, as in `NO. 9.`
    pub number: u32,
    /// Page 1 has the masthead, the others a running head with this number.
    pub page: u32,
    /// Whether a running head repeats the date. Without it, an inner page fits any issue.
    pub dated_running_head: bool,
    /// Of the paper.
    pub width_inches: f64,
    /// Of the paper.
    pub height_inches: f64,
    /// On both axes.
    pub dpi: f64,
    /// About one for every two inches of width looks right.
    pub columns: u32,
    /// Alone picks and orders the stories, so give each page its own.
    pub seed: u64,
}

impl Default for PageSpec {
    fn default() -> Self {
        Self {
            title: "The Alder Creek Courier".to_owned(),
            date: date(1897, 3, 4),
            volume: 12,
            number: 9,
            page: 1,
            dated_running_head: true,
            width_inches: 4.0,
            height_inches: 6.0,
            dpi: 300.0,
            columns: 2,
            seed: 1,
        }
    }
}

/// Prints one page.
pub fn newspaper_page(spec: &PageSpec) -> Sheet {
    let mut painter = SheetPainter::new(spec.width_inches, spec.height_inches, spec.dpi);
    let full = type_area(spec.width_inches);
    let head = if spec.page == 1 { masthead } else { running_head };
    let top = head(&mut painter, spec, full);
    let bottom = spec.height_inches * POINTS_PER_INCH - MARGIN;

    let mut filler = ColumnFiller::new(spec.seed);
    for (index, column) in divide(full, spec.columns as usize, ALLEY).enumerate() {
        if index > 0 {
            let rule = LineSpan { left: column.left - (ALLEY + HAIRLINE) / 2.0, width: HAIRLINE };
            painter.rule(rule, top, bottom - top);
        }
        filler.fill(&mut painter, column, top, bottom);
    }
    painter.finish()
}

/// Prints the given lines, flush left, in columns of equal width whose baselines agree.
///
/// Nothing is wrapped, and what runs off the sheet is lost.
pub fn text_sheet(
    columns: &[&[&str]],
    width_inches: f64,
    height_inches: f64,
    dpi: f64,
    points: f64,
) -> Sheet {
    const LEADING: f64 = 1.35;
    let mut painter = SheetPainter::new(width_inches, height_inches, dpi);
    for (lines, column) in
        columns.iter().zip(divide(type_area(width_inches), columns.len(), MARGIN))
    {
        for (row, line) in lines.iter().enumerate() {
            let base = MARGIN + points * (1.0 + LEADING * row as f64);
            painter.line(line, Face::Roman.at(points), Align::Left, column, base);
        }
    }
    painter.finish()
}

fn type_area(width_inches: f64) -> LineSpan {
    LineSpan { left: 0.0, width: width_inches * POINTS_PER_INCH }.inset(MARGIN)
}

fn divide(full: LineSpan, count: usize, alley: f64) -> impl Iterator<Item = LineSpan> {
    let pitch = (full.width + alley) / count as f64;
    (0..count).map(move |n| LineSpan { left: full.left + pitch * n as f64, width: pitch - alley })
}

/// Returns where the columns start.
fn masthead(painter: &mut SheetPainter, spec: &PageSpec, full: LineSpan) -> f64 {
    let style = Face::NarrowBold.at(64.0).fitted(&spec.title, full.width * 0.96);
    let base = MARGIN + style.points * 0.8;
    painter.line(&spec.title, style, Align::Centre, full, base);

    let top = base + style.points * 0.3 + 2.0;
    painter.rule(full, top, HAIRLINE);
    let numbering = format!("VOL. {}. NO. {}.", spec.volume, spec.number);
    let price = if full.width > 400.0 { "PRICE TWO CENTS." } else { "" };
    let style = Face::NarrowBold.at(9.0).fitted(&numbering, full.width * 0.3);
    let dated = date_line(spec.date);
    let (align, share) = if price.is_empty() { (Align::Right, 0.62) } else { (Align::Centre, 0.5) };
    painter.line(&numbering, style, Align::Left, full, top + 12.5);
    painter.line(&dated, style.fitted(&dated, full.width * share), align, full, top + 12.5);
    painter.line(price, style, Align::Right, full, top + 12.5);
    painter.rule(full, top + 18.0, 1.6);
    painter.rule(full, top + 21.0, HAIRLINE);
    top + 26.0
}

/// Returns where the columns start.
fn running_head(painter: &mut SheetPainter, spec: &PageSpec, full: LineSpan) -> f64 {
    let (folio, base) = (spec.page.to_string(), MARGIN + 8.0);
    let place =
        if spec.dated_running_head { date_line(spec.date) } else { "ALDER CREEK, OREGON.".into() };
    let words = format!("{}, {place}", spec.title.to_uppercase());
    let (bold, roman) = (Face::Bold.at(10.0), Face::Narrow.at(9.0));
    let room = LineSpan { width: full.width - bold.width(&folio) - 12.0, ..full };
    let roman = roman.fitted(&words, room.width);
    if spec.page.is_multiple_of(2) {
        painter.line(&folio, bold, Align::Left, full, base);
        let room = LineSpan { left: full.right() - room.width, ..room };
        painter.line(&words, roman, Align::Centre, room, base);
    } else {
        painter.line(&words, roman, Align::Centre, room, base);
        painter.line(&folio, bold, Align::Right, full, base);
    }
    painter.rule(full, base + 5.0, 1.2);
    base + 11.0
}

fn date_line(date: Date) -> String {
    date.strftime("%A, %B %-d, %Y.").to_string().to_uppercase()
}
