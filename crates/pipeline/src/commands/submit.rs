//! `pipeline submit`

use std::ffi::OsString;
use std::fs::{self, File};
use std::path::Path;
use std::sync::atomic::Ordering;
use std::thread::sleep;
use std::time::{Duration, Instant};

use reel::{Halt, Options, Prepared, State, count, some_of};
use serde_json::json;
use settings::Project;

use super::run::{chosen, tell_findings, tell_refusal};
use crate::args::{Common, Submit};
use crate::cluster::script::{self, Order, Script};
use crate::cluster::size::Size;
use crate::cluster::slurm;
use crate::cluster::submission::{self, Queue, Submission};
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
    let lock = (!args.dry_run)
        .then(|| take_turn(&submission::folder(&project)))
        .transpose()
        .map_err(Stop::refused)?;
    let queue = Queue::of(&project).map_err(Stop::refused)?;
    let (unfinished, mut exit) = sort_out(&project, &reels, &queue, args)?;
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
        let order = draw_up(common, args, &project, &submission)?;
        if args.dry_run {
            show(&order, &queue, common.json)?;
            return Ok(exit);
        }
        let [array, batch] = send(&order, &queue)?;
        let said = format!(
            "Submitted {} as Slurm job {array}, with {} and {} MB each. Job {batch} then validates the batch.\n\
             `pipeline status` shows how they stand, and `scancel {array} {batch}` stops them. Logs are in {}\n",
            count(submission.reels.len(), "reel"),
            count(order.size.cores, "core"),
            order.size.memory_mb,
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
        result["reels"] = reels.iter().map(|reel| json!(reel::status(&project, reel))).collect();
    }
    if common.json {
        result["exit_code"] = json!(exit.code());
        console::print_json(&result)?;
    }
    Ok(exit)
}

/// Two commands at once must not both find a reel unsubmitted.
fn take_turn(folder: &Path) -> Result<File, Halt> {
    let file = fs::create_dir_all(folder).and_then(|()| File::create(folder.join("submit.lock")));
    file.and_then(|file| file.lock().map(|()| file))
        .map_err(|source| Halt::Disk { path: folder.to_owned(), source })
}

/// The reels that need a task. Those that could not start are told now, not after hours in the queue.
fn sort_out(
    project: &Project,
    reels: &[String],
    queue: &Queue,
    args: &Submit,
) -> Result<(Vec<String>, Exit), Stop> {
    let pool = reel::thread_pool(Some(2)).map_err(Stop::refused)?;
    let options = Options { no_ocr: args.no_ocr, dry_run: true, keep_identity: args.all };
    let (tasks, mut exit) = (queue.tasks(), Exit::Done);
    let (mut unfinished, mut busy, mut done) = (Vec::new(), Vec::new(), Vec::new());
    for reel in reels {
        let state = reel::status(project, reel).state;
        if tasks.contains_key(reel.as_str()) || state == State::Running {
            busy.push(reel);
            continue;
        }
        match pool.install(|| reel::prepare(project, reel, options)) {
            Prepared::Ready(job)
                if state == State::Done
                    && job.plan().frames_to_cut + job.plan().frames_to_complete == 0 =>
            {
                done.push(reel)
            }
            Prepared::Ready(job) => {
                tell_findings(&job);
                unfinished.push(reel.clone());
            }
            Prepared::Settled(summary) => {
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

fn draw_up<'a>(
    common: &Common,
    args: &Submit,
    project: &'a Project,
    submission: &'a Submission,
) -> Result<Order<'a>, Stop> {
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
    let size = Size::of(&runs, slurm::largest_node(cluster.partition.as_deref()));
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
    Ok(Order { submission, folder: std::env::current_dir().map_err(lost)?, command, cluster, size })
}

fn show(order: &Order, queue: &Queue, as_json: bool) -> Result<(), Stop> {
    let scripts = [order.reels(), order.batch("ARRAY", queue)];
    if as_json {
        let script = |it: &Script| {
            let arguments: Vec<_> = it.arguments.iter().map(|it| it.to_string_lossy()).collect();
            json!({ "sbatch": arguments, "script": String::from_utf8_lossy(&it.text) })
        };
        return console::print_json(
            &json!({ "reels": order.submission.reels, "jobs": scripts.each_ref().map(script) }),
        );
    }
    scripts.iter().try_for_each(|it| {
        console::print(
            [b"$ sbatch ", &script::line(&it.arguments)[..], b"\n", &it.text, b"\n"].concat(),
        )
    })
}

/// Gives the numbers of the array and of the job after it.
fn send(order: &Order, queue: &Queue) -> Result<[String; 2], Stop> {
    let send = |script: Script| {
        reel::write_whole(&script.path, &[&script.text]).map_err(|halt| halt.to_string())?;
        slurm::sbatch(&script.arguments)
    };
    order.submission.save().map_err(Stop::refused)?;
    let array = send(order.reels()).map_err(Stop::refused)?;
    let batch = send(order.batch(&array, queue)).map_err(|cause| {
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
        match Queue::of(project) {
            Ok(queue) if !queue.holds(submission) => return Ok(()),
            Ok(queue) => {
                let now = standing(&queue);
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

fn standing(queue: &Queue) -> String {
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
