//! What was sent to Slurm, kept beside the jobs' scripts and logs.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use settings::Project;
use store::{OutputFolder, disk};

use crate::commands::{self, SlurmJob};

/// The extension of the file that lists an array's reels, a line for each task.
const REELS: &str = "reels";

/// One array, and the job that follows it.
#[derive(Clone, Debug)]
pub struct Submission {
    /// Holds its scripts and logs.
    pub folder: PathBuf,
    /// Of the array, and of its files. Jobs are found by name, so the list can be saved before they
    /// are sent and no crash leaves a job unknown. Names sort by their time.
    pub(crate) name: String,
    /// One for each task, in order.
    pub reels: Vec<String>,
}

/// The project's jobs that have not ended.
#[derive(Default)]
pub struct JobQueue {
    /// The oldest first.
    pub submissions: Vec<Submission>,
    pub(crate) jobs: Vec<SlurmJob>,
}

impl Submission {
    /// Nothing is saved or sent yet.
    pub fn new(project: &Project, reels: Vec<String>) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self {
            folder: OutputFolder::of(project).cluster_jobs(),
            name: format!("pipeline-{}-{:09}", now.as_secs(), now.subsec_nanos()),
            reels,
        }
    }

    fn load(path: &Path) -> Option<Self> {
        path.extension().filter(|&it| it == REELS)?;
        let reels = fs::read_to_string(path).ok()?.lines().map(str::to_owned).collect();
        Some(Self {
            folder: path.parent()?.to_owned(),
            name: path.file_stem()?.to_str()?.to_owned(),
            reels,
        })
    }

    /// Notes which task has which reel.
    pub fn save(&self) -> Result<(), store::StoreError> {
        disk::write_whole(&self.file(REELS), &[self.reels.join("\n").as_bytes(), b"\n"])
    }

    /// One of its files.
    pub fn file(&self, extension: &str) -> PathBuf {
        self.folder.join(format!("{}.{extension}", self.name))
    }

    pub(crate) fn batch_job(&self) -> String {
        format!("{}-batch", self.name)
    }

    fn owns(&self, job: &SlurmJob) -> bool {
        job.name == self.name || job.name == self.batch_job()
    }
}

impl JobQueue {
    /// Slurm is asked only if something was ever submitted.
    pub fn of(project: &Project) -> Result<Self, String> {
        let files = disk::entries(&OutputFolder::of(project).cluster_jobs());
        let files = files.map_err(|error| error.to_string())?;
        let mut submissions: Vec<_> = files.iter().filter_map(|it| Submission::load(it)).collect();
        if submissions.is_empty() {
            return Ok(Self::default());
        }
        let names: Vec<String> =
            submissions.iter().flat_map(|it| [it.name.clone(), it.batch_job()]).collect();
        let jobs = commands::squeue(&names)?;
        submissions.retain(|submission| jobs.iter().any(|job| submission.owns(job)));
        submissions.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(Self { submissions, jobs })
    }

    /// The task of each reel that is queued or running.
    pub fn tasks(&self) -> BTreeMap<&str, &SlurmJob> {
        let reel = |job: &SlurmJob| {
            let submission = self.submissions.iter().find(|it| it.name == job.name)?;
            submission.reels.get(job.task()?.1)
        };
        self.jobs.iter().filter_map(|job| Some((reel(job)?.as_str(), job))).collect()
    }

    /// Whether any job of the submission is left.
    pub fn holds(&self, submission: &Submission) -> bool {
        self.jobs.iter().any(|job| submission.owns(job))
    }
}
