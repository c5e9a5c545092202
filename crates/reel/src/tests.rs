//! What the binary's own tests cannot bring about: a stage that panics, and a five-digit sequence.

use std::fs;
use std::path::Path;
use std::sync::atomic::AtomicBool;

use image::GrayImage;
use page::Text;
use settings::Project;

use crate::filing::Clerk;
use crate::recipe::Reader;
use crate::{Job, Options, Prepared, State, Summary, placement, prepare, thread_pool};

const REEL: &str = "375892205698";
const WIDTHS: [u32; 3] = [300, 310, 320];

/// Reads nothing, and panics on pages of one width.
struct Brittle(u32);

impl ocr::Engine for Brittle {
    fn read(&self, request: &ocr::OcrRequest) -> Result<Text, ocr::OcrError> {
        assert_ne!(request.image.width(), self.0, "planted");
        Ok(Text::default())
    }

    fn fingerprint(&self) -> String {
        "brittle".to_owned()
    }
}

fn three_sheets() -> tempfile::TempDir {
    let folder = tempfile::tempdir().expect("a folder");
    let scans = folder.path().join("testdata/reels").join(REEL);
    for (width, number) in WIDTHS.into_iter().zip(1..) {
        let sheet = GrayImage::from_pixel(width, 400, [220].into());
        specimen::save_tiff(&sheet, &scans.join(format!("{number}.tif")), Some(300.0))
            .expect("a frame");
    }
    let own = "[film]\nsource = \"print\"\n[pages]\ncrop = false\nsplit = \"never\"\n";
    let files = [
        (folder.path().join("pipeline.toml"), include_str!("../../../pipeline.toml")),
        (scans.join("reel.toml"), own),
        (scans.join("issues.csv"), "date,pages\n1897-03-04,3\n"),
    ];
    files.iter().for_each(|(path, text)| fs::write(path, text).expect("a file"));
    folder
}

fn job(folder: &Path, engine: Brittle) -> Job {
    let project = Project::load(&folder.join("pipeline.toml"), &[]).expect("sound settings");
    match prepare(&project, REEL, Options { no_ocr: true, ..Options::default() }) {
        Prepared::Ready(mut job) => {
            let fingerprint = ocr::Engine::fingerprint(&engine);
            job.recipe.reader = Some(Reader { fingerprint, engine: Box::new(engine) });
            *job
        }
        Prepared::Settled(summary) => panic!("{summary:?}"),
    }
}

fn run(job: Job) -> Summary {
    job.run(&thread_pool(Some(2)).expect("workers"), &|_| (), &AtomicBool::new(false))
}

#[test]
fn a_panic_fails_its_frame_alone_and_its_finished_files_are_kept() {
    let folder = three_sheets();
    let summary = run(job(folder.path(), Brittle(WIDTHS[1])));
    assert_eq!((summary.state, summary.frames_done, summary.issues), (State::Failed, 2, 0));
    let [failure] = &summary.failures[..] else { panic!("{summary:?}") };
    assert!(failure.message.starts_with("2.tif: pipeline itself failed"), "{failure:?}");

    let summary = run(job(folder.path(), Brittle(0)));
    assert_eq!((summary.state, summary.issues), (State::Done, 1), "{summary:?}");
    let work = summary.work;
    assert_eq!((work.frames_read, work.pages_encoded, work.pages_recognised), (0, 0, 1));
}

#[test]
fn sequence_numbers_go_on_past_9999() {
    let folder = three_sheets();
    let batch = run(job(folder.path(), Brittle(0))).batch;
    let mut job = job(folder.path(), Brittle(0));
    let mut placement = placement::place(&job.frames, job.collation.as_ref(), &[], false);
    let filed = placement.issues.iter_mut().flatten().flatten();
    filed.chain(&mut placement.images).for_each(|image| image.sequence += 9998);
    let clerk = Clerk {
        folders: &job.folders,
        store: &job.store,
        settings: &job.settings,
        rows: &job.collation.as_ref().expect("a collation").rows,
        timings: &Default::default(),
        observer: &|_| (),
        interrupt: &AtomicBool::new(false),
    };
    clerk.file(&mut job.frames, &[], &placement, &mut Vec::new()).expect("filing");

    let issue = batch.join("sn00000097/print/1897030401");
    let mets = fs::read_to_string(issue.join("1897030401.xml")).expect("the METS");
    let places = ["9999.tif", "10000.tif", "10001.tif"].map(|name| mets.find(name).expect(name));
    assert!(places.is_sorted() && issue.join("10001.pdf").exists());
    let report = validate::batch(&batch, &|| ()).expect("a batch");
    assert_eq!((report.images, report.findings), (3, Vec::new()));
}
