//! A reel's summary and plan, in an operator's words.

use std::collections::BTreeMap;
use std::path::Path;

use page::FlagName;
use reel::{FrameFlag, Plan, State, Summary, byte_size, count, some_of};

/// With more flags of one name than this, they are told together.
const FLAGS_IN_FULL: usize = 5;
/// The log and `--json` have them all.
const FAULTS_IN_FULL: usize = 20;

/// One word for the state. A reel that is done but has open flags is "flagged".
pub(crate) fn state(summary: &Summary) -> &'static str {
    match summary.state {
        State::New => "new",
        State::Running => "running",
        State::Interrupted => "interrupted",
        State::Failed => "failed",
        State::Refused => "not started",
        State::Waiting => "waiting",
        State::Done if summary.flags.is_empty() => "done",
        State::Done => "done, flagged",
    }
}

/// The first line about a reel.
pub(crate) fn headline(summary: &Summary) -> String {
    let Summary { reel, frames, frames_done, .. } = summary;
    let mut facts = match summary.state {
        State::Refused => return format!("Reel {reel}: {}.", state(summary)),
        State::New => vec![count(*frames, "frame")],
        _ if summary.pages + summary.targets == 0 => {
            vec![format!("{frames_done} of {frames} frames done")]
        }
        _ => vec![count(summary.pages, "page"), count(summary.targets, "target")],
    };
    let mut add = |number: usize, fact: String| facts.extend((number > 0).then_some(fact));
    add(summary.issues, format!("{} filed", count(summary.issues, "issue")));
    add(summary.unfiled, format!("{} unfiled", count(summary.unfiled, "page")));
    add(summary.failures.len(), format!("{} failed", count(summary.failures.len(), "frame")));
    add(summary.flags.len(), count(summary.flags.len(), "flag"));
    format!("Reel {reel}: {}. {}.", state(summary), facts.join(", "))
}

/// All that stands between a reel and its delivery, a line each.
pub(crate) fn obstacles(summary: &Summary) -> Vec<String> {
    let failures = summary.failures.iter().map(|it| format!("Failed: {}", it.message));
    let findings = summary.findings.iter().map(|it| format!("Invalid: {it}"));
    let mut lines: Vec<String> = failures.chain(findings).collect();
    if lines.len() > FAULTS_IN_FULL {
        let more = lines.split_off(FAULTS_IN_FULL).len();
        lines.push(format!("And {more} more, which `pipeline status --json` lists."));
    }
    lines.extend(summary.problems.iter().map(|it| format!("Stopped: {it}")));
    lines.extend(summary.waits.iter().map(|it| format!("Waiting: {it}")));
    lines.extend(flags(&summary.flags));
    lines
}

fn flags(flags: &[FrameFlag]) -> Vec<String> {
    let place = |it: &FrameFlag| match it.flag.page {
        Some(page) if page > 1 => format!("{}:{page}", it.frame),
        _ => it.frame.clone(),
    };
    let mut by_name: BTreeMap<FlagName, Vec<&FrameFlag>> = BTreeMap::new();
    flags.iter().for_each(|it| by_name.entry(it.flag.name).or_default().push(it));
    let mut lines = Vec::new();
    for (name, flags) in by_name {
        if flags.len() <= FLAGS_IN_FULL {
            lines.extend(
                flags.iter().map(|it| format!("Flag ({name}) {}: {}", place(it), it.flag.message)),
            );
        } else {
            let places = some_of(&flags.iter().map(|it| place(it)).collect::<Vec<_>>());
            lines.push(format!("Flag ({name}) {places}. The first: {}", flags[0].flag.message));
        }
    }
    lines
}

/// Where the results are, and what to do next.
pub(crate) fn next_step(summary: &Summary, output: &Path) -> Vec<String> {
    let (batch, reel) = (summary.batch.display(), &summary.reel);
    let unfiled = output.join("staging").join(reel).join("unfiled");
    let mut lines = Vec::new();
    if !summary.warnings.is_empty() {
        lines.push(format!("Mind the {} above.", count(summary.warnings.len(), "warning")));
    }
    if summary.in_batch {
        lines.push(format!("The batch is in {batch}"));
    } else if summary.state != State::Refused {
        lines.push(format!("The reel is not yet listed in {batch}"));
    }
    if summary.unfiled > 0 {
        lines.push(format!("Unfiled pages are in {}", unfiled.display()));
    }
    lines.push(match summary.state {
        State::Done if summary.flags.is_empty() => {
            "Next: run the Library's validator on the batch, and deliver it.".to_owned()
        }
        State::Done => {
            format!(
                "Next: correct or dismiss each flag with `pipeline review --reel {reel}`, or in \
                 the reel's corrections.toml. Then give the same command again."
            )
        }
        State::Interrupted => "Next: give the same command again.".to_owned(),
        _ => "Next: put that right, then give the same command again. Finished work is kept."
            .to_owned(),
    });
    lines
}

pub(crate) fn plan(plan: &Plan) -> String {
    let free = plan.bytes_free.map(|free| format!(", and {} is free", byte_size(free)));
    let work = match (plan.frames_to_cut, plan.frames_to_complete) {
        (0, 0) => {
            return format!("Reel {}: {}, none to redo.", plan.reel, count(plan.frames, "frame"));
        }
        (cut, 0) => format!("{cut} to make into pages"),
        (0, complete) => format!("{complete} to complete"),
        (cut, complete) => format!("{cut} to make into pages and {complete} to complete"),
    };
    format!(
        "Reel {}: {}, {work}. That needs about {} of disk{}.",
        plan.reel,
        count(plan.frames, "frame"),
        byte_size(plan.bytes_needed),
        free.unwrap_or_default()
    )
}
