//! `pipeline export`

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use export::{ExportProgress as Progress, ExportRequest as Request, ExportSummary as Outcome};
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use page::{byte_size, count, some_of};
use settings::Project;
use store::{OutputFolder, StoreError, disk};

use crate::args::Common;
use crate::exit::{Exit, Stop};
use crate::progress::LINE_INTERVAL;
use crate::{console, interrupt, wording};

#[derive(Debug, clap::Args)]
pub(crate) struct Export {
    /// What the export is for
    #[arg(long)]
    format: Format,
    /// The folder to write into; it is made if need be
    dest: PathBuf,
    /// The batch to export [default: batch.name]
    #[arg(long, value_name = "NAME")]
    batch: Option<String>,
    /// Make hard links instead of copies; DEST must be on the batch's disk
    #[arg(long)]
    link: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// For Open ONI's loader, with each title's MARC record
    OpenOni,
    /// A bag with SHA-256 and MD5 manifests
    Bagit,
    /// The batch with a deposit manifest in JSON
    Repository,
    /// The metadata as CSV, with the other deliverables of the 2004 guidelines
    Tables,
}

pub(crate) fn export(common: &Common, args: &Export) -> Result<Exit, Stop> {
    let project = common.project()?;
    let pool = process::thread_pool(project.run().jobs).map_err(Stop::refused)?;
    let finished = pool.install(|| reel::finished_batch(&project, args.batch.as_deref()));
    let finished = finished.map_err(|why| Stop {
        exit: if why.is_only_damaged() { Exit::Failed } else { Exit::Refused },
        messages: wording::unfinished_batch(&project, &why),
    })?;
    let delivery = export::CompleteBatch::of(&project, &finished).map_err(Stop::refused)?;
    let journals = OutputFolder::of(&project).export_journals();
    let unrun =
        format!("Not run yet, and so no part of this export: reel {}.", some_of(&finished.unrun));
    let warnings = (!finished.unrun.is_empty()).then_some(unrun);
    let meter = Meter::default();
    let request = Request {
        format: match args.format {
            Format::OpenOni => export::ExportFormat::OpenOni,
            Format::Bagit => export::ExportFormat::Bagit,
            Format::Repository => export::ExportFormat::Repository,
            Format::Tables => export::ExportFormat::Tables,
        },
        destination: &destination(&args.dest, &project, &delivery.folder)?,
        link: args.link,
        journals: &journals,
        now: store::clock::timestamp,
        interrupt: &*interrupt::watch()?,
        observer: &|progress| meter.observe(progress),
    };
    let outcome = pool.install(|| export::export(&delivery, &request));
    drop(meter);
    let mut outcome = outcome.map_err(explain)?;
    outcome.warnings.splice(..0, warnings);
    outcome.warnings.iter().for_each(|warning| console::say("Warning", warning));
    match common.json {
        true => console::print_json(&outcome),
        false => console::print(account(&delivery.name, &outcome)),
    }
    .map(|()| Exit::Done)
}

/// The folder's real path, unless an export there would be taken for part of the project's work.
fn destination(typed: &Path, project: &Project, batch: &Path) -> Result<PathBuf, Stop> {
    let refuse = |cause: &str| Stop::refused(format!("{}: {cause}", typed.display()));
    let folder = disk::resolve(typed);
    if folder.ancestors().find(|it| it.exists()).is_none_or(|it| !it.is_dir()) {
        return Err(refuse("this is no folder. Give one, or a name for a new one."));
    }
    let is_inside = |own: &Path| folder.starts_with(disk::resolve(own));
    if OutputFolder::of(project).is_reserved(&folder)
        || is_inside(batch)
        || is_inside(&project.paths().scans)
    {
        return Err(refuse(
            "this lies in a batch, the staging folder or the scans. Choose another.",
        ));
    }
    Ok(folder)
}

fn explain(stop: export::ExportError) -> Stop {
    match stop {
        export::ExportError::Refused(reasons) => Stop::refused_for(reasons),
        export::ExportError::Interrupted => StoreError::Interrupted.into(),
        export::ExportError::Disk(path, source) => StoreError::disk(&path, &source).into(),
        export::ExportError::Changed(paths) => Stop::failed(format!(
            "The export is not finished, since these files are gone or fail their recorded \
             checksums: {}. Give `pipeline verify`, run the reels that it names, and export again.",
            some_of(&paths.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>())
        )),
    }
}

fn account(batch: &str, outcome: &Outcome) -> String {
    let Outcome { folder, files, bytes, written, removed, .. } = outcome;
    let (files, size, kept) = (count(*files, "file"), byte_size(*bytes), files - written);
    let mut text = format!("{batch} is exported to {}: {files}, {size}.\n", folder.display());
    if kept + removed > 0 {
        text += &format!("  {written} written, {kept} already there, {removed} removed.\n");
    }
    text + &format!("  Next: {}\n", outcome.next.join("\n    "))
}

/// Shows how many bytes are done: as a bar on a terminal, and in plain lines anywhere else.
#[derive(Default)]
struct Meter(Mutex<Option<Stretch>>);

struct Stretch {
    doing: &'static str,
    /// It counts even where it is hidden.
    bar: ProgressBar,
    last_line: Instant,
}

impl Meter {
    fn observe(&self, progress: Progress) {
        let mut current = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match (progress, &mut *current) {
            (Progress::Began { doing, bytes }, current) => {
                *current = None;
                *current = (bytes > 0).then(|| Stretch::begin(doing, bytes));
            }
            (Progress::Advanced(bytes), Some(stretch)) => {
                stretch.bar.inc(bytes);
                if stretch.last_line.elapsed() >= LINE_INTERVAL {
                    stretch.tell(Some(stretch.bar.eta()));
                }
            }
            (Progress::Advanced(_), None) => {}
        }
    }
}

impl Stretch {
    fn begin(doing: &'static str, bytes: u64) -> Self {
        let template = "{bar:20} {msg}, {decimal_bytes} of {decimal_total_bytes}, {eta} left";
        let style = ProgressStyle::with_template(template).unwrap_or(ProgressStyle::default_bar());
        let bar = ProgressBar::new(bytes).with_style(style).with_message(doing);
        let mut stretch = Self { doing, bar, last_line: Instant::now() };
        stretch.tell(None);
        stretch
    }

    fn tell(&mut self, left: Option<Duration>) {
        self.last_line = Instant::now();
        if !std::io::stderr().is_terminal() {
            let [done, all] = [self.bar.position(), self.bar.length().unwrap_or(0)].map(byte_size);
            let left = left.map_or(String::new(), |it| format!(", {} left", HumanDuration(it)));
            console::tell(&format!("Export: {}, {done} of {all}{left}", self.doing));
        }
    }
}

impl Drop for Stretch {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
