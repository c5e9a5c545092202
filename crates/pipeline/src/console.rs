//! Results go to standard output, and messages to standard error.

use std::io::{self, ErrorKind, Write};

use serde::Serialize;

use crate::exit::Stop;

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

/// A closed terminal must not end an overnight run, so a failure to write is passed over.
pub(crate) fn tell(line: &str) {
    tracing::info!("{line}");
    let _ = writeln!(io::stderr(), "{line}");
}
