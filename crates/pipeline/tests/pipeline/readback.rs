//! Reads what was delivered with other people's code.

use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use image::GrayImage;
use tiff::decoder::{Decoder, DecodingResult};

use crate::station::Ran;

pub(crate) fn tiff(path: &Path) -> GrayImage {
    let mut decoder = Decoder::new(File::open(path).unwrap()).unwrap();
    let (width, height) = decoder.dimensions().unwrap();
    let DecodingResult::U8(pixels) = decoder.read_image().unwrap() else { panic!("not 8 bits") };
    GrayImage::from_raw(width, height, pixels).unwrap()
}

/// The standard output of a tool that must succeed.
#[track_caller]
pub(crate) fn tool(program: &str, before: &[&str], file: &Path, after: &[&str]) -> String {
    let output = Command::new(program).args(before).arg(file).args(after).output();
    Ran::from(output.unwrap_or_else(|_| panic!("scripts/test installs {program}"))).exits(0).stdout
}

/// From each element of that name: an attribute, or with `""` all the text inside it.
pub(crate) fn xml(path: &Path, element: &str, attribute: &str) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap_or_else(|_| panic!("{} is absent", path.display()));
    let document = roxmltree::Document::parse(&text).unwrap();
    let value = |node: roxmltree::Node| match attribute {
        "" => {
            let texts = node.descendants().filter(|it| it.is_text()).filter_map(|it| it.text());
            Some(texts.map(str::trim).collect())
        }
        _ => Some(node.attributes().find(|it| it.name() == attribute)?.value().to_owned()),
    };
    document
        .descendants()
        .filter(|node| node.tag_name().name() == element)
        .filter_map(value)
        .collect()
}

/// The masters that a METS names, in its order.
pub(crate) fn masters(mets: &Path) -> Vec<String> {
    let mut files = xml(mets, "FLocat", "href");
    files.retain(|file| file.ends_with(".tif"));
    files.iter().map(|file| file.trim_start_matches("./").to_owned()).collect()
}

/// The share of the neighbouring pairs of `printed` words that stand together in `read`.
pub(crate) fn share_read(printed: &specimen::Sheet, read: &[String]) -> f64 {
    let letters = |word: &str| word.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let printed: Vec<String> = printed.words.iter().map(|(word, _)| letters(word)).collect();
    let read: Vec<String> = read.iter().map(|word| letters(word)).collect();
    let found = printed.windows(2).filter(|&pair| read.windows(2).any(|it| it == pair));
    found.count() as f64 / (printed.len() - 1) as f64
}
