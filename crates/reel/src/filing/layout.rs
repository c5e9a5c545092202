//! Decides where each image goes and what it says of itself, and what the reel adds to its batch.

use std::collections::BTreeMap;

use ndnp::{Caption, Form, Subject};
use page::Kind;
use settings::{IssueRow, Position, RowPresence as Presence, Settings};

use crate::batch::Claimed;
use crate::folders::Folders;
use crate::frame::Frame;
use crate::metadata;
use crate::placement::{Image, Placement};
use crate::record::{Entry, FiledIssue, FiledReel, Role};

/// Where one image goes, and under what description.
#[derive(Clone, Debug)]
pub(super) struct Label {
    /// The METS that names it, relative to the batch; none while it is unfiled.
    pub(super) mets: Option<String>,
    pub(super) stem: String,
    pub(super) form: Form,
    pub(super) caption: Caption,
}

pub(super) struct Layout {
    /// By frame and page.
    pub(super) labels: BTreeMap<(usize, usize), Label>,
    pub(super) entry: Entry,
    pub(super) waits: Vec<String>,
}

pub(super) struct Planner<'a> {
    pub(super) folders: &'a Folders,
    pub(super) settings: &'a Settings,
    pub(super) frames: &'a [Frame],
    pub(super) rows: &'a [IssueRow],
    pub(super) placement: &'a Placement,
}

impl Planner<'_> {
    /// `claims` has one entry for each row.
    pub(super) fn lay_out(&self, claims: Vec<Claimed>) -> Layout {
        let images = &self.placement.images;
        let mut layout = Layout {
            labels: images.iter().map(|it| ((it.frame, it.page), self.unfiled(it))).collect(),
            entry: Entry {
                reel: self.folders.reel.clone(),
                awardee: metadata::organization(&self.settings.institution),
                award_year: self.settings.batch.award_year,
                claims: claims.iter().map(|claimed| claimed.claim.clone()).collect(),
                issues: Vec::new(),
                film: None,
                complete: false,
            },
            waits: Vec::new(),
        };
        let mut filed = 0;
        for ((row, claimed), pages) in self.rows.iter().zip(&claims).zip(&self.placement.issues) {
            let Some(pages) = pages.as_ref().filter(|_| claimed.claim.granted) else { continue };
            match self.file_issue(row, claimed, pages, &mut layout) {
                Ok(()) => filed += 1,
                Err(cause) => layout.waits.push(format!(
                    "The issue of {} (row {} of the collation) stays unfiled: {cause}",
                    row.date, row.row
                )),
            }
        }
        let is_sound = self.frames.iter().all(|frame| frame.failure.is_none());
        if is_sound && filed > 0 && filed == self.rows.len() && self.placement.waits.is_empty() {
            self.file_targets(&mut layout);
            layout.entry.complete = images.iter().all(|image| self.has_text(image));
        }
        layout
    }

    fn unfiled(&self, image: &Image) -> Label {
        let source = self.frames[image.frame].correction.source;
        let form = metadata::form(source.unwrap_or(self.settings.film.source));
        let caption = Caption {
            institution: self.settings.institution.name.clone(),
            reel: (form != Form::Print).then(|| (self.folders.reel.clone(), image.sequence)),
            subject: if image.kind == Kind::Target { Subject::Target } else { Subject::Unfiled },
        };
        Label { mets: None, stem: format!("{:04}", image.sequence), form, caption }
    }

    fn file_issue(
        &self,
        row: &IssueRow,
        claimed: &Claimed,
        images: &[Image],
        layout: &mut Layout,
    ) -> Result<(), String> {
        let offset = claimed.claim.offset;
        let positions = row.positions_after(offset)?;
        let seats = self.seat(images, &positions, offset)?;
        let title = metadata::title_of(row, self.settings);
        let name = format!("{}{:02}", row.date.strftime("%Y%m%d"), row.edition);
        let folder = if self.is_paper() { "print" } else { &claimed.first_reel };
        let path = format!("{}/{folder}/{name}/{name}.xml", title.lccn);

        let mut pages = Vec::new();
        for ((position, seat), place) in positions.into_iter().zip(seats).zip(offset as u32 + 1..) {
            let mut page = ndnp::IssuePage {
                number: position.number,
                section: position.section,
                presence: metadata::presence(position.presence),
                comment: position.comment,
                form: metadata::form(self.settings.film.source),
                repository: metadata::organization(&self.settings.repository),
                reel: Some(self.folders.reel.clone()),
                image: None,
            };
            if let Some(image) = seat {
                let mut label = Label { mets: Some(path.clone()), ..self.unfiled(&image) };
                if row.continues_from.is_some() {
                    // The first reel has the same sequence numbers.
                    label.stem = format!("{}_{}", self.folders.reel, label.stem);
                }
                label.caption.subject = Subject::Page {
                    title: title.clone(),
                    date: row.date,
                    edition: row.edition,
                    position: place,
                    number: page.number.clone(),
                };
                let correction = self.frames[image.frame].page_correction(image.page);
                page.comment = correction.and_then(|it| it.comment.clone()).or(page.comment);
                page.form = label.form;
                page.image =
                    Some(ndnp::Image { stem: label.stem.clone(), sequence: image.sequence });
                layout.labels.insert((image.frame, image.page), label);
            }
            pages.push(page);
        }
        if images.iter().all(|image| self.has_text(image)) {
            layout
                .entry
                .issues
                .push(FiledIssue { path, issue: metadata::issue(row, title, pages) });
        }
        Ok(())
    }

    /// The image at each position: first those that the operator has placed, then the rest in order.
    fn seat(
        &self,
        images: &[Image],
        positions: &[Position],
        offset: usize,
    ) -> Result<Vec<Option<Image>>, String> {
        let mut seats = vec![None; positions.len()];
        let is_free = |seats: &[Option<Image>], at: usize| {
            positions.get(at).is_some_and(|it| it.presence == Presence::Present)
                && seats[at].is_none()
        };
        let mut rest = Vec::new();
        for image in images {
            let frame = &self.frames[image.frame];
            let Some(position) = frame.page_correction(image.page).and_then(|it| it.position)
            else {
                rest.push(*image);
                continue;
            };
            let at = position.checked_sub(offset + 1).filter(|&at| is_free(&seats, at));
            let at = at.ok_or_else(|| {
                format!(
                    "corrections.toml puts {} at position {position}, which is missing, taken, or \
                     not among this reel's positions {} to {}. Correct that position.",
                    frame.page_name(image.page),
                    offset + 1,
                    offset + positions.len()
                )
            })?;
            seats[at] = Some(*image);
        }
        let free: Vec<usize> = (0..seats.len()).filter(|&at| is_free(&seats, at)).collect();
        free.into_iter().zip(rest).for_each(|(at, image)| seats[at] = Some(image));
        Ok(seats)
    }

    fn file_targets(&self, layout: &mut Layout) {
        let titles = metadata::title_spans(self.rows, self.settings);
        let Some(first) = titles.first().filter(|_| !self.is_paper()) else { return };
        let number = self.folders.reel.clone();
        let path = format!("{}/{number}/{number}.xml", first.title.lccn);
        let mut reel = ndnp::Reel {
            number,
            form: metadata::form(self.settings.film.source),
            repository: metadata::organization(&self.settings.repository),
            titles,
            technical_targets: Vec::new(),
            targets: Vec::new(),
            resolution: self.usual_resolution(),
            film: metadata::film_facts(&self.settings.film),
        };
        let targets = || self.placement.images.iter().filter(|image| image.kind == Kind::Target);
        for image in targets() {
            let label = Label { mets: Some(path.clone()), ..self.unfiled(image) };
            let technical = self.frames[image.frame].is_technical();
            let list = if technical { &mut reel.technical_targets } else { &mut reel.targets };
            list.push(ndnp::Image { stem: label.stem.clone(), sequence: image.sequence });
            layout.labels.insert((image.frame, image.page), label);
        }
        if targets().all(|image| self.has_text(image)) {
            layout.entry.film = Some(FiledReel { path, reel });
        }
    }

    /// The median over the newspaper's pages, or over the targets if there are none.
    fn usual_resolution(&self) -> f64 {
        let images = &self.placement.images;
        let any_page = images.iter().any(|image| image.kind == Kind::Page);
        let mut figures: Vec<f64> = (images.iter())
            .filter(|image| image.kind == Kind::Page || !any_page)
            .map(|image| self.frames[image.frame].pages()[image.page].cut.resolution.x)
            .collect();
        figures.sort_by(f64::total_cmp);
        figures.get(figures.len() / 2).copied().unwrap_or_default()
    }

    fn has_text(&self, image: &Image) -> bool {
        let frame = &self.frames[image.frame];
        !frame.wants_text(image.page) || frame.pages()[image.page].part(Role::Words).is_some()
    }

    fn is_paper(&self) -> bool {
        self.settings.film.source == settings::Medium::Print
    }
}
