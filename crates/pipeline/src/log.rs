//! Sends each `tracing` event to the log of the reel in whose span it arose.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use tracing::{Event, Span, Subscriber};
use tracing_subscriber::layer::{Context, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;
use tracing_subscriber::util::SubscriberInitExt;
use tracing_subscriber::{Layer, Registry};

thread_local! {
    /// The log of the event in hand.
    static CURRENT: RefCell<Option<LogFile>> = const { RefCell::new(None) };
}

/// Kept with a reel's span.
#[derive(Clone)]
struct LogFile(Arc<File>);

/// Chooses the file for the formatting layer that follows it.
struct ChooseLog;

struct CurrentLog;

impl<S: Subscriber + for<'a> LookupSpan<'a>> Layer<S> for ChooseLog {
    fn on_event(&self, event: &Event<'_>, context: Context<'_, S>) {
        let mut spans = context.event_scope(event).into_iter().flatten();
        CURRENT.set(spans.find_map(|span| span.extensions().get::<LogFile>().cloned()));
    }
}

impl Write for CurrentLog {
    /// A log that cannot be written is no reason to stop, and a full disk is reported elsewhere.
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        let _ = CURRENT.take().map(|LogFile(file)| (&*file).write_all(line));
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn start() {
    let format = tracing_subscriber::fmt::layer().with_writer(|| CurrentLog).with_target(false);
    tracing_subscriber::registry().with(ChooseLog).with(format).init();
    // Every panic is caught, and told in an operator's words. This adds its place in the source.
    std::panic::set_hook(Box::new(|panic| {
        tracing::error!("{panic}");
        let place = panic.location().map_or("an unknown place".to_owned(), ToString::to_string);
        let _ = writeln!(io::stderr(), "Internal error at {place}.");
    }));
}

/// Adds the events of the current span, and of all within it, to the file at `path`.
pub(crate) fn direct_to(path: &Path) {
    let Ok(file) = File::options().create(true).append(true).open(path) else { return };
    Span::current().with_subscriber(|(id, dispatch)| {
        let span = dispatch.downcast_ref::<Registry>().and_then(|registry| registry.span(id));
        span.map(|span| span.extensions_mut().replace(LogFile(Arc::new(file))))
    });
}
