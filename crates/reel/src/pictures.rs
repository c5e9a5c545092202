//! A small picture of each frame, made while its pixels are at hand, for the report and the review.
//!
//! No record vouches for these files: whoever misses one does without, or reads the scan.

use std::collections::HashSet;
use std::fs;
use std::io;
use std::path::Path;

use image::GrayImage;
use page::Resolution;

use crate::disk;
use crate::folders::Folders;
use crate::halt::Halt;
use crate::record::FrameRecord;

/// The folder under a reel's staging folder.
pub(crate) const FOLDER: &str = "pictures";
/// About what a laptop shows of a whole frame.
const LONGEST_SIDE: u64 = 1000;
/// Each of its pixels is the mean of this many by this many. Reading them all would take three
/// times as long, and look no better.
const SAMPLES: usize = 3;

/// Named after what it shows, so that it follows a renamed scan and never passes for a rescan's.
pub(crate) fn name(record: &FrameRecord) -> String {
    let image = record.name.rsplit_once('#').and_then(|(_, number)| number.parse().ok());
    let checksum: String = record.source.checksum.chars().take(20).collect();
    format!("{checksum}-{}.jpg", image.unwrap_or(1_usize))
}

/// Makes the frame's picture, unless it is there. It makes no folder: that would put a stand-in
/// where a share has just vanished.
pub(crate) fn keep(folders: &Folders, record: &FrameRecord, frame: &GrayImage) -> io::Result<()> {
    let path = folders.pictures().join(name(record));
    if path.metadata().is_ok_and(|file| file.len() > 0) {
        return Ok(());
    }
    write_unsynced(&path, &small_picture(frame)?)
}

/// Deletes the pictures of frames that are no longer the reel's.
pub(crate) fn sweep<'a>(
    folders: &Folders,
    records: impl Iterator<Item = &'a FrameRecord>,
) -> Result<(), Halt> {
    let folder = folders.pictures();
    let kept: HashSet<_> = records.map(|record| folder.join(name(record))).collect();
    let mut files = disk::entries(&folder)?;
    files.retain(|path| path.extension().is_some_and(|it| it == "jpg" || it == "draft"));
    files.iter().filter(|path| !kept.contains(*path)).try_for_each(|path| disk::remove_file(path))
}

/// Replaces a file in one step, without waiting for the disk. For what can be made again.
pub fn write_unsynced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = path.with_extension(format!("{:08x}.draft", fastrand::u32(..)));
    fs::write(&draft, bytes).and_then(|()| fs::rename(&draft, path)).inspect_err(|_| {
        // The first error is the one to report.
        let _ = fs::remove_file(&draft);
    })
}

/// The whole frame as it was scanned, as a small JPEG.
pub fn small_picture(frame: &GrayImage) -> io::Result<Vec<u8>> {
    let longest = u64::from(frame.width().max(frame.height())).max(LONGEST_SIDE);
    let [columns, rows] = [frame.width(), frame.height()].map(|length| {
        let side = (u64::from(length) * LONGEST_SIDE).div_ceil(longest) as usize;
        let place = |sample: usize| (2 * sample + 1) * length as usize / (2 * SAMPLES * side);
        let places = |pixel| std::array::from_fn(|at| place(pixel * SAMPLES + at));
        (0..side).map(places).collect::<Vec<[usize; SAMPLES]>>()
    });
    let mut small = GrayImage::new(columns.len() as u32, rows.len() as u32);
    let mut sums = vec![0_u16; frame.width() as usize];
    for (grays, ys) in small.chunks_exact_mut(columns.len().max(1)).zip(rows) {
        sums.fill(0);
        for row in ys.map(|y| &frame.as_raw()[y * sums.len()..]) {
            sums.iter_mut().zip(row).for_each(|(sum, &gray)| *sum += u16::from(gray));
        }
        for (gray, xs) in grays.iter_mut().zip(&columns) {
            *gray = (xs.iter().map(|&x| sums[x]).sum::<u16>() / (SAMPLES * SAMPLES) as u16) as u8;
        }
    }
    // The PDF's encoder is the quickest at hand, and keeps the size of what is this coarse.
    ndnp::pdf::picture(&small, Resolution::square(1.0)).map_err(io::Error::other)
}

/// The gray of a page's paper: three quarters of a grid of samples are darker.
pub(crate) fn brightness(page: &GrayImage) -> u8 {
    const SAMPLES_A_SIDE: u32 = 40;
    let along = |length: u32| (1..SAMPLES_A_SIDE).map(move |step| length * step / SAMPLES_A_SIDE);
    let points = along(page.height()).flat_map(|y| along(page.width()).map(move |x| (x, y)));
    let mut grays: Vec<u8> =
        points.filter_map(|(x, y)| Some(page.get_pixel_checked(x, y)?[0])).collect();
    grays.sort_unstable();
    grays.get(grays.len() * 3 / 4).copied().unwrap_or_default()
}
