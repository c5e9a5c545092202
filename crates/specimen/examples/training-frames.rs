//! Writes marked frames to standard output without end, for `crates/film/training/train.py`.
//!
//! The arguments are the first seed, and pictures of real pages to use beside invented ones. Each
//! frame is its width and height, as two bytes each with the low one first, and then four planes of
//! a byte a pixel: the image, the page, the fold and the print.

use std::error::Error;
use std::io::{self, Write};

use fastrand::Rng;
use image::imageops::{self, FilterType};
use specimen::{PageSpec, Print, Scene, invented_print, newspaper_page};

/// As in `film`'s `regions`: the network sees about this many pixels, in whole tiles.
const PIXELS: f32 = 72_000.0;
const TILE: f32 = 32.0;
/// No frame has more rows.
const ROWS: u32 = 420;
const INVENTED: u64 = 700;
const TYPESET: u64 = 20;
/// The parts that are taken of each real page.
const PARTS: usize = 9;

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = std::env::args().skip(1);
    let first: u64 = args.next().ok_or("give the first seed, then pictures of pages")?.parse()?;
    let mut rng = Rng::with_seed(first);
    let mut prints = Vec::new();
    let mut add = |page: &image::GrayImage| prints.push(Print::new(page).for_frames_of(ROWS));
    (0..INVENTED).for_each(|n| add(&invented_print(first + n)));
    for seed in 0..TYPESET {
        let (columns, page) = (rng.u32(2..6), rng.u32(1..4));
        let [width_inches, height_inches] = [2.0, 3.0].map(|side| side * f64::from(columns));
        let dpi = 900.0 / height_inches;
        let spec = PageSpec {
            width_inches,
            height_inches,
            dpi,
            columns,
            page,
            seed,
            ..PageSpec::default()
        };
        add(&newspaper_page(&spec).image);
    }
    for path in args {
        let page = image::open(&path).map_err(|error| format!("{path}: {error}"))?.into_luma8();
        let page = imageops::resize(
            &page,
            1200 * page.width() / page.height(),
            1200,
            FilterType::Triangle,
        );
        for part in 0..PARTS {
            // The page's own borders are never taken.
            let share = if part < PARTS / 2 { 0.9 } else { 0.4 + 0.5 * rng.f32() };
            let [(x, width), (y, height)] = [page.width(), page.height()].map(|side| {
                let start = 0.05 + (0.9 - share) * rng.f32();
                ((start * side as f32) as u32, (share * side as f32) as u32)
            });
            add(&imageops::crop_imm(&page, x, y, width, height).to_image());
        }
    }
    let mut out = io::stdout().lock();
    for seed in first.. {
        let scene = Scene::new(&prints, seed);
        let sides = [PIXELS * scene.aspect(), PIXELS / scene.aspect()];
        let [width, height] = sides.map(|side| (TILE * (side.sqrt() / TILE).round()) as u16);
        let frame = scene.film(width.into(), height.into());
        let size = [width.to_le_bytes(), height.to_le_bytes()].concat();
        let planes =
            [&frame.image, &frame.page, &frame.fold, &frame.print].map(|it| &it.as_raw()[..]);
        if out.write_all(&[size, planes.concat()].concat()).is_err() {
            break;
        }
    }
    Ok(())
}
