//! Real heads, read by the native engine. `PIPELINE_CORPUS` names the corpus.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use collate::{DateCertainty, HeadReader, Newspaper, PagePlace, ProposedIssue, ReelPage, propose};
use image::imageops;
use jiff::ToSpan;
use jiff::civil::{Date, date};
use page::{Rect, Resolution};

use super::compositor::title;

fn corpus() -> PathBuf {
    std::env::var_os("PIPELINE_CORPUS").expect("PIPELINE_CORPUS names the corpus").into()
}

fn picture(path: &Path) -> image::GrayImage {
    if path.extension().is_some_and(|it| it != "pdf") {
        return film::read(path, 0).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    Command::new("pdfimages").arg("-j").arg(path).arg(folder.path().join("page")).output().unwrap();
    film::read(&folder.path().join("page-000.jpg"), 0).unwrap()
}

/// Only the top third of each page is read.
fn collate(
    files: &[PathBuf],
    name: &str,
    [language, model]: [&str; 2],
    dpi: f64,
) -> Vec<ProposedIssue> {
    let languages = vec![ocr::Language::from_model(model)];
    let options = ocr::OcrOptions {
        engine: ocr::EngineKind::Native,
        languages,
        models: None,
        timeout: Duration::from_secs(600),
    };
    let engine = ocr::open(&options).unwrap();
    let (mut leaves, mut texts) = (Vec::new(), Vec::new());
    for (frame, page) in files.iter().map(|it| picture(it)).enumerate() {
        let paper = Rect { x: 0, y: 0, width: page.width(), height: page.height() };
        let image = &imageops::crop_imm(&page, 0, 0, paper.width, paper.height / 3).to_image();
        let request = ocr::OcrRequest {
            image,
            resolution: Resolution::square(dpi),
            outline: None,
            cancel: &AtomicBool::new(false),
        };
        texts.push(engine.read(&request).unwrap());
        leaves.push(ReelPage {
            pin: frame.to_string(),
            place: PagePlace { frame, page: 0 },
            paper,
            follows_unread_frame: false,
            twin_of: None,
        });
    }
    let paper = Newspaper { titles: &[title(name, language)], usual_pages: None };
    let reader = HeadReader::new(paper);
    let heads: Vec<_> =
        texts.iter().zip(&leaves).map(|(text, it)| reader.read(text, it.paper)).collect();
    let issues = propose(&leaves, &heads, paper).issues;
    issues.iter().for_each(|it| {
        println!(
            "{name}: {:?} {} {:?} {:?} {}",
            it.date,
            it.pages.len(),
            it.volume,
            it.number,
            it.evidence.join(" ")
        )
    });
    issues
}

fn dates(issues: &[ProposedIssue]) -> Vec<(Option<Date>, usize)> {
    issues.iter().map(|it| (it.date, it.pages.len())).collect()
}

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn whole_issues_whose_inner_pages_have_no_date() {
    let corpus = corpus();
    let files: Vec<_> =
        (1..=10).map(|page| corpus.join(format!("pages/beaver-1916/{page:04}.jp2"))).collect();
    let issues = collate(&files, "Beaver County news", ["eng"; 2], 300.0);
    assert_eq!(dates(&issues), [(Some(date(1916, 5, 12)), 10)]);

    let folder =
        corpus.join("batches/batch_mnhi_german_ver01/data/sn83045350/00295876384/1878010301");
    let files: Vec<_> = (11..=18).map(|page| folder.join(format!("{page:04}.pdf"))).collect();
    assert_eq!(
        dates(&collate(&files, "Der Nordstern", ["ger", "frk"], 150.0)),
        [(Some(date(1878, 1, 3)), 8)]
    );
}

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn a_run_of_daily_front_pages() {
    let corpus = corpus();
    let folder = corpus.join("batches/batch_nbu_manyissues_ver01/data/sn99021999/0020653817A");
    let days: Vec<Date> = date(1887, 3, 3).series(1.day()).take(9).collect();
    let file = |(day, page): (&Date, u32)| {
        folder.join(format!("{}01/{page:04}.pdf", day.strftime("%Y%m%d")))
    };
    let files: Vec<_> = days.iter().zip([3, 11, 19, 27, 40, 48, 56, 64, 72]).map(file).collect();
    let expected: Vec<_> = days.iter().map(|&day| (Some(day), 1)).collect();
    assert_eq!(dates(&collate(&files, "Omaha daily bee", ["eng"; 2], 150.0)), expected);
}

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn single_pages_are_dated_right_or_not_at_all() {
    let corpus = corpus();
    let gaceta = collate(
        &[corpus.join("pages/gaceta-puerto-rico.jpg")],
        "Gaceta de Puerto Rico",
        ["spa"; 2],
        400.0,
    );
    assert_eq!(gaceta[0].date, Some(date(1837, 1, 26)));
    let baltimore = collate(
        &[corpus.join("pages/baltimore-1865/0013.jpg")],
        "Baltimore daily commercial",
        ["eng"; 2],
        300.0,
    );
    assert_eq!(baltimore[0].date, Some(date(1865, 10, 4)));
    // At some 80 dpi, these are barely legible. Each is named after its date.
    for file in corpus.join("pages/reduced").read_dir().unwrap().map(|it| it.unwrap().path()) {
        let name = file.file_name().unwrap().to_str().unwrap().to_owned();
        let issue = collate(&[file], &name, ["eng"; 2], 80.0).remove(0);
        let is_right =
            issue.date.is_some_and(|it| name.contains(&it.strftime("%Y%m%d").to_string()));
        assert!(is_right || issue.certainty == DateCertainty::Doubtful, "{name}: {issue:?}");
    }
}
