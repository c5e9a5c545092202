//! Which reels `batch.xml` may list, why the others wait, and the XML that follows from that.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::path::Path;

use super::ledger::{Content, Document};
use crate::disk;
use crate::record::{Claim, Entry, FiledIssue, IssueId};
use crate::scans::file_name;
use crate::summary::{Summary, some_of};

pub(super) const BATCH_XML: &str = "batch.xml";

type Claimant<'a> = (&'a Entry, &'a Claim);

pub(crate) struct Standing<'a> {
    entries: &'a BTreeMap<String, Entry>,
    /// Each issue's claimants, from the one that holds its first pages on. Rivals are left out.
    chains: Vec<Vec<Claimant<'a>>>,
    /// What holds each reel up, beyond its own filing.
    waits: BTreeMap<&'a str, Vec<String>>,
    /// Reels that were refused an issue, and would get further once another has run.
    refused: BTreeSet<&'a str>,
    /// METS files that would name a file that is not there.
    broken: HashSet<&'a str>,
}

impl<'a> Standing<'a> {
    pub(crate) fn of(entries: &'a BTreeMap<String, Entry>, folder: &Path) -> Self {
        let (chains, waits, refused, broken) = Default::default();
        let mut standing = Self { entries, chains, waits, refused, broken };
        let mut claimants: BTreeMap<&IssueId, Vec<Claimant>> = BTreeMap::new();
        for entry in entries.values() {
            entry
                .claims
                .iter()
                .for_each(|it| claimants.entry(&it.id).or_default().push((entry, it)));
            standing.look_for_files(entry, folder);
        }
        claimants.into_iter().for_each(|(id, claimants)| standing.judge(id, &claimants));
        while standing.hold_a_partner() {}
        standing
    }

    /// Adds to a reel's summary what depends on the rest of its batch.
    pub(crate) fn tell(&self, summary: &mut Summary) {
        let reel = summary.reel.as_str();
        summary.in_batch = self.entries.get(reel).is_some_and(|entry| self.is_listed(entry));
        summary.waits_for_another_reel = self.refused.contains(reel);
        summary.waits.extend(self.waits.get(reel).into_iter().flatten().cloned());
    }

    fn is_listed(&self, entry: &Entry) -> bool {
        entry.complete && !self.waits.contains_key(entry.reel.as_str())
    }

    fn hold(&mut self, entry: &'a Entry, reason: String) {
        self.waits.entry(&entry.reel).or_default().push(reason);
    }

    /// An entry outlives files that someone moves away, as when a batch is shipped.
    fn look_for_files(&mut self, entry: &'a Entry, batch: &Path) {
        let issues = entry.issues.iter().map(|filed| {
            let images = filed.issue.pages.iter().filter_map(|page| page.image.as_ref());
            (&filed.path, images.collect::<Vec<_>>())
        });
        let film = (entry.film.iter()).map(|it| {
            (&it.path, it.reel.technical_targets.iter().chain(&it.reel.targets).collect())
        });
        let mut absent = Vec::new();
        for (mets, images) in issues.chain(film) {
            let folder = disk::parent(&batch.join(mets)).to_owned();
            let there: HashSet<String> =
                disk::entries(&folder).unwrap_or_default().iter().map(|it| file_name(it)).collect();
            let names = images.iter().flat_map(|image| {
                ["tif", "jp2", "pdf", "xml"].map(|extension| format!("{}.{extension}", image.stem))
            });
            for name in names.filter(|name| !there.contains(name)) {
                self.broken.insert(mets);
                absent.push(folder.join(name).display().to_string());
            }
        }
        if !absent.is_empty() {
            let (files, reel) = (some_of(&absent), &entry.reel);
            self.hold(
                entry,
                format!("Gone from the batch: {files}. Run reel {reel} again to mend that."),
            );
        }
    }

    fn judge(&mut self, id: &IssueId, claimants: &[Claimant<'a>]) {
        let mut chain: Vec<Claimant> = Vec::new();
        while let Some(&next) = claimants.iter().find(|(_, claim)| {
            claim.granted && claim.continues_from.as_ref() == chain.last().map(|it| &it.0.reel)
        }) {
            chain.push(next);
        }
        for &(entry, claim) in claimants {
            let (reel, earlier) = (&entry.reel, claim.continues_from.as_ref());
            let rivals: Vec<&String> = (claimants.iter())
                .filter(|(_, other)| other.continues_from.as_ref() == earlier)
                .map(|(other, _)| &other.reel)
                .collect();
            let place = chain.iter().position(|(it, _)| it.reel == *reel);
            let offset = place.map(|place| chain[..place].iter().map(|it| it.1.positions).sum());
            let unknown =
                earlier.filter(|&it| claimants.iter().all(|(other, _)| other.reel != *it));
            let reason = if rivals.len() > 1 {
                format!(
                    "Reels {} both claim the issue of {id}, so they wait, and nothing is \
                     overwritten. Correct its date or edition in one collation, or give the later \
                     reel's row continues_from.",
                    rivals.iter().map(|it| it.as_str()).collect::<Vec<_>>().join(" and ")
                )
            } else if let Some(earlier) = unknown {
                format!(
                    "The issue of {id} continues from reel {earlier}, which has no such issue in \
                     this batch. Run reel {earlier} first, or correct continues_from."
                )
            } else if offset != Some(claim.offset) {
                format!(
                    "Another reel's share of the issue of {id} has changed. Run reel {reel} again."
                )
            } else {
                continue;
            };
            self.refused.extend((offset != Some(claim.offset)).then_some(reel.as_str()));
            self.hold(entry, reason);
        }
        // A continuation that is not filed yet leaves the issue incomplete all the same.
        let continues_chain = |(_, claim): &&Claimant| {
            !claim.granted && claim.continues_from.as_ref() == chain.last().map(|it| &it.0.reel)
        };
        let pending = claimants.iter().find(continues_chain).copied();
        chain.extend(pending);
        self.chains.push(chain);
    }

    /// Reels that share an issue are listed together or not at all.
    fn hold_a_partner(&mut self) -> bool {
        let found = self.chains.iter().find_map(|chain| {
            let (waiting, claim) = chain.iter().find(|(entry, _)| !self.is_listed(entry))?;
            let (partner, _) = chain.iter().find(|(entry, _)| self.is_listed(entry))?;
            let reason = format!(
                "The issue of {} is shared with reel {}, which is not filed yet. Finish that reel.",
                claim.id, waiting.reel
            );
            Some((*partner, reason))
        });
        found.map(|(partner, reason)| self.hold(partner, reason)).is_some()
    }

    /// Every METS that can be written, and last `batch.xml`, if it has a reel to list.
    pub(crate) fn documents(&self, name: &str) -> Vec<Document> {
        let filed: BTreeMap<(&str, IssueId), &FiledIssue> = (self.entries.values())
            .flat_map(|entry| entry.issues.iter().map(|it| ((entry.reel.as_str(), it.id()), it)))
            .collect();
        let (mut documents, mut issues, mut reels) = (Vec::new(), Vec::new(), Vec::new());
        for chain in &self.chains {
            let Some((path, issue)) = self.join(chain, &filed) else { continue };
            let (entry, Claim { id, .. }) = chain[0];
            if self.is_listed(entry) {
                let (lccn, date, edition) = (id.lccn.clone(), id.date, id.edition);
                issues.push(ndnp::BatchIssue { lccn, date, edition, path: path.clone() });
            }
            let content = Content::Issue(issue, entry.awardee.clone());
            documents.push(Document { path, reel: Some(entry.reel.clone()), content });
        }
        for entry in self.entries.values() {
            let Some(film) = entry.film.as_ref().filter(|it| !self.broken.contains(&*it.path))
            else {
                continue;
            };
            if self.is_listed(entry) {
                reels.push(ndnp::BatchReel { number: entry.reel.clone(), path: film.path.clone() });
            }
            let content = Content::Reel(Box::new(film.reel.clone()), entry.awardee.clone());
            documents.push(Document {
                path: film.path.clone(),
                reel: Some(entry.reel.clone()),
                content,
            });
        }
        if let Some(first) = self.entries.values().find(|entry| self.is_listed(entry)) {
            let (awardee, award_year) = (first.awardee.code.clone(), first.award_year);
            let batch =
                ndnp::BatchList { name: name.to_owned(), awardee, award_year, issues, reels };
            let content = Content::Batch(batch);
            documents.push(Document { path: BATCH_XML.to_owned(), reel: None, content });
        }
        documents
    }

    /// An issue's METS path and all its pages, if every reel's share is in place.
    fn join(
        &self,
        chain: &[Claimant],
        filed: &BTreeMap<(&str, IssueId), &FiledIssue>,
    ) -> Option<(String, ndnp::Issue)> {
        let share =
            |(entry, claim): &Claimant| filed.get(&(&entry.reel, claim.id.clone())).copied();
        let FiledIssue { path, mut issue } = share(chain.first()?)?.clone();
        for claimant in &chain[1..] {
            let fits = |it: &&FiledIssue| it.path == path && claimant.1.offset == issue.pages.len();
            let pages = share(claimant).filter(fits)?.issue.pages.clone();
            issue.pages.extend(pages);
        }
        (!self.broken.contains(&*path)).then_some((path, issue))
    }
}
