//! What both kinds of METS have in common.

use jiff::civil::DateTime;

use crate::vocabulary::{AGENCY_NOTE, MetsProfile, REEL_NUMBER, REEL_SEQUENCE, ROLES, namespace};
use crate::xml::{XmlElement, XmlWriter};
use crate::{Form, Image, Organization};

/// The root's start tag.
pub(super) fn root<'a>(
    xml: &'a mut XmlWriter,
    profile: &MetsProfile,
    label: &str,
) -> XmlElement<'a> {
    xml.element("mets")
        .attribute("xmlns", namespace::METS)
        .attribute("xmlns:mods", namespace::MODS)
        .attribute("xmlns:xlink", namespace::XLINK)
        .attribute("TYPE", profile.kind)
        .attribute("PROFILE", profile.name)
        .attribute("LABEL", label)
}

pub(super) fn header(xml: &mut XmlWriter, awardee: &Organization, created: DateTime) {
    let created = created.strftime("%Y-%m-%dT%H:%M:%S").to_string();
    xml.element("metsHdr").attribute("CREATEDATE", &created).children(|xml| {
        xml.element("agent")
            .attribute("ROLE", "CREATOR")
            .attribute("TYPE", "ORGANIZATION")
            .children(|xml| xml.element("name").text(&awardee.name));
    });
}

/// A `dmdSec` around one MODS record.
pub(super) fn record(
    xml: &mut XmlWriter,
    id: &str,
    label: &str,
    write: impl FnOnce(&mut XmlWriter),
) {
    xml.element("dmdSec").attribute("ID", id).children(|xml| {
        let wrap = xml.element("mdWrap").attribute("MDTYPE", "MODS").attribute("LABEL", label);
        wrap.children(|xml| {
            xml.element("xmlData").children(|xml| xml.element("mods:mods").children(write));
        });
    });
}

/// What an image was scanned from.
pub(super) struct Original<'a> {
    pub(super) form: Form,
    pub(super) reel: Option<&'a str>,
    pub(super) image: Option<&'a Image>,
    pub(super) repository: &'a Organization,
}

pub(super) fn original(xml: &mut XmlWriter, original: &Original) {
    xml.element("mods:relatedItem").attribute("type", "original").children(|xml| {
        xml.element("mods:physicalDescription").children(|xml| {
            xml.element("mods:form").attribute("type", original.form.name()).empty();
        });
        // The Library's validator allows reel identifiers on microfilm alone.
        if let (Form::Microfilm, Some(reel)) = (original.form, original.reel) {
            identifier(xml, REEL_NUMBER, reel);
            if let Some(image) = original.image {
                identifier(xml, REEL_SEQUENCE, &image.sequence.to_string());
            }
        }
        xml.element("mods:location").children(|xml| {
            let location = xml.element("mods:physicalLocation").attribute("authority", "marcorg");
            organization(location, original.repository);
        });
    });
}

pub(super) fn identifier(xml: &mut XmlWriter, kind: &str, value: &str) {
    xml.element("mods:identifier").attribute("type", kind).text(value);
}

pub(super) fn agency_note(xml: &mut XmlWriter, awardee: &Organization) {
    organization(xml.element("mods:note").attribute("type", AGENCY_NOTE), awardee);
}

fn organization(element: XmlElement, organization: &Organization) {
    element
        .attribute("displayLabel", &organization.label())
        .text(&organization.code.to_lowercase());
}

/// The four files of each image, under the number that its IDs end in. METS forbids an empty list.
pub(super) fn file_section(xml: &mut XmlWriter, group_prefix: &str, images: &[(usize, &Image)]) {
    if images.is_empty() {
        return;
    }
    xml.element("fileSec").children(|xml| {
        for &(number, image) in images {
            let group = xml.element("fileGrp").numbered("ID", group_prefix, number);
            group.children(|xml| files(xml, number, image));
        }
    });
}

fn files(xml: &mut XmlWriter, number: usize, image: &Image) {
    for role in &ROLES {
        let file = xml.element("file").numbered("ID", role.id_prefix, number);
        file.attribute("USE", role.usage).children(|xml| {
            xml.element("FLocat")
                .attribute("LOCTYPE", "OTHER")
                .attribute("OTHERLOCTYPE", "file")
                .attribute("xlink:href", &format!("./{}.{}", image.stem, role.extension))
                .empty();
        });
    }
}

pub(super) fn structure(xml: &mut XmlWriter) -> XmlElement<'_> {
    xml.element("structMap").attribute("xmlns:np", namespace::NEWSPAPER)
}

pub(super) fn division<'a>(xml: &'a mut XmlWriter, kind: &str) -> XmlElement<'a> {
    xml.element("div").attribute("TYPE", kind)
}

pub(super) fn file_pointers(xml: &mut XmlWriter, number: usize) {
    for role in &ROLES {
        xml.element("fptr").numbered("FILEID", role.id_prefix, number).empty();
    }
}
