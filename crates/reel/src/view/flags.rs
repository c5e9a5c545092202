//! The flags that still ask for a look, given today's corrections.

use std::collections::{BTreeMap, BTreeSet};

use page::{Flag, FlagName, Kind};
use process::Frame;
use store::FrameFlag;

use super::{FrameView, ReelView};
use crate::summary::Summary;

impl ReelView {
    /// The flags that a run would end with, were it to do no more work.
    pub fn gather_flags(&self, find_twins: bool) -> Vec<FrameFlag> {
        let frames: Vec<Frame> = self.inner().cloned().collect();
        let flag = |(at, flag): (usize, Flag)| FrameFlag { frame: frames[at].name.clone(), flag };
        process::gather_flags(&frames, find_twins).into_iter().map(flag).collect()
    }

    /// The last run's flags. They are gathered now if it did not get to its end, or if the frames
    /// that they name have other names since.
    pub fn raised_flags(&self, summary: &Summary, find_twins: bool) -> Vec<FrameFlag> {
        let has_ended = summary.pages + summary.targets + summary.flags.len() > 0;
        let is_renamed =
            |frame: &Frame| frame.before.as_ref().is_some_and(|it| it.name != frame.name);
        match has_ended && !self.inner().any(is_renamed) {
            true => summary.flags.clone(),
            false => self.gather_flags(find_twins),
        }
    }

    /// Those that no correction has answered since, by the name of their frame.
    pub fn open_flags<'a>(&self, raised: &'a [FrameFlag]) -> BTreeMap<&'a str, Vec<&'a Flag>> {
        let frames = self.by_name();
        let mut open: BTreeMap<&str, Vec<&Flag>> = BTreeMap::new();
        // Each later exposure is paired with the first. With that one gone, they pair with each other.
        let mut first_left = BTreeSet::new();
        for (name, flag) in raised.iter().map(|it| (it.frame.as_str(), &it.flag)) {
            let frame = frames.get(name);
            let is_delivered = |frame: &FrameView, page: usize| {
                frame.expected_pages().get(page) == Some(&Some(Kind::Page))
            };
            let twin = Self::other_page(&frames, flag).filter(|_| flag.name == FlagName::Twin);
            let is_twin_gone = twin.is_some_and(|(other, page)| {
                let own = frame.zip(flag.page.and_then(|page| page.checked_sub(1)));
                let stays = own.is_some_and(|(frame, page)| is_delivered(frame, page));
                other.correction().dismissed.contains(&FlagName::Twin)
                    || (!is_delivered(other, page) && (!stays || first_left.insert(&flag.other)))
            });
            if !is_twin_gone && frame.is_none_or(|frame| !frame.settles(flag)) {
                open.entry(name).or_default().push(flag);
            }
        }
        open
    }

    /// The other page that a flag concerns: its frame among `frames`, and its index there.
    pub fn other_page<'a>(
        frames: &BTreeMap<&str, &'a FrameView>,
        flag: &Flag,
    ) -> Option<(&'a FrameView, usize)> {
        let other = flag.other.as_deref()?;
        frames.get(other).map(|frame| (*frame, 0)).or_else(|| {
            let (name, page) = other.rsplit_once(':')?;
            Some((*frames.get(name)?, page.parse::<usize>().ok()?.checked_sub(1)?))
        })
    }
}
