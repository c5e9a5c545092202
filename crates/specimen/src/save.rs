//! Writes frames as a scanner would.

use std::fs;
use std::io::{self, Cursor};
use std::path::Path;

use image::GrayImage;
use tiff::TiffResult;
use tiff::encoder::{Compression, DeflateLevel, Rational, TiffEncoder, colortype::Gray8};
use tiff::tags::ResolutionUnit;

/// Writes an uncompressed TIFF, making its folders. Without `dpi` it states no resolution.
pub fn save_tiff(image: &GrayImage, path: &Path, dpi: Option<f64>) -> io::Result<()> {
    save(image, path, dpi, Compression::Uncompressed)
}

/// As [`save_tiff`], but with Deflate: slow to write, and small enough to keep.
pub fn save_compressed_tiff(image: &GrayImage, path: &Path, dpi: Option<f64>) -> io::Result<()> {
    save(image, path, dpi, Compression::Deflate(DeflateLevel::Best))
}

fn save(image: &GrayImage, path: &Path, dpi: Option<f64>, method: Compression) -> io::Result<()> {
    let bytes = encode(image, dpi, method).map_err(io::Error::other)?;
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, bytes)
}

fn encode(image: &GrayImage, dpi: Option<f64>, compression: Compression) -> TiffResult<Vec<u8>> {
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file)?.with_compression(compression);
    let mut frame = encoder.new_image::<Gray8>(image.width(), image.height())?;
    if let Some(dpi) = dpi {
        frame
            .resolution(ResolutionUnit::Inch, Rational { n: (dpi * 100.0).round() as u32, d: 100 });
    }
    frame.write_data(image)?;
    Ok(file.into_inner())
}
