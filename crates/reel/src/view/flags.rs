//! The flags that still ask for a look, given today's corrections.

use std::collections::BTreeMap;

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
        for (name, flag) in raised.iter().map(|it| (it.frame.as_str(), &it.flag)) {
            let is_twin_gone = Self::other_page(&frames, flag).is_some_and(|(other, page)| {
                flag.name == FlagName::Twin
                    && (other.correction().dismissed.contains(&FlagName::Twin)
                        || other.pages.get(page).is_none_or(|page| page.kind != Some(Kind::Page)))
            });
            if !is_twin_gone && frames.get(name).is_none_or(|frame| !frame.settles(flag)) {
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
