//! Gives `collate` a reel's pages, and saves what it proposes.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use collate::{HeadReader, Newspaper, PageHead, PagePlace, Proposal, ReelPage};
use page::{FlagName, Rect, count, some_of};
use rayon::prelude::*;
use settings::Settings;
use store::{At, FrameFlag, disk};

use crate::view::{FrameView, PageView, ReelView};

/// Excel takes a file for UTF-8 only if it starts so.
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Reads the reel's finished pages, and changes nothing.
pub fn propose(view: &ReelView, settings: &Settings) -> Proposal {
    let is_unread = |it: &FrameView| !it.technical && it.analysis.is_none() && !it.is_left_out();
    let unread: Vec<&str> =
        view.frames.iter().filter(|it| is_unread(it)).map(|it| &*it.name).collect();
    let (mut leaves, mut last_frame) = (Vec::new(), 0);
    for image in view.reading_order(settings) {
        let frame = &view.frames[image.frame];
        let Some(page) = frame.pages.get(image.page) else { continue };
        leaves.push(ReelPage {
            pin: view.pin_of(&image, settings).to_string(),
            place: PagePlace { frame: image.frame, page: image.page },
            paper: paper_of(page),
            follows_unread_frame: view.frames[last_frame..image.frame].iter().any(is_unread),
            twin_of: None,
        });
        last_frame = image.frame;
    }
    if settings.pages.find_twins {
        mark_twins(view, &mut leaves);
    }
    let paper = Newspaper { titles: &settings.titles, usual_pages: settings.film.pages_per_issue };
    let reader = HeadReader::new(paper);
    let read = |leaf: &ReelPage| {
        let text = view.frames[leaf.place.frame].pages[leaf.place.page].text();
        text.map_or_else(|| reader.unread(), |text| reader.read(&text, leaf.paper))
    };
    let heads: Vec<PageHead> = leaves.par_iter().map(read).collect();
    let mut proposal = collate::propose(&leaves, &heads, paper);
    if !unread.is_empty() {
        proposal.notes.push(format!(
            "No pages have been made of {} ({}), so the counts may be short. Run the reel, then collate again.",
            count(unread.len(), "frame"),
            some_of(&unread)
        ));
    }
    proposal
}

/// Twins are sought anew, since the operator may have excluded some after the last run.
fn mark_twins(view: &ReelView, leaves: &mut [ReelPage]) {
    let key = |leaf: &ReelPage| (view.frames[leaf.place.frame].name.as_str(), leaf.place.page);
    let indexes: HashMap<(&str, usize), usize> = leaves.iter().map(key).zip(0..).collect();
    let frames = view.by_name();
    let pair = |FrameFlag { frame, flag }: FrameFlag| {
        let (other, page) = ReelView::other_page(&frames, &flag)?;
        let later = indexes.get(&(frame.as_str(), flag.page?.checked_sub(1)?))?;
        Some((*later, *indexes.get(&(other.name.as_str(), page))?))
    };
    let twins = view.gather_flags(true).into_iter().filter(|it| it.flag.name == FlagName::Twin);
    for (later, earlier) in twins.filter_map(pair) {
        leaves[later].twin_of = Some(earlier);
    }
}

/// The box around the paper's corners.
fn paper_of(page: &PageView) -> Rect {
    let cut = page.cut();
    let [(x, width), (y, height)] = [(0, cut.width), (1, cut.height)].map(|(axis, size)| {
        let along = cut.outline.map(|corner| (corner[axis] as u32).min(size));
        let [from, to] =
            [along.iter().min(), along.iter().max()].map(|it| it.copied().unwrap_or(0));
        if to > from { (from, to - from) } else { (0, size) }
    });
    Rect { x, y, width, height }
}

/// Writes `issues.csv` into a reel's own folder, unless the operator has begun a collation there.
pub fn save(proposal: &Proposal, folder: &Path) -> Result<PathBuf, String> {
    let mut path = folder.join("issues.csv");
    for found in disk::entries(folder).map_err(|error| error.to_string())? {
        let name = disk::file_name(&found).to_lowercase();
        if name == "issues.csv" && fs::read(&found).is_ok_and(|it| is_untouched(&it)) {
            path = found;
        } else if name == "issues.csv" || name == "issues.xlsx" {
            return Err(format!(
                "{}: the reel has a collation already, and a proposal never replaces one. Leave out \
                     --write and copy the rows that you want, or move that file away first.",
                found.display()
            ));
        }
    }
    let text = proposal.to_csv();
    let mark = if text.is_ascii() { "" } else { BYTE_ORDER_MARK };
    disk::make_folder(folder)
        .at(folder)
        .and_then(|()| disk::write_whole(&path, &[mark.as_bytes(), text.as_bytes()]))
        .map_err(|error| error.to_string())?;
    Ok(path)
}

/// Empty, or no more than a header of the template's columns.
fn is_untouched(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let names = text.trim_start_matches(BYTE_ORDER_MARK).split([',', ';', '\n']).map(str::trim);
    let known: Vec<&str> = settings::templates::ISSUES_CSV.trim().split(',').collect();
    names.filter(|name| !name.is_empty()).all(|name| known.contains(&name))
}
