//! The METS of one reel: its targets and its technical metadata.

use jiff::civil::DateTime;

use super::parts::{self, Original};
use crate::vocabulary::{REEL_PROFILE, TECHNICAL_TARGET_TITLE, label, namespace};
use crate::xml::{XmlWriter, given};
use crate::{Form, Organization, Readings, Reel};

const TECHNICAL_METADATA_ID: &str = "reelTechMD";
const TECHNICAL_TARGET_PREFIX: &str = "techTargetModsBib";
const TARGET_PREFIX: &str = "targetModsBib";

/// The METS of a reel.
pub fn reel(reel: &Reel, awardee: &Organization, created: DateTime) -> Vec<u8> {
    let images: Vec<_> = (1..).zip(reel.technical_targets.iter().chain(&reel.targets)).collect();
    let mut xml = XmlWriter::document();
    let root = parts::root(&mut xml, &REEL_PROFILE, &reel.number);
    root.attribute("xmlns:ndnp", namespace::NDNP).children(|xml| {
        parts::header(xml, awardee, created);
        target_records(xml, reel, awardee);
        administrative_section(xml, reel);
        parts::file_section(xml, "targetFileGrp", &images);
        parts::structure(xml).children(|xml| reel_division(xml, reel));
    });
    xml.into_bytes()
}

fn target_records(xml: &mut XmlWriter, reel: &Reel, awardee: &Organization) {
    for number in 1..=reel.technical_targets.len() {
        let id = format!("{TECHNICAL_TARGET_PREFIX}{number}");
        parts::record(xml, &id, label::TECHNICAL_TARGET, |xml| {
            xml.element("mods:titleInfo")
                .children(|xml| xml.element("mods:title").text(TECHNICAL_TARGET_TITLE));
            parts::agency_note(xml, awardee);
        });
    }
    for (number, image) in (1..).zip(&reel.targets) {
        // The dictionary knows no other form for a target, so the comments tell of microfiche.
        let original = Original {
            form: Form::Microfilm,
            reel: Some(&reel.number),
            image: Some(image),
            repository: &reel.repository,
        };
        parts::record(xml, &format!("{TARGET_PREFIX}{number}"), label::TARGET, |xml| {
            parts::original(xml, &original);
            parts::agency_note(xml, awardee);
        });
    }
}

fn reel_division(xml: &mut XmlWriter, reel: &Reel) {
    let technical = reel.technical_targets.len();
    parts::division(xml, "np:reel").attribute("ADMID", TECHNICAL_METADATA_ID).children(|xml| {
        parts::division(xml, "np:techtargetreel")
            .children(|xml| target_divisions(xml, TECHNICAL_TARGET_PREFIX, technical, 0));
        target_divisions(xml, TARGET_PREFIX, reel.targets.len(), technical);
    });
}

/// File IDs count on across both kinds of target.
fn target_divisions(xml: &mut XmlWriter, prefix: &str, count: usize, images_before: usize) {
    for number in 1..=count {
        parts::division(xml, "np:target")
            .numbered("DMDID", prefix, number)
            .children(|xml| parts::file_pointers(xml, images_before + number));
    }
}

fn administrative_section(xml: &mut XmlWriter, reel: &Reel) {
    xml.element("amdSec").children(|xml| {
        xml.element("techMD").attribute("ID", TECHNICAL_METADATA_ID).children(|xml| {
            xml.element("mdWrap")
                .attribute("MDTYPE", "OTHER")
                .attribute("OTHERMDTYPE", "NDNP Reel Technical Metadata")
                .attribute("LABEL", label::REEL)
                .children(|xml| {
                    xml.element("xmlData").children(|xml| {
                        xml.element("ndnp:reelTechMD").children(|xml| facts(xml, reel));
                    });
                });
        });
    });
}

/// In the dictionary's order.
fn facts(xml: &mut XmlWriter, reel: &Reel) {
    let film = &reel.film;
    fact(xml, "ndnp:titles", reel.titles.first().map(|span| span.title.label()));
    fact(xml, "ndnp:startDate", reel.start());
    fact(xml, "ndnp:endDate", reel.end());
    fact(xml, "ndnp:position", film.position.as_ref());
    fact(xml, "ndnp:reductionRatio", film.reduction_label());
    resolution(xml, "ndnp:captureResolutionOriginal", reel.resolution);
    if let Some(dpi) = reel.film_resolution() {
        resolution(xml, "ndnp:captureResolutionFilm", dpi);
    }
    fact(xml, "ndnp:guideToContentsPresentFlag", film.guide_to_contents_present);
    fact(xml, "ndnp:guideToContentsString", film.guide_to_contents.as_ref());
    fact(xml, "ndnp:dateMicrofilmCreated", film.date_created.as_ref());
    fact(xml, "ndnp:looseLeavesFlag", film.loose_leaves);
    fact(xml, "ndnp:boundVolumeFlag", film.bound_volume);
    fact(xml, "ndnp:comments", Some(reel.comments()));
    fact(xml, "ndnp:dimensions", film.dimensions.as_ref());
    fact(xml, "ndnp:pagesPerIssue", film.pages_per_issue);
    fact(xml, "ndnp:numberOfResolutionTargets", film.resolution_targets);
    readings(xml, &film.master, MASTER);
    readings(xml, &film.duplicate_negative, DUPLICATE_NEGATIVE);
}

const MASTER: [&str; 5] = [
    "ndnp:resolutionOfMaster",
    "ndnp:resolutionCommentMaster",
    "ndnp:densityReadingMaster",
    "ndnp:averageDensityMaster",
    "ndnp:dminMaster",
];

const DUPLICATE_NEGATIVE: [&str; 5] = [
    "ndnp:resolutionOfDuplicateNegative",
    "ndnp:resolutionCommentDuplicateNegative",
    "ndnp:densityReadingDuplicateNegative",
    "ndnp:averageDensityDuplicateNegative",
    "ndnp:dminDuplicateNegative",
];

fn readings(xml: &mut XmlWriter, readings: &Readings, names: [&'static str; 5]) {
    let [resolution, comment, density, average, dmin] = names;
    fact(xml, resolution, readings.resolution);
    fact(xml, comment, readings.resolution_comment.as_ref());
    for reading in &readings.densities {
        fact(xml, density, Some(reading));
    }
    fact(xml, average, readings.average());
    fact(xml, dmin, readings.dmin);
}

fn fact(xml: &mut XmlWriter, name: &'static str, value: Option<impl ToString>) {
    if let Some(text) = given(value.map(|value| value.to_string()).as_deref()) {
        xml.element(name).text(&text);
    }
}

fn resolution(xml: &mut XmlWriter, name: &'static str, dpi: f64) {
    xml.element(name).attribute("measurement", "pixels/inch").text(&dpi.round().to_string());
}
