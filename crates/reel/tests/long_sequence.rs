//! A five-digit sequence number, which the binary's own tests would need 10,000 frames for.

use std::fs;
use std::sync::atomic::AtomicBool;

use batch::{CollationRow, Filing, FilmFrame, FilmPage};
use image::GrayImage;
use page::Kind;
use reel::RunOptions;
use settings::Project;
use store::OutputFolder;

const REEL: &str = "375892205698";

#[test]
fn sequence_numbers_go_on_past_9999() {
    let folder = tempfile::tempdir().unwrap();
    let scans = folder.path().join("testdata/reels").join(REEL);
    for number in 1..=3 {
        let sheet = GrayImage::from_pixel(300 + 10 * number, 400, [220].into());
        specimen::save_tiff(&sheet, &scans.join(format!("{number}.tif")), Some(300.0)).unwrap();
    }
    let own = "[film]\nsource = \"print\"\n[pages]\ncrop = false\nsplit = \"never\"\n";
    fs::write(folder.path().join("pipeline.toml"), include_str!("../../../pipeline.toml")).unwrap();
    fs::write(scans.join("reel.toml"), own).unwrap();
    fs::write(scans.join("issues.csv"), "date,pages\n1897-03-04,3\n").unwrap();
    let project = Project::load(&folder.path().join("pipeline.toml"), &[]).unwrap();
    let (options, interrupt) =
        (RunOptions { no_ocr: true, ..RunOptions::default() }, &AtomicBool::new(false));
    reel::run_reels(&project, &[REEL.to_owned()], &options, &|_| (), interrupt).unwrap();

    // A frame of 9,998 targets comes first. Paper originals deliver none, so it needs no files.
    let frame = |kind, pages| FilmFrame {
        pages: vec![FilmPage { kind: Some(kind), ..FilmPage::default() }; pages],
        ..FilmFrame::default()
    };
    let store = OutputFolder::of(&project).reel(REEL).try_lock().unwrap().unwrap();
    let mut records = vec![None];
    records.extend(store.frame_records().unwrap().into_iter().map(Some));
    let settings = project.for_reel(&scans).unwrap().value;
    let issue = settings::load_collation(&scans, &settings).unwrap().value.unwrap().rows.remove(0);
    let filing = Filing {
        store: &store,
        settings: &settings,
        frames: &[
            frame(Kind::Target, 9998),
            frame(Kind::Page, 1),
            frame(Kind::Page, 1),
            frame(Kind::Page, 1),
        ],
        rows: &[CollationRow { issue, has_unsure_pin: false }],
        redo_xml: false,
        times: &Default::default(),
        observer: &|_| (),
        interrupt,
    };
    filing.file(&mut records, &[], &mut Vec::new()).unwrap();

    let batch = store.output().batch(&settings.batch.name).folder();
    let issue = batch.join("sn00000097/print/1897030401");
    let mets = fs::read_to_string(issue.join("1897030401.xml")).unwrap();
    let places = ["9999.tif", "10000.tif", "10001.tif"].map(|name| mets.find(name).expect(name));
    assert!(places.is_sorted() && issue.join("10001.pdf").exists());
    let report = validate::batch(&batch, &|| ()).unwrap();
    assert_eq!((report.images, report.findings), (3, Vec::new()));
}
