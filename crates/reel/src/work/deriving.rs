//! The stages that share a page's pixels: JP2 with the PDF's picture, and OCR.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use image::GrayImage;
use page::{Quad, Resolution};

use super::cutting::CutFrame;
use super::{Ticket, Trouble, Workshop};
use crate::checksum;
use crate::halt::Halt;
use crate::recipe::Needs;
use crate::record::{self, Role};

pub(super) struct PageTask {
    pub(super) ticket: Arc<Ticket>,
    pub(super) page: usize,
    /// How many pages its frame has.
    pages: usize,
    pixels: Arc<GrayImage>,
    resolution: Resolution,
    stage: Stage,
}

enum Stage {
    Encode(Needs),
    Recognise(Quad),
}

/// Costly bytes, ready to be stored.
pub(super) struct Made {
    pub(super) role: Role,
    pub(super) bytes: Vec<u8>,
    pub(super) checksum: String,
    pub(super) maker: String,
    pub(super) quality: Option<ocr::Quality>,
}

impl Made {
    fn new(role: Role, bytes: Vec<u8>, maker: &str) -> Self {
        let checksum = checksum::of_bytes(&bytes);
        Self { role, bytes, checksum, maker: maker.to_owned(), quality: None }
    }
}

/// OCR comes first: it is the longest, and the end of a reel is better filled with short tasks.
pub(super) fn tasks(ticket: &Arc<Ticket>, frame: &CutFrame) -> Vec<PageTask> {
    let (mut recognise, mut encode) = (Vec::new(), Vec::new());
    for page in &frame.pages {
        let cut = &frame.record.pages[page.index].cut;
        let task = |stage| PageTask {
            ticket: Arc::clone(ticket),
            page: page.index,
            pages: frame.record.pages.len(),
            pixels: Arc::clone(&page.pixels),
            resolution: cut.resolution,
            stage,
        };
        if page.needs.words {
            recognise.push(task(Stage::Recognise(cut.outline)));
        }
        if page.needs.codestream || page.needs.picture {
            encode.push(task(Stage::Encode(page.needs)));
        }
    }
    recognise.append(&mut encode);
    recognise
}

impl PageTask {
    pub(super) fn run(&self, shop: &Workshop, stop: &AtomicBool) -> Result<Vec<Made>, Trouble> {
        match self.stage {
            Stage::Encode(needs) => self.encode(shop, needs),
            Stage::Recognise(outline) => self.recognise(shop, outline, stop),
        }
    }

    fn encode(&self, shop: &Workshop, needs: Needs) -> Result<Vec<Made>, Trouble> {
        let name = self.name();
        let failed = |error: &dyn std::error::Error| Trouble::Frame(format!("{name}: {error}"));
        let mut made = Vec::new();
        if needs.picture {
            let picture = || ndnp::pdf::picture(&self.pixels, self.resolution);
            let bytes = shop.timings.time("picture", &name, picture).map_err(|it| failed(&it))?;
            made.push(Made::new(Role::Pdf, bytes, ""));
        }
        if needs.codestream {
            let encode = || jp2::encode(&self.pixels, shop.recipe.encoder);
            let bytes = shop.timings.time("jp2", &name, encode).map_err(|it| failed(&it))?;
            made.push(Made::new(Role::Jp2, bytes, shop.recipe.encoder_name()));
        }
        Ok(made)
    }

    fn recognise(
        &self,
        shop: &Workshop,
        outline: Quad,
        cancel: &AtomicBool,
    ) -> Result<Vec<Made>, Trouble> {
        let Some(reader) = &shop.recipe.reader else { return Ok(Vec::new()) };
        let (image, resolution) = (&*self.pixels, self.resolution);
        let request = ocr::OcrRequest { image, resolution, outline: Some(outline), cancel };
        match shop.timings.time("ocr", &self.name(), || reader.engine.read(&request)) {
            Ok(text) => Ok(vec![Made {
                quality: Some(ocr::Quality::of(&text)),
                ..Made::new(Role::Words, record::to_json(&text), &reader.fingerprint)
            }]),
            Err(error) if error.is_cancelled() => Err(Trouble::Run(Halt::Interrupted)),
            Err(error) => Err(Trouble::Frame(format!(
                "{}: {error} That goes under {}. The page's images are kept.",
                self.name(),
                self.correction_table(),
            ))),
        }
    }

    fn name(&self) -> String {
        let frame = &self.ticket.order.frame.name;
        if self.pages > 1 { format!("{frame}:{}", self.page + 1) } else { frame.clone() }
    }

    fn correction_table(&self) -> String {
        let frame = &self.ticket.order.frame.name;
        match self.pages {
            1 => format!("[frames.\"{frame}\"]"),
            pages => {
                format!("table {} of {pages} named [[frames.\"{frame}\".pages]]", self.page + 1)
            }
        }
    }
}
