//! Ctrl-C and SIGTERM.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::sleep;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::console;
use crate::exit::{Exit, Stop};

/// How long work in hand may take to end. Leaving after that is as safe as a crash.
const GRACE: Duration = Duration::from_secs(3);

/// A flag that either signal sets.
pub(crate) fn watch() -> Result<Arc<AtomicBool>, Stop> {
    let flag = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&flag)).map_err(Stop::refused)?;
    }
    let watched = Arc::clone(&flag);
    std::thread::spawn(move || {
        while !watched.load(Ordering::Relaxed) {
            sleep(Duration::from_millis(100));
        }
        sleep(GRACE);
        console::tell(&store::StoreError::Interrupted.to_string());
        std::process::exit(Exit::Interrupted.code().into());
    });
    Ok(flag)
}
