//! Wraps a page's costly bytes in the headers that say where it belongs.

use ndnp::Subject;
use page::Text;
use settings::Settings;

use super::layout::Label;
use crate::checksum::fingerprint;
use crate::folders::Folders;
use crate::halt::Halt;
use crate::record::{PageRecord, Part, Role, Stored};
use crate::store::Store;

pub(super) const DELIVERED: [(Role, &str); 4] =
    [(Role::Master, "tif"), (Role::Jp2, "jp2"), (Role::Pdf, "pdf"), (Role::Alto, "xml")];

/// Where a file should lie, and a fingerprint of what it should say.
pub(super) struct Wish {
    pub(super) home: String,
    pub(super) stamp: String,
}

/// Why a file was not stamped.
pub(super) enum Snag {
    /// These costly bytes are no longer what was written.
    Damaged(Role),
    Refused(ndnp::WriteError),
    Halt(Halt),
}

impl From<Halt> for Snag {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}

/// The stamping of one page.
pub(super) struct Stamper<'a> {
    pub(super) folders: &'a Folders,
    pub(super) settings: &'a Settings,
    pub(super) label: &'a Label,
    pub(super) page: &'a PageRecord,
    /// False where the operator has accepted the page without text.
    pub(super) wants_text: bool,
}

impl Stamper<'_> {
    /// None where the file cannot be made from what the page has.
    pub(super) fn wish(&self, role: Role) -> Option<Wish> {
        let (_, extension) = DELIVERED.iter().find(|(it, _)| *it == role)?;
        let words = self.page.part(Role::Words).map(|part| part.checksum.as_str());
        let text = if self.wants_text { words } else { Some("") };
        let stamp = match role {
            Role::Alto => fingerprint(&(self.master_name(), self.position(), text?)),
            _ if self.page.part(role).is_none() => return None,
            Role::Master => fingerprint(&self.tags()),
            Role::Jp2 => fingerprint(&self.label.caption),
            Role::Pdf | Role::Words => fingerprint(&(&self.label.caption, text)),
        };
        let folder = match self.folder() {
            Some(folder) => format!("{}/{folder}", self.settings.batch.name),
            None => self.folders.unfiled(),
        };
        Some(Wish { home: format!("{folder}/{}.{extension}", self.label.stem), stamp })
    }

    /// None while the page has yet to be read.
    pub(super) fn text(&self, store: &Store) -> Result<Option<Text>, Snag> {
        if !self.wants_text {
            return Ok(Some(Text::default()));
        }
        if self.page.part(Role::Words).is_none() {
            return Ok(None);
        }
        let words = self.part(store, Role::Words)?;
        serde_json::from_slice(&words).map(Some).map_err(|_| Snag::Damaged(Role::Words))
    }

    /// Makes the file in `parts/`.
    pub(super) fn stamp(
        &self,
        store: &Store,
        role: Role,
        text: Option<&Text>,
    ) -> Result<Stored, Snag> {
        let film::Cut { width, height, resolution, .. } = self.page.cut;
        let caption = &self.label.caption;
        let (mut file, offset) = match role {
            Role::Master => {
                let master = self.page.files.get(&role).ok_or(Snag::Damaged(role))?;
                let ending = ndnp::tiff::directory(&self.tags());
                return store.with_ending(master, &ending)?.ok_or(Snag::Damaged(role));
            }
            Role::Jp2 => {
                let (codestream, xml) = (self.part(store, role)?, ndnp::rdf::for_jp2(caption));
                let header = jp2::header(width, height, resolution, Some(&xml), codestream.len());
                (store.put(&[&header, &codestream])?, header.len())
            }
            Role::Pdf => {
                let jpeg = &self.part(store, role)?;
                let (software, created) = (self.page.software.as_str(), self.page.created);
                let source = ndnp::pdf::PdfContent {
                    jpeg,
                    width,
                    height,
                    resolution,
                    text,
                    caption,
                    software,
                    created,
                };
                let pdf = ndnp::pdf::write(&source).map_err(Snag::Refused)?;
                let offset = pdf.windows(jpeg.len()).position(|window| window == jpeg);
                (store.put(&[&pdf])?, offset.ok_or(Snag::Damaged(role))?)
            }
            Role::Alto | Role::Words => {
                let (position, printed_number) = self.position();
                let file_name = &self.master_name();
                let source = ndnp::alto::AltoImage {
                    file_name,
                    width,
                    height,
                    resolution,
                    position,
                    printed_number,
                };
                let alto = ndnp::alto::write(text.ok_or(Snag::Damaged(Role::Words))?, &source);
                (store.put(&[&alto])?, 0)
            }
        };
        file.part = self.page.part(role).map(|part| Part { offset: offset as u64, ..part.clone() });
        Ok(file)
    }

    fn part(&self, store: &Store, role: Role) -> Result<Vec<u8>, Snag> {
        let file = self.page.files.get(&role).ok_or(Snag::Damaged(role))?;
        store.read_part(file)?.ok_or(Snag::Damaged(role))
    }

    fn tags(&self) -> ndnp::tiff::Tags {
        let Settings { scanner, institution, contractor, film, titles, .. } = self.settings;
        let document_name = match &self.label.caption.subject {
            _ if film.source != settings::Medium::Print => &self.folders.reel,
            Subject::Page { title, .. } => &title.lccn,
            _ => &titles[0].lccn,
        };
        ndnp::tiff::Tags {
            width: self.page.cut.width,
            height: self.page.cut.height,
            resolution: self.page.cut.resolution,
            document_name: document_name.clone(),
            make: scanner.make.clone(),
            model: scanner.model.clone(),
            serial: scanner.serial.clone(),
            software: self.page.software.clone(),
            created: self.page.created,
            institution: institution.name.clone(),
            contractor: contractor.clone(),
            form: self.label.form,
            image_id: self.label.stem.clone(),
        }
    }

    /// Relative to the batch.
    fn folder(&self) -> Option<&str> {
        Some(self.label.mets.as_ref()?.rsplit_once('/')?.0)
    }

    fn master_name(&self) -> String {
        let folder = self.folder().map(|folder| format!("{folder}/")).unwrap_or_default();
        format!("{folder}{}.tif", self.label.stem)
    }

    /// The page's place in its issue, and its number as printed.
    fn position(&self) -> (u32, Option<&str>) {
        match &self.label.caption.subject {
            Subject::Page { position, number, .. } => (*position, number.as_deref()),
            Subject::Target | Subject::Unfiled => (1, None),
        }
    }
}
