//! `pipeline status`

use reel::Summary;
use serde_json::json;
use slurm::JobQueue;

use crate::args::{Common, Reels};
use crate::exit::{Exit, Stop};
use crate::{console, wording};

pub(crate) fn status(common: &Common, args: &Reels) -> Result<Exit, Stop> {
    let project = common.project()?;
    let reels = args.chosen(&project)?;
    let summaries = reel::statuses(&project, &reels);
    let queue = JobQueue::of(&project).unwrap_or_else(|cause| {
        console::say("Warning", &format!("Queued reels cannot be shown. {cause}"));
        JobQueue::default()
    });
    let tasks = queue.tasks();
    if common.json {
        let entry = |summary: &Summary| {
            let mut entry = crate::json::summary(summary);
            if let Some(task) = tasks.get(summary.reel.as_str()) {
                (entry["state"], entry["slurm_job"]) = (json!(task.state()), json!(task.id));
            }
            entry
        };
        console::print_json(&json!({ "reels": summaries.iter().map(entry).collect::<Vec<_>>() }))?;
    } else if summaries.is_empty() {
        console::print(format!("There are no reels in {}.\n", project.paths().scans.display()))?;
    } else {
        for summary in &summaries {
            if let Some(task) = tasks.get(summary.reel.as_str()) {
                let Summary { reel, frames, frames_done, .. } = summary;
                let (state, id) = (task.state(), &task.id);
                console::print(format!(
                    "Reel {reel}: {state}, as Slurm job {id}. {frames_done} of {frames} frames done.\n"
                ))?;
                continue;
            }
            let warnings = summary.warnings.iter().take(console::MESSAGES_IN_FULL);
            let mut lines = wording::obstacles(summary);
            lines.extend(warnings.map(|warning| format!("Warning: {}", wording::of(warning))));
            console::print(wording::with_headline(summary, &lines))?;
        }
    }
    Ok(Exit::Done)
}
