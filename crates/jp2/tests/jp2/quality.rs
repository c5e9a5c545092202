//! The native encoder's pictures and sizes, beside OpenJPEG's and the profile's.

use std::path::PathBuf;
use std::{env, fs};

use image::{GrayImage, imageops};
use jp2::Encoder;

use crate::pictures::{ENCODERS, Kind, collage, file, picture, psnr};
use crate::tools::{Saved, read_pgm};

/// Layers decoded, and the decibels by which the native encoder may then fall short.
const MARGINS: [(usize, f64); 4] = [(5, 0.3), (10, 0.3), (20, 0.3), (25, 0.1)];

/// Prints a row of the table in docs/jp2.md.
fn assert_as_good_as_openjpeg(image: &GrayImage, name: &str) -> Saved {
    let files = ENCODERS.map(|encoder| file(image, encoder));
    let [size, peer_size] =
        files.each_ref().map(|file| 8.0 * file.len() as f64 / image.len() as f64);
    let [native, openjpeg] = files.map(|file| Saved::jp2(&file));
    let figures = MARGINS.map(|(layers, _)| {
        [&native, &openjpeg].map(|saved| psnr(image, &saved.first_layers(layers)))
    });
    let cells = figures.map(|[ours, theirs]| format!("{ours:.2} ({:+.2})", ours - theirs));
    println!("| {name} | {size:.3} ({peer_size:.3}) | {} |", cells.join(" | "));
    assert!(size <= 1.0, "{name}: {size} bits a pixel");
    for ([ours, theirs], (layers, margin)) in figures.into_iter().zip(MARGINS) {
        assert!(ours >= theirs - margin, "{name}, {layers} layers: {ours} dB against {theirs}");
    }
    native
}

/// In one tile, sharing the budget over the page gives no advantage to hide a loss behind.
#[test]
fn one_tile_is_as_good_as_openjpegs_at_every_depth() {
    for kind in [Kind::Noise, Kind::Hard, Kind::Grainy, Kind::Halftone] {
        assert_as_good_as_openjpeg(&picture(kind, 1000, 700, 1), &format!("{kind:?}"));
    }
}

#[test]
fn collages_of_every_kind_are_as_good_as_openjpegs() {
    for seed in 0..8 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (width, height) = (rng.u32(500..800), rng.u32(500..800));
        let image = collage(width, height, &mut rng);
        let [ours, theirs] =
            ENCODERS.map(|encoder| psnr(&image, &jp2::decode(&file(&image, encoder), 0).unwrap()));
        // Past 60 dB nothing is left but a few pixels that round the other way.
        assert!(ours >= theirs.min(60.0) - 0.1, "seed {seed}: {ours} dB against {theirs}");
    }
}

/// The sample that forecasts the budget sees only the noise, or none of it.
#[test]
fn a_misleading_sample_still_fills_the_budget() {
    let (noise, paper) =
        (picture(Kind::Noise, 2304, 1280, 1), picture(Kind::Grainy, 2304, 1280, 1));
    for noisy in [0, 1] {
        let image = GrayImage::from_fn(2304, 1280, |x, y| {
            if (x / 128 + y / 128) % 2 == noisy { noise[(x, y)] } else { paper[(x, y)] }
        });
        let share = 8.0 * file(&image, Encoder::Native).len() as f64 / image.len() as f64;
        assert!((0.985..=1.0).contains(&share), "{share}");
    }
}

#[test]
fn part_of_a_real_page_is_as_good_as_openjpegs() {
    let Some(corpus) = env::var_os("PIPELINE_CORPUS") else {
        return println!("skipped: PIPELINE_CORPUS is not set");
    };
    let bytes = fs::read(PathBuf::from(corpus).join("pages/beaver-1916/0003.jp2")).unwrap();
    let part =
        imageops::crop_imm(&jp2::decode(&bytes, 1).unwrap(), 301, 203, 1300, 1100).to_image();
    assert_as_good_as_openjpeg(&part, "part of a page").agreed(0, "part of a page");
}

#[test]
#[ignore = "takes about 15 seconds for each PGM file in the folder PIPELINE_PAGES"]
fn whole_pages_are_valid_and_as_good_as_openjpegs() {
    let folder = env::var_os("PIPELINE_PAGES").expect("PIPELINE_PAGES names a folder");
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "pgm"));
    paths.sort();
    assert!(!paths.is_empty(), "no PGM files");
    for path in paths {
        let name = path.file_stem().unwrap().to_string_lossy();
        let native = assert_as_good_as_openjpeg(&read_pgm(&fs::read(&path).unwrap()), &name);
        native.validated();
        native.agreed(0, &name);
        native.agreed(3, &name);
    }
}
