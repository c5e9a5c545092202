//! What can go wrong, in the operator's words. The caller adds the file's name.

/// Why an image could not be encoded, described or decoded.
#[derive(Debug, thiserror::Error)]
pub enum Jp2Error {
    /// The file could not be read.
    #[error("it could not be read ({0}). Check the disk or network share, then try again")]
    Io(#[from] std::io::Error),
    /// Neither a JP2 signature nor a codestream opens the file.
    #[error("it is not a JPEG 2000 file. Check that it is the right file, or make it again")]
    NotJpeg2000,
    /// The file ends before its image does.
    #[error("the JPEG 2000 data is cut short. Copy the file again, or make it again")]
    CutShort,
    /// The headers or the coded data break the standard.
    #[error("the JPEG 2000 data is damaged ({0}). Copy the file again, or make it again")]
    Damaged(String),
    /// A legal file of a kind that is not decoded here.
    #[error("JPEG 2000 with {0} is not supported. Save the image as a gray or RGB TIFF")]
    Unsupported(&'static str),
    /// The image is past the limits.
    #[error("at {width} x {height} pixels it is too large. Scan it at a lower resolution")]
    TooLarge {
        /// Pixels across.
        width: u32,
        /// Pixels down.
        height: u32,
    },
    /// There is nothing to encode.
    #[error("the image has no pixels. Check the page's corners, or scan the frame again")]
    Empty,
    /// OpenJPEG refused to encode.
    #[error("OpenJPEG could not encode it ({0}). Set jp2.encoder to \"native\" and try again")]
    OpenJpeg(String),
}

impl Jp2Error {
    pub(crate) fn damaged(cause: &str) -> Self {
        Self::Damaged(cause.to_owned())
    }
}
