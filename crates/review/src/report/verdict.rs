//! The first thing in the report: whether the batch is ready, and if not, what to do.

use page::count;
use reel::{State, Summary};

use super::prose::{Prose, Span};

pub(super) struct Verdict {
    pub(super) class: &'static str,
    pub(super) heading: &'static str,
    pub(super) steps: Vec<Prose>,
    pub(super) warnings: Vec<Prose>,
    pub(super) figures: Vec<(&'static str, String)>,
}

pub(super) fn verdict(summary: &Summary) -> Verdict {
    let (class, heading) = match summary.state {
        State::Done if summary.flags.is_empty() => ("ready", "The batch is ready"),
        State::Done => ("waiting", "The batch is ready, but some frames ask for a look"),
        State::New | State::Running => ("waiting", "Not ready: the run has not finished"),
        State::Interrupted => ("waiting", "Not ready: the run was interrupted"),
        State::Waiting => ("waiting", "Not ready: the batch waits for you"),
        State::Refused => ("failed", "Not ready: the run could not start"),
        State::Failed if !summary.problems.is_empty() => ("failed", "Not ready: the run stopped"),
        State::Failed if summary.failures.is_empty() => {
            ("failed", "Not ready: the batch is invalid")
        }
        State::Failed => ("failed", "Not ready: some frames failed"),
    };
    let warnings = summary.warnings.iter().map(Prose::of).collect();
    Verdict { class, heading, steps: steps(summary), warnings, figures: figures(summary) }
}

fn steps(summary: &Summary) -> Vec<Prose> {
    let command = |name| format!("`pipeline {name} --reel {}`", summary.reel);
    let (run, review) = (command("run"), command("review"));
    let problems = summary.problems.iter().filter(|_| summary.state != State::Interrupted);
    let mut steps: Vec<_> = problems.map(Prose::of).collect();
    if !summary.failures.is_empty() {
        let frames = Span::Link("failures", count(summary.failures.len(), "failed frame"));
        steps.push(Prose::of("Mend or exclude ").with(frames).then("."));
    }
    steps.extend(summary.findings.iter().map(|it| Prose::of(it.to_string())));
    steps.extend(summary.waits.iter().map(Prose::of));
    if summary.unfiled > 0 {
        let step = format!("You can check the issues' dates and pages in {review}, under Collate.");
        steps.push(Prose::of(step));
    }
    if !summary.flags.is_empty() {
        let flags = Span::Link("flags", count(summary.flags.len(), "flag"));
        steps.push(Prose::of("Correct or dismiss ").with(flags).then(&format!(" in {review}.")));
    }
    match summary.state {
        State::Running => steps.push(Prose::of(format!(
            "If the run is still at work, load this page again when it ends. If the computer \
             stopped it, give {run} again. Finished work is kept."
        ))),
        State::Done if summary.flags.is_empty() => {}
        _ => steps.push(Prose::of(format!("Give {run} again. Finished work is kept."))),
    }
    if summary.state == State::Done {
        let batch = Span::Code(summary.batch.display().to_string());
        steps.push(
            Prose::of("Run the Library's validator on ").with(batch).then(", and deliver it."),
        );
    }
    steps
}

fn figures(summary: &Summary) -> Vec<(&'static str, String)> {
    let Summary { frames, frames_done, .. } = summary;
    if matches!(summary.state, State::Running | State::Refused) {
        return Vec::new();
    }
    let counts = [
        ("Pages", summary.pages),
        ("Targets", summary.targets),
        ("Issues filed", summary.issues),
        ("Pages unfiled", summary.unfiled),
        ("Flags", summary.flags.len()),
        ("Frames failed", summary.failures.len()),
    ];
    let counts = counts.into_iter().filter(|(_, number)| *number > 0);
    let counts = counts.map(|(name, number)| (name, number.to_string()));
    [("Frames done", format!("{frames_done} of {frames}"))].into_iter().chain(counts).collect()
}
