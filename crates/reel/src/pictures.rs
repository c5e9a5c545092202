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
const LONGEST_SIDE: f64 = 1000.0;
/// What a PDF's picture is reduced to.
const PDF_DPI: f64 = 150.0;

/// Named after what it shows, so that it follows a renamed scan and never passes for a rescan's.
pub(crate) fn name(record: &FrameRecord) -> String {
    let image = record.name.rsplit_once('#').and_then(|(_, number)| number.parse().ok());
    let checksum: String = record.source.checksum.chars().take(20).collect();
    format!("{checksum}-{}.jpg", image.unwrap_or(1_usize))
}

/// Makes the frame's picture, unless it is there.
pub(crate) fn keep(folders: &Folders, record: &FrameRecord, frame: &GrayImage) -> io::Result<()> {
    let path = folders.staging().join(FOLDER).join(name(record));
    if path.metadata().is_ok_and(|file| file.len() > 0) {
        return Ok(());
    }
    fs::create_dir_all(disk::parent(&path))?;
    write_unsynced(&path, &small_picture(frame)?)
}

/// Deletes the pictures of frames that are no longer the reel's.
pub(crate) fn sweep<'a>(
    folders: &Folders,
    records: impl Iterator<Item = &'a FrameRecord>,
) -> Result<(), Halt> {
    let folder = folders.staging().join(FOLDER);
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
    // The PDF's encoder is the quickest at hand, and reduces as it goes.
    let shrink = f64::from(frame.width().max(frame.height())) / LONGEST_SIDE;
    ndnp::pdf::picture(frame, Resolution::square(PDF_DPI * shrink)).map_err(io::Error::other)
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
