//! `pipeline submit`

use std::ffi::OsString;
use std::fs;
use std::sync::atomic::Ordering;
use std::thread::sleep;
use std::time::{Duration, Instant};

use page::{count, some_of};
use reel::{ReelNeed, RunOptions};
use serde_json::json;
use settings::Project;
use slurm::{JobQueue, JobScript, JobScripts, Submission, TaskSize};
use store::OutputFolder;

use super::run::{chosen, tell_findings, tell_refusal};
use crate::args::{Common, Submit};
use crate::exit::{Exit, Stop};
use crate::{console, interrupt};

/// The pause between two questions to Slurm grows from the first of these to the second.
const PAUSES: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(30)];
/// How many times in a row Slurm may fail to answer, as it does while its controller restarts.
const MOST_SILENCES: usize = 20;

pub(crate) fn submit(common: &Common, args: &Submit) -> Result<Exit, Stop> {
    let project = common.project()?;
    if !args.dry_run {
        slurm::check_present().map_err(Stop::refused)?;
    }
    let reels = chosen(&project, &args.reel, args.all)?;
    // Two commands at once must not both find a reel unsubmitted.
    let lock = (!args.dry_run)
        .then(|| OutputFolder::of(&project).lock_cluster_jobs())
        .transpose()
        .map_err(Stop::refused)?;
    let queue = JobQueue::of(&project).map_err(Stop::refused)?;
    let (unfinished, mut exit) = unfinished_reels(&project, &reels, &queue, args)?;
    let is_pending = queue.submissions.iter().flat_map(|it| &it.reels).any(|it| reels.contains(it));
    // The newest submission ends last, and tells of the reels of all.
    let mut followed = queue.submissions.last().filter(|_| is_pending).cloned();
    let mut result = json!({ "submitted": unfinished });
    if unfinished.is_empty() {
        console::tell(
            "There is nothing to submit. After a change of settings alone, `pipeline run --all` is enough.",
        );
    } else {
        let submission = Submission::new(&project, unfinished);
        let scripts = scripts_for(common, args, &project, &submission)?;
        if args.dry_run {
            show(&scripts, &queue, common.json)?;
            return Ok(exit);
        }
        let [array, batch] = send(&scripts, &queue)?;
        let said = format!(
            "Submitted {} as Slurm job {array}, with {} and {} MB each. Job {batch} then validates the batch.\n\
             `pipeline status` shows how they stand, and `scancel {array} {batch}` stops them. Logs are in {}\n",
            count(submission.reels.len(), "reel"),
            count(scripts.size.cores, "core"),
            scripts.size.memory_mb,
            submission.folder.display()
        );
        if !common.json {
            console::print(said)?;
        }
        (result["array_job"], result["batch_job"]) = (json!(array), json!(batch));
        followed = Some(submission);
    }
    drop(lock);
    if args.wait {
        if let Some(submission) = &followed {
            follow(&project, submission)?;
            exit = exit.max(report(submission, common.json)?);
        }
        result["reels"] =
            reel::statuses(&project, &reels).iter().map(crate::json::summary).collect();
    }
    if common.json {
        result["exit_code"] = json!(exit.code());
        console::print_json(&result)?;
    }
    Ok(exit)
}

/// The reels that need a task. Those that could not start are told now, not after hours in the queue.
fn unfinished_reels(
    project: &Project,
    reels: &[String],
    queue: &JobQueue,
    args: &Submit,
) -> Result<(Vec<String>, Exit), Stop> {
    let pool = process::thread_pool(Some(2)).map_err(Stop::refused)?;
    let options =
        RunOptions { no_ocr: args.no_ocr, keep_identity: args.all, ..RunOptions::default() };
    let (tasks, mut exit) = (queue.tasks(), Exit::Done);
    let (mut unfinished, mut busy, mut done) = (Vec::new(), Vec::new(), Vec::new());
    for (reel, summary) in reels.iter().zip(reel::statuses(project, reels)) {
        let need = match tasks.contains_key(reel.as_str()) {
            true => ReelNeed::Running,
            false => pool.install(|| reel::need_of(project, &summary, &options)),
        };
        match need {
            ReelNeed::Running => busy.push(reel),
            ReelNeed::Done => done.push(reel),
            ReelNeed::Task(checked) => {
                tell_findings(&checked.warnings, &checked.failures());
                unfinished.push(reel.clone());
            }
            ReelNeed::NotRun(summary) => {
                tell_refusal(&summary);
                exit = exit.max(if summary.left_as_filed { Exit::Done } else { Exit::Refused });
            }
        }
    }
    for (label, reels) in [("Already queued or running", busy), ("Already done", done)] {
        if !reels.is_empty() {
            console::say(label, &some_of(&reels));
        }
    }
    Ok((unfinished, exit))
}

fn scripts_for<'a>(
    common: &Common,
    args: &Submit,
    project: &'a Project,
    submission: &'a Submission,
) -> Result<JobScripts<'a>, Stop> {
    let (cluster, mut runs) = (&project.shared().cluster, vec![project.run().clone()]);
    for reel in &submission.reels {
        let Ok(settings) = project.for_reel(&project.reel_folder(reel)) else { continue };
        if settings.value.cluster != *cluster {
            console::say(
                "Warning",
                &format!(
                    "Reel {reel} shares one job array with the others, so [cluster] in its reel.toml is not used. Submit it by itself with --set."
                ),
            );
        }
        runs.push(settings.value.run);
    }
    let size = TaskSize::of(&runs, slurm::largest_node(cluster.partition.as_deref()));
    let lost = |error| {
        Stop::refused(format!(
            "This program or the current folder cannot be found ({error}). Change to the project's folder."
        ))
    };
    let mut command = vec![std::env::current_exe().map_err(lost)?.into(), "cluster-job".into()];
    command.extend(common.settings_args());
    let own = [format!("--set=run.memory={}MB", size.budget_mb), format!("--jobs={}", size.cores)];
    command.extend(own.map(OsString::from));
    command.extend(args.no_ocr.then(|| "--no-ocr".into()));
    command.extend(args.all.then(|| "--keep-identity".into()));
    Ok(JobScripts {
        submission,
        folder: std::env::current_dir().map_err(lost)?,
        command,
        cluster,
        size,
    })
}

fn show(scripts: &JobScripts, queue: &JobQueue, as_json: bool) -> Result<(), Stop> {
    let both = [scripts.reels(), scripts.batch("ARRAY", queue)];
    if as_json {
        let script = |it: &JobScript| {
            let arguments: Vec<_> = it.arguments.iter().map(|it| it.to_string_lossy()).collect();
            json!({ "sbatch": arguments, "script": String::from_utf8_lossy(&it.text) })
        };
        return console::print_json(
            &json!({ "reels": scripts.submission.reels, "jobs": both.each_ref().map(script) }),
        );
    }
    both.iter().try_for_each(|it| {
        console::print(
            [b"$ sbatch ", &slurm::shell_line(&it.arguments)[..], b"\n", &it.text, b"\n"].concat(),
        )
    })
}

/// Gives the numbers of the array and of the job after it.
fn send(scripts: &JobScripts, queue: &JobQueue) -> Result<[String; 2], Stop> {
    scripts.submission.save().map_err(Stop::refused)?;
    let array = scripts.reels().send().map_err(Stop::refused)?;
    let batch = scripts.batch(&array, queue).send().map_err(|cause| {
        Stop::failed(format!(
            "The reels are queued as job {array}, but no job will validate the batch: {cause} When \
             they have ended, give `pipeline run --all` and `pipeline validate`."
        ))
    })?;
    Ok([array, batch])
}

/// Returns when none of the submission's jobs is left.
fn follow(project: &Project, submission: &Submission) -> Result<(), Stop> {
    let interrupt = interrupt::watch()?;
    let (start, mut told, mut silences) = (Instant::now(), String::new(), 0);
    loop {
        match JobQueue::of(project) {
            Ok(queue) if !queue.holds(submission) => return Ok(()),
            Ok(queue) => {
                let now = queue_line(&queue);
                if now != told {
                    console::tell(&now);
                }
                (told, silences) = (now, 0);
            }
            Err(cause) if silences == MOST_SILENCES => {
                return Err(Stop::failed(format!("{cause} The jobs may still be running.")));
            }
            Err(_) => silences += 1,
        }
        let next = Instant::now() + (start.elapsed() / 30).clamp(PAUSES[0], PAUSES[1]);
        while Instant::now() < next {
            if interrupt.load(Ordering::Relaxed) {
                let message =
                    "No longer waiting. The jobs go on, and the same command follows them again.";
                return Err(Stop { exit: Exit::Interrupted, messages: vec![message.to_owned()] });
            }
            sleep(Duration::from_millis(100));
        }
    }
}

fn queue_line(queue: &JobQueue) -> String {
    let tasks = queue.tasks();
    let running = tasks.values().filter(|task| task.is_running).count();
    match tasks.values().find(|task| !task.is_running) {
        None if tasks.is_empty() => {
            "The reels have ended, and the batch is to be validated.".to_owned()
        }
        Some(task) if running == 0 => {
            format!("{} queued ({}).", count(tasks.len(), "reel"), task.reason)
        }
        _ => format!("{} running, {} queued.", count(running, "reel"), tasks.len() - running),
    }
}

/// Passes on what the last job printed, and how it ended.
fn report(submission: &Submission, as_json: bool) -> Result<Exit, Stop> {
    let log =
        String::from_utf8_lossy(&fs::read(submission.file("log")).unwrap_or_default()).into_owned();
    if as_json {
        console::tell(log.trim_end());
    } else {
        console::print(log)?;
    }
    let code =
        fs::read_to_string(submission.file("exit")).ok().and_then(|it| it.trim().parse().ok());
    let known =
        [Exit::Done, Exit::Waiting, Exit::Failed].into_iter().find(|it| Some(it.code()) == code);
    Ok(known.unwrap_or_else(|| {
        let message = format!(
            "The job that validates the batch did not get to its end. See `pipeline status` and the logs in {}, then submit again.",
            submission.folder.display()
        );
        console::say("Failed", &message);
        Exit::Failed
    }))
}
