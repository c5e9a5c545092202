//! Appendix A: titles, and the places that they cover.

use std::collections::BTreeSet;

use ndnp::Organization;

use super::ALWAYS;
use super::table::Obligation::{Further, IfApplicable, Library, Mandatory, Optional};
use super::table::{Rows, Table};
use crate::{CompleteBatch, Locality};

pub(super) fn titles(delivery: &CompleteBatch) -> Table {
    // An issue that was not digitised has no page to tell whose the film is.
    let owners = |title, fact: fn(&Organization) -> String| {
        let pages = delivery.issues_of(title).flat_map(|issue| &issue.pages);
        let mut facts: BTreeSet<String> = pages.map(|page| fact(&page.repository)).collect();
        if facts.is_empty() {
            facts.extend(delivery.reels.iter().map(|reel| fact(&reel.record.repository)));
        }
        Some(Vec::from_iter(facts).join(" | "))
    };
    let name_and_place = |it: &Organization| format!("{}, {}", it.name, it.location);
    let (awardee, repository) = (&delivery.awardee, Mandatory("repository.name"));
    let mut table = Rows::new("titles.csv", &delivery.titles);
    table.add("lccn", ALWAYS, "The title's normalised LCCN", |it| Some(&it.title.lccn));
    table.add("oclc_number", Mandatory("title.oclc"), "MARC 035", |it| it.oclc.as_ref());
    table.add("title", ALWAYS, "MARC 245 $a", |it| Some(&it.title.name));
    table.add("issn", IfApplicable, "MARC 022 $a", |it| it.issn.as_ref());
    table.add("repository", repository, "Who owns the film; several are parted by |", |it| {
        owners(&it.title, name_and_place)
    });
    table.add("repository_code", repository, "Its MARC organization code", |it| {
        owners(&it.title, |owner| owner.code.clone())
    });
    table.add("responsible_institution", ALWAYS, "Who digitised the film", |_| {
        Some(name_and_place(awardee))
    });
    table.add("responsible_institution_code", ALWAYS, "Its MARC organization code", |_| {
        Some(&awardee.code)
    });
    table.add("start_date", IfApplicable, "The first issue with pages in this batch", |it| {
        Some(delivery.run_of(&it.title)?.0)
    });
    table.add("end_date", IfApplicable, "The last one", |it| Some(delivery.run_of(&it.title)?.1));
    table
        .add("issue_pattern", Mandatory("title.frequency"), "MARC 310", |it| it.frequency.as_ref());
    table.add("title_identifier", Library, "For citation", |_| None::<&str>);
    table.add("place_of_publication", Further, "MARC 260 $a", |it| Some(&it.title.place));
    table.finish()
}

pub(super) fn coverage(delivery: &CompleteBatch) -> Table {
    let rows = delivery
        .titles
        .iter()
        .flat_map(|it| it.coverage.iter().map(move |place: &Locality| (&it.title.lccn, place)));
    let mut table = Rows::new("coverage.csv", rows);
    table.add("lccn", ALWAYS, "The title, as in titles.csv", |(lccn, _)| Some(lccn));
    let parts = [
        ("country", ALWAYS, "MARC 752 $a"),
        ("state", ALWAYS, "MARC 752 $b"),
        ("county", Optional, "MARC 752 $c"),
        ("city", Optional, "MARC 752 $d"),
    ];
    for (index, (name, need, meaning)) in parts.into_iter().enumerate() {
        table.add(name, need, meaning, |(_, place)| place[index].as_ref());
    }
    table.finish()
}
