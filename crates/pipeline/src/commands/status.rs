//! `pipeline status`

use serde_json::json;

use crate::args::{Common, Reels};
use crate::exit::{Exit, Stop};
use crate::{console, wording};

pub(crate) fn status(common: &Common, args: &Reels) -> Result<Exit, Stop> {
    let project = common.project()?;
    let reels = args.chosen(&project)?;
    let summaries: Vec<_> = reels.iter().map(|reel| reel::status(&project, reel)).collect();
    if common.json {
        console::print_json(&json!({ "reels": summaries }))?;
    } else if summaries.is_empty() {
        console::print(format!("There are no reels in {}.\n", project.paths().scans.display()))?;
    } else {
        for summary in &summaries {
            let warnings = summary.warnings.iter().map(|warning| format!("Warning: {warning}"));
            let lines = wording::obstacles(summary).into_iter().chain(warnings);
            let lines: String = lines.map(|line| format!("  {line}\n")).collect();
            console::print(format!("{}\n{lines}", wording::headline(summary)))?;
        }
    }
    Ok(Exit::Done)
}
