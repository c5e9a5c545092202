//! Writes a batch's METS files and `batch.xml`, and remembers them, so that only ours are replaced.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use jiff::civil::DateTime;
use serde::{Deserialize, Serialize};

use super::standing::BATCH_XML;
use crate::disk::{self, if_present};
use crate::folders::Folders;
use crate::halt::{At, Halt};
use crate::summary::count;
use crate::{checksum, clock, record};

/// An XML file that the batch should hold.
pub(crate) struct Document {
    /// Relative to the batch.
    pub(crate) path: String,
    /// The reel in whose folder it lies.
    pub(crate) reel: Option<String>,
    pub(crate) content: Content,
}

#[derive(Serialize)]
pub(crate) enum Content {
    Issue(ndnp::Issue, ndnp::Organization),
    Reel(Box<ndnp::Reel>, ndnp::Organization),
    Batch(ndnp::BatchList),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ledger {
    /// By path, relative to the batch.
    files: BTreeMap<String, Written>,
    /// Earlier files that may still be on the disk.
    outgoing: Vec<(String, Written)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Written {
    reel: Option<String>,
    /// A fingerprint of the content.
    inputs: String,
    created: DateTime,
    checksum: String,
}

impl Content {
    fn bytes(&self, created: DateTime) -> Vec<u8> {
        match self {
            Self::Issue(issue, awardee) => ndnp::mets::issue(issue, awardee, created),
            Self::Reel(reel, awardee) => ndnp::mets::reel(reel, awardee, created),
            Self::Batch(batch) => ndnp::mets::batch(batch),
        }
    }
}

impl Ledger {
    pub(crate) fn load(folders: &Folders, batch: &str) -> Result<Self, Halt> {
        Ok(record::load(&folders.batch_file(batch, "json"))?.unwrap_or_default())
    }

    pub(super) fn checksum(&self, path: &str) -> Option<&str> {
        Some(&self.files.get(path)?.checksum)
    }

    /// None unless what was last written is this very document.
    pub(crate) fn checksum_if_current(&self, document: &Document) -> Option<&str> {
        let written = self.files.get(&document.path)?;
        (written.inputs == checksum::fingerprint(&document.content)).then_some(&written.checksum)
    }

    /// The path and checksum of each file that is `reel`'s, or the whole batch's.
    pub(crate) fn files_of<'a>(
        &'a self,
        reel: &'a str,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        let files = self.files.iter().filter(move |(_, it)| it.reel.iter().all(|it| it == reel));
        files.map(|(path, written)| (path.as_str(), written.checksum.as_str()))
    }

    /// Makes the batch's XML be `documents`, rewriting only what differs.
    pub(super) fn bring_up_to_date(
        folders: &Folders,
        name: &str,
        documents: &[Document],
        warnings: &mut Vec<String>,
    ) -> Result<Self, Halt> {
        let (batch, place) = (folders.output.join(name), folders.batch_file(name, "json"));
        let Self { files: mut old, outgoing } = Self::load(folders, name)?;
        let mut ledger = Self { files: BTreeMap::new(), outgoing };
        let mut changes = Vec::new();
        for Document { path, reel, content } in documents {
            let (inputs, before) = (checksum::fingerprint(content), old.remove(path));
            let same = before.as_ref().filter(|before| before.inputs == inputs);
            let on_disk = checksum_of(&batch.join(path))?;
            if let Some(same) = same.filter(|same| Some(&same.checksum) == on_disk.as_ref()) {
                ledger.files.insert(path.clone(), same.clone());
                continue;
            }
            let created = same.map_or_else(clock::now, |same| same.created);
            let bytes = content.bytes(created);
            let checksum = checksum::of_bytes(&bytes);
            ledger
                .files
                .insert(path.clone(), Written { reel: reel.clone(), inputs, created, checksum });
            ledger.outgoing.extend(before.map(|before| (path.clone(), before)));
            changes.push((path, bytes));
        }
        ledger.outgoing.extend(old);
        if changes.is_empty() && ledger.outgoing.is_empty() {
            return Ok(ledger);
        }

        record::save(&place, &ledger)?;
        ledger.retire_signed_copies(&batch, folders, warnings)?;
        if !ledger.files.contains_key(BATCH_XML) {
            ledger.remove(&batch, BATCH_XML, folders, warnings)?;
        }
        for (path, bytes) in changes {
            // The draft lies outside the batch, so that a crash leaves no stray file in it.
            let (draft, file) = (folders.batch_file(name, "draft"), batch.join(path));
            disk::write_synced(&draft, &[&bytes]).at(&file)?;
            ledger.set_aside_if_foreign(&batch, path, folders, warnings)?;
            disk::move_file(&draft, &file)?;
            disk::sync_folder(disk::parent(&file))?;
        }
        for (path, written) in ledger.outgoing.iter().filter(|it| !ledger.files.contains_key(&it.0))
        {
            match &written.reel {
                Some(reel) if !Folders::new(&folders.output, reel).reel_record().exists() => {
                    let warning = format!(
                        "The records of reel {reel} are gone from staging, so batch.xml cannot list \
                         it. Its files are left as they are. Run that reel again."
                    );
                    warnings.extend((!warnings.contains(&warning)).then_some(warning));
                }
                _ => ledger.remove(&batch, path, folders, warnings)?,
            }
        }
        ledger.outgoing.clear();
        record::save(&place, &ledger)?;
        Ok(ledger)
    }

    fn remove(
        &self,
        batch: &Path,
        path: &str,
        folders: &Folders,
        warnings: &mut Vec<String>,
    ) -> Result<(), Halt> {
        let file = batch.join(path);
        if file.exists() {
            self.set_aside_if_foreign(batch, path, folders, warnings)?;
            disk::remove_file(&file)?;
            disk::sync_folder(disk::parent(&file))?;
        }
        disk::prune(disk::parent(&file), &folders.output);
        Ok(())
    }

    fn set_aside_if_foreign(
        &self,
        batch: &Path,
        path: &str,
        folders: &Folders,
        warnings: &mut Vec<String>,
    ) -> Result<(), Halt> {
        let file = batch.join(path);
        let Some(found) = checksum_of(&file)? else { return Ok(()) };
        let outgoing = self.outgoing.iter().filter(|it| it.0 == path).map(|it| &it.1);
        if outgoing.chain(self.files.get(path)).all(|written| written.checksum != found) {
            let place = disk::set_aside(&file, &folders.set_aside())?;
            warnings.push(format!(
                "{} was not as pipeline wrote it, and is kept as {}. Make lasting changes in the \
                 settings or the collation.",
                file.display(),
                place.display()
            ));
        }
        Ok(())
    }

    /// The Library's validator signs a batch in `_1.xml` copies, which any change makes false.
    fn retire_signed_copies(
        &self,
        batch: &Path,
        folders: &Folders,
        warnings: &mut Vec<String>,
    ) -> Result<(), Halt> {
        let outgoing = self.outgoing.iter().map(|it| it.0.as_str());
        let paths =
            [BATCH_XML].into_iter().chain(self.files.keys().map(String::as_str)).chain(outgoing);
        let signed =
            paths.filter_map(|it| Some(batch.join(format!("{}_1.xml", it.strip_suffix(".xml")?))));
        let moved = (signed.filter(|copy| copy.exists()))
            .map(|copy| disk::set_aside(&copy, &folders.set_aside()))
            .collect::<Result<Vec<PathBuf>, Halt>>()?;
        if !moved.is_empty() {
            warnings.push(format!(
                "The batch has changed, so its {} moved to {}. Validate it again with the \
                 Library's validator before you deliver it.",
                count(moved.len(), "outdated _1.xml file"),
                folders.set_aside().display()
            ));
        }
        Ok(())
    }
}

fn checksum_of(file: &Path) -> Result<Option<String>, Halt> {
    Ok(if_present(fs::read(file)).at(file)?.map(|bytes| checksum::of_bytes(&bytes)))
}
