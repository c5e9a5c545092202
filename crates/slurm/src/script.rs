//! The two batch scripts, and the options that they are sent with.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use settings::ClusterSettings as Cluster;

use crate::commands::{self, SlurmJob};
use crate::size::TaskSize;
use crate::submission::{JobQueue, Submission};

/// Enough for a reel of 1,200 large pages on one core. A site's own default is often an hour.
const USUAL_TIME_LIMIT: &str = "12:00:00";

/// All that the jobs need to repeat the operator's command on another machine.
pub struct JobScripts<'a> {
    /// Their reels and files.
    pub submission: &'a Submission,
    /// Where the command was given.
    pub folder: PathBuf,
    /// This program, with the options that choose the settings.
    pub command: Vec<OsString>,
    /// The operator's choices.
    pub cluster: &'a Cluster,
    /// What each task asks for.
    pub size: TaskSize,
}

/// One script, ready to be sent.
pub struct JobScript {
    path: PathBuf,
    /// For `sh`.
    pub text: Vec<u8>,
    /// Of `sbatch`, the path included.
    pub arguments: Vec<OsString>,
}

/// One word for `sh`, whatever bytes it holds.
fn quoted(word: impl AsRef<OsStr>) -> Vec<u8> {
    let bytes = word.as_ref().as_encoded_bytes();
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_=./:,%".contains(byte);
    if !bytes.is_empty() && bytes.iter().all(is_plain) {
        return bytes.to_vec();
    }
    let escaped = bytes.iter().flat_map(|byte| match byte {
        b'\'' => &br"'\''"[..],
        // `sbatch` refuses a script in which a line ends as on Windows.
        b'\r' => b"\r''",
        byte => std::slice::from_ref(byte),
    });
    [b'\''].into_iter().chain(escaped.copied()).chain([b'\'']).collect()
}

/// The words as `sh` must be given them.
pub fn shell_line(words: &[OsString]) -> Vec<u8> {
    words.iter().map(quoted).collect::<Vec<_>>().join(&b' ')
}

impl JobScript {
    /// Saves it and gives it to `sbatch`. Gives the job's number.
    pub fn send(&self) -> Result<String, String> {
        store::disk::write_whole(&self.path, &[&self.text]).map_err(|error| error.to_string())?;
        commands::sbatch(&self.arguments)
    }
}

impl JobScripts<'_> {
    /// The array, with a task for each reel.
    pub fn reels(&self) -> JobScript {
        let reels = &self.submission.reels;
        let text = [
            b"#!/bin/sh\n# Runs one reel. Started again, it goes on where it stopped.\n",
            &self.opening(reels)[..],
            b"shift \"$SLURM_ARRAY_TASK_ID\"\nexec ",
            &shell_line(&self.command),
            b" --reel \"$1\"\n",
        ];
        let own = [
            format!("--job-name={}", self.submission.name),
            format!("--array=0-{}", reels.len() - 1),
        ];
        self.script("sh", text.concat(), &own, "-%a.log")
    }

    /// The job that follows the `array` and all `earlier` jobs, however they end. The batch is whole
    /// only then, so this job speaks for the earlier reels too.
    pub fn batch(&self, array: &str, earlier: &JobQueue) -> JobScript {
        let submissions = earlier.submissions.iter().chain([self.submission]);
        let reels: BTreeSet<&String> = submissions.flat_map(|it| &it.reels).collect();
        let awaited: BTreeSet<&str> =
            earlier.jobs.iter().map(SlurmJob::whole).chain([array]).collect();
        let text = [
            b"#!/bin/sh\n# Files what one reel's issues needed from another, and validates the batch.\n",
            &self.opening(reels)[..],
            &shell_line(&self.command),
            b" --assemble --reel \"$@\"\ncode=$?\necho $code >",
            &quoted(self.submission.file("exit")),
            b"\nexit $code\n",
        ];
        let own = [
            format!("--job-name={}", self.submission.batch_job()),
            format!("--dependency=afterany:{}", Vec::from_iter(awaited).join(":")),
        ];
        self.script("batch.sh", text.concat(), &own, ".log")
    }

    fn opening<'a>(&self, reels: impl IntoIterator<Item = &'a String>) -> Vec<u8> {
        let reels: Vec<OsString> = reels.into_iter().map(OsString::from).collect();
        [b"cd ", &quoted(&self.folder)[..], b" || exit 2\nset -- ", &shell_line(&reels), b"\n"]
            .concat()
    }

    /// Later options win: the operator's may change the size, but not what we find the jobs by.
    fn script(&self, extension: &str, text: Vec<u8>, own: &[String], log: &str) -> JobScript {
        let Cluster { partition, account, time_limit, arguments } = self.cluster;
        let mut options = vec![
            "--nodes=1".to_owned(),
            "--ntasks=1".to_owned(),
            format!("--cpus-per-task={}", self.size.cores),
            format!("--time={}", time_limit.as_deref().unwrap_or(USUAL_TIME_LIMIT)),
            "--requeue".to_owned(),
            "--open-mode=append".to_owned(),
        ];
        // Slurm refuses two kinds of memory request at once.
        if !arguments.iter().any(|it| it.starts_with("--mem-per-")) {
            options.push(format!("--mem={}M", self.size.memory_mb));
        }
        options.extend(partition.iter().map(|it| format!("--partition={it}")));
        options.extend(account.iter().map(|it| format!("--account={it}")));
        let mut arguments: Vec<OsString> =
            options.iter().chain(arguments).chain(own).map(OsString::from).collect();
        let path = self.submission.file(extension);
        arguments.extend([
            output_option(&self.submission.folder.join(&self.submission.name), log),
            path.clone().into(),
        ]);
        JobScript { path, text, arguments }
    }
}

/// Slurm reads a log's path as a pattern. A backslash in it turns that off, and the tasks then share a log.
fn output_option(stem: &Path, ending: &str) -> OsString {
    let is_literal = stem.as_os_str().as_encoded_bytes().contains(&b'\\');
    let special = if is_literal { "\\" } else { "%" };
    let mut option = OsString::from("--output=");
    for part in stem.iter().filter(|&part| part != "/") {
        option.push("/");
        option.push(
            part.to_str()
                .map_or(part.to_owned(), |it| it.replace(special, &special.repeat(2)).into()),
        );
    }
    option.push(if is_literal { ending.replace("%a", "tasks") } else { ending.to_owned() });
    option
}
