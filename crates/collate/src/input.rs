//! What is known of a reel before its heads are read.

use page::Rect;
use settings::TitleSettings;

use crate::proposal::PagePlace;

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
    /// The earlier page that it seems a second exposure of.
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
