//! The first thing in the report: whether the batch is ready, and if not, what to do.

use reel::{State, Summary, count};

use super::html::{Text, prose};

pub(super) fn verdict(summary: &Summary) -> String {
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
    let steps: String = steps(summary).iter().map(|step| format!("<li>{step}</li>")).collect();
    let warnings =
        summary.warnings.iter().map(|it| format!("<li><b>Warning</b> {}</li>", prose(it)));
    format!(
        "<section id=\"verdict\" class=\"{class}\"><h1>{heading}</h1><ol>{steps}</ol>\
         <ul>{}</ul><dl>{}</dl></section>\n",
        warnings.collect::<String>(),
        figures(summary)
    )
}

fn steps(summary: &Summary) -> Vec<String> {
    let command = |name| format!("<code>pipeline {name} --reel {}</code>", Text(&summary.reel));
    let (run, review) = (command("run"), command("review"));
    let problems = summary.problems.iter().filter(|_| summary.state != State::Interrupted);
    let mut steps: Vec<_> = problems.map(|it| prose(it)).collect();
    if !summary.failures.is_empty() {
        let frames = count(summary.failures.len(), "failed frame");
        steps.push(format!("Mend or exclude <a href=\"#failures\">{frames}</a>."));
    }
    steps.extend(summary.findings.iter().map(|it| prose(&it.to_string())));
    steps.extend(summary.waits.iter().map(|it| prose(it)));
    if summary.unfiled > 0 {
        steps
            .push(format!("You can check the issues' dates and pages in {review}, under Collate."));
    }
    if !summary.flags.is_empty() {
        let flags = count(summary.flags.len(), "flag");
        steps.push(format!("Correct or dismiss <a href=\"#flags\">{flags}</a> in {review}."));
    }
    match summary.state {
        State::Running => steps.push(format!(
            "If the run is still at work, load this page again when it ends. If the computer \
             stopped it, give {run} again. Finished work is kept."
        )),
        State::Done if summary.flags.is_empty() => {}
        _ => steps.push(format!("Give {run} again. Finished work is kept.")),
    }
    if summary.state == State::Done {
        let batch = summary.batch.display().to_string();
        let batch = Text(&batch);
        steps.push(format!("Run the Library's validator on <code>{batch}</code>, and deliver it."));
    }
    steps
}

fn figures(summary: &Summary) -> String {
    let Summary { frames, frames_done, .. } = summary;
    if matches!(summary.state, State::Running | State::Refused) {
        return String::new();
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
    let all = [("Frames done", format!("{frames_done} of {frames}"))].into_iter().chain(counts);
    all.map(|(name, figure)| format!("<div><dt>{name}</dt><dd>{figure}</dd></div>")).collect()
}
