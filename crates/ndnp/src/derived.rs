//! What follows from an issue's or a reel's facts. The METS and the exports must agree on it.

use jiff::civil::Date;

use crate::xml::given;
use crate::{FilmFacts, Form, Issue, Readings, Reel, TitleSpan};

impl Issue {
    /// The title, the date and any edition, as the METS is labelled.
    pub fn label(&self) -> String {
        let label = format!("{}, {}", self.title.label(), self.date);
        match given(self.edition_label.as_deref()) {
            Some(edition) => format!("{label}, {edition}"),
            None => label,
        }
    }
}

impl Reel {
    /// The date of its first issue.
    pub fn start(&self) -> Option<Date> {
        self.titles.iter().map(|span| span.first).min()
    }

    /// The date of its last issue.
    pub fn end(&self) -> Option<Date> {
        self.titles.iter().map(|span| span.last).max()
    }

    /// Pixels to an inch of the film.
    pub fn film_resolution(&self) -> Option<f64> {
        self.film.reduction_ratio.map(|ratio| ratio * self.resolution)
    }

    /// The operator's, then what the dictionary has no other place for.
    pub fn comments(&self) -> String {
        let mut comments = Vec::from_iter(given(self.film.comments.as_deref()));
        if self.form != Form::Microfilm {
            comments.push(format!("Scanned from {}.", self.form.name()));
        }
        if self.titles.len() > 1 {
            let titles: Vec<String> = self.titles.iter().map(TitleSpan::label).collect();
            comments.push(format!("Titles on this reel: {}.", titles.join("; ")));
        }
        comments.join(" ")
    }
}

impl TitleSpan {
    /// The title, its LCCN and its dates on the reel.
    pub fn label(&self) -> String {
        let Self { title, first, last } = self;
        format!("{}, LCCN {}, {first} to {last}", title.label(), title.lccn)
    }
}

impl FilmFacts {
    /// As in `16x`.
    pub fn reduction_label(&self) -> Option<String> {
        self.reduction_ratio.map(|ratio| format!("{ratio}x"))
    }
}

impl Readings {
    /// As stated, or else the mean to two decimals, as densitometers read.
    pub fn average(&self) -> Option<f64> {
        let hundredths: f64 = self.densities.iter().map(|it| (it * 1000.0).round() / 10.0).sum();
        let mean = (hundredths / self.densities.len() as f64).round() / 100.0;
        self.average_density.or((!self.densities.is_empty()).then_some(mean))
    }
}
