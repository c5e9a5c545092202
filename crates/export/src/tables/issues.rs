//! Appendix A: issues and pages, the missing ones and the targets included.

use ndnp::vocabulary::PAPER_FOLDER;
use ndnp::{Form, Image, Issue, IssuePage, Presence};

use super::ALWAYS;
use super::table::Obligation::{Further, IfApplicable, Library, Optional};
use super::table::{Rows, Table};
use crate::{CompleteBatch, MetsRecord};

pub(super) fn issues(delivery: &CompleteBatch) -> Table {
    let mut table = Rows::new("issues.csv", &delivery.issues);
    table.add("lccn", ALWAYS, "The title, as in titles.csv", |it| Some(&it.record.title.lccn));
    table.add("reel_number", IfApplicable, "The reel on which it starts, or would", |it| {
        it.mets.split('/').nth(1).filter(|&folder| folder != PAPER_FOLDER)
    });
    table.add("issue_present_indicator", ALWAYS, "1: digitised. 0: not digitised", |it| {
        Some(u8::from(it.record.presence == Presence::Present))
    });
    table.add("issue_present_comment", IfApplicable, "What else is known of that", |it| {
        it.record.comment.as_ref()
    });
    table.add("date", ALWAYS, "The day it really came out", |it| Some(it.record.date));
    table.add(
        "date_as_labeled",
        IfApplicable,
        "A misprinted date; several are parted by |",
        |it| Some(it.record.dates_as_labeled.join(" | ")),
    );
    table.add("volume_number", Optional, "In arabic numerals and capitals", |it| {
        it.record.volume.as_ref()
    });
    table.add("issue_number", Optional, "Likewise", |it| it.record.number.as_ref());
    table.add("edition_label", IfApplicable, "As printed", |it| it.record.edition_label.as_ref());
    table.add("edition_order", ALWAYS, "Among the day's editions", |it| Some(it.record.edition));
    table.add("issue_identifier", Library, "For citation", |_| None::<&str>);
    table.add("presence", Further, "The indicator as the METS words it", |it| {
        Some(it.record.presence.indicator())
    });
    table.add("mets_file", Further, "From the batch's folder", |it| Some(&it.mets));
    table.finish()
}

/// A page or a target.
struct Row<'a> {
    kind: &'static str,
    lccn: &'a str,
    reel: Option<&'a str>,
    sequence: usize,
    page: Option<(&'a Issue, &'a IssuePage)>,
    section: Option<&'a str>,
    /// With its path.
    image: Option<(&'a Image, String)>,
}

fn page_rows(filed: &MetsRecord<Issue>) -> impl Iterator<Item = Row<'_>> {
    let pages = (1..).zip(filed.record.pages.iter().zip(filed.sections()));
    pages.map(|(sequence, (page, section))| Row {
        kind: "page",
        lccn: &filed.record.title.lccn,
        reel: page.reel.as_deref().filter(|_| page.form == Form::Microfilm),
        sequence,
        page: Some((&filed.record, page)),
        section,
        image: page.image.as_ref().map(|image| (image, filed.stem_of(image))),
    })
}

pub(super) fn pages(delivery: &CompleteBatch) -> Table {
    let targets = delivery.reels.iter().flat_map(|filed| {
        (1..).zip(filed.targets()).map(|(sequence, (kind, image))| Row {
            kind,
            lccn: filed.record.titles.first().map_or("", |span| &span.title.lccn),
            reel: Some(&filed.record.number),
            sequence,
            page: None,
            section: None,
            image: Some((image, filed.stem_of(image))),
        })
    });
    let mut table =
        Rows::new("pages.csv", delivery.issues.iter().flat_map(page_rows).chain(targets));
    table.add("lccn", ALWAYS, "The title; for a target, the reel's first", |it| Some(it.lccn));
    table.add("date", IfApplicable, "As in issues.csv; a target has none", |it| {
        Some(it.page?.0.date)
    });
    table.add("edition_order", IfApplicable, "Likewise", |it| Some(it.page?.0.edition));
    table.add("reel_number", IfApplicable, "As in reels.csv; for microfilm only", |it| it.reel);
    table.add("page_present_indicator", ALWAYS, "1: present. 2: missing. 9: a target", |it| {
        Some(it.page.map_or(9, |_| if it.image.is_some() { 1 } else { 2 }))
    });
    let meaning = "A page's place in its issue, or a target's among those of its reel";
    table.add("record_sequence_number", ALWAYS, meaning, |it| Some(it.sequence));
    table.add("section_label", IfApplicable, "As printed", |it| it.section);
    table.add("page_number", IfApplicable, "As printed", |it| it.page?.1.number.as_ref());
    let meaning = "From the batch's folder. Add .tif, .jp2, .pdf, or .xml for the OCR";
    table.add("file_name", IfApplicable, meaning, |it| Some(&it.image.as_ref()?.1));
    table.add("page_identifier", Library, "For citation", |_| None::<&str>);
    let meaning = "page, filmed target, or technical target for a scanner's";
    table.add("kind", Further, meaning, |it| Some(it.kind));
    table.add("reel_sequence_number", Further, "The image's place on its reel", |it| {
        it.reel.and(it.image.as_ref()).map(|(image, _)| image.sequence)
    });
    table.add("physical_description", Further, "microfilm, microfiche or print", |it| {
        Some(it.page?.1.form.name())
    });
    table.add("presence", Further, "The indicator as the METS words it", |it| {
        Some(it.page?.1.presence.indicator())
    });
    table.add("page_present_comment", Further, "What else is known of that", |it| {
        it.page?.1.comment.as_ref()
    });
    table.finish()
}
