//! Sends `tracing` events to the log of the reel that is being run.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

static FILE: Mutex<Option<File>> = Mutex::new(None);

struct CurrentLog;

impl Write for CurrentLog {
    /// A log that cannot be written is no reason to stop, and a full disk is reported elsewhere.
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = file().as_mut().map(|file| file.write_all(line));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn start() {
    tracing_subscriber::fmt().with_writer(|| CurrentLog).with_target(false).init();
    // Every panic is caught, and told in an operator's words. Its place in the source goes here.
    std::panic::set_hook(Box::new(|panic| tracing::error!("{panic}")));
}

/// Adds to `path` from now on, or to no file.
pub(crate) fn direct_to(path: Option<&Path>) {
    *file() = path.and_then(|path| File::options().create(true).append(true).open(path).ok());
}

fn file() -> MutexGuard<'static, Option<File>> {
    FILE.lock().unwrap_or_else(PoisonError::into_inner)
}
