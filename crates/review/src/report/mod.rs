//! `report.html`: how a reel stands, for the morning after.
//!
//! It is made from records and shows the small pictures that the run left, so it reads no pixels.

mod cards;
mod contact_sheet;
mod picture;
mod plots;
mod prose;
mod stage_times;
mod verdict;

use std::io;
use std::path::{Path, PathBuf};

use askama::Template;
use page::FlagName;
use reel::{FrameFlag, State, Summary, View};
use settings::{Project, Settings};

use self::prose::Span;
use crate::flags;

/// All that the template shows. It escapes every value.
#[derive(Template)]
#[template(path = "report.html")]
struct Report<'a> {
    reel: &'a str,
    now: String,
    verdict: verdict::Verdict,
    failures: Vec<cards::Card>,
    flags: Vec<cards::Card>,
    issues: Vec<contact_sheet::Group>,
    plots: Vec<plots::Drawing<'a>>,
    duration: String,
    stages: Vec<stage_times::StageTime<'a>>,
}

/// Where a reel's report lies.
pub fn path(project: &Project, reel: &str) -> PathBuf {
    project.paths().output.join("staging").join(reel).join("report.html")
}

/// Replaces the reel's report. That of a running reel only says so, which stays true after a crash.
pub fn write(project: &Project, summary: &Summary) -> io::Result<()> {
    if summary.left_as_filed || (summary.state == State::Refused && !is_free(project, summary)) {
        return Ok(());
    }
    // Records that cannot be read have stopped the run too, and the verdict tells of that.
    let view = (summary.state != State::Running).then(|| view(project, summary)).flatten();
    let mut report = Report {
        reel: &summary.reel,
        now: jiff::ZonedDateTime::now().strftime("%A %-d %B %Y, %H:%M").to_string(),
        verdict: verdict::verdict(summary),
        failures: Vec::new(),
        flags: Vec::new(),
        issues: Vec::new(),
        plots: Vec::new(),
        duration: stage_times::duration(summary.seconds),
        stages: stage_times::stage_times(summary),
    };
    if let Some(view) = &view {
        let settings = project.for_reel(&view.own_folder).ok().map(|it| it.value);
        let collation = settings
            .as_ref()
            .and_then(|settings| settings::load_collation(&view.own_folder, settings).ok()?.value);
        let rows = collation.map(|it| it.rows).unwrap_or_default();
        report.failures = cards::failed(view, &summary.failures);
        report.flags = cards::flagged(view, &raised(settings.as_ref(), view, summary));
        report.issues = contact_sheet::contact_sheet(view, &summary.failures, &rows);
        report.plots = plots::along_the_reel(view);
    }
    let page = report.render().map_err(io::Error::other)?;
    reel::write_unsynced(&path(project, &summary.reel), page.as_bytes())
}

/// A frame that failed may have no record, so only the scans tell its place on the film.
fn view(project: &Project, summary: &Summary) -> Option<View> {
    let with_scans = (!summary.failures.is_empty()).then(|| View::of(project, &summary.reel).ok());
    with_scans.flatten().or_else(|| View::of_records(project, &summary.reel).ok())
}

/// A run that was refused makes no folder, and leaves the report to a run that is at work.
fn is_free(project: &Project, Summary { reel, .. }: &Summary) -> bool {
    settings::check_reel_number(reel).is_ok()
        && path(project, reel).parent().is_some_and(Path::is_dir)
        && reel::status(project, reel).state != State::Running
}

fn raised(settings: Option<&Settings>, view: &View, summary: &Summary) -> Vec<FrameFlag> {
    let mut raised = flags::raised(view, summary, settings.is_some_and(|it| it.pages.find_twins));
    if summary.flags.is_empty() {
        // Records alone cannot tell which scans there are.
        raised.retain(|it| !matches!(it.flag.name, FlagName::Gap | FlagName::Vanished));
    }
    raised
}
