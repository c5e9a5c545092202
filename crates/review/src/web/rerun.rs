//! Runs the reel in a child process, exactly as the operator would.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;

use reel::{ReelState, Summary};
use serde::Serialize;

use super::http::{Refusal, Status};
use super::lock;

const LINES_KEPT: usize = 100;
/// Done, failed and waiting. After these the reel's record tells how it stands.
const RECORDED_EXITS: [i32; 3] = [0, 1, 3];

pub(super) struct Rerun(Arc<Mutex<Run>>);

struct Run {
    command: Command,
    child: Option<Child>,
    /// What the latest run has told on its standard error.
    lines: Vec<String>,
    unrecorded: bool,
}

#[derive(Serialize)]
pub(super) struct Progress {
    running: bool,
    /// Whether it was started here, and so can be stopped here.
    ours: bool,
    /// Frames done, and frames in all.
    frames: Option<[usize; 2]>,
    lines: Vec<String>,
    /// Whether it could not start or was cut short, so that only `lines` tell why.
    unrecorded: bool,
}

impl Rerun {
    pub(super) fn new(mut command: Command) -> Self {
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::piped());
        Self(Arc::new(Mutex::new(Run {
            command,
            child: None,
            lines: Vec::new(),
            unrecorded: false,
        })))
    }

    /// Does nothing while it runs.
    pub(super) fn start(&self) -> Result<(), Refusal> {
        let mut run = lock(&self.0);
        if run.child.is_none() {
            let mut child = run.command.spawn().map_err(|error| {
                Status::Failed
                    .because(format!("The run cannot start ({error}). Start the review again."))
            })?;
            let (shared, messages) = (Arc::clone(&self.0), child.stderr.take());
            (run.child, run.lines, run.unrecorded) = (Some(child), Vec::new(), false);
            thread::spawn(move || messages.map(|messages| follow(&shared, messages)));
        }
        Ok(())
    }

    /// A run may be ended at any moment, and resumes where it was.
    pub(super) fn stop(&self) -> Result<(), Refusal> {
        let stopped = lock(&self.0).child.as_mut().map_or(Ok(()), Child::kill);
        stopped.map_err(|error| Status::Failed.because(error))
    }

    /// `status` also knows of a run that was started elsewhere.
    pub(super) fn progress(&self, status: impl FnOnce() -> Summary) -> Progress {
        let (ours, lines, unrecorded) = {
            let run = lock(&self.0);
            (run.child.is_some(), run.lines.clone(), run.unrecorded)
        };
        let running = Some(status()).filter(|summary| summary.state == ReelState::Running);
        let frames = running.map(|summary| [summary.frames_done, summary.frames]);
        Progress { running: ours || frames.is_some(), ours, frames, lines, unrecorded }
    }
}

fn follow(shared: &Mutex<Run>, messages: impl Read) {
    for line in BufReader::new(messages).split(b'\n').map_while(Result::ok) {
        let lines = &mut lock(shared).lines;
        lines.drain(..lines.len().saturating_sub(LINES_KEPT));
        lines.push(String::from_utf8_lossy(&line).trim_end().to_owned());
    }
    let mut run = lock(shared);
    let code = run.child.take().and_then(|mut child| child.wait().ok()?.code());
    run.unrecorded = code.is_none_or(|code| !RECORDED_EXITS.contains(&code));
}
