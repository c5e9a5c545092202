//! `pipeline run`

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use rayon::ThreadPool;
use reel::{Job, Options, Prepared, State, Summary};
use serde_json::json;
use settings::Project;

use crate::args::{Common, Run};
use crate::exit::{Exit, Stop};
use crate::progress::Progress;
use crate::{console, interrupt, log, wording};

struct Runner<'a> {
    project: &'a Project,
    options: Options,
    /// From `--jobs`, which beats every settings file.
    jobs: Option<usize>,
    pool: ThreadPool,
    interrupt: &'a AtomicBool,
}

pub(crate) fn run(common: &Common, args: &Run) -> Result<Exit, Stop> {
    let project = common.project()?;
    run_reels(common, &project, args, &chosen(&project, &args.reel, args.all)?)
}

pub(super) fn run_reels(
    common: &Common,
    project: &Project,
    args: &Run,
    reels: &[String],
) -> Result<Exit, Stop> {
    let interrupt = interrupt::watch()?;
    let jobs = args.jobs.map(usize::from);
    let runner = Runner {
        project,
        options: Options { no_ocr: args.no_ocr, dry_run: args.dry_run, keep_identity: args.all },
        jobs,
        pool: reel::thread_pool(jobs.or(project.run().jobs)).map_err(Stop::refused)?,
        interrupt: &interrupt,
    };
    if args.dry_run {
        return runner.plan_all(reels, common.json);
    }
    let summaries = runner.run_all(reels);
    let exits = summaries.iter().map(|summary| Exit::from(summary.state));
    let interrupted = (summaries.len() < reels.len()).then_some(Exit::Interrupted);
    let exit = exits.chain(interrupted).max().unwrap_or(Exit::Done);
    if common.json {
        console::print_json(&json!({ "exit_code": exit.code(), "reels": summaries }))?;
    } else {
        summaries.iter().try_for_each(|summary| console::print(runner.account(summary)))?;
    }
    Ok(exit)
}

pub(super) fn chosen(project: &Project, named: &[String], all: bool) -> Result<Vec<String>, Stop> {
    let mut reels =
        if all { reel::list_reels(project).map_err(Stop::refused)? } else { Vec::new() };
    for reel in named {
        // A shell's completion adds the slash.
        let reel = reel.trim_end_matches(['/', '\\']).to_owned();
        reels.extend((!reels.contains(&reel)).then_some(reel));
    }
    if reels.is_empty() {
        return Err(Stop::refused(format!(
            "{}: there are no reels here. Give each reel a folder in it, named by its number, or \
             correct paths.scans in pipeline.toml.",
            project.paths().scans.display()
        )));
    }
    Ok(reels)
}

impl Runner<'_> {
    fn plan_all(&self, reels: &[String], as_json: bool) -> Result<Exit, Stop> {
        let (mut exit, mut results) = (Exit::Done, Vec::new());
        for reel in reels {
            let (text, result) = match self.prepare(reel, self.options) {
                Prepared::Ready(job) => {
                    tell_findings(&job);
                    exit = exit.max(Exit::failed_if(!job.failures().is_empty()));
                    let mut result = json!(job.plan());
                    result["warnings"] = json!(job.warnings());
                    result["failures"] = json!(job.failures());
                    (wording::plan(job.plan()), result)
                }
                Prepared::Settled(summary) => {
                    tell_refusal(&summary);
                    exit = exit.max(if summary.left_as_filed { Exit::Done } else { Exit::Refused });
                    (wording::headline(&summary), json!(summary))
                }
            };
            results.push(result);
            if !as_json {
                console::print(text + "\n")?;
            }
        }
        if as_json {
            console::print_json(&json!({ "exit_code": exit.code(), "reels": results }))?;
        }
        Ok(exit)
    }

    /// An interrupt leaves the later reels without a summary.
    fn run_all(&self, reels: &[String]) -> Vec<Summary> {
        let go_on = || !self.interrupt.load(Ordering::Relaxed);
        // The operator should hear of a later reel's problems now, not when its turn comes.
        let preflight = |(index, reel): (usize, &String)| {
            let options = Options { dry_run: true, ..self.options };
            match (index > 0 && go_on()).then(|| self.prepare(reel, options))? {
                Prepared::Settled(summary) if summary.state == State::Refused => {
                    tell_refusal(&summary);
                    self.report(&summary);
                    Some(*summary)
                }
                _ => None,
            }
        };
        let refusals: Vec<Option<Summary>> = reels.iter().enumerate().map(preflight).collect();
        let turns = reels.iter().zip(refusals).take_while(|_| go_on());
        let mut summaries: Vec<Summary> =
            turns.map(|(reel, refusal)| refusal.unwrap_or_else(|| self.run_one(reel))).collect();
        if summaries.len() > 1 {
            self.reconcile(&mut summaries);
        }
        summaries
    }

    /// A later reel can free an earlier one's issue, or claim it too.
    fn reconcile(&self, summaries: &mut [Summary]) {
        let ended = |it: &&mut Summary| matches!(it.state, State::Done | State::Waiting);
        for rerun in [true, false] {
            for summary in summaries.iter_mut().filter(ended).filter(|it| !it.left_as_filed) {
                let mut now = reel::status(self.project, &summary.reel);
                if rerun && now.waits_for_another_reel && !self.interrupt.load(Ordering::Relaxed) {
                    now = self.run_one(&summary.reel);
                }
                let (work, seconds) = (std::mem::take(&mut summary.work), summary.seconds);
                let is_news = (now.state, &now.waits) != (summary.state, &summary.waits);
                *summary = Summary { work, seconds, ..now };
                if is_news {
                    self.report(summary);
                }
            }
        }
    }

    fn run_one(&self, reel: &str) -> Summary {
        let job = match self.prepare(reel, self.options) {
            Prepared::Ready(job) => job,
            Prepared::Settled(summary) => {
                tell_refusal(&summary);
                self.report(&summary);
                return *summary;
            }
        };
        self.report(&Summary {
            reel: reel.to_owned(),
            state: State::Running,
            ..Summary::default()
        });
        log::direct_to(Some(&job.log_file()));
        console::tell(&wording::plan(job.plan()));
        tell_findings(&job);
        let told = job.warnings().len();
        let own_jobs =
            job.jobs().filter(|_| self.jobs.is_none() && job.jobs() != self.project.run().jobs);
        let own_pool = own_jobs.and_then(|jobs| reel::thread_pool(Some(jobs)).ok());
        let progress = Progress::new(reel);
        let pool = own_pool.as_ref().unwrap_or(&self.pool);
        let summary = job.run(pool, &|event| progress.observe(event), self.interrupt);
        drop(progress);
        self.report(&summary);
        summary.warnings.iter().skip(told).for_each(|warning| console::say("Warning", warning));
        summary.problems.iter().for_each(|problem| console::say("Error", problem));
        tracing::info!("Seconds by stage: {:?}", summary.work.stage_seconds);
        tracing::info!("Ended after {:.1} seconds. {}", summary.seconds, self.account(&summary));
        log::direct_to(None);
        summary
    }

    /// The batch is no worse for a report that cannot be written.
    fn report(&self, summary: &Summary) {
        let start = Instant::now();
        let outcome = reel::contained(|| review::report::write(self.project, summary));
        tracing::info!("Wrote the report in {:.3} seconds.", start.elapsed().as_secs_f64());
        if let Err(cause) = outcome {
            let path = review::report::path(self.project, &summary.reel);
            let path = path.display();
            console::say("Warning", &format!("{path} is out of date ({cause}). Check the disk."));
        }
    }

    fn prepare(&self, reel: &str, options: Options) -> Prepared {
        self.pool.install(|| reel::prepare(self.project, reel, options))
    }

    /// Problems are left out, as they have just been told on standard error.
    fn account(&self, summary: &Summary) -> String {
        let obstacles = wording::obstacles(&Summary { problems: Vec::new(), ..summary.clone() });
        let report = Some(review::report::path(self.project, &summary.reel))
            .filter(|path| summary.state != State::Refused && path.is_file());
        let report =
            report.iter().map(|path| format!("The report is {}", path.display())).collect();
        let next = wording::next_step(summary, &self.project.paths().output);
        let lines = [obstacles, report, next].concat();
        let lines: String = lines.iter().map(|line| format!("  {line}\n")).collect();
        format!("{}\n{lines}", wording::headline(summary))
    }
}

pub(super) fn tell_findings(job: &Job) {
    job.warnings().iter().for_each(|warning| console::say("Warning", warning));
    job.failures().iter().for_each(|failure| console::say("Failed", &failure.message));
}

pub(super) fn tell_refusal(summary: &Summary) {
    summary.warnings.iter().for_each(|warning| console::say("Warning", warning));
    summary.failures.iter().for_each(|failure| console::say("Failed", &failure.message));
    let label = format!("Reel {} cannot start", summary.reel);
    summary.problems.iter().for_each(|problem| console::say(&label, problem));
}
