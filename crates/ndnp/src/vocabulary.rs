//! The fixed names and wordings of the profile, which writers, validator and exports share.

#![allow(missing_docs, reason = "each constant is its own description")]

pub const LIST: &str = "batch.xml";
/// Where a bag, and a batch made for Open ONI, keep the same tree.
pub const PAYLOAD: &str = "data";
/// Stands for the reel's folder where paper was scanned.
pub const PAPER_FOLDER: &str = "print";

/// The name that the Library's validator gives its copy of a list or a METS.
pub fn signed_copy(path: &str) -> Option<String> {
    path.rsplit_once('.').map(|(stem, _)| format!("{stem}_1.xml"))
}

/// A checksum, as manifests and PREMIS records spell it.
pub fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub mod namespace {
    pub const METS: &str = "http://www.loc.gov/METS/";
    pub const MODS: &str = "http://www.loc.gov/mods/v3";
    pub const XLINK: &str = "http://www.w3.org/1999/xlink";
    pub const NDNP: &str = "http://www.loc.gov/ndnp";
    pub const NEWSPAPER: &str = "urn:library-of-congress:ndnp:mets:newspaper";
    pub const ALTO_2: &str = "http://www.loc.gov/standards/alto/ns-v2#";
    pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    pub const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1/";
}

/// The `LABEL` of each kind of `mdWrap`.
pub mod label {
    pub const ISSUE: &str = "Issue metadata";
    pub const SECTION: &str = "Section metadata";
    pub const PAGE: &str = "Page metadata";
    pub const TARGET: &str = "Target metadata";
    pub const TECHNICAL_TARGET: &str = "Tech Target metadata";
    pub const REEL: &str = "NDNP technical metadata for microfilm reel";
}

/// The `TYPE` and `PROFILE` of a kind of METS.
pub struct MetsProfile {
    pub kind: &'static str,
    pub name: &'static str,
}

pub const ISSUE_PROFILE: MetsProfile = MetsProfile {
    kind: "urn:library-of-congress:ndnp:mets:newspaper:issue",
    name: "urn:library-of-congress:mets:profiles:ndnp:issue:v1.5",
};

pub const REEL_PROFILE: MetsProfile = MetsProfile {
    kind: "urn:library-of-congress:ndnp:mets:microfilmReel",
    name: "urn:library-of-congress:mets:profiles:ndnp:microfilmReel:v1.4",
};

/// One of the four files of an image.
pub struct FileRole {
    /// The `USE` of its `file` element.
    pub usage: &'static str,
    pub id_prefix: &'static str,
    pub extension: &'static str,
}

pub const ROLES: [FileRole; 4] = [
    FileRole { usage: "master", id_prefix: "masterFile", extension: "tif" },
    FileRole { usage: "service", id_prefix: "serviceFile", extension: "jp2" },
    FileRole { usage: "derivative", id_prefix: "otherDerivativeFile", extension: "pdf" },
    FileRole { usage: "ocr", id_prefix: "ocrFile", extension: "xml" },
];

pub const AGENCY_NOTE: &str = "agencyResponsibleForReproduction";
pub const PRESENCE_NOTE: &str = "noteAboutReproduction";
pub const REEL_NUMBER: &str = "reel number";
pub const REEL_SEQUENCE: &str = "reel sequence number";
pub const TECHNICAL_TARGET_TITLE: &str = "Preservation Microfilm Scanner Target PMT1";

pub const JP2_MIME: &str = "image/jp2";
pub const PDF_MIME: &str = "application/pdf";

/// ALTO measures in `inch1200`.
pub const UNITS_PER_INCH: f64 = 1200.0;
pub const POINTS_PER_INCH: f64 = 72.0;

/// TIFF tags.
pub mod tag {
    pub const WIDTH: u16 = 256;
    pub const HEIGHT: u16 = 257;
    pub const BITS_PER_SAMPLE: u16 = 258;
    pub const COMPRESSION: u16 = 259;
    pub const PHOTOMETRIC: u16 = 262;
    pub const DOCUMENT_NAME: u16 = 269;
    pub const MAKE: u16 = 271;
    pub const MODEL: u16 = 272;
    pub const STRIP_OFFSETS: u16 = 273;
    pub const ORIENTATION: u16 = 274;
    pub const SAMPLES_PER_PIXEL: u16 = 277;
    pub const ROWS_PER_STRIP: u16 = 278;
    pub const STRIP_BYTE_COUNTS: u16 = 279;
    pub const X_RESOLUTION: u16 = 282;
    pub const Y_RESOLUTION: u16 = 283;
    pub const RESOLUTION_UNIT: u16 = 296;
    pub const SOFTWARE: u16 = 305;
    pub const DATE_TIME: u16 = 306;
    pub const ARTIST: u16 = 315;
    pub const FILE_SOURCE: u16 = 41728;
    pub const IMAGE_ID: u16 = 42016;
}

/// TIFF field types.
pub mod field {
    pub const BYTE: u16 = 1;
    pub const ASCII: u16 = 2;
    pub const SHORT: u16 = 3;
    pub const LONG: u16 = 4;
    pub const RATIONAL: u16 = 5;
    pub const UNDEFINED: u16 = 7;
}
