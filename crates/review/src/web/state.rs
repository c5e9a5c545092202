//! All that the page shows of the reel, as JSON. `assets/types.js` describes it.

use page::Flag;
use reel::{FrameView, PageView};
use serde::Serialize;
use serde_json::{Value, json};
use settings::{FileContents, LoadResult, RowPresence};

use super::editor::{ReelEditor, Step, messages, revision};
use super::edits::Decision;
use crate::flags;
use crate::remedies::worded;

#[derive(Serialize)]
pub(super) struct Reel<'a> {
    #[serde(flatten)]
    facts: Value,
    frames: Vec<Frame<'a>>,
}

#[derive(Serialize)]
struct Frame<'a> {
    name: &'a str,
    key: &'a str,
    technical: bool,
    /// None if neither the scan nor a record tells.
    size: Option<[u32; 2]>,
    scanned: bool,
    found: Option<&'a film::Analysis>,
    pages: Vec<Page>,
    decision: Decision,
    outdated: Option<Decision>,
    failure: Option<String>,
    flags: Vec<Doubt<'a>>,
}

#[derive(Serialize)]
struct Page {
    size: [u32; 2],
    words: Option<usize>,
    confidence: Option<f32>,
    brightness: Option<u8>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Doubt<'a> {
    name: page::FlagName,
    title: &'static str,
    message: &'a str,
    doubts_count: bool,
    page: Option<usize>,
    /// A frame's name, and an index of its pages.
    other: Option<(&'a str, usize)>,
}

pub(super) fn of<'a>(editor: &'a ReelEditor) -> Reel<'a> {
    let ReelEditor { snapshot, summary, settings, .. } = editor;
    let (open, frames) = (snapshot.view.open_flags(&snapshot.flags), snapshot.view.by_name());
    let doubt = |flag: &&'a Flag| Doubt {
        name: flag.name,
        title: flags::title(flag.name),
        message: &flag.message,
        doubts_count: flag.name.doubts_count(),
        page: flag.page.and_then(|page| page.checked_sub(1)),
        other: reel::ReelView::other_page(&frames, flag).map(|(frame, page)| (&*frame.name, page)),
    };
    let frame = |(frame, key): (&'a FrameView, &'a String)| {
        let header = frame.scan.as_ref().map(|scan| scan.header.as_ref());
        let found = frame.analysis.as_ref().filter(|_| !frame.is_replaced());
        let failed = summary.failures.iter().find(|it| it.frame == frame.name);
        Frame {
            name: &frame.name,
            key,
            technical: frame.technical,
            size: (header.and_then(Result::ok).map(|it| [it.width, it.height]))
                .or(found.map(|it| [it.width, it.height])),
            scanned: frame.scan.is_some(),
            found,
            pages: frame.pages.iter().filter(|_| found.is_some()).map(page).collect(),
            decision: frame.correction().into(),
            outdated: frame.outdated_correction().map(Decision::from),
            failure: header.and_then(Result::err).cloned().or(failed.map(worded)),
            flags: open.get(&*frame.name).into_iter().flatten().map(doubt).collect(),
        }
    };
    let label = |steps: &[Step]| steps.last().map(|step| step.label.clone());
    let titles = settings.titles.iter().map(|it| json!({ "lccn": it.lccn, "name": it.name }));
    let findings = summary.findings.iter().map(ToString::to_string).collect();
    let facts = json!({
        "number": summary.reel,
        "version": snapshot.version,
        "titles": titles.collect::<Vec<_>>(),
        "rightToLeft": settings.pages.right_to_left,
        "state": summary.state,
        "batchWaitsFor": reel::unfinished_reels(summary),
        "obstacles": ([all_worded(&summary.problems), findings, all_worded(&summary.waits)].concat()),
        "warnings": all_worded(&summary.warnings),
        "batch": summary.batch.display().to_string(),
        "edited": editor.edited,
        "undo": label(&editor.done),
        "redo": label(&editor.undone),
        "corrections": file(&editor.corrections.saved, &editor.corrections.corrections),
        "collation": file(&editor.collation.saved, &editor.collation.issues),
        "workbook": editor.collation.is_workbook,
        "rows": rows(editor),
    });
    Reel { facts, frames: snapshot.view.frames.iter().zip(&snapshot.keys).map(frame).collect() }
}

fn all_worded(causes: &[impl reel::Cause]) -> Vec<String> {
    causes.iter().map(worded).collect()
}

fn page(page: &PageView) -> Page {
    Page {
        size: [page.cut().width, page.cut().height],
        words: page.quality().map(|it| it.words),
        confidence: page.quality().and_then(|it| it.confidence),
        brightness: page.brightness(),
    }
}

fn file<T>(saved: &FileContents, outcome: &LoadResult<T>) -> Value {
    let (problems, warnings) = match outcome {
        Ok(loaded) => (Vec::new(), messages(&loaded.warnings)),
        Err(problems) => (messages(problems), Vec::new()),
    };
    json!({ "revision": revision(saved), "problems": problems, "warnings": warnings })
}

/// Each row's cells, and what they were read as if the whole file is sound.
fn rows(editor: &ReelEditor) -> Vec<Value> {
    let issues = editor.collation.issues.as_ref().map_or(&[][..], |it| &it.value);
    let row = |(number, cells): &(usize, settings::Cells)| {
        let issue = issues.binary_search_by_key(number, |it| it.row).ok().map(|at| &issues[at]);
        let positions = issue.iter().flat_map(|issue| issue.positions.iter().zip(1..));
        let missing =
            positions.filter(|(it, _)| it.presence != RowPresence::Present).map(|it| it.1);
        json!({
            "cells": cells,
            "date": issue.map(|it| it.date),
            "pages": issue.map(|it| it.pages),
            "missing": missing.collect::<Vec<usize>>(),
        })
    };
    editor.collation.rows.iter().map(row).collect()
}
