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
mod rows;
mod schedule;
mod sequence;
mod spelling;
mod strays;
mod table;
mod verdict;
mod vocabulary;

use page::{Rect, count, some_of};
use settings::TitleSettings;

pub use self::head::{HeadReader, PageHead};
pub use self::proposal::{DateCertainty, Masthead, PagePlace, Proposal, ProposedIssue};

/// A delivered page.
#[derive(Clone, Debug)]
pub struct ReelPage {
    /// As `first_frame` takes it.
    pub pin: String,
    /// Where it is on the reel.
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
pub struct Newspaper<'a> {
    /// The reel's titles.
    pub titles: &'a [TitleSettings],
    /// The usual length of an issue.
    pub usual_pages: Option<u32>,
}

/// The proposal for `leaves`, in reading order, each of which has its head in `heads`.
pub fn propose(leaves: &[ReelPage], heads: &[PageHead], paper: Newspaper) -> Proposal {
    let mut notes = Vec::new();
    match heads.iter().filter(|head| !head.is_read).count() {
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
    Proposal { issues: issues::propose(leaves, heads, paper), notes }
}
