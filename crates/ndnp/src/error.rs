//! What can stop a writer or the validator.

use std::io;
use std::path::PathBuf;

/// Why a file could not be made, or a batch could not be checked at all.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The PDF's picture would be empty, or larger than JPEG allows.
    #[error(
        "a page of {width} x {height} pixels at {dpi} dpi cannot become the picture in a PDF; \
         check the frame, and set film.dpi if the resolution is wrong"
    )]
    PictureSize {
        /// The master's columns.
        width: u32,
        /// The master's rows.
        height: u32,
        /// Its resolution across.
        dpi: f64,
    },
    /// The bytes given as a PDF's picture are no gray JPEG.
    #[error("the picture kept for the PDF is damaged; delete the page's PDF and run again")]
    DamagedPicture,
    /// The PDF library refused the document.
    #[error("the PDF could not be put together ({0}); please report this as a bug")]
    Pdf(#[source] io::Error),
    /// The batch's folder cannot be listed.
    #[error("{} cannot be opened as a folder ({source}); give the batch's folder", path.display())]
    NoFolder {
        /// As given.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// The folder holds nothing like a batch.
    #[error(
        "{} holds no batch.xml, nor does a data folder in it; give the folder whose name \
         starts with batch_",
        .0.display()
    )]
    NoBatch(PathBuf),
}
