//! The one narrow seam between the pipeline and whatever reads its pages.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use image::GrayImage;
use page::{Quad, Rect, Resolution, Text};

use crate::{Language, OcrError};

/// Which engine reads the pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    /// This crate's own layout and recognition, in process.
    #[default]
    Native,
    /// The `tesseract` program, as a child process.
    Tesseract,
}

/// What stays the same from page to page.
#[derive(Clone, Debug)]
pub struct OcrOptions {
    /// Which engine reads.
    pub engine: EngineKind,
    /// The title's languages, the main one first. English if empty.
    pub languages: Vec<Language>,
    /// The folder of the operator's models. Without it, the usual places are searched.
    pub models: Option<PathBuf>,
    /// How long one page may take.
    pub timeout: Duration,
}

/// One page to read.
pub struct OcrRequest<'a> {
    /// Upright, with dark print on light paper.
    pub image: &'a GrayImage,
    /// Of the paper.
    pub resolution: Resolution,
    /// The paper's corners. Nothing outside them is read.
    pub outline: Option<Quad>,
    /// Once set, the read ends soon with an error.
    pub cancel: &'a AtomicBool,
}

/// Reads pages, any number at once.
pub trait Engine: Send + Sync {
    /// Every box lies inside the image and has a positive size, broken words are paired, and no
    /// word, line or block is empty.
    fn read(&self, request: &OcrRequest) -> Result<Text, OcrError>;

    /// The same, and the places that looked like print but were left out as illegible.
    fn read_with_dropped(&self, request: &OcrRequest) -> Result<(Text, Vec<Rect>), OcrError> {
        Ok((self.read(request)?, Vec::new()))
    }

    /// What the operator should know of how the languages will be read.
    fn notices(&self) -> Vec<String> {
        Vec::new()
    }

    /// Changes with the engine, the languages and the content of their models, and nothing else.
    fn fingerprint(&self) -> String;
}

/// Tells long work when to give up.
pub(crate) struct Deadline<'a> {
    start: Instant,
    limit: Duration,
    cancel: &'a AtomicBool,
}

impl<'a> Deadline<'a> {
    pub(crate) fn start(limit: Duration, cancel: &'a AtomicBool) -> Self {
        Self { start: Instant::now(), limit, cancel }
    }

    pub(crate) fn check(&self) -> Result<(), OcrError> {
        if self.cancel.load(Ordering::Relaxed) {
            Err(OcrError::Cancelled)
        } else if self.start.elapsed() >= self.limit {
            Err(OcrError::Timeout { limit: self.limit })
        } else {
            Ok(())
        }
    }
}
