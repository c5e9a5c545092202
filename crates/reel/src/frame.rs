//! All that a run knows of one frame: its scan, its correction and its record.

use page::{Kind, Resolution};
use settings::{FrameCorrection, PageCorrection};

use crate::record::{FrameRecord, PageRecord};
use crate::scans::{Scan, TECHNICAL_TARGETS};
use crate::summary::Failure;

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) name: String,
    /// None once the file has been cleared away.
    pub(crate) scan: Option<Scan>,
    pub(crate) record: Option<FrameRecord>,
    /// Whether the scan is another picture than the record was made from.
    pub(crate) replaced: bool,
    /// Whether the checks have changed the record since it was loaded.
    pub(crate) unsaved: bool,
    /// The name that the record is saved under, if the scan has been renamed.
    pub(crate) former_name: Option<String>,
    /// The correction that applies.
    pub(crate) correction: FrameCorrection,
    /// A correction that was saved for an earlier scan, and does not apply.
    pub(crate) outdated_correction: Option<FrameCorrection>,
    /// On the paper. None without a readable header.
    pub(crate) resolution: Option<Resolution>,
    /// Why the frame cannot be finished in this run.
    pub(crate) failure: Option<String>,
}

impl Frame {
    pub(crate) fn new(name: String, scan: Option<Scan>, record: Option<FrameRecord>) -> Self {
        Self {
            name,
            scan,
            record,
            replaced: false,
            unsaved: false,
            former_name: None,
            correction: FrameCorrection::default(),
            outdated_correction: None,
            resolution: None,
            failure: None,
        }
    }

    pub(crate) fn is_technical(&self) -> bool {
        is_technical(&self.name)
    }

    pub(crate) fn as_failure(&self) -> Option<Failure> {
        Some(Failure { frame: self.name.clone(), message: self.failure.clone()? })
    }

    /// The record, if it is of the picture that the frame holds now.
    pub(crate) fn current_record(&self) -> Option<&FrameRecord> {
        self.record.as_ref().filter(|_| !self.replaced)
    }

    /// The checksum of the picture that the frame holds now, reading the scan only if it must.
    pub(crate) fn checksum(&self) -> Option<String> {
        match self.current_record() {
            Some(record) => Some(record.source.checksum.clone()),
            None => self.scan.as_ref()?.checksum().ok(),
        }
    }

    pub(crate) fn pages(&self) -> &[PageRecord] {
        self.record.as_ref().map_or(&[], |record| &record.pages)
    }

    /// The scan's pixels, or its pages' once it is gone.
    pub(crate) fn pixels(&self) -> u64 {
        let area = |width: u32, height: u32| u64::from(width) * u64::from(height);
        match self.scan.as_ref().and_then(|scan| scan.header.as_ref().ok()) {
            Some(header) => area(header.width, header.height),
            None => self.pages().iter().map(|page| area(page.cut.width, page.cut.height)).sum(),
        }
    }

    pub(crate) fn page_correction(&self, page: usize) -> Option<&PageCorrection> {
        self.correction.pages.get(page)
    }

    /// Whether the operator has taken the whole frame out, so that it need not even be readable.
    pub(crate) fn is_left_out(&self) -> bool {
        let pages = &self.correction.pages;
        self.correction.exclude
            || (self.correction.kind == Some(Kind::Blank) && pages.is_empty())
            || (!pages.is_empty() && pages.iter().all(|page| page.exclude))
    }

    /// What a page is delivered as, given what the analysis took the frame for; none if it is not.
    pub(crate) fn delivery(&self, page: usize, analysed: Kind) -> Option<Kind> {
        let correction = self.page_correction(page);
        let excluded = self.correction.exclude || correction.is_some_and(|page| page.exclude);
        let kind =
            correction.and_then(|page| page.kind).or(self.correction.kind).unwrap_or(analysed);
        let kind = if self.is_technical() { Kind::Target } else { kind };
        (!excluded && kind != Kind::Blank).then_some(kind)
    }

    /// The recorded pages that are delivered, left first, each with its index and kind.
    pub(crate) fn delivered(&self) -> impl Iterator<Item = (usize, Kind, &PageRecord)> {
        self.record.iter().flat_map(move |record| {
            record.pages.iter().enumerate().filter_map(move |(index, page)| {
                Some((index, self.delivery(index, record.analysis().kind)?, page))
            })
        })
    }

    /// False where the operator has accepted the page without text.
    pub(crate) fn wants_text(&self, page: usize) -> bool {
        self.correction.ocr && self.page_correction(page).is_none_or(|page| page.ocr)
    }

    /// How messages name one of the frame's pages: `0004.tif`, or `0004.tif:2`.
    pub(crate) fn page_name(&self, page: usize) -> String {
        if self.pages().len() > 1 {
            format!("{}:{}", self.name, page + 1)
        } else {
            self.name.clone()
        }
    }
}

pub(crate) fn is_technical(name: &str) -> bool {
    name.strip_prefix(TECHNICAL_TARGETS).is_some_and(|rest| rest.starts_with('/'))
}
