//! Proposes a collation from the words at the heads of a reel's pages.
//!
//! Each page's `head` is read by itself. Over the whole reel, `boundaries` then cuts the pages into
//! issues, `sequence` dates them, `verdict` says how far each date can be trusted, and `strays`
//! finds pages that do not belong where they were filmed.

mod boundaries;
mod date_line;
mod head;
mod issues;
mod numbering;
mod proposal;
mod rhythm;
mod rows;
mod saving;
mod sequence;
mod spelling;
mod strays;
mod verdict;
mod vocabulary;

use std::collections::HashMap;

use page::{FlagName, Kind, Rect, Text};
use rayon::prelude::*;
use reel::{FrameFlag, PageView, View, count, some_of};
use settings::{Pin, Settings, Title};

use self::head::Head;
pub use self::proposal::{Certainty, Masthead, PagePlace, Proposal, ProposedIssue};
use self::vocabulary::Vocabulary;
use crate::flags;

/// A delivered page.
#[derive(Clone, Debug)]
pub struct Leaf {
    /// As `first_frame` takes it.
    pub pin: String,
    /// Where it is in the reel's view.
    pub place: PagePlace,
    /// The paper, in the master's pixels.
    pub paper: Rect,
    /// Whether a frame just before it has failed or has not been run.
    pub follows_unread_frame: bool,
    /// The earlier leaf that it seems a second exposure of.
    pub twin_of: Option<usize>,
}

/// What the settings say of the newspaper.
#[derive(Clone, Copy, Debug)]
pub struct Paper<'a> {
    /// The reel's titles.
    pub titles: &'a [Title],
    /// The usual length of an issue.
    pub usual_pages: Option<u32>,
}

/// Reads the reel's finished pages, and changes nothing.
pub fn propose(view: &View, settings: &Settings) -> Proposal {
    let (mut leaves, mut unread, mut follows_unread_frame) = (Vec::new(), Vec::new(), false);
    for (frame, it) in view.frames.iter().enumerate().filter(|(_, it)| !it.technical) {
        if it.analysis.is_none() && !it.is_left_out() {
            unread.push(it.name.as_str());
            follows_unread_frame = true;
        }
        for order in 0..it.pages.len() {
            let page =
                if settings.pages.right_to_left { it.pages.len() - 1 - order } else { order };
            if it.pages[page].kind == Some(Kind::Page) {
                leaves.push(Leaf {
                    pin: Pin { frame: it.name.clone(), page: order + 1 }.to_string(),
                    place: PagePlace { frame, page },
                    paper: paper_of(&it.pages[page]),
                    follows_unread_frame: std::mem::take(&mut follows_unread_frame),
                    twin_of: None,
                });
            }
        }
    }
    if settings.pages.find_twins {
        mark_twins(view, &mut leaves);
    }
    let paper = Paper { titles: &settings.titles, usual_pages: settings.film.pages_per_issue };
    let text = |leaf: &Leaf| view.frames[leaf.place.frame].pages[leaf.place.page].text();
    let mut proposal = propose_from(&leaves, text, paper);
    if !unread.is_empty() {
        proposal.notes.push(format!(
            "No pages have been made of {} ({}), so the counts may be short. Run the reel, then collate again.",
            count(unread.len(), "frame"),
            some_of(&unread)
        ));
    }
    proposal
}

/// The proposal for `leaves`, in reading order, whose words `text` gives.
pub fn propose_from(
    leaves: &[Leaf],
    text: impl Fn(&Leaf) -> Option<Text> + Sync,
    paper: Paper,
) -> Proposal {
    let known = Vocabulary::of(paper.titles);
    let read = |leaf: &Leaf| {
        let text = text(leaf);
        (text.is_none(), Head::read(&text.unwrap_or_default(), leaf.paper, &known))
    };
    let (wordless, heads): (Vec<bool>, Vec<Head>) = leaves.par_iter().map(read).unzip();
    let mut notes = Vec::new();
    match wordless.iter().filter(|&&it| it).count() {
        0 if !heads.is_empty() && heads.iter().all(|head| head.date.is_none()) => notes.push(
            "No date line could be read. Check title.languages, and ocr.model_for if the type is Fraktur.".to_owned(),
        ),
        0 => {}
        pages => notes.push(format!(
            "OCR has not read {}. Run the reel without --no-ocr, then collate again.",
            count(pages, "page")
        )),
    }
    let twins: Vec<&str> =
        leaves.iter().filter(|it| it.twin_of.is_some()).map(|it| it.pin.as_str()).collect();
    if !twins.is_empty() {
        notes.push(format!(
            "The counts include {} that may have been filmed twice ({}). Exclude the poorer copies, run the reel, then collate again.",
            count(twins.len(), "page"),
            some_of(&twins)
        ));
    }
    Proposal { issues: issues::propose(leaves, &heads, paper), notes }
}

/// Twins are sought anew, since the operator may have excluded some after the last run.
fn mark_twins(view: &View, leaves: &mut [Leaf]) {
    let key = |leaf: &Leaf| (view.frames[leaf.place.frame].name.as_str(), leaf.place.page);
    let indexes: HashMap<(&str, usize), usize> = leaves.iter().map(key).zip(0..).collect();
    let frames = view.by_name();
    let pair = |FrameFlag { frame, flag }: FrameFlag| {
        let (other, page) = flags::other_page(&frames, &flag)?;
        let later = indexes.get(&(frame.as_str(), flag.page?.checked_sub(1)?))?;
        Some((*later, *indexes.get(&(other.name.as_str(), page))?))
    };
    let twins = view.doubts(true).into_iter().filter(|it| it.flag.name == FlagName::Twin);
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
