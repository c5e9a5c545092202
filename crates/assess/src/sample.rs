//! Takes pages from along a reel, straight from its frames.

use std::sync::atomic::{AtomicBool, Ordering};

use image::GrayImage;
use page::{Kind, Resolution};
use rayon::prelude::*;
use reel::{FrameView, ReelView, ScanView};
use settings::Settings;

use crate::measure::{PaperTone, busiest_patch, edge_width, paper_tone};

const FRAMES: usize = 12;
/// Frames that are held at once, whatever the number of cores.
const AT_ONCE: usize = 4;
/// Frames that are tried in each stretch of the reel, to get past targets and blank film.
const TRIES: usize = 3;
const CUT: film::CutOptions =
    film::CutOptions { crop: true, margin_inches: 0.0, deskew: false, deskew_above_degrees: 0.0 };

/// What was measured on one page.
pub(crate) struct Sampled {
    pub(crate) frame: String,
    /// On the coarser axis.
    pub(crate) dpi: f64,
    pub(crate) tone: PaperTone,
    /// None for a page without print.
    pub(crate) edge_width: Option<f64>,
    pub(crate) words: usize,
    pub(crate) confidence: Option<f32>,
}

pub(crate) struct Sampler<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) engine: &'a dyn ocr::Engine,
    pub(crate) cancel: &'a AtomicBool,
}

impl Sampler<'_> {
    /// A page from each of some equal stretches of the reel, or why one could not be had.
    pub(crate) fn take(&self, view: &ReelView) -> Vec<Result<Sampled, String>> {
        let is_film =
            |frame: &&FrameView| !frame.technical && frame.scan.is_some() && !frame.is_left_out();
        let frames: Vec<&FrameView> = view.frames.iter().filter(is_film).collect();
        let count = FRAMES.min(frames.len());
        let stretches: Vec<usize> = (0..count).collect();
        let take = |&index: &usize| {
            let stretch = &frames[index * frames.len() / count..(index + 1) * frames.len() / count];
            let from_middle =
                stretch.iter().cycle().skip(stretch.len() / 2).take(TRIES.min(stretch.len()));
            from_middle.take_while(|_| !self.cancel.load(Ordering::Relaxed)).find_map(|frame| {
                let scan = frame.scan.as_ref()?;
                let sampled = process::contained(|| self.sample(frame, scan, index));
                sampled.map_err(|cause| format!("{}: {cause}", scan.path.display())).transpose()
            })
        };
        stretches
            .chunks(AT_ONCE)
            .flat_map(|some| some.par_iter().filter_map(take).collect::<Vec<_>>())
            .collect()
    }

    /// `turn` picks the page of a frame that has two.
    fn sample(
        &self,
        frame: &FrameView,
        scan: &ScanView,
        turn: usize,
    ) -> Result<Option<Sampled>, String> {
        let Some((page, resolution)) = self.page(frame, scan, turn)? else { return Ok(None) };
        let patch = busiest_patch(&page, resolution);
        let request =
            ocr::OcrRequest { image: &patch, resolution, outline: None, cancel: self.cancel };
        let text = self.engine.read(&request).map_err(|error| error.to_string())?;
        Ok(Some(Sampled {
            frame: frame.name.clone(),
            dpi: resolution.x.min(resolution.y),
            tone: paper_tone(&page),
            edge_width: edge_width(&patch, resolution),
            words: text.words().count(),
            confidence: text.confidence(),
        }))
    }

    fn page(
        &self,
        frame: &FrameView,
        scan: &ScanView,
        turn: usize,
    ) -> Result<Option<(GrayImage, Resolution)>, String> {
        let Settings { film, pages, .. } = self.settings;
        let tag = scan.header.as_ref().map_err(String::clone)?.resolution;
        let resolution = frame
            .analysis
            .as_ref()
            .map(|it| it.resolution)
            .filter(|_| film.resolution(tag).is_none());
        let resolution = film.resolution(tag).or(resolution).ok_or(
            "its resolution on the paper is not known. Set film.dpi, or film.reduction_ratio if the file's figure is the film's.",
        )?;
        let image = film::read(&scan.path, scan.index).map_err(|error| error.to_string())?;
        let analysis = film::analyse(&image, &process::hints_for(film, pages, resolution));
        if analysis.kind != Kind::Page || analysis.pages.is_empty() {
            return Ok(None);
        }
        let cut = film::plan_cut(&analysis, turn % analysis.pages.len(), &CUT);
        Ok(Some((film::cut(&image, &cut), cut.resolution)))
    }
}
