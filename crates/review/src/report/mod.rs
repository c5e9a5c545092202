//! `report.html`: how a reel stands, for the morning after.
//!
//! It is made from records and shows the small pictures that the run left, so it reads no pixels.

mod contact_sheet;
mod html;
mod picture;
mod plots;
mod verdict;

use std::io;
use std::path::{Path, PathBuf};

use page::{Flag, FlagName};
use reel::{FrameFlag, FrameView, State, Summary, View};
use settings::Project;

use self::html::{Text, prose, section};
use crate::flags;

const STYLE: &str = include_str!("report.css");
const POLICY: &str = "default-src 'none'; img-src 'self' file:; style-src 'unsafe-inline'";

/// Where a reel's report lies.
pub fn path(project: &Project, reel: &str) -> PathBuf {
    project.paths().output.join("staging").join(reel).join("report.html")
}

/// Replaces the reel's report. That of a running reel only says so, which stays true after a crash.
pub fn write(project: &Project, summary: &Summary) -> io::Result<()> {
    if summary.left_as_filed || (summary.state == State::Refused && !is_free(project, summary)) {
        return Ok(());
    }
    let mut body = verdict::verdict(summary);
    // Records that cannot be read have stopped the run too, and the verdict tells of that.
    if summary.state != State::Running
        && let Ok(view) = View::of_records(project, &summary.reel)
    {
        body += &failures(&view, summary);
        body += &open_flags(&view, &raised(project, &view, summary));
        body += &contact_sheet::contact_sheet(&view);
        body += &plots::along_the_reel(&view);
    }
    body += &plots::time_by_stage(summary);
    save(&path(project, &summary.reel), summary, &body)
}

/// A run that was refused makes no folder, and leaves the report to a run that is at work.
fn is_free(project: &Project, Summary { reel, .. }: &Summary) -> bool {
    settings::check_reel_number(reel).is_ok()
        && path(project, reel).parent().is_some_and(Path::is_dir)
        && reel::status(project, reel).state != State::Running
}

fn save(path: &Path, summary: &Summary, body: &str) -> io::Result<()> {
    let (reel, now) =
        (Text(&summary.reel), jiff::ZonedDateTime::now().strftime("%A %-d %B %Y, %H:%M"));
    let page = format!(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\
         <meta name=\"viewport\" content=\"width=device-width\">\
         <title>Reel {reel}</title>\n<style>{STYLE}</style>\n\
         <header><b>Reel {reel}</b><span>{now}</span></header>\n<main>{body}</main></html>\n"
    );
    reel::write_unsynced(path, page.as_bytes())
}

fn failures(view: &View, summary: &Summary) -> String {
    let frames = view.by_name();
    let cards = summary.failures.iter().map(|failure| {
        let frame = frames.get(failure.frame.as_str()).copied();
        let words = format!("<p>{}</p>", prose(&failure.message));
        card("failed", &failure.frame, &[picture::whole_frame(view, frame, &[])], &words)
    });
    section("failures", "Failed frames", "cards", cards)
}

fn raised(project: &Project, view: &View, summary: &Summary) -> Vec<FrameFlag> {
    let find_twins = project.for_reel(&view.own_folder).is_ok_and(|it| it.value.pages.find_twins);
    let mut raised = flags::raised(view, summary, find_twins);
    if summary.flags.is_empty() {
        // Records alone cannot tell which scans there are.
        raised.retain(|it| !matches!(it.flag.name, FlagName::Gap | FlagName::Vanished));
    }
    raised
}

fn open_flags(view: &View, raised: &[FrameFlag]) -> String {
    let (frames, open) = (view.by_name(), flags::open(view, raised));
    let flagged = view.frames.iter().filter_map(|frame| Some((frame, open.get(&*frame.name)?)));
    let recorded = flagged.map(|(frame, flags)| (&*frame.name, Some(frame), flags));
    let unrecorded = open.iter().filter(|(name, _)| !frames.contains_key(*name));
    let all = recorded.chain(unrecorded.map(|(name, flags)| (*name, None, flags)));
    let cards = all.map(|(name, frame, flags): (&str, Option<&FrameView>, &Vec<&Flag>)| {
        let pages: Vec<_> = flags.iter().filter_map(|flag| flag.page?.checked_sub(1)).collect();
        let mut pictures = vec![picture::whole_frame(view, frame, &pages)];
        let others: Vec<_> = flags.iter().filter_map(|it| flags::other_page(&frames, it)).collect();
        if let Some(&(other, _)) = others.first() {
            let pages = others.iter().filter(|it| it.0.name == other.name).map(|it| it.1);
            pictures.push(picture::whole_frame(view, Some(other), &pages.collect::<Vec<_>>()));
            for (picture, name) in pictures.iter_mut().zip([name, &other.name]) {
                *picture =
                    format!("<figure>{picture}<figcaption>{}</figcaption></figure>", Text(name));
            }
        }
        let is_two_up = frame.is_some_and(|frame| frame.pages.len() > 1);
        let words = flags.iter().map(|flag| {
            let page = flag.page.filter(|_| is_two_up).map(|page| format!(", page {page}"));
            let (title, page) = (flags::title(flag.name), page.unwrap_or_default());
            format!(
                "<h4>{title} <small>{}{page}</small></h4><p>{}</p>",
                flag.name,
                prose(&flag.message)
            )
        });
        card("flagged", name, &pictures, &words.collect::<String>())
    });
    section("flags", "Flagged frames", "cards", cards)
}

fn card(class: &str, frame: &str, pictures: &[String], words: &str) -> String {
    format!(
        "<article class=\"{class}\"><div class=\"pictures\">{}</div><div><h3>{}</h3>{words}</div></article>\n",
        pictures.concat(),
        Text(frame)
    )
}
