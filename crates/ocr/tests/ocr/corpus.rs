//! Real clippings that people have transcribed, in the folder that `PIPELINE_CORPUS` names.

use std::fs;
use std::path::Path;

use crate::reader::*;

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn transcribed_clippings_are_read_well() {
    let corpus = std::env::var_os("PIPELINE_CORPUS").expect("PIPELINE_CORPUS names the corpus");
    let mut scores = Vec::new();
    for entry in fs::read_dir(Path::new(&corpus).join("ocr-truth")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|ending| ending == "jpg") {
            let text = native(&image::open(&path).unwrap().into_luma8());
            let transcription = fs::read_to_string(path.with_extension("txt")).unwrap();
            scores
                .push((transcription.len() as f64, score(&transcription, &ocr::plain_text(&text))));
        }
    }
    let total: f64 = scores.iter().map(|(length, _)| length).sum();
    let pooled = |part: fn(&Score) -> f64| {
        scores.iter().map(|(length, one)| length * part(one)).sum::<f64>() / total
    };
    assert!(pooled(|one| one.recall) > 0.96, "{scores:?}");
    assert!(pooled(|one| one.precision) > 0.95, "{scores:?}");
    assert!(pooled(|one| one.order) > 0.86, "{scores:?}");
}
