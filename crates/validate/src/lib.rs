//! Checks any NDNP batch against the profile, from the files alone.
//!
//! Masters and JP2s are read only as far as their headers, unless the Library's validator has left
//! checksums to compare.

mod across;
mod document;
mod dvv;
mod error;
mod findings;
mod folder;
mod identity;
mod ids;
mod image;
mod list;
mod mets;
mod rules;

use std::path::Path;

use rayon::prelude::*;

pub use error::ValidateError;
use findings::Findings;
pub use findings::{Finding, ValidationReport};
use folder::Folder;
use identity::Identity;
use mets::Mets;
use ndnp::vocabulary::{LIST, PAYLOAD};
use rules::Rule;

/// The rule that a reel has 1 to 5 scanner targets.
pub const TECHNICAL_TARGETS: &str = Rule::TechnicalTargets.name();
/// The rule that a master has 300 to 400 dpi.
pub const TIFF_RESOLUTION: &str = Rule::TiffResolution.name();
/// The rule that some METS names every file.
pub const STRAY_FILE: &str = Rule::StrayFile.name();
/// The rule that a reel states its title, dates, position and reduction ratio.
pub const REEL_FACT_MISSING: &str = Rule::ReelFactMissing.name();

/// The name of every rule.
pub fn rule_names() -> impl Iterator<Item = &'static str> {
    rules::NAMES.iter().copied()
}

/// Checks all of a batch, which may lie in a `data` folder. `stepped` is called after each METS.
pub fn batch(
    folder: &Path,
    stepped: &(dyn Fn() + Sync),
) -> Result<ValidationReport, ValidateError> {
    folder
        .read_dir()
        .map_err(|source| ValidateError::NoFolder { path: folder.to_owned(), source })?;
    if let Some(report) = whole(folder, stepped) {
        return Ok(report);
    }
    let payload = folder.join(PAYLOAD);
    let report = (!payload.is_symlink()).then(|| whole(&payload, stepped)).flatten();
    let mut report = report.ok_or_else(|| ValidateError::NoBatch(folder.to_owned()))?;
    for finding in &mut report.findings {
        finding.file = format!("{PAYLOAD}/{}", finding.file);
    }
    Ok(report)
}

/// Checks these METS files, the files they name, and what else lies in their folders.
pub fn part(folder: &Path, mets: &[String], stepped: &(dyn Fn() + Sync)) -> ValidationReport {
    let folder = Folder::new(folder);
    let mut findings = Findings::about("");
    let paths = mets.iter().filter_map(|path| folder.follow(path, &mut findings)).collect();
    let checked = check_each(&folder, paths, stepped, &mut findings);
    let mut files = Vec::new();
    for mets in &checked {
        // The folders in a reel's are its issues', which were not asked for.
        let deep = matches!(mets.identity, Identity::Issue(_));
        files.extend(folder.files(folder::parent(&mets.path), deep, &mut findings));
    }
    across::strays(&files, &checked, &[], &mut findings);
    report(&checked, findings)
}

/// None without a `batch.xml`.
fn whole(root: &Path, stepped: &(dyn Fn() + Sync)) -> Option<ValidationReport> {
    let folder = Folder::new(root);
    let mut findings = Findings::about(&folder.look_for(LIST)?);
    let Some(list) = list::check(&folder, &mut findings) else {
        return Some(report(&[], findings));
    };
    let paths = list.entries.iter().filter_map(|entry| entry.path.clone()).collect();
    let checked = check_each(&folder, paths, stepped, &mut findings);
    list::compare(&list, &checked, &mut findings);
    across::unlisted_reels(&list, &checked, &mut findings);
    across::strays(&folder.files("", true, &mut findings), &checked, &list.files, &mut findings);
    Some(report(&checked, findings))
}

fn check_each(
    folder: &Folder,
    mut paths: Vec<String>,
    stepped: &(dyn Fn() + Sync),
    findings: &mut Findings,
) -> Vec<Mets> {
    paths.sort_unstable();
    paths.dedup();
    let check = |path: &String| {
        let mut findings = Findings::about(path);
        let mets = mets::check(folder, &mut findings);
        stepped();
        (mets, findings)
    };
    let (checked, found): (Vec<Mets>, Vec<Findings>) = paths.par_iter().map(check).unzip();
    found.into_iter().for_each(|found| findings.absorb(found));
    across::repeats(&checked, findings);
    checked
}

fn report(checked: &[Mets], findings: Findings) -> ValidationReport {
    let count = |is: fn(&Identity) -> bool| checked.iter().filter(|at| is(&at.identity)).count();
    ValidationReport {
        findings: findings.into_sorted(),
        issues: count(|identity| matches!(identity, Identity::Issue(_))),
        reels: count(|identity| matches!(identity, Identity::Reel(_))),
        images: checked.iter().map(|mets| mets.images.len()).sum(),
    }
}
