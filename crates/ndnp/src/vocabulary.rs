//! The fixed names and wordings of the profile, which writers, validator and exports share.

pub(crate) const LIST: &str = "batch.xml";
/// Where a bag, and a batch made for Open ONI, keep the same tree.
pub(crate) const PAYLOAD: &str = "data";
/// Stands for the reel's folder where paper was scanned.
pub(crate) const PAPER_FOLDER: &str = "print";

/// The name that the Library's validator gives its copy of a list or a METS.
pub(crate) fn signed_copy(path: &str) -> Option<String> {
    path.rsplit_once('.').map(|(stem, _)| format!("{stem}_1.xml"))
}

/// A checksum, as manifests and PREMIS records spell it.
pub(crate) fn hex(digest: &[u8]) -> String {
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(crate) mod namespace {
    pub(crate) const METS: &str = "http://www.loc.gov/METS/";
    pub(crate) const MODS: &str = "http://www.loc.gov/mods/v3";
    pub(crate) const XLINK: &str = "http://www.w3.org/1999/xlink";
    pub(crate) const NDNP: &str = "http://www.loc.gov/ndnp";
    pub(crate) const NEWSPAPER: &str = "urn:library-of-congress:ndnp:mets:newspaper";
    pub(crate) const ALTO_2: &str = "http://www.loc.gov/standards/alto/ns-v2#";
    pub(crate) const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    pub(crate) const DUBLIN_CORE: &str = "http://purl.org/dc/elements/1.1/";
}

/// The `LABEL` of each kind of `mdWrap`.
pub(crate) mod label {
    pub(crate) const ISSUE: &str = "Issue metadata";
    pub(crate) const SECTION: &str = "Section metadata";
    pub(crate) const PAGE: &str = "Page metadata";
    pub(crate) const TARGET: &str = "Target metadata";
    pub(crate) const TECHNICAL_TARGET: &str = "Tech Target metadata";
    pub(crate) const REEL: &str = "NDNP technical metadata for microfilm reel";
}

/// The `TYPE` and `PROFILE` of a kind of METS.
pub(crate) struct Profile {
    pub(crate) kind: &'static str,
    pub(crate) name: &'static str,
}

pub(crate) const ISSUE_PROFILE: Profile = Profile {
    kind: "urn:library-of-congress:ndnp:mets:newspaper:issue",
    name: "urn:library-of-congress:mets:profiles:ndnp:issue:v1.5",
};

pub(crate) const REEL_PROFILE: Profile = Profile {
    kind: "urn:library-of-congress:ndnp:mets:microfilmReel",
    name: "urn:library-of-congress:mets:profiles:ndnp:microfilmReel:v1.4",
};

/// One of the four files of an image.
pub(crate) struct Role {
    /// The `USE` of its `file` element.
    pub(crate) usage: &'static str,
    pub(crate) id_prefix: &'static str,
    pub(crate) extension: &'static str,
}

pub(crate) const ROLES: [Role; 4] = [
    Role { usage: "master", id_prefix: "masterFile", extension: "tif" },
    Role { usage: "service", id_prefix: "serviceFile", extension: "jp2" },
    Role { usage: "derivative", id_prefix: "otherDerivativeFile", extension: "pdf" },
    Role { usage: "ocr", id_prefix: "ocrFile", extension: "xml" },
];

pub(crate) const AGENCY_NOTE: &str = "agencyResponsibleForReproduction";
pub(crate) const PRESENCE_NOTE: &str = "noteAboutReproduction";
pub(crate) const REEL_NUMBER: &str = "reel number";
pub(crate) const REEL_SEQUENCE: &str = "reel sequence number";
pub(crate) const TECHNICAL_TARGET_TITLE: &str = "Preservation Microfilm Scanner Target PMT1";

pub(crate) const JP2_MIME: &str = "image/jp2";
pub(crate) const PDF_MIME: &str = "application/pdf";

/// ALTO measures in `inch1200`.
pub(crate) const UNITS_PER_INCH: f64 = 1200.0;
pub(crate) const POINTS_PER_INCH: f64 = 72.0;

/// TIFF tags.
pub(crate) mod tag {
    pub(crate) const WIDTH: u16 = 256;
    pub(crate) const HEIGHT: u16 = 257;
    pub(crate) const BITS_PER_SAMPLE: u16 = 258;
    pub(crate) const COMPRESSION: u16 = 259;
    pub(crate) const PHOTOMETRIC: u16 = 262;
    pub(crate) const DOCUMENT_NAME: u16 = 269;
    pub(crate) const MAKE: u16 = 271;
    pub(crate) const MODEL: u16 = 272;
    pub(crate) const STRIP_OFFSETS: u16 = 273;
    pub(crate) const ORIENTATION: u16 = 274;
    pub(crate) const SAMPLES_PER_PIXEL: u16 = 277;
    pub(crate) const ROWS_PER_STRIP: u16 = 278;
    pub(crate) const STRIP_BYTE_COUNTS: u16 = 279;
    pub(crate) const X_RESOLUTION: u16 = 282;
    pub(crate) const Y_RESOLUTION: u16 = 283;
    pub(crate) const RESOLUTION_UNIT: u16 = 296;
    pub(crate) const SOFTWARE: u16 = 305;
    pub(crate) const DATE_TIME: u16 = 306;
    pub(crate) const ARTIST: u16 = 315;
    pub(crate) const FILE_SOURCE: u16 = 41728;
    pub(crate) const IMAGE_ID: u16 = 42016;
}

/// TIFF field types.
pub(crate) mod field {
    pub(crate) const BYTE: u16 = 1;
    pub(crate) const ASCII: u16 = 2;
    pub(crate) const SHORT: u16 = 3;
    pub(crate) const LONG: u16 = 4;
    pub(crate) const RATIONAL: u16 = 5;
    pub(crate) const UNDEFINED: u16 = 7;
}
