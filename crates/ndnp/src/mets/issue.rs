//! The METS of one issue.

use jiff::civil::DateTime;

use super::parts::{self, Original};
use crate::vocabulary::{ISSUE_PROFILE, PRESENCE_NOTE, label};
use crate::xml::{XmlWriter, given};
use crate::{Issue, IssuePage, Organization, Presence};

const ISSUE_ID: &str = "issueModsBib";

/// The METS of an issue, present or missing.
pub fn issue(issue: &Issue, awardee: &Organization, created: DateTime) -> Vec<u8> {
    let pages: Vec<Positioned> = (1..).zip(&issue.pages).collect();
    let sections = sections(&pages);
    let images: Vec<_> =
        pages.iter().filter_map(|&(at, page)| Some((at, page.image.as_ref()?))).collect();
    let mut xml = XmlWriter::document();
    parts::root(&mut xml, &ISSUE_PROFILE, &issue.label()).children(|xml| {
        parts::header(xml, awardee, created);
        parts::record(xml, ISSUE_ID, label::ISSUE, |xml| issue_record(xml, issue));
        for heading in sections.iter().filter_map(|section| section.heading.as_ref()) {
            parts::record(xml, &heading.id, label::SECTION, |xml| {
                xml.element("mods:part")
                    .children(|xml| detail(xml, "section label", Some(&heading.label)));
            });
        }
        for &(position, page) in &pages {
            parts::record(xml, &page_id(position), label::PAGE, |xml| {
                page_record(xml, position, page, awardee);
            });
        }
        parts::file_section(xml, "pageFileGrp", &images);
        parts::structure(xml).children(|xml| issue_division(xml, &sections));
    });
    xml.into_bytes()
}

type Positioned<'a> = (usize, &'a IssuePage);

/// A run of pages. Those before the first section have no heading.
struct Section<'a> {
    heading: Option<Heading>,
    pages: &'a [Positioned<'a>],
}

struct Heading {
    id: String,
    label: String,
}

fn sections<'a>(pages: &'a [Positioned<'a>]) -> Vec<Section<'a>> {
    let label = |&(_, page): &Positioned| given(page.section.as_deref());
    let mut count = 0;
    let mut heading = |label| {
        count += 1;
        Heading { id: format!("sectionModsBib{count}"), label }
    };
    pages
        .chunk_by(|_, next| label(next).is_none())
        .map(|pages| Section { heading: label(&pages[0]).map(&mut heading), pages })
        .collect()
}

fn page_id(position: usize) -> String {
    format!("pageModsBib{position}")
}

fn issue_record(xml: &mut XmlWriter, issue: &Issue) {
    xml.element("mods:relatedItem").attribute("type", "host").children(|xml| {
        parts::identifier(xml, "lccn", &issue.title.lccn);
        xml.element("mods:part").children(|xml| {
            detail(xml, "volume", issue.volume.as_deref());
            detail(xml, "issue", issue.number.as_deref());
            xml.element("mods:detail").attribute("type", "edition").children(|xml| {
                xml.element("mods:number").text(&issue.edition.to_string());
                if let Some(label) = given(issue.edition_label.as_deref()) {
                    xml.element("mods:caption").text(&label);
                }
            });
        });
    });
    xml.element("mods:originInfo").children(|xml| {
        // Open ONI files the issue under the first date, so that must be the true one.
        date_issued(xml, &issue.date.to_string(), None);
        for date in &issue.dates_as_labeled {
            date_issued(xml, date, Some("questionable"));
        }
    });
    presence_note(xml, issue.presence, issue.comment.as_deref());
}

fn date_issued(xml: &mut XmlWriter, date: &str, qualifier: Option<&str>) {
    let element = xml.element("mods:dateIssued").attribute("encoding", "iso8601");
    element.optional("qualifier", qualifier).text(date);
}

fn page_record(xml: &mut XmlWriter, position: usize, page: &IssuePage, awardee: &Organization) {
    xml.element("mods:part").children(|xml| {
        xml.element("mods:extent")
            .attribute("unit", "pages")
            .children(|xml| xml.element("mods:start").text(&position.to_string()));
        detail(xml, "page number", page.number.as_deref());
    });
    let original = Original {
        form: page.form,
        reel: page.reel.as_deref(),
        image: page.image.as_ref(),
        repository: &page.repository,
    };
    parts::original(xml, &original);
    parts::agency_note(xml, awardee);
    presence_note(xml, page.presence, page.comment.as_deref());
}

fn detail(xml: &mut XmlWriter, kind: &str, number: Option<&str>) {
    if let Some(number) = given(number) {
        let detail = xml.element("mods:detail").attribute("type", kind);
        detail.children(|xml| xml.element("mods:number").text(&number));
    }
}

fn presence_note(xml: &mut XmlWriter, presence: Presence, comment: Option<&str>) {
    let note = xml.element("mods:note").attribute("type", PRESENCE_NOTE);
    note.optional("displayLabel", comment).text(presence.indicator());
}

fn issue_division(xml: &mut XmlWriter, sections: &[Section]) {
    let division = parts::division(xml, "np:issue").attribute("DMDID", ISSUE_ID);
    if sections.is_empty() {
        return division.empty();
    }
    division.children(|xml| {
        for section in sections {
            match &section.heading {
                Some(heading) => parts::division(xml, "np:section")
                    .attribute("DMDID", &heading.id)
                    .children(|xml| page_divisions(xml, section.pages)),
                None => page_divisions(xml, section.pages),
            }
        }
    });
}

fn page_divisions(xml: &mut XmlWriter, pages: &[Positioned]) {
    for &(position, page) in pages {
        let division = parts::division(xml, "np:page").attribute("DMDID", &page_id(position));
        match page.image {
            Some(_) => division.children(|xml| parts::file_pointers(xml, position)),
            None => division.empty(),
        }
    }
}
