//! The first stage: read a frame, analyse it, and get the pixels of each page that lacks something.

use std::sync::Arc;

use film::{Analysis, Cut, Hints};
use image::GrayImage;

use super::{Ticket, Trouble, Workshop};
use crate::frame::Frame;
use crate::halt::At;
use crate::recipe::Needs;
use crate::record::{Advice, Advised, FrameRecord, PageRecord, Source};
use crate::scans::Scan;
use crate::{SOFTWARE, checksum, clock, disk, pictures};

/// A frame's new record, before the files that it lacks are added.
pub(super) struct CutFrame {
    pub(super) record: FrameRecord,
    pub(super) pages: Vec<CutPage>,
}

/// A page that lacks something.
pub(super) struct CutPage {
    pub(super) index: usize,
    pub(super) pixels: Arc<GrayImage>,
    pub(super) needs: Needs,
    /// The master's header and checksum, if it is to be written.
    pub(super) master: Option<([u8; ndnp::tiff::HEADER_LEN], String)>,
}

/// Decodes a frame when it is first needed, and at most once.
struct Cutter<'a> {
    shop: &'a Workshop<'a>,
    frame: &'a Frame,
    decoded: Option<GrayImage>,
}

pub(super) fn cut(shop: &Workshop, ticket: &Ticket) -> Result<CutFrame, Trouble> {
    let frame = &ticket.order.frame;
    let mut cutter = Cutter { shop, frame, decoded: None };
    let mut record = match (&frame.scan, shop.recipe.hints(frame), &frame.record) {
        (Some(scan), Some(hints), _) => cutter.judge(scan, hints, ticket.order.advice)?,
        (_, _, Some(record)) => record.clone(),
        _ => return Err(cutter.gone()),
    };
    let analysis = record.analysis().clone();
    let mut pages = Vec::new();
    for (index, page) in record.pages.iter_mut().enumerate() {
        let mut needs = shop.recipe.needs(frame, analysis.kind, index, Some(page));
        if !needs.any() {
            continue;
        }
        let pixels = match shop.store.read_master(page)? {
            Some(pixels) => pixels,
            None => {
                needs.master = true;
                cutter.cut_page(&analysis, index, page)?
            }
        };
        page.brightness = Some(pictures::brightness(&pixels));
        let master = needs.master.then(|| {
            let header = ndnp::tiff::header(pixels.width(), pixels.height());
            let sum = || checksum::of_chunks(&[&header, pixels.as_raw()]);
            let checksum = shop.timings.time("checksum", &frame.name, sum);
            (header, checksum)
        });
        pages.push(CutPage { index, pixels: Arc::new(pixels), needs, master });
    }
    if let Some(image) = &cutter.decoded {
        let keep = || pictures::keep(shop.folders, &record, image);
        // A frame can do without, and a failing disk is reported by the next result.
        let _ = shop.timings.time("thumbnail", &frame.name, keep);
    }
    Ok(CutFrame { record, pages })
}

impl Cutter<'_> {
    /// The record that today's hints give, keeping each page whose cut has not changed.
    fn judge(
        &mut self,
        scan: &Scan,
        hints: Hints,
        advice: Option<Advice>,
    ) -> Result<FrameRecord, Trouble> {
        let (shop, frame) = (self.shop, self.frame);
        let known = frame.current_record().filter(|record| record.hints == hints);
        let alone = match known {
            Some(record) => record.alone.clone(),
            None => self.analyse(&hints)?,
        };
        let advised = match (advice, known) {
            (None, _) => None,
            (_, Some(record)) if record.advice() == advice => record.advised.clone(),
            (Some(advice), _) => {
                let rotation = hints.rotation.or(advice.rotation);
                let negative = hints.negative.or(advice.negative);
                let analysis = self.analyse(&Hints { rotation, negative, ..hints.clone() })?;
                Some(Advised { advice, analysis })
            }
        };
        let checksum = match frame.current_record() {
            Some(record) => record.source.checksum.clone(),
            None => (shop.timings.time("checksum", &frame.name, || scan.checksum()))
                .map_err(|message| failure(scan, message))?,
        };
        let mut record = FrameRecord {
            name: frame.name.clone(),
            source: Source { checksum, stat: scan.stat, shared: scan.shared },
            hints,
            alone,
            advised,
            pages: frame.pages().to_vec(),
            superseded: frame.record.iter().flat_map(|old| old.superseded.clone()).collect(),
        };
        if frame.replaced {
            record.supersede_pages();
        }
        let cuts = shop.recipe.cuts(frame, record.analysis());
        let pages = cuts.into_iter().map(|cut| page_for(cut, &mut record.pages)).collect();
        record.supersede_pages();
        record.pages = pages;
        Ok(record)
    }

    fn analyse(&mut self, hints: &Hints) -> Result<Analysis, Trouble> {
        let (timings, name) = (self.shop.timings, &self.frame.name);
        let image = self.image()?;
        Ok(timings.time("analyse", name, || film::analyse(image, hints)))
    }

    fn cut_page(
        &mut self,
        analysis: &Analysis,
        index: usize,
        page: &mut PageRecord,
    ) -> Result<GrayImage, Trouble> {
        let (timings, name) = (self.shop.timings, &self.frame.name);
        let image = self.image()?;
        page.likeness =
            Some(timings.time("likeness", name, || film::likeness(image, analysis, index)));
        Ok(timings.time("cut", name, || film::cut(image, &page.cut)))
    }

    fn image(&mut self) -> Result<&GrayImage, Trouble> {
        let image = match (self.decoded.take(), &self.frame.scan) {
            (Some(image), _) => image,
            (None, Some(scan)) => {
                let read = || film::read(&scan.path, scan.index);
                (self.shop.timings.time("read", &scan.name, read))
                    .map_err(|error| failure(scan, format!("{}: {error}", scan.path.display())))?
            }
            (None, None) => return Err(self.gone()),
        };
        Ok(self.decoded.insert(image))
    }

    fn gone(&self) -> Trouble {
        let lost =
            self.frame.pages().iter().filter_map(|it| it.lost_master.as_ref()?.home.as_ref());
        let output = &self.shop.folders.output;
        let backups: String = lost
            .map(|home| format!(", or a backup of the master as {}", output.join(home).display()))
            .collect();
        Trouble::Frame(format!(
            "{}: its master TIFF is missing or damaged, and the scan is gone too. Put back the \
             scan{backups}, or give the frame exclude = true in corrections.toml.",
            self.frame.name
        ))
    }
}

/// Takes the page that was cut this way before, or starts a new one.
fn page_for(cut: Cut, known: &mut Vec<PageRecord>) -> PageRecord {
    match known.iter().position(|page| page.cut == cut) {
        Some(index) => known.remove(index),
        None => PageRecord {
            cut,
            created: clock::now(),
            software: SOFTWARE.to_owned(),
            likeness: None,
            brightness: None,
            quality: None,
            files: Default::default(),
            lost_master: None,
        },
    }
}

/// A scan that cannot be read fails alone, unless its whole folder has gone.
fn failure(scan: &Scan, message: String) -> Trouble {
    let folder = disk::parent(&scan.path);
    match std::fs::read_dir(folder).at(folder) {
        Ok(_) => Trouble::Frame(message),
        Err(halt) => Trouble::Run(halt),
    }
}
