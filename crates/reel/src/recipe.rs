//! Turns the settings into each stage's inputs, and tells which results those inputs leave to do.

use film::{Analysis, Cut, CutOptions, Hints};
use page::{Kind, Resolution, Rotation};
use settings::{Medium as Source, Settings};

use crate::frame::Frame;
use crate::record::{Advice, PageRecord, Role};

/// How this run makes pages.
pub(crate) struct Recipe {
    film: settings::FilmSettings,
    pages: settings::PageSettings,
    pub(crate) encoder: jp2::Encoder,
    /// None under `--no-ocr`.
    pub(crate) reader: Option<Reader>,
}

pub(crate) struct Reader {
    pub(crate) engine: Box<dyn ocr::Engine>,
    pub(crate) fingerprint: String,
}

/// The costly results that a page lacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    pub(crate) master: bool,
    pub(crate) codestream: bool,
    pub(crate) picture: bool,
    pub(crate) words: bool,
}

impl Needs {
    pub(crate) fn any(self) -> bool {
        self != Self::default()
    }
}

impl Recipe {
    pub(crate) fn new(settings: &Settings, engine: Option<Box<dyn ocr::Engine>>) -> Self {
        Self {
            film: settings.film.clone(),
            pages: settings.pages.clone(),
            encoder: encoder_for(&settings.jp2),
            reader: engine.map(|engine| Reader { fingerprint: engine.fingerprint(), engine }),
        }
    }

    pub(crate) fn encoder_name(&self) -> &'static str {
        match self.encoder {
            jp2::Encoder::Native => "native",
            jp2::Encoder::OpenJpeg => "openjpeg",
        }
    }

    /// What the analysis is told of a frame; none if there is no scan to analyse.
    pub(crate) fn hints(&self, frame: &Frame) -> Option<Hints> {
        let mut hints = hints_for(&self.film, &self.pages, frame.resolution?);
        if frame.is_technical() {
            // It shows what the scanner did, so nothing about it is guessed.
            hints.kind = Some(Kind::Target);
            hints.split = film::Split::Never;
            hints.rotation = Some(Rotation::None);
            hints.negative = hints.negative.or(Some(false));
        }
        let correction = &frame.correction;
        if correction.source == Some(Source::Print) && self.film.source != Source::Print {
            // A sheet scanned from paper never was on this film.
            hints = Hints { kind: Some(Kind::Page), ..Hints::new(hints.resolution) };
        }
        let drawn = correction.pages.iter().any(|page| page.corners.is_some());
        hints.kind = correction.kind.or(hints.kind).or(drawn.then_some(Kind::Page));
        hints.rotation = correction.rotation.or(hints.rotation);
        hints.negative = correction.negative.or(hints.negative);
        hints.pages = correction.pages.iter().map(|page| page.corners).collect();
        Some(hints)
    }

    pub(crate) fn cuts(&self, frame: &Frame, analysis: &Analysis) -> Vec<Cut> {
        let whole = frame.is_technical() && frame.correction.pages.is_empty();
        let options = CutOptions {
            crop: self.pages.crop && !whole,
            margin_inches: self.pages.margin_inches,
            deskew: self.pages.deskew && !whole,
            deskew_above_degrees: self.pages.deskew_above_degrees,
        };
        (0..analysis.pages.len()).map(|page| film::plan_cut(analysis, page, &options)).collect()
    }

    /// What page `index` of a frame lacks, given the record of an equal cut if there is one.
    pub(crate) fn needs(
        &self,
        frame: &Frame,
        analysed: Kind,
        index: usize,
        page: Option<&PageRecord>,
    ) -> Needs {
        if frame.delivery(index, analysed).is_none() {
            return Needs::default();
        }
        let maker = |role| page.and_then(|page| page.part(role)).map(|part| part.maker.as_str());
        let reader = self.reader.as_ref().filter(|_| frame.wants_text(index));
        Needs {
            master: maker(Role::Master).is_none(),
            codestream: maker(Role::Jp2) != Some(self.encoder_name()),
            picture: maker(Role::Pdf).is_none(),
            words: reader.is_some_and(|reader| maker(Role::Words) != Some(&reader.fingerprint)),
        }
    }

    /// The advice that a frame was last cut by, unless it has to be judged afresh.
    pub(crate) fn standing_advice(&self, frame: &Frame) -> Option<Advice> {
        let record = frame.current_record()?;
        record.advice().filter(|_| self.hints(frame).is_none_or(|it| it == record.hints))
    }

    /// Whether the record's pages are the ones that today's scan, settings and `advice` give.
    pub(crate) fn is_cut_right(&self, frame: &Frame, advice: Option<Advice>) -> bool {
        frame.current_record().is_some_and(|record| {
            self.hints(frame).is_none_or(|hints| {
                let cuts = self.cuts(frame, record.analysis());
                hints == record.hints
                    && advice == record.advice()
                    && cuts.iter().eq(record.pages.iter().map(|page| &page.cut))
            })
        })
    }

    /// What each recorded page of a frame lacks.
    pub(crate) fn page_needs<'a>(
        &'a self,
        frame: &'a Frame,
    ) -> impl Iterator<Item = (Needs, &'a PageRecord)> {
        frame.record.iter().flat_map(move |record| {
            record.pages.iter().enumerate().map(move |(index, page)| {
                (self.needs(frame, record.analysis().kind, index, Some(page)), page)
            })
        })
    }

    /// Whether there is costly work to try on a frame.
    pub(crate) fn has_work(&self, frame: &Frame, advice: Option<Advice>) -> bool {
        frame.failure.is_none()
            && !frame.is_left_out()
            && (!self.is_cut_right(frame, advice)
                || self.page_needs(frame).any(|(needs, _)| needs.any()))
    }
}

/// What the settings tell the analysis of every frame.
pub fn hints_for(
    film: &settings::FilmSettings,
    pages: &settings::PageSettings,
    resolution: Resolution,
) -> Hints {
    let on_paper = film.source == Source::Print;
    Hints {
        negative: film.negative,
        rotation: film.rotation,
        mirrored: film.mirrored,
        split: match pages.split {
            settings::SplitChoice::Auto => film::Split::Auto,
            settings::SplitChoice::Always => film::Split::Always,
            settings::SplitChoice::Never => film::Split::Never,
        },
        // Paper originals come without targets or leader.
        kind: on_paper.then_some(Kind::Page),
        pages_per_frame: film
            .position
            .as_ref()
            .and_then(|position| position.get(..1)?.parse().ok()),
        ..Hints::new(resolution)
    }
}

/// The JPEG 2000 encoder that the settings choose.
pub fn encoder_for(jp2: &settings::Jp2Settings) -> jp2::Encoder {
    match jp2.encoder {
        None => jp2::Encoder::default(),
        Some(settings::EncoderChoice::Native) => jp2::Encoder::Native,
        Some(settings::EncoderChoice::OpenJpeg) => jp2::Encoder::OpenJpeg,
    }
}

/// How the settings have `languages` read. A language that is named twice counts once.
pub fn ocr_options_for<'a>(
    ocr: &settings::OcrSettings,
    languages: impl IntoIterator<Item = &'a String>,
) -> ocr::OcrOptions {
    let mut chosen: Vec<ocr::Language> = Vec::new();
    for code in languages {
        if chosen.iter().all(|language| language.code != *code) {
            chosen.push(match ocr.model_for.get(code) {
                Some(model) => ocr::Language { code: code.clone(), model: model.clone() },
                None => ocr::Language::from_code(code),
            });
        }
    }
    ocr::OcrOptions {
        engine: match ocr.engine {
            None => ocr::EngineKind::default(),
            Some(settings::EngineChoice::Native) => ocr::EngineKind::Native,
            Some(settings::EngineChoice::Tesseract) => ocr::EngineKind::Tesseract,
        },
        languages: chosen,
        models: ocr.models.clone(),
        timeout: ocr.timeout,
    }
}
