//! What an export needs of a batch: that it is complete, what it holds, and each file's checksum.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use export::{
    CatalogueEntry as Catalogued, CompleteBatch as Delivery, MasterOrigin as Making,
    MetsRecord as Filed, RecordedFile as Recorded,
};
use settings::{Project, Settings};

use crate::batch::{Content, Ledger, Standing};
use crate::folders::{Folders, STAGING};
use crate::halt::Halt;
use crate::lock::Lock;
use crate::own_files::OwnFiles;
use crate::record::{Entry, FrameRecord, ReelRecord, Role};
use crate::status::{list_reels, status};
use crate::summary::{State, Summary, some_of};

/// A complete batch. No lock is kept: a file that a later run changes fails its checksum.
#[derive(Debug)]
pub struct Handover {
    /// What it holds.
    pub delivery: Delivery,
    /// Where exports may note what they wrote.
    pub journals: PathBuf,
    /// Things to know that hold nothing up.
    pub warnings: Vec<String>,
}

/// Each reason why a batch cannot be handed over.
#[derive(Debug)]
pub struct Withheld(pub Vec<String>);

impl From<Halt> for Withheld {
    fn from(halt: Halt) -> Self {
        Self(vec![halt.to_string()])
    }
}

/// The batch called `name`, or else the one that the settings name.
pub fn hand_over(project: &Project, name: Option<&str>) -> Result<Handover, Withheld> {
    let output = &project.paths().output;
    let (mut batches, mut unrun) = (BTreeMap::<String, Vec<String>>::new(), Vec::new());
    for reel in list_reels(project)? {
        match ReelRecord::load(&Folders::new(output, &reel))?.and_then(|it| it.identity) {
            Some(identity) => batches.entry(identity.batch).or_default().push(reel),
            None => unrun.push(reel),
        }
    }
    let name = &choose(project, name, &batches)?;
    let folders = Folders::new(output, "");
    let _lock = Lock::wait_for(&folders.batch_file(name, "lock"))?;
    let entries = Entry::load_all(output, name)?;
    let reels: BTreeSet<&String> = batches[name].iter().chain(entries.keys()).collect();
    let unfinished: Vec<String> =
        reels.iter().filter_map(|reel| why_unfinished(&status(project, reel), name)).collect();
    let Some(first) = entries.values().next().filter(|_| unfinished.is_empty()) else {
        return Err(Withheld(unfinished));
    };
    let settings = reels.iter().map(|&reel| Ok((reel.as_str(), settings_of(project, reel)?)));
    let settings: BTreeMap<&str, Settings> = settings.collect::<Result<_, Withheld>>()?;
    let mut delivery = Delivery {
        name: name.clone(),
        folder: output.join(name),
        awardee: first.awardee.clone(),
        software: crate::SOFTWARE.to_owned(),
        essay: settings.values().find_map(|it| it.essay.clone()),
        titles: Vec::new(),
        issues: Vec::new(),
        reels: Vec::new(),
        files: BTreeMap::new(),
    };
    add_descriptions(&mut delivery, &entries, &Ledger::load(&folders, name)?, &settings)?;
    for reel in reels {
        add_images(&mut delivery, &Folders::new(output, reel))?;
    }
    let titles = delivery.issues.iter().map(|it| (&it.record.title.lccn, &it.record.title));
    let titles = titles.collect::<BTreeMap<_, _>>().into_values();
    let known = || settings.values().chain([project.shared()]).flat_map(|it| &it.titles);
    delivery.titles = titles.map(|it| catalogued(it, known())).collect::<Result<_, _>>()?;
    let warning = format!("Not run yet, and so no part of this export: reel {}.", some_of(&unrun));
    let warnings = Vec::from_iter((!unrun.is_empty()).then_some(warning));
    Ok(Handover { delivery, journals: output.join(STAGING).join(".exports"), warnings })
}

fn choose(
    project: &Project,
    asked: Option<&str>,
    batches: &BTreeMap<String, Vec<String>>,
) -> Result<String, Withheld> {
    let names: Vec<&String> = batches.keys().collect();
    let output = project.paths().output.display();
    let refusal = match (asked.unwrap_or(&project.shared().batch.name), &names[..]) {
        (name, _) if batches.contains_key(name) => return Ok(name.to_owned()),
        ("", [only]) => return Ok((*only).clone()),
        (_, []) => format!(
            "{output}: no reel has been run into this folder, so there is nothing to export. \
             `pipeline run` comes first."
        ),
        ("", _) => format!("{output} holds {}. Choose one with --batch.", some_of(&names)),
        (name, _) => format!(
            "{output}: no reel has been run into {name}. Choose another with --batch: {}.",
            some_of(&names)
        ),
    };
    Err(Withheld(vec![refusal]))
}

fn why_unfinished(summary: &Summary, batch: &str) -> Option<String> {
    let how = match summary.state {
        State::Done if summary.batch.ends_with(batch) => return None,
        State::Done => "has not finished moving to another batch",
        State::Running => "is being run",
        State::Failed => "has failed",
        State::Waiting => "waits for you",
        State::New | State::Interrupted | State::Refused => "has not been run to its end",
    };
    let causes = summary.problems.iter().chain(summary.failures.iter().map(|it| &it.message));
    let causes = causes.chain(&summary.waits).cloned();
    let cause = causes.chain(summary.findings.iter().map(|it| format!("{it}."))).next();
    let (reel, cause) = (&summary.reel, cause.map_or(String::new(), |cause| cause + " "));
    Some(format!(
        "{batch} is not complete: reel {reel} {how}. {cause}Export it once `pipeline run --reel \
         {reel}` has ended without a fault."
    ))
}

fn settings_of(project: &Project, reel: &str) -> Result<Settings, Withheld> {
    let own = OwnFiles::find(project, &Folders::new(&project.paths().output, reel))?;
    let loaded = project.for_reel(own.folder()).map(|loaded| loaded.value);
    loaded.map_err(|problems| Withheld(problems.iter().map(ToString::to_string).collect()))
}

fn add_descriptions(
    delivery: &mut Delivery,
    entries: &BTreeMap<String, Entry>,
    ledger: &Ledger,
    settings: &BTreeMap<&str, Settings>,
) -> Result<(), Withheld> {
    for document in Standing::of(entries, &delivery.folder).documents(&delivery.name) {
        let mets = document.path.clone();
        let Some(sha256) = ledger.checksum_if_current(&document) else {
            return Err(Withheld(vec![format!(
                "{} is out of date. `pipeline run --all` writes it again.",
                delivery.folder.join(mets).display()
            )]));
        };
        delivery.files.insert(mets.clone(), Recorded { sha256: sha256.to_owned(), making: None });
        let own = document.reel.and_then(|reel| settings.get(reel.as_str()));
        let deposit = own.map(|it| it.deposit.0.clone()).unwrap_or_default();
        match document.content {
            Content::Issue(record, _) => delivery.issues.push(Filed { mets, record, deposit }),
            Content::Reel(reel, _) => delivery.reels.push(Filed { mets, record: *reel, deposit }),
            Content::Batch(_) => {}
        }
    }
    Ok(())
}

fn add_images(delivery: &mut Delivery, folders: &Folders) -> Result<(), Halt> {
    let home = format!("{}/", delivery.name);
    for record in FrameRecord::load_all(folders)? {
        let analysis = record.analysis();
        for (page, found) in record.pages.iter().zip(&analysis.pages) {
            for (&role, file) in &page.files {
                let Some(path) = file.home.as_ref().and_then(|it| it.strip_prefix(&home)) else {
                    continue;
                };
                let making = (role == Role::Master).then(|| Making {
                    frame: record.name.clone(),
                    split: analysis.pages.len() > 1,
                    inverted: analysis.negative,
                    mirrored: analysis.mirrored,
                    rotation: analysis.rotation,
                    levelled_degrees: page.cut.levelled.then_some(found.skew_degrees),
                });
                let sha256 = file.checksum.clone();
                delivery.files.insert(path.to_owned(), Recorded { sha256, making });
            }
        }
    }
    Ok(())
}

/// Of the settings that describe a title, those that say the most about its catalogue record.
fn catalogued<'a>(
    title: &ndnp::Title,
    known: impl DoubleEndedIterator<Item = &'a settings::TitleSettings>,
) -> Result<Catalogued, Withheld> {
    let same = known.filter(|it| it.lccn == title.lccn).rev();
    let it = same.max_by_key(|it| (it.marc.is_some(), it.oclc.is_some()));
    let it = it.cloned().unwrap_or_default();
    let place = |it: settings::Coverage| [Some(it.country), Some(it.state), it.county, it.city];
    Ok(Catalogued {
        title: title.clone(),
        record: it.record().map_err(|cause| Withheld(vec![cause]))?,
        languages: it.languages,
        oclc: it.oclc,
        issn: it.issn,
        frequency: it.frequency,
        coverage: it.coverage.into_iter().map(place).collect(),
        essay: it.essay,
    })
}
