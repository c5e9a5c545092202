//! Results go to standard output, and messages to standard error.

use std::io::{self, ErrorKind, Write};

use serde::Serialize;

use crate::exit::Stop;

/// More of one kind would push the first out of sight.
pub(crate) const MESSAGES_IN_FULL: usize = 50;

/// Prints a result. A reader that has seen enough, such as `head`, is no failure.
pub(crate) fn print(result: impl AsRef<[u8]>) -> Result<(), Stop> {
    let mut out = io::stdout().lock();
    match out.write_all(result.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Stop::failed(format!(
            "The result could not be written out ({error}). Check where it is redirected to."
        ))),
        _ => Ok(()),
    }
}

/// Prints a result as one line of JSON.
pub(crate) fn print_json(result: &impl Serialize) -> Result<(), Stop> {
    print(serde_json::to_string(result).map_err(Stop::failed)? + "\n")
}

pub(crate) fn say(label: &str, message: &str) {
    tell(&format!("{label}: {message}"));
}

/// Says the first few, and how many more there are.
pub(crate) fn say_each(label: &str, mut messages: impl ExactSizeIterator<Item = String>) {
    messages.by_ref().take(MESSAGES_IN_FULL).for_each(|message| say(label, &message));
    if messages.len() > 0 {
        say(label, &format!("And {} more, which --json lists.", messages.len()));
    }
}

/// A closed terminal must not end an overnight run, so a failure to write is passed over.
pub(crate) fn tell(line: &str) {
    tracing::info!("{line}");
    let _ = writeln!(io::stderr(), "{line}");
}
