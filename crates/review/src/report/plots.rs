//! Figures along the reel, where a drift or a jump shows a fault of the film or the scanner.

use page::Kind;
use reel::{PageView, Summary, View};

use super::html::{Text, section};
use super::picture::sides;

/// The area inside the axes, in the drawing's own units.
const LEFT: f64 = 44.0;
const RIGHT: f64 = 540.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 140.0;
const MOST_TICKS: f64 = 4.0;

type Measure = fn(&PageView, &film::Page) -> Option<f64>;

struct Plot {
    title: &'static str,
    unit: &'static str,
    /// The axis spans at least this, so that noise does not look like a fault.
    least_span: f64,
    /// What no value can pass.
    limits: [f64; 2],
    series: &'static [(&'static str, Measure)],
}

const PLOTS: [Plot; 4] = [
    Plot {
        title: "Page size",
        unit: "inches",
        least_span: 2.0,
        limits: [0.0, f64::INFINITY],
        series: &[
            ("height", |page, _| Some(sides(page.cut().outline)[1] / page.cut().resolution.y)),
            ("width", |page, _| Some(sides(page.cut().outline)[0] / page.cut().resolution.x)),
        ],
    },
    Plot {
        title: "Skew",
        unit: "degrees clockwise",
        least_span: 2.0,
        limits: [-180.0, 180.0],
        series: &[("", |_, found| Some(found.skew_degrees))],
    },
    Plot {
        title: "Brightness",
        unit: "gray level of the paper, 0 to 255",
        least_span: 40.0,
        limits: [0.0, 255.0],
        series: &[("", |page, _| page.brightness().map(f64::from))],
    },
    Plot {
        title: "OCR confidence",
        unit: "percent",
        least_span: 20.0,
        limits: [0.0, 100.0],
        series: &[("", |page, _| Some(f64::from(page.quality()?.confidence?) * 100.0))],
    },
];

pub(super) fn along_the_reel(view: &View) -> String {
    let pages = view.frames.iter().flat_map(|frame| {
        frame.pages.iter().zip(frame.analysis.iter().flat_map(|analysis| &analysis.pages))
    });
    let pages: Vec<_> = pages.filter(|(page, _)| page.kind == Some(Kind::Page)).collect();
    section("plots", "Along the reel", "plots", PLOTS.iter().filter_map(|plot| plot.draw(&pages)))
}

impl Plot {
    /// None if no page has the figure.
    fn draw(&self, pages: &[(&PageView, &film::Page)]) -> Option<String> {
        let values = |measure: Measure| {
            let all = pages.iter().enumerate();
            all.filter_map(move |(at, (page, found))| Some((at, measure(page, found)?)))
                .filter(|(_, value)| value.is_finite())
        };
        let all = || self.series.iter().flat_map(|(_, measure)| values(*measure)).map(|it| it.1);
        let (low, high, step) = self.axis(all().reduce(f64::min)?, all().reduce(f64::max)?);
        let x = |at: usize| LEFT + (RIGHT - LEFT) * (at as f64 + 0.5) / pages.len() as f64;
        let y = |value: f64| BOTTOM - (BOTTOM - TOP) * (value - low) / (high - low);

        let mut drawing = String::new();
        let ticks = (0..=((high - low) / step).round() as u32).map(|it| low + f64::from(it) * step);
        for tick in ticks.map(|tick| tick.min(self.limits[1])) {
            let (y, label) = (y(tick), (tick * 100.0).round() / 100.0 + 0.0);
            drawing += &format!(
                "<path d=\"M{LEFT} {y:.1}H{RIGHT}\"/><text x=\"{}\" y=\"{y:.1}\" class=\"tick\">{label}</text>",
                LEFT - 8.0
            );
        }
        for (at, x, anchor) in [(0, LEFT, "start"), (pages.len() - 1, RIGHT, "end")] {
            let (y, name) = (BOTTOM + 18.0, Text(&pages[at].0.name));
            drawing += &format!("<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\">{name}</text>");
        }
        let (radius, mut legend) = (if pages.len() > 150 { 1.5 } else { 3.0 }, String::new());
        for (number, (label, measure)) in self.series.iter().enumerate() {
            drawing += &format!("<g class=\"series{number}\">");
            for (at, value) in values(*measure) {
                let (x, y, name) = (x(at), y(value), Text(&pages[at].0.name));
                drawing += &format!(
                    "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\"><title>{name}: {value:.1}</title></circle>"
                );
            }
            drawing += "</g>";
            legend += &format!(" <small class=\"series{number}\">{label}</small>");
        }
        Some(format!(
            "<article><h3>{} <small>{}</small>{legend}</h3><svg viewBox=\"0 0 550 165\">{drawing}</svg></article>\n",
            self.title, self.unit
        ))
    }

    /// Round ends that hold the values, and the step between ticks.
    fn axis(&self, least: f64, most: f64) -> (f64, f64, f64) {
        let margin = (self.least_span - (most - least)).max(0.0) / 2.0;
        let (least, most) =
            ((least - margin).max(self.limits[0]), (most + margin).min(self.limits[1]));
        let rough = (most - least).max(self.least_span / 2.0) / MOST_TICKS;
        let power = 10_f64.powf(rough.log10().floor());
        let step =
            [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= rough).unwrap_or(10.0) * power;
        ((least / step).floor() * step, (most / step).ceil() * step, step)
    }
}

pub(super) fn time_by_stage(summary: &Summary) -> String {
    let mut stages: Vec<_> = summary.work.stage_seconds.iter().collect();
    stages.sort_by(|a, b| b.1.total_cmp(a.1));
    let longest = stages.first().map_or(0.0, |stage| *stage.1).max(f64::EPSILON);
    let bars = stages.into_iter().map(|(stage, &seconds)| {
        format!(
            "<span>{}</span><span>{}</span><i style=\"width:{:.1}%\"></i>\n",
            Text(stage_name(stage)),
            duration(seconds),
            100.0 * seconds / longest
        )
    });
    let heading = format!(
        "Time by stage <small>summed over the workers; this run took {}</small>",
        duration(summary.seconds)
    );
    section("time", &heading, "bars", bars)
}

fn stage_name(stage: &str) -> &str {
    match stage {
        "read" => "Reading frames",
        "checksum" => "Checksums",
        "analyse" => "Finding pages",
        "likeness" => "Looking for twins",
        "cut" => "Cutting masters",
        "thumbnail" => "Small pictures",
        "picture" => "PDF pictures",
        "jp2" => "JPEG 2000",
        "ocr" => "OCR",
        "write" => "Writing",
        "stamp" => "Stamping and filing",
        "validate" => "Validating",
        other => other,
    }
}

fn duration(seconds: f64) -> String {
    match seconds {
        ..10.0 => format!("{seconds:.2} s"),
        ..120.0 => format!("{seconds:.0} s"),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}
