//! A reel's frames and pages as its runs have left them, for those who show or judge them.
//! Nothing here writes, or waits for a run.

use std::path::PathBuf;

use film::{Analysis, Cut, Header};
use image::GrayImage;
use page::{Kind, Text};
use settings::Project;

use crate::folders::Folders;
use crate::frame::Frame;
use crate::halt::Halt;
use crate::own_files::OwnFiles;
use crate::prepare::list_frames;
use crate::record::{PageRecord, Role};
use crate::store::Store;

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
        let own_folder = OwnFiles::find(project, &folders)?.folder().to_owned();
        let corrections = settings::load_corrections(&own_folder).map(|it| it.value);
        let frames = list_frames(project, &folders, corrections.unwrap_or_default())?;
        let store = Store::new(&folders);
        let frames = frames.into_iter().map(|frame| FrameView::of(frame, &store)).collect();
        Ok(Self { own_folder, staging: folders.staging(), frames })
    }
}

impl FrameView {
    fn of(frame: Frame, store: &Store) -> Self {
        let analysis = frame.record.as_ref().map(|record| record.analysis().clone());
        let page = |(index, record): (usize, &PageRecord)| PageView {
            name: frame.page_name(index),
            kind: analysis.as_ref().and_then(|it| frame.delivery(index, it.kind)),
            record: record.clone(),
            store: store.clone(),
        };
        let scan = frame.scan.clone();
        Self {
            name: frame.name.clone(),
            technical: frame.is_technical(),
            scan: scan.map(|it| ScanView { path: it.path, index: it.index, header: it.header }),
            pages: frame.pages().iter().enumerate().map(page).collect(),
            analysis,
            frame,
        }
    }

    /// What a correction's `checksum` must be to apply to this frame. It may read the whole file.
    pub fn checksum(&self) -> Option<String> {
        self.frame.checksum()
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
