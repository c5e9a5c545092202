//! The master.

use jiff::civil::DateTime;
use ndnp::Form;
use ndnp::tiff::read::{TiffDirectory, TiffReadError};
use ndnp::vocabulary::tag;

use super::{Image, ImageSubject, Inches, Pixels};
use crate::document::{has_shape, is_filled};
use crate::findings::Findings;
use crate::folder::{self, Folder};
use crate::rules::Rule;

const TILE_OFFSETS: u16 = 324;
const TILE_BYTE_COUNTS: u16 = 325;
const WHOLE: &str = "a whole TIFF; copy the file again, or make it again";
const UNCOMPRESSED: u64 = 1;
const INCH: u64 = 2;

/// The rule, the tag with its name, TIFF's default for it, and the values allowed.
type FixedTag = (Rule, u16, &'static str, Option<u64>, &'static [&'static str]);

const FIXED_TAGS: [FixedTag; 5] = [
    (Rule::TiffSamples, tag::SAMPLES_PER_PIXEL, "SamplesPerPixel", Some(1), &["1"]),
    (Rule::TiffBits, tag::BITS_PER_SAMPLE, "BitsPerSample", Some(1), &["8"]),
    (Rule::TiffCompression, tag::COMPRESSION, "Compression", Some(UNCOMPRESSED), &["1"]),
    (Rule::TiffPhotometric, tag::PHOTOMETRIC, "PhotometricInterpretation", None, &["0", "1"]),
    (Rule::TiffResolutionUnit, tag::RESOLUTION_UNIT, "ResolutionUnit", Some(INCH), &["2"]),
];

const TEXT_TAGS: [(u16, &str, &str); 7] = [
    (tag::DOCUMENT_NAME, "DocumentName", "the reel's number"),
    (tag::MAKE, "Make", "the scanner's maker"),
    (tag::MODEL, "Model", "the scanner's model and serial number"),
    (tag::SOFTWARE, "Software", "the program's name and version"),
    (tag::DATE_TIME, "DateTime", "when the image was made"),
    (tag::ARTIST, "Artist", "the awardee, and its contractor"),
    (tag::IMAGE_ID, "ImageUniqueID", "the image's number on the reel"),
];

/// What the image's other files are held to.
pub(super) struct Master {
    pub(super) pixels: Pixels,
    pub(super) inches: Option<Inches>,
    pub(super) id: Option<String>,
}

pub(super) fn check(folder: &Folder, image: &Image, findings: &mut Findings) -> Option<Master> {
    let (file, len) = folder.open(findings)?;
    let is_wanted = |tag| matches!(tag, 0..=TILE_BYTE_COUNTS | tag::FILE_SOURCE | tag::IMAGE_ID);
    let tags = TiffDirectory::read(file, len, is_wanted).map_err(|why| match why {
        TiffReadError::Io(error) => folder::unreadable(findings, &error),
        TiffReadError::Damaged(found) => findings.add(Rule::TiffDamaged, found, WHOLE),
        TiffReadError::BigTiff => findings.add(Rule::TiffStructure, "a BigTIFF", "TIFF 6.0"),
    });
    let tags = tags.ok()?;
    let side = |tag| tags.number(tag).filter(|&side| side > 0).map(|side| side as u32);
    let Some(pixels) = side(tag::WIDTH).zip(side(tag::HEIGHT)) else {
        findings.add(Rule::TiffDamaged, "no width or no height", WHOLE);
        return None;
    };
    check_structure(&tags, findings);
    check_pixels_are_there(&tags, pixels, len, findings);
    for (rule, tag, name, default, allowed) in FIXED_TAGS {
        let value = tags.number(tag).or(default).map(|value| value.to_string());
        findings.one_of(rule, (format_args!("{name} (tag {tag})"), value.as_deref()), allowed);
    }
    check_text(&tags, findings);
    check_origin(&tags, image, findings);
    Some(Master { pixels, inches: inches(&tags, pixels, findings), id: tags.text(tag::IMAGE_ID) })
}

fn check_structure(tags: &TiffDirectory, findings: &mut Findings) {
    for (is_broken, found, wanted) in [
        (!tags.is_in_order(), "tags out of order", "ascending tags, each once"),
        (tags.has_odd_offset, "tags or values at an odd offset", "even offsets"),
        (tags.has_next, "more than one image", "one"),
    ] {
        if is_broken {
            findings.add(Rule::TiffStructure, found, wanted);
        }
    }
}

fn check_pixels_are_there(tags: &TiffDirectory, pixels: Pixels, len: u64, findings: &mut Findings) {
    let either = |strips, tiles| [tags.numbers(strips), tags.numbers(tiles)].concat();
    let offsets = either(tag::STRIP_OFFSETS, TILE_OFFSETS);
    let counts = either(tag::STRIP_BYTE_COUNTS, TILE_BYTE_COUNTS);
    let end = offsets.iter().zip(&counts).map(|(offset, count)| offset + count).max();
    let is_raw = tags.number(tag::COMPRESSION).is_none_or(|scheme| scheme == UNCOMPRESSED)
        && tags.number(tag::BITS_PER_SAMPLE) == Some(8);
    let (held, needed) = (counts.iter().sum::<u64>(), u64::from(pixels.0) * u64::from(pixels.1));
    let found = match end.filter(|_| offsets.len() == counts.len()) {
        None => "no sound list of strips".to_owned(),
        Some(end) if end > len => format!("{len} bytes, though its pixels run to byte {end}"),
        _ if is_raw && held < needed => format!("{held} of its {needed} pixels"),
        _ => return,
    };
    findings.add(Rule::TiffDamaged, found, WHOLE);
}

fn check_text(tags: &TiffDirectory, findings: &mut Findings) {
    for (tag, name, wanted) in TEXT_TAGS {
        let text = tags.text(tag);
        let value = (format_args!("{name} (tag {tag})"), text.as_deref());
        findings.require(Rule::TiffTags, value, is_filled, wanted);
    }
    if !matches!(tags.number(tag::ORIENTATION), Some(1..=8)) {
        findings.add(Rule::TiffTags, "no sound Orientation (tag 274)", "1 for an upright image");
    }
    if let Some(model) = tags.text(tag::MODEL) {
        let has_serial = |model: &str| model.split_once("SN#").is_some_and(|(_, at)| is_filled(at));
        let wanted = "SN# and the scanner's serial number in it";
        findings.require(Rule::TiffSerialNumber, ("Model", Some(&model)), has_serial, wanted);
    }
    if let Some(time) = tags.text(tag::DATE_TIME) {
        let is_time = |time: &str| {
            has_shape(time, "9999:99:99 99:99:99")
                && DateTime::strptime("%Y:%m:%d %H:%M:%S", time).is_ok()
        };
        findings.require(Rule::TiffDate, ("DateTime", Some(&time)), is_time, "YYYY:MM:DD HH:MM:SS");
    }
}

fn check_origin(tags: &TiffDirectory, image: &Image, findings: &mut Findings) {
    let forms = Form::ALL.map(Form::name);
    let as_in_exif = || tags.number(tag::FILE_SOURCE).map(|source| source.to_string());
    let source = tags.text(tag::FILE_SOURCE).or_else(as_in_exif);
    let source = ("FileSource (tag 41728)", source.as_deref());
    let sound = findings.one_of(Rule::TiffSource, source, [forms, ["1", "2", "3"]].as_flattened());
    // A target's record says microfilm whatever was scanned.
    if let (ImageSubject::Page { .. }, Some(form)) = (&image.shows, image.origin.form)
        && sound.is_some_and(|sound| forms.contains(&sound))
    {
        findings.one_of(Rule::TiffMismatch, source, &[form.name()]);
    }
    if let Some((reel, name)) = image.origin.reel.as_ref().zip(tags.text(tag::DOCUMENT_NAME)) {
        let wanted = format!("reel {reel}, as in the METS");
        let name = ("DocumentName", Some(name.as_str()));
        findings.require(Rule::TiffMismatch, name, |name| name.contains(reel), wanted);
    }
}

fn inches(
    tags: &TiffDirectory,
    (width, height): Pixels,
    findings: &mut Findings,
) -> Option<Inches> {
    const WANTED: &str = "300 to 400 dpi on the paper";
    if tags.number(tag::RESOLUTION_UNIT).is_some_and(|unit| unit != INCH) {
        return None;
    }
    let dpi = |tag| tags.fraction(tag).filter(|&dpi| dpi > 0.0);
    let Some((x, y)) = dpi(tag::X_RESOLUTION).zip(dpi(tag::Y_RESOLUTION)) else {
        findings.add(Rule::TiffResolution, "no resolution", WANTED);
        return None;
    };
    if ![x, y].iter().all(|dpi| (300.0..=400.0).contains(dpi)) {
        findings.add(Rule::TiffResolution, format!("{x} x {y} dpi"), WANTED);
    }
    Some((f64::from(width) / x, f64::from(height) / y))
}
