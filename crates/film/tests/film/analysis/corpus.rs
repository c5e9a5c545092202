//! Real film, in the folder that `PIPELINE_CORPUS` names.

use std::fs;
use std::path::{Path, PathBuf};

use page::Rotation;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::*;

fn corpus(folder: &str) -> PathBuf {
    Path::new(&std::env::var_os("PIPELINE_CORPUS").expect("PIPELINE_CORPUS is not set"))
        .join(folder)
}

fn look_closely(frame: &GrayImage) -> Analysis {
    analyse(frame, &Hints::new(Resolution::square(300.0)))
}

fn images_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { images_in(&path) } else { vec![path] });
    let is_image = |path: &PathBuf| path.extension().is_some_and(|it| it == "jpg" || it == "jp2");
    let mut images: Vec<_> = all.filter(is_image).collect();
    images.sort();
    images
}

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn real_frames_and_targets_are_as_labelled() {
    for folder in ["frames", "targets"].map(corpus) {
        let labels: Value =
            serde_json::from_slice(&fs::read(folder.join("truth.json")).unwrap()).unwrap();
        for (name, label) in labels.as_object().unwrap() {
            let analysis = look_closely(&film::read(&folder.join(name), 0).unwrap());
            assert_eq!(
                (json!(analysis.kind), flags(&analysis)),
                (label["kind"].clone(), vec![]),
                "{name}"
            );
            let Some(pages) = label["pages"].as_array() else { continue };
            let found = (analysis.pages.len(), json!(analysis.negative), json!(analysis.rotation));
            assert_eq!(
                found,
                (pages.len(), label["negative"].clone(), label["rotation"].clone()),
                "{name}"
            );
            if let Some(gutter) = label["gutter"].as_f64() {
                let [left, right] = [0, 1].map(|page| analysis.pages[page].corners);
                let cut = (left[1][0] + left[2][0] + right[0][0] + right[3][0]) / 4.0;
                let share = cut / f64::from(analysis.width);
                assert!((share - gutter).abs() <= 0.015, "{name} is cut at {share}");
            }
        }
    }
}

/// The words of a vendor's ALTO that are not within the page. Specks on the film are read as
/// short strings, so only those with three letters in a row count.
fn lost_words(alto: &Path, analysis: &Analysis) -> Vec<String> {
    let text = fs::read_to_string(alto).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let named =
        |name: &'static str| document.descendants().filter(move |node| node.has_tag_name(name));
    let number =
        |node: roxmltree::Node, key: &str| node.attribute(key).unwrap().parse::<f64>().unwrap();
    let scale = f64::from(analysis.width) / number(named("Page").next().unwrap(), "WIDTH");
    assert!(named("String").count() > 500);
    let lost = named("String").filter_map(|word| {
        let content = word.attribute("CONTENT").unwrap();
        let real = content.as_bytes().windows(3).any(|run| run.iter().all(u8::is_ascii_alphabetic));
        let [x, y, width, height] =
            ["HPOS", "VPOS", "WIDTH", "HEIGHT"].map(|key| scale * number(word, key));
        let corners = [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
        let kept = corners.into_iter().all(|at| holds(&analysis.pages[0].corners, at));
        (real && !kept).then(|| format!("{content} at {x:.0}, {y:.0}"))
    });
    lost.collect()
}

#[test]
#[ignore = "needs the corpus; scripts/test-corpus runs it"]
fn real_pages_come_out_whole_and_only_retakes_are_twins() {
    let folder = corpus("pages");
    let retakes = [("0002.jp2", 0.6, 0.0), ("0005.jp2", 1.0, 0.0), ("0010.jp2", 0.8, 4.5)];
    let examine = |path: &PathBuf| {
        let mut frame = film::read(path, 0).unwrap();
        let analysis = look_closely(&frame);
        let found = (analysis.kind, analysis.pages.len(), analysis.negative, analysis.rotation);
        assert_eq!(found, (Kind::Page, 1, false, Rotation::None), "{path:?}");
        if path.with_extension("xml").exists() {
            assert_eq!(lost_words(&path.with_extension("xml"), &analysis), [""; 0], "{path:?}");
        }
        let first = likeness(&frame, &analysis, 0);
        let second = retakes.iter().find(|it| path.ends_with(it.0)).map(|&(_, light, skew)| {
            repaint(&mut frame, |_, _, gray| gray * light);
            let frame = expose(&[&frame], &leaning(skew)).image;
            likeness(&frame, &look_closely(&frame), 0)
        });
        (first, second)
    };
    let pages: Vec<_> = images_in(&folder).par_iter().map(examine).collect();
    let mut reel: Vec<_> = pages.iter().map(|page| &page.0).collect();
    let mut planted = Vec::new();
    for (place, (_, retake)) in pages.iter().enumerate() {
        planted.extend(retake.iter().map(|_| (place, reel.len())));
        reel.extend(retake);
    }
    assert_eq!(planted.len(), retakes.len());
    assert_eq!(film::find_twins(&reel), planted);
}
