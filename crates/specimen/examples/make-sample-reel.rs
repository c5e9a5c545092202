//! Writes the sample reel: two issues of an invented weekly, filmed from a bound volume.

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use image::GrayImage;
use jiff::civil::{Date, date};
use specimen::{
    PageSpec, Shot, expose, newspaper_page, resolution_chart, save_compressed_tiff, title_card,
};

const DPI: f64 = 300.0;
const VOLUME: u32 = 12;
const PAGES_AN_ISSUE: u32 = 4;

struct Issue {
    date: Date,
    number: u32,
    first_frame: &'static str,
}

const ISSUES: [Issue; 2] = [
    Issue { date: date(1897, 3, 4), number: 9, first_frame: "0003.tif" },
    Issue { date: date(1897, 3, 11), number: 10, first_frame: "0005.tif:2" },
];

/// How many pages each opening of the volume shows, and its lean in degrees.
const OPENINGS: [(usize, f64); 5] = [(1, 0.7), (2, 4.1), (2, -1.3), (2, 2.4), (1, -3.6)];

const REEL_TOML: &str = "\
# What is true of this reel alone. Any table of pipeline.toml but [paths] may be overridden here.

[film]
position = \"2b\"         # two pages a frame
reduction_ratio = 12
";

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let folder = match arguments.as_slice() {
        [folder] if !folder.as_encoded_bytes().starts_with(b"-") => Path::new(folder),
        _ => {
            eprintln!("Usage: make-sample-reel FOLDER");
            return ExitCode::from(2);
        }
    };
    if let Err(error) = write_reel(folder) {
        eprintln!("{}: the reel cannot be written ({error}).", folder.display());
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn write_reel(folder: &Path) -> io::Result<()> {
    let save =
        |name: &str, frame: &GrayImage| save_compressed_tiff(frame, &folder.join(name), Some(DPI));
    save("technical-targets/0001.tif", &film(&[resolution_chart(DPI)], 0.0))?;

    let card = |lines: &[&str], skew| film(&[title_card(lines, DPI)], skew);
    let mut frames = vec![
        card(&["START"], 0.4),
        card(&["ALDER CREEK", "COURIER", "MAR. 4, 1897", "THRU", "MAR. 11, 1897"], -0.5),
    ];
    let mut pages = ISSUES.iter().flat_map(|issue| (1..=PAGES_AN_ISSUE).map(|n| print(issue, n)));
    for (count, skew) in OPENINGS {
        frames.push(film(&pages.by_ref().take(count).collect::<Vec<_>>(), skew));
    }
    frames.push(card(&["END", "OF REEL"], 0.3));
    for (number, frame) in (1..).zip(&frames) {
        save(&format!("{number:04}.tif"), frame)?;
    }

    let rows = ISSUES.map(|Issue { date, number, first_frame }| {
        format!("{date},{PAGES_AN_ISSUE},{first_frame},{VOLUME},{number},1|2|3|4\n")
    });
    let heading = "date,pages,first_frame,volume,number,page_numbers\n";
    fs::write(folder.join("issues.csv"), heading.to_owned() + &rows.concat())?;
    fs::write(folder.join("reel.toml"), REEL_TOML)
}

fn print(issue: &Issue, page: u32) -> GrayImage {
    let spec = PageSpec {
        date: issue.date,
        volume: VOLUME,
        number: issue.number,
        page,
        width_inches: 8.5,
        height_inches: 12.5,
        dpi: DPI,
        columns: 4,
        seed: u64::from(issue.number * PAGES_AN_ISSUE + page),
        ..PageSpec::default()
    };
    newspaper_page(&spec).image
}

/// Without grain, and with the edges of print in few grays, so that the reel compresses to under
/// 10 MB. Smooth shadows keep all their grays.
fn film(sheets: &[GrayImage], skew: f64) -> GrayImage {
    /// Paper, ink and surround are all multiples of this, and so keep their tones.
    const STEP: u8 = 17;
    const SMOOTH: u8 = 3;
    let shot = Shot { skew, grain: 0.0, ..Shot::default() };
    let frame = expose(&sheets.iter().collect::<Vec<_>>(), &shot).image;
    GrayImage::from_fn(frame.width(), frame.height(), |x, y| {
        let gray = frame[(x, y)][0];
        let mut beside = [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)]
            .into_iter()
            .filter_map(|(x, y)| frame.get_pixel_checked(x, y));
        let smooth = beside.all(|other| other[0].abs_diff(gray) <= SMOOTH);
        [if smooth { gray } else { gray.saturating_add(STEP / 2) / STEP * STEP }].into()
    })
}
