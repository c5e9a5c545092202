//! A reel's frames and pages as its runs have left them, for those who show or judge them.
//! Nothing here writes, or waits for a run.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::OnceLock;

use film::{Analysis, Cut, Header};
use image::GrayImage;
use page::{Flag, FlagName, Kind, Text};
use rayon::prelude::*;
use settings::{FrameCorrection, Project};

use crate::folders::Folders;
use crate::frame::Frame;
use crate::halt::Halt;
use crate::own_files::OwnFiles;
use crate::prepare::list_frames;
use crate::record::{FrameRecord, PageRecord, Role};
use crate::scans::NaturalKey;
use crate::store::Store;
use crate::summary::FrameFlag;
use crate::{doubts, pictures};

/// One reel. It need not have been run.
#[derive(Clone, Debug)]
pub struct View {
    /// Where the reel's `reel.toml`, collation and corrections are read from.
    pub own_folder: PathBuf,
    /// Its folder under `staging/`.
    pub staging: PathBuf,
    /// Technical targets, then the film in order.
    pub frames: Vec<FrameView>,
}

/// One frame.
#[derive(Clone, Debug)]
pub struct FrameView {
    /// As `corrections.toml` takes it.
    pub name: String,
    /// Whether it shows the scanner's own target, and so is no part of the film.
    pub technical: bool,
    /// None once the file has been cleared away.
    pub scan: Option<ScanView>,
    /// What the pages were cut by; none until the frame has been run.
    pub analysis: Option<Analysis>,
    /// One for each page of the analysis, left first.
    pub pages: Vec<PageView>,
    frame: Frame,
    checksum: OnceLock<Option<String>>,
}

/// A frame's file.
#[derive(Clone, Debug)]
pub struct ScanView {
    /// The file.
    pub path: PathBuf,
    /// Which of its images.
    pub index: usize,
    /// Or why it cannot be read.
    pub header: Result<Header, String>,
}

/// One page. Its contents are read when they are asked for, and are none if lost or not yet made.
#[derive(Clone, Debug)]
pub struct PageView {
    /// As a pin takes it: `0004.tif`, or `0004.tif:2`.
    pub name: String,
    /// What today's corrections deliver it as; none if it is excluded or blank film.
    pub kind: Option<Kind>,
    record: PageRecord,
    store: Store,
}

impl View {
    /// Corrections that cannot be read are left out; whoever edits them reports that.
    pub fn of(project: &Project, reel: &str) -> Result<Self, Halt> {
        let folders = Folders::new(&project.paths().output, reel);
        Self::new(project, &folders, list_frames(project, &folders, BTreeMap::new())?)
    }

    /// Only the frames that have been run, without their scans, none of which is opened.
    pub fn of_records(project: &Project, reel: &str) -> Result<Self, Halt> {
        let folders = Folders::new(&project.paths().output, reel);
        let frame = |record: FrameRecord| Frame::new(record.name.clone(), None, Some(record));
        let mut frames: Vec<_> = FrameRecord::load_all(&folders)?.into_iter().map(frame).collect();
        frames.sort_by_cached_key(|frame| (!frame.is_technical(), NaturalKey::of(&frame.name)));
        Self::new(project, &folders, frames)
    }

    fn new(project: &Project, folders: &Folders, frames: Vec<Frame>) -> Result<Self, Halt> {
        let own_folder = OwnFiles::find(project, folders)?.folder().to_owned();
        let corrections = settings::load_corrections(&own_folder).map(|it| it.value);
        let store = Store::new(folders);
        let frames = frames.into_iter().map(|frame| FrameView::of(frame, &store)).collect();
        let mut view = Self { own_folder, staging: folders.staging(), frames };
        view.correct(&corrections.unwrap_or_default());
        Ok(view)
    }

    /// Puts other corrections in the place of those that it was made with.
    pub fn correct(&mut self, corrections: &BTreeMap<String, FrameCorrection>) {
        self.frames.par_iter_mut().for_each(|frame| {
            frame.correct(corrections.get(&frame.name).cloned().unwrap_or_default());
        });
    }

    /// The flags that a run would end with, were it to do no more work.
    pub fn doubts(&self, find_twins: bool) -> Vec<FrameFlag> {
        let frames: Vec<Frame> = self.frames.iter().map(|it| it.frame.clone()).collect();
        let flag = |(at, flag): doubts::Doubt| FrameFlag { frame: frames[at].name.clone(), flag };
        doubts::gather(&frames, find_twins).into_iter().map(flag).collect()
    }

    /// The frames by their names.
    pub fn by_name(&self) -> BTreeMap<&str, &FrameView> {
        self.frames.iter().map(|frame| (frame.name.as_str(), frame)).collect()
    }
}

impl FrameView {
    fn of(frame: Frame, store: &Store) -> Self {
        let page = |(index, record): (usize, &PageRecord)| PageView {
            name: frame.page_name(index),
            kind: None,
            record: record.clone(),
            store: store.clone(),
        };
        let scan = frame.scan.clone();
        Self {
            name: frame.name.clone(),
            technical: frame.is_technical(),
            scan: scan.map(|it| ScanView { path: it.path, index: it.index, header: it.header }),
            pages: frame.pages().iter().enumerate().map(page).collect(),
            analysis: frame.record.as_ref().map(|record| record.analysis().clone()),
            frame,
            checksum: OnceLock::new(),
        }
    }

    fn correct(&mut self, correction: FrameCorrection) {
        let is_another = |saved: &String| self.checksum().is_some_and(|now| now != *saved);
        (self.frame.correction, self.frame.outdated_correction) =
            match correction.checksum.as_ref().is_some_and(is_another) {
                true => (FrameCorrection::default(), Some(correction)),
                false => (correction, None),
            };
        for (index, page) in self.pages.iter_mut().enumerate() {
            page.kind = self.analysis.as_ref().and_then(|it| self.frame.delivery(index, it.kind));
        }
    }

    /// Whether the operator has taken the whole frame out.
    pub fn is_left_out(&self) -> bool {
        self.frame.is_left_out()
    }

    /// What a correction's `checksum` must be to apply to this frame. It may read the whole file.
    pub fn checksum(&self) -> Option<String> {
        self.checksum.get_or_init(|| self.frame.checksum()).clone()
    }

    /// The correction that applies.
    pub fn correction(&self) -> &FrameCorrection {
        &self.frame.correction
    }

    /// A correction that was saved for an earlier scan, and does not apply.
    pub fn outdated_correction(&self) -> Option<&FrameCorrection> {
        self.frame.outdated_correction.as_ref()
    }

    /// Whether the scan is another picture than its analysis and pages were made from.
    pub fn is_replaced(&self) -> bool {
        self.frame.replaced
    }

    /// Whether today's correction answers a flag that a run raised on this frame.
    pub fn settles(&self, flag: &Flag) -> bool {
        let correction = self.correction();
        let page = flag.page.and_then(|page| self.pages.get(page.checked_sub(1)?));
        correction.dismissed.contains(&flag.name)
            || match flag.name {
                FlagName::Gap => false,
                FlagName::Rescanned => self.outdated_correction().is_none(),
                _ if self.frame.is_left_out() => true,
                FlagName::Twin | FlagName::FewWords | FlagName::LowConfidence => {
                    page.is_some_and(|page| page.kind != Some(Kind::Page))
                }
                name => {
                    doubts::is_settled(correction, name) || page.is_some_and(|it| it.kind.is_none())
                }
            }
    }

    /// Where a run left a small JPEG of the frame as scanned, relative to the staging folder.
    pub fn small_picture(&self) -> Option<String> {
        Some(format!("{}/{}", pictures::FOLDER, pictures::name(self.frame.current_record()?)))
    }
}

impl PageView {
    /// How the master lies on the frame.
    pub fn cut(&self) -> &Cut {
        &self.record.cut
    }

    /// How well OCR read it.
    pub fn quality(&self) -> Option<&ocr::Quality> {
        self.record.quality.as_ref()
    }

    /// The gray of its paper, 0 to 255.
    pub fn brightness(&self) -> Option<u8> {
        self.record.brightness
    }

    /// Where its master lies, relative to the output folder, once it is filed or in `unfiled/`.
    pub fn home(&self) -> Option<&str> {
        self.record.files.get(&Role::Master)?.home.as_deref()
    }

    /// Its words, in the master's pixels.
    pub fn text(&self) -> Option<Text> {
        serde_json::from_slice(&self.part(Role::Words)?).ok()
    }

    /// The PDF's 150 dpi JPEG.
    pub fn picture(&self) -> Option<Vec<u8>> {
        self.part(Role::Pdf)
    }

    /// The master's pixels.
    pub fn master(&self) -> Option<GrayImage> {
        self.store.read_master(&self.record).ok()?
    }

    fn part(&self, role: Role) -> Option<Vec<u8>> {
        self.store.read_part(self.record.files.get(&role)?).ok()?
    }
}
