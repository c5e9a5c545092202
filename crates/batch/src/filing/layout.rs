//! Decides where each image goes and what it says of itself, and what the reel adds to its batch.

use std::collections::BTreeMap;

use ndnp::{Caption, Form, Subject};
use page::Kind;
use settings::{IssueRow, Medium, Position, Settings};
use store::{BatchEntry, FiledIssue, FiledReel, FrameRecord, Intermediate, PageRecord};

use crate::claims::GrantedClaim;
use crate::folders::{PAPER, issue_folder, issue_name};
use crate::metadata;
use crate::preview::{CollationRow, FilmFrame, FrameState, PlacedImage, Preview};

/// Where one image goes, and under what description.
#[derive(Clone, Debug)]
pub(super) struct Label {
    /// Relative to the batch; none while it is unfiled.
    pub(super) folder: Option<String>,
    pub(super) stem: String,
    pub(super) form: Form,
    pub(super) caption: Caption,
}

pub(super) struct Layout {
    /// By frame and page.
    pub(super) labels: BTreeMap<(usize, usize), Label>,
    pub(super) entry: BatchEntry,
}

/// All that a layout is made from.
pub(super) struct LayoutInputs<'a> {
    pub(super) reel: &'a str,
    pub(super) settings: &'a Settings,
    pub(super) frames: &'a [FilmFrame],
    pub(super) records: &'a [Option<FrameRecord>],
    pub(super) rows: &'a [CollationRow],
    pub(super) claims: &'a [GrantedClaim],
    pub(super) preview: &'a Preview,
}

impl LayoutInputs<'_> {
    pub(super) fn lay_out(&self) -> Layout {
        let Preview { images, issues, blockers, .. } = self.preview;
        let mut layout = Layout {
            labels: images.iter().map(|it| ((it.frame, it.page), self.unfiled(it))).collect(),
            entry: BatchEntry {
                reel: self.reel.to_owned(),
                awardee: metadata::organization(&self.settings.institution),
                award_year: self.settings.batch.award_year,
                claims: self.claims.iter().map(|granted| granted.claim.clone()).collect(),
                issues: Vec::new(),
                film: None,
                complete: false,
                sizes: BTreeMap::new(),
            },
        };
        for ((row, granted), place) in self.rows.iter().zip(self.claims).zip(issues) {
            if let Some(positions) = &place.positions {
                self.file_issue(&row.issue, granted, positions, &mut layout);
            }
        }
        let is_sound = self.frames.iter().all(|frame| frame.state == FrameState::Counted);
        let is_placed = !issues.is_empty() && issues.iter().all(|it| it.positions.is_some());
        if is_sound && is_placed && blockers.is_empty() {
            self.file_targets(&mut layout);
            layout.entry.complete = images.iter().all(|image| self.has_text(image));
        }
        layout
    }

    fn unfiled(&self, image: &PlacedImage) -> Label {
        let form =
            metadata::form(self.frames[image.frame].medium.unwrap_or(self.settings.film.source));
        let caption = Caption {
            institution: self.settings.institution.name.clone(),
            reel: (form != Form::Print).then(|| (self.reel.to_owned(), image.sequence)),
            subject: if image.kind == Kind::Target { Subject::Target } else { Subject::Unfiled },
        };
        Label { folder: None, stem: format!("{:04}", image.sequence), form, caption }
    }

    fn file_issue(
        &self,
        row: &IssueRow,
        granted: &GrantedClaim,
        positions: &[(Position, Option<PlacedImage>)],
        layout: &mut Layout,
    ) {
        let title = metadata::title_of(row, self.settings);
        let reel = if self.is_paper() { PAPER } else { &granted.first_reel };
        let (name, folder) = (issue_name(&granted.claim.id), issue_folder(&granted.claim.id, reel));

        let mut pages = Vec::new();
        for ((position, image), place) in positions.iter().zip(granted.claim.offset as u32 + 1..) {
            let mut page = ndnp::IssuePage {
                number: position.number.clone(),
                section: position.section.clone(),
                presence: metadata::presence(position.presence),
                comment: position.comment.clone(),
                form: metadata::form(self.settings.film.source),
                repository: metadata::organization(&self.settings.repository),
                reel: Some(self.reel.to_owned()),
                image: None,
            };
            if let Some(image) = image {
                let mut label = Label { folder: Some(folder.clone()), ..self.unfiled(image) };
                if row.continues_from.is_some() {
                    // The first reel has the same sequence numbers.
                    label.stem = format!("{}_{}", self.reel, label.stem);
                }
                label.caption.subject = Subject::Page {
                    title: title.clone(),
                    date: row.date,
                    edition: row.edition,
                    position: place,
                    number: page.number.clone(),
                };
                page.comment =
                    self.frames[image.frame].pages[image.page].comment.clone().or(page.comment);
                page.form = label.form;
                page.image =
                    Some(ndnp::Image { stem: label.stem.clone(), sequence: image.sequence });
                layout.labels.insert((image.frame, image.page), label);
            }
            pages.push(page);
        }
        if positions.iter().flat_map(|(_, image)| image).all(|image| self.has_text(image)) {
            let (path, issue) =
                (format!("{folder}/{name}.xml"), metadata::issue(row, title, pages));
            layout.entry.issues.push(FiledIssue { path, issue });
        }
    }

    fn file_targets(&self, layout: &mut Layout) {
        let rows: Vec<&IssueRow> = self.rows.iter().map(|row| &row.issue).collect();
        let titles = metadata::title_spans(&rows, self.settings);
        let Some(first) = titles.first().filter(|_| !self.is_paper()) else { return };
        let folder = format!("{}/{}", first.title.lccn, self.reel);
        let mut reel = ndnp::Reel {
            number: self.reel.to_owned(),
            form: metadata::form(self.settings.film.source),
            repository: metadata::organization(&self.settings.repository),
            titles,
            technical_targets: Vec::new(),
            targets: Vec::new(),
            resolution: self.usual_resolution(),
            film: metadata::film_facts(&self.settings.film),
        };
        let targets = || self.preview.images.iter().filter(|image| image.kind == Kind::Target);
        for image in targets() {
            let label = Label { folder: Some(folder.clone()), ..self.unfiled(image) };
            let technical = self.frames[image.frame].technical;
            let list = if technical { &mut reel.technical_targets } else { &mut reel.targets };
            list.push(ndnp::Image { stem: label.stem.clone(), sequence: image.sequence });
            layout.labels.insert((image.frame, image.page), label);
        }
        if targets().all(|image| self.has_text(image)) {
            layout.entry.film =
                Some(FiledReel { path: format!("{folder}/{}.xml", self.reel), reel });
        }
    }

    /// The median over the newspaper's pages, or over the targets if there are none.
    fn usual_resolution(&self) -> f64 {
        let Preview { images, pages, .. } = self.preview;
        let counted = if pages.is_empty() { images } else { pages };
        let mut figures: Vec<f64> =
            counted.iter().filter_map(|image| Some(self.record(image)?.cut.resolution.x)).collect();
        figures.sort_by(f64::total_cmp);
        figures.get(figures.len() / 2).copied().unwrap_or_default()
    }

    fn record(&self, image: &PlacedImage) -> Option<&PageRecord> {
        self.records[image.frame].as_ref()?.pages.get(image.page)
    }

    fn has_text(&self, image: &PlacedImage) -> bool {
        !self.frames[image.frame].pages[image.page].wants_text
            || self.record(image).is_some_and(|page| page.part(Intermediate::Words).is_some())
    }

    fn is_paper(&self) -> bool {
        self.settings.film.source == Medium::Print
    }
}
