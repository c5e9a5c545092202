//! The rules that compare one METS with the others, and with what is on the disk.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, HashSet};

use crate::findings::{Findings, quoted};
use crate::folder::parent;
use crate::identity::Identity;
use crate::list::List;
use crate::mets::Mets;
use crate::rules::Rule;

/// Remembers who first claimed each thing that only one may have.
struct Claims<'a> {
    rule: Rule,
    first: HashMap<String, &'a str>,
}

impl<'a> Claims<'a> {
    fn new(rule: Rule) -> Self {
        Self { rule, first: HashMap::new() }
    }

    fn claim(&mut self, thing: String, file: &'a str, findings: &mut Findings) {
        match self.first.entry(thing) {
            Entry::Vacant(place) => drop(place.insert(file)),
            Entry::Occupied(earlier) => {
                let found = format!("{}, which {} already has", earlier.key(), earlier.get());
                findings.add_for(file, self.rule, found, "each only once in a batch");
            }
        }
    }
}

pub(crate) fn repeats(checked: &[Mets], findings: &mut Findings) {
    let [mut issues, mut reels, mut sequences, mut files, mut ids] = [
        Rule::RepeatedIssue,
        Rule::RepeatedReel,
        Rule::RepeatedSequence,
        Rule::RepeatedFile,
        Rule::RepeatedImageId,
    ]
    .map(Claims::new);
    for Mets { path, identity, images, .. } in checked {
        match identity {
            Identity::Issue(Some(issue)) => issues.claim(issue.to_string(), path, findings),
            Identity::Reel(Some(reel)) => reels.claim(format!("reel {reel}"), path, findings),
            _ => {}
        }
        for image in images {
            for file in image.files.iter().flatten() {
                files.claim(format!("the file {file}"), path, findings);
            }
            let Some(reel) = &image.origin.reel else { continue };
            if let Some(sequence) = image.origin.sequence {
                sequences.claim(format!("number {sequence} of reel {reel}"), path, findings);
            }
            if let (Some(id), [Some(master), ..]) = (&image.id, &image.files) {
                ids.claim(format!("image ID {} of reel {reel}", quoted(id)), master, findings);
            }
        }
    }
}

pub(crate) fn unlisted_reels(list: &List, checked: &[Mets], findings: &mut Findings) {
    let listed: HashSet<&str> = list.entries.iter().filter_map(|at| at.identity.reel()).collect();
    let images = checked.iter().flat_map(|mets| &mets.images);
    let used: BTreeSet<&str> = images.filter_map(|image| image.origin.reel.as_deref()).collect();
    for reel in used.into_iter().filter(|reel| !listed.contains(reel)) {
        let found = format!("images from reel {}, which is not listed", quoted(reel));
        findings.add(Rule::UnlistedReel, found, "a reel entry and a reel METS for it");
    }
}

/// Reports those of `files` that nothing names. Beside a METS that cannot be read, nobody can tell.
pub(crate) fn strays(
    files: &[String],
    checked: &[Mets],
    lists: &[String],
    findings: &mut Findings,
) {
    let mut named: HashSet<&String> = lists.iter().collect();
    let mut in_doubt = HashSet::new();
    for mets in checked {
        named.extend(mets.named.iter().chain([&mets.path]));
        if mets.identity == Identity::Unreadable {
            in_doubt.insert(parent(&mets.path));
        }
    }
    for file in files {
        if !named.contains(file) && !in_doubt.contains(parent(file)) {
            let found = "a file that neither batch.xml nor a METS names";
            findings.add_for(file, Rule::StrayFile, found, "it moved out of the batch, or listed");
        }
    }
}
