//! `pipeline cluster-job`, which the scripts of `submit` call on a node.

use std::collections::BTreeSet;

use reel::{State, Summary};
use settings::Project;

use super::run::run_reels;
use super::validate::validate;
use crate::args::{ClusterJob, Common, Run, Validate};
use crate::cluster::submission;
use crate::exit::{Exit, Stop};
use crate::{console, wording};

pub(crate) fn cluster_job(common: &Common, args: &ClusterJob) -> Result<Exit, Stop> {
    let project = common.project()?;
    let run = |reels: &[String], all| {
        let run = Run {
            reel: Vec::new(),
            all,
            jobs: Some(args.jobs),
            no_ocr: args.no_ocr,
            dry_run: false,
        };
        run_reels(common, &project, &run, reels)
    };
    if !args.assemble {
        return run(&args.reel, args.keep_identity);
    }
    // A reel that ran before the one whose issue it continues could not file those pages.
    let mut waiting = statuses(&project)?;
    waiting.retain(|it| it.waits_for_another_reel && it.state == State::Waiting);
    if !waiting.is_empty()
        && run(&waiting.into_iter().map(|it| it.reel).collect::<Vec<_>>(), true)?
            == Exit::Interrupted
    {
        return Ok(Exit::Interrupted);
    }
    let all = statuses(&project)?;
    let own: Vec<&Summary> = all.iter().filter(|it| args.reel.contains(&it.reel)).collect();
    let mut exit = Exit::failed_if(own.len() < args.reel.len());
    for summary in &own {
        let mut lines = wording::obstacles(summary);
        if matches!(summary.state, State::Done | State::Waiting | State::Failed) {
            exit = exit.max(summary.state.into());
        } else if summary.state == State::Running {
            lines
                .push("It has been started again. `pipeline status` shows how it ends.".to_owned());
            exit = exit.max(Exit::Waiting);
        } else {
            let logs = submission::folder(&project);
            lines.push(format!(
                "Its task did not get to the end. See why in {}, then submit again.",
                logs.display()
            ));
            exit = Exit::Failed;
        }
        let lines: String = lines.iter().map(|line| format!("  {line}\n")).collect();
        console::print(format!("{}\n{lines}", wording::headline(summary)))?;
    }
    for batch in own.iter().filter(|it| it.in_batch).map(|it| &it.batch).collect::<BTreeSet<_>>() {
        let is_settled =
            |it: &Summary| it.state != State::Running && (it.in_batch || it.issues == 0);
        // The files of a reel that is not yet listed would all be reported as strays.
        if let Some(other) = all.iter().find(|it| it.batch == *batch && !is_settled(it)) {
            console::print(format!(
                "{} is not validated, as reel {} is only partly in it.\n",
                batch.display(),
                other.reel
            ))?;
            exit = exit.max(Exit::Waiting);
        } else {
            exit = exit.max(validate(common, &Validate { batch_dir: batch.clone() })?);
        }
    }
    Ok(exit)
}

fn statuses(project: &Project) -> Result<Vec<Summary>, Stop> {
    Ok(reel::list_reels(project)?.iter().map(|reel| reel::status(project, reel)).collect())
}
