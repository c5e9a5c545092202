//! Checks any NDNP batch against the profile, from the files alone.
//!
//! Masters and JP2s are read only as far as their headers, unless the Library's validator has left
//! checksums to compare.

mod document;
mod findings;
mod folder;
mod rules;

use std::collections::HashSet;
use std::path::Path;

use rayon::prelude::*;

use crate::Error;
use crate::vocabulary::namespace;
use document::Find;
use findings::Findings;
pub use findings::{Finding, Report};
use folder::Folder;
use rules::Rule;

/// The rule that a reel has 1 to 5 scanner targets.
pub const TECHNICAL_TARGETS: &str = Rule::TechnicalTargets.name();
/// The rule that a master has 300 to 400 dpi.
pub const TIFF_RESOLUTION: &str = Rule::TiffResolution.name();
/// The rule that some METS names every file.
pub const STRAY_FILE: &str = Rule::StrayFile.name();

/// The name of every rule.
pub fn rule_names() -> impl Iterator<Item = &'static str> {
    rules::NAMES.iter().copied()
}

/// Checks all of a batch. `stepped` is called after each METS.
pub fn batch(folder: &Path, stepped: &(dyn Fn() + Sync)) -> Result<Report, Error> {
    let files = Folder::new(folder);
    let list = files.look_for("batch.xml").ok_or_else(|| Error::NoBatch(folder.to_owned()))?;
    let mut findings = Findings::about(&list);
    let mets = document::read(&files, &mut findings, |root, _| {
        root.elements().filter_map(|entry| entry.text().map(str::to_owned)).collect::<Vec<_>>()
    });
    let mut report = part(folder, &mets.unwrap_or_default(), stepped);
    report.findings.extend(findings.into_sorted());
    Ok(report)
}

/// Checks these METS files, the files they name, and what else lies in their folders.
pub fn part(folder: &Path, mets: &[String], stepped: &(dyn Fn() + Sync)) -> Report {
    let folder = Folder::new(folder);
    let mut findings = Findings::about("");
    let paths: Vec<_> = mets.iter().filter_map(|path| folder.follow(path, &mut findings)).collect();
    let check = |path: &String| {
        let mut findings = Findings::about(path);
        let images = document::read(&folder, &mut findings, |root, findings| {
            let references =
                root.descendants().filter_map(|at| at.attribute((namespace::XLINK, "href")));
            let named: HashSet<_> =
                references.filter_map(|to| folder.follow(to, findings)).collect();
            for file in folder.files(folder::parent(path), false, findings) {
                if file != *path && !named.contains(&file) {
                    findings.add_for(&file, Rule::StrayFile, "a file that no METS names", "none");
                }
            }
            root.first(namespace::METS, "fileSec").elements().count()
        });
        stepped();
        (findings, images.unwrap_or(0))
    };
    let mut report = Report::default();
    for (found, images) in paths.par_iter().map(check).collect::<Vec<_>>() {
        findings.absorb(found);
        report.images += images;
    }
    Report { findings: findings.into_sorted(), ..report }
}
