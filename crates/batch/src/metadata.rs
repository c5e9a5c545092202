//! Restates the operator's settings and collation in the terms of the NDNP model.

use settings::{IssueRow, Settings};

pub(crate) fn organization(it: &settings::OrganizationSettings) -> ndnp::Organization {
    ndnp::Organization {
        name: it.name.clone(),
        location: it.location.clone(),
        code: it.code.clone(),
    }
}

/// A newspaper, as a batch names it.
pub fn title(it: &settings::TitleSettings) -> ndnp::Title {
    ndnp::Title { lccn: it.lccn.clone(), name: it.name.clone(), place: it.place.clone() }
}

pub(crate) fn title_of(row: &IssueRow, settings: &Settings) -> ndnp::Title {
    let named = settings.titles.iter().find(|title| title.lccn == row.lccn);
    title(named.unwrap_or(&settings.titles[0]))
}

pub(crate) fn form(source: settings::Medium) -> ndnp::Form {
    match source {
        settings::Medium::Microfilm => ndnp::Form::Microfilm,
        settings::Medium::Microfiche => ndnp::Form::Microfiche,
        settings::Medium::Print => ndnp::Form::Print,
    }
}

pub(crate) fn presence(presence: settings::RowPresence) -> ndnp::Presence {
    match presence {
        settings::RowPresence::Present => ndnp::Presence::Present,
        settings::RowPresence::Published => ndnp::Presence::Published,
        settings::RowPresence::NotPublished => ndnp::Presence::NotPublished,
        settings::RowPresence::PublishingUnknown => ndnp::Presence::PublishingUnknown,
    }
}

pub(crate) fn issue(
    row: &IssueRow,
    title: ndnp::Title,
    pages: Vec<ndnp::IssuePage>,
) -> ndnp::Issue {
    ndnp::Issue {
        title,
        date: row.date,
        dates_as_labeled: row.dates_as_labeled.clone(),
        edition: row.edition,
        edition_label: row.edition_label.clone(),
        volume: row.volume.clone(),
        number: row.number.clone(),
        presence: presence(row.status),
        comment: row.comment.clone(),
        pages,
    }
}

/// Each title's first and last date, in the order in which the film comes to them.
pub(crate) fn title_spans(rows: &[&IssueRow], settings: &Settings) -> Vec<ndnp::TitleSpan> {
    let mut spans: Vec<ndnp::TitleSpan> = Vec::new();
    // The dates are those of what is on the film, unless nothing is.
    let any_filmed = rows.iter().any(|row| row.pages > 0);
    for row in rows.iter().filter(|row| row.pages > 0 || !any_filmed) {
        let (title, date) = (title_of(row, settings), row.date);
        match spans.iter_mut().find(|span| span.title == title) {
            Some(span) => (span.first, span.last) = (span.first.min(date), span.last.max(date)),
            None => spans.push(ndnp::TitleSpan { title, first: date, last: date }),
        }
    }
    spans
}

pub(crate) fn film_facts(film: &settings::FilmSettings) -> ndnp::FilmFacts {
    let film = film.clone();
    ndnp::FilmFacts {
        position: film.position,
        reduction_ratio: film.reduction_ratio,
        guide_to_contents_present: film.guide_to_contents_present,
        guide_to_contents: film.guide_to_contents,
        date_created: film.date_created,
        loose_leaves: film.loose_leaves,
        bound_volume: film.bound_volume,
        comments: film.comments,
        dimensions: film.dimensions,
        pages_per_issue: film.pages_per_issue,
        resolution_targets: film.resolution_targets,
        master: readings(film.master),
        duplicate_negative: readings(film.duplicate_negative),
    }
}

fn readings(it: settings::FilmReadings) -> ndnp::Readings {
    let settings::FilmReadings { resolution, resolution_comment, densities, average_density, dmin } =
        it;
    ndnp::Readings { resolution, resolution_comment, densities, average_density, dmin }
}
