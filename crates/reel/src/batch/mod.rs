//! A batch as its reels share it. Each reel has an [`Entry`]; the XML is rebuilt from all of them.

mod ledger;
mod standing;

use std::collections::{BTreeMap, BTreeSet};

use settings::IssueRow;

pub(crate) use self::ledger::{Content, Ledger};
pub(crate) use self::standing::Standing;
use crate::disk;
use crate::folders::Folders;
use crate::halt::Halt;
use crate::lock::Lock;
use crate::record::{self, Claim, Entry, IssueId};
use crate::scans::file_name;

/// A batch, locked against other runs for as long as this lives.
pub(crate) struct Batch<'a> {
    folders: &'a Folders,
    name: &'a str,
    /// By reel.
    entries: BTreeMap<String, Entry>,
    _lock: Lock,
}

/// A reel's claim to an issue, and the reel whose folder holds that issue.
pub(crate) struct Claimed {
    pub(crate) claim: Claim,
    pub(crate) first_reel: String,
}

impl<'a> Batch<'a> {
    pub(crate) fn open(folders: &'a Folders, name: &'a str) -> Result<Self, Halt> {
        let _lock = Lock::wait_for(&folders.batch_file(name, "lock"))?;
        Ok(Self { folders, name, entries: Entry::load_all(&folders.output, name)?, _lock })
    }

    /// What this reel may have of each row's issue, given what the others hold.
    pub(crate) fn claim(&self, rows: &[IssueRow]) -> Vec<Claimed> {
        let mut others: BTreeMap<&IssueId, Vec<(&str, &Claim)>> = BTreeMap::new();
        for entry in self.entries.values().filter(|entry| entry.reel != self.folders.reel) {
            entry
                .claims
                .iter()
                .for_each(|it| others.entry(&it.id).or_default().push((&entry.reel, it)));
        }
        let claim = |row: &IssueRow| {
            let id = IssueId::from(row);
            let others = others.get(&id).map_or(&[][..], Vec::as_slice);
            let is_rival = |it: &Claim| it.granted && it.continues_from == row.continues_from;
            let mut granted = !others.iter().any(|(_, claim)| is_rival(claim));
            let (mut first_reel, mut offset) = (self.folders.reel.as_str(), 0);
            let mut earlier = row.continues_from.as_deref();
            // Bounded, since reels might name each other in a ring.
            for _ in others {
                let Some(&(reel, claim)) = others.iter().find(|it| Some(it.0) == earlier) else {
                    break;
                };
                (first_reel, earlier) = (reel, claim.continues_from.as_deref());
                offset += claim.positions;
            }
            granted &= earlier.is_none();
            let positions = row.positions_after(offset).map_or(row.pages, |it| it.len());
            let continues_from = row.continues_from.clone();
            let claim = Claim { id, continues_from, offset, positions, granted };
            Claimed { claim, first_reel: first_reel.to_owned() }
        };
        rows.iter().map(claim).collect()
    }

    /// Takes the reel out of `batch.xml`, and removes each METS that `coming` will not keep as it is.
    pub(crate) fn make_way(
        &mut self,
        coming: &Entry,
        touched: &BTreeSet<&str>,
        warnings: &mut Vec<String>,
    ) -> Result<(), Halt> {
        let Some(mut entry) = self.own().cloned() else { return Ok(()) };
        let stays: BTreeMap<&String, _> = coming.issues.iter().map(|it| (&it.path, it)).collect();
        entry.issues.retain(|it| !touched.contains(&*it.path) && stays.get(&it.path) == Some(&it));
        entry.film.take_if(|it| touched.contains(&*it.path) || coming.film.as_ref() != Some(it));
        entry.complete = false;
        self.enter(entry, warnings).map(drop)
    }

    /// Records the claims of `coming`, so that no other reel files there while the lock is released.
    pub(crate) fn stake_claims(&mut self, coming: &Entry) -> Result<(), Halt> {
        let (issues, film) =
            self.own().map(|it| (it.issues.clone(), it.film.clone())).unwrap_or_default();
        self.save(Entry { issues, film, complete: false, ..coming.clone() })
    }

    /// Saves the reel's entry and rebuilds the XML. Gives the checksums of the reel's METS files.
    pub(crate) fn enter(
        &mut self,
        entry: Entry,
        warnings: &mut Vec<String>,
    ) -> Result<BTreeMap<String, String>, Halt> {
        let own: Vec<String> = entry.mets().cloned().collect();
        self.save(entry)?;
        let standing = Standing::of(&self.entries, &self.folders.output.join(self.name));
        let documents = standing.documents(self.name);
        let ledger = Ledger::bring_up_to_date(self.folders, self.name, &documents, warnings)?;
        let checksum = |path: String| Some((path.clone(), ledger.checksum(&path)?.to_owned()));
        Ok(own.into_iter().filter_map(checksum).collect())
    }

    fn own(&self) -> Option<&Entry> {
        self.entries.get(&self.folders.reel)
    }

    fn save(&mut self, entry: Entry) -> Result<(), Halt> {
        if self.own() != Some(&entry) {
            record::save(&self.folders.entry(self.name), &entry)?;
            self.entries.insert(entry.reel.clone(), entry);
        }
        Ok(())
    }
}

/// Changes the reel's entry in each batch that `chosen` picks, and rebuilds that batch's XML.
pub(crate) fn amend(
    folders: &Folders,
    chosen: impl Fn(&str) -> bool,
    change: impl Fn(Entry) -> Entry,
    warnings: &mut Vec<String>,
) -> Result<(), Halt> {
    for name in batches_of(folders)?.iter().filter(|name| chosen(name)) {
        let mut batch = Batch::open(folders, name)?;
        if let Some(entry) = batch.own().cloned() {
            batch.enter(change(entry), warnings)?;
        }
    }
    Ok(())
}

/// Takes the reel and its METS files out of every batch but `kept`. Its claims stay.
pub(crate) fn withdraw(
    folders: &Folders,
    kept: &str,
    warnings: &mut Vec<String>,
) -> Result<(), Halt> {
    let emptied = |entry| Entry { issues: Vec::new(), film: None, complete: false, ..entry };
    amend(folders, |name| name != kept, emptied, warnings)
}

/// Gives up the reel's claims in every batch but `kept`, once its files have left them.
pub(crate) fn forget(
    folders: &Folders,
    kept: &str,
    warnings: &mut Vec<String>,
) -> Result<(), Halt> {
    amend(folders, |name| name != kept, |entry| Entry { claims: Vec::new(), ..entry }, warnings)?;
    let left = batches_of(folders)?.into_iter().filter(|name| name != kept);
    left.map(|name| folders.entry(&name)).try_for_each(|entry| disk::remove_file(&entry))
}

/// The batches in which the reel has an entry: one, but for a move to another.
pub(crate) fn batches_of(folders: &Folders) -> Result<Vec<String>, Halt> {
    let names = disk::entries(&folders.staging())?.into_iter().map(|path| file_name(&path));
    let batch = |name: String| Some(name.strip_suffix(".json")?.to_owned());
    Ok(names.filter(|name| name.starts_with("batch_")).filter_map(batch).collect())
}
