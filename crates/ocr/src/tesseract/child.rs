//! Runs a program to its end, its deadline or its cancellation.

use std::io::{self, BufWriter, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Duration;

use super::kill_on_exit::KillOnExit;
use crate::OcrError;
use crate::engine::Deadline;

const POLL: Duration = Duration::from_millis(5);
/// The densest page makes a few megabytes.
const MAX_OUTPUT_BYTES: u64 = 64 << 20;
const MAX_QUOTED_CHARS: usize = 200;

/// Feeds the program's standard input and returns its standard output.
/// However this ends, the program is dead and reaped.
pub(super) fn run(
    mut command: Command,
    feed: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send,
    deadline: &Deadline,
) -> Result<String, OcrError> {
    deadline.check()?;
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let (guard, mut child) = KillOnExit::spawn(&mut command)?;
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    // These threads only wait on pipes, any of which could fill up and stall the program.
    thread::scope(|scope| {
        // A program that stops listening explains itself by its exit status.
        scope.spawn(|| stdin.map(|pipe| feed(&mut BufWriter::new(pipe))));
        let output = scope.spawn(|| drain(stdout));
        let messages = scope.spawn(|| drain(stderr));
        let status = wait(&mut child, deadline);
        // Both fail only if the program is gone already.
        let _ = child.kill();
        drop(guard);
        let _ = child.wait();
        let status = status?;
        if status.success() {
            return Ok(output.join().unwrap_or_default());
        }
        let last_words = last_words(&messages.join().unwrap_or_default());
        Err(OcrError::Crashed { status: status.to_string(), last_words })
    })
}

fn wait(child: &mut Child, deadline: &Deadline) -> Result<ExitStatus, OcrError> {
    loop {
        deadline.check()?;
        match child.try_wait() {
            Ok(Some(status)) => return Ok(status),
            Ok(None) => thread::sleep(POLL),
            Err(error) => return Err(OcrError::UnusableProgram(error.to_string())),
        }
    }
}

fn drain(pipe: Option<impl Read>) -> String {
    let mut bytes = Vec::new();
    if let Some(pipe) = pipe {
        // Output that is cut short fails to parse, which is the error to report.
        let _ = pipe.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn last_words(messages: &str) -> String {
    let last = messages.lines().map(str::trim).rfind(|line| !line.is_empty());
    last.map_or_else(String::new, |line| {
        let printable = line.chars().filter(|letter| !letter.is_control());
        format!(", saying \"{}\"", printable.take(MAX_QUOTED_CHARS).collect::<String>())
    })
}
