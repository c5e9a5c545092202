//! The flags that still ask for a look, and what each is called.

use std::collections::BTreeMap;

use page::{Flag, FlagName, Kind};
use reel::{FrameFlag, FrameView, Summary, View};

/// The last run's flags. One that did not get to its end has none, so they are gathered now.
pub(crate) fn raised(view: &View, summary: &Summary, find_twins: bool) -> Vec<FrameFlag> {
    let has_ended = summary.pages + summary.targets + summary.flags.len() > 0;
    if has_ended { summary.flags.clone() } else { view.doubts(find_twins) }
}

/// Those that no correction has answered since, by the name of their frame.
pub(crate) fn open<'a>(view: &View, raised: &'a [FrameFlag]) -> BTreeMap<&'a str, Vec<&'a Flag>> {
    let frames = view.by_name();
    let mut open: BTreeMap<&str, Vec<&Flag>> = BTreeMap::new();
    for (name, flag) in raised.iter().map(|it| (it.frame.as_str(), &it.flag)) {
        let is_twin_gone = other_page(&frames, flag).is_some_and(|(other, page)| {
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

/// The other page that a flag concerns: its frame, and its index there.
pub(crate) fn other_page<'a>(
    frames: &BTreeMap<&str, &'a FrameView>,
    flag: &Flag,
) -> Option<(&'a FrameView, usize)> {
    let other = flag.other.as_deref()?;
    frames.get(other).map(|frame| (*frame, 0)).or_else(|| {
        let (name, page) = other.rsplit_once(':')?;
        Some((*frames.get(name)?, page.parse::<usize>().ok()?.checked_sub(1)?))
    })
}

pub(crate) fn title(name: FlagName) -> &'static str {
    match name {
        FlagName::Split => "One page or two?",
        FlagName::Kind => "Page, target or blank?",
        FlagName::Twin => "Filmed twice?",
        FlagName::Edge => "Doubtful edge",
        FlagName::Skew => "Doubtful lean",
        FlagName::Rotation => "Which way up?",
        FlagName::Polarity => "Negative or positive?",
        FlagName::Size => "Unusual size",
        FlagName::Blurred => "Out of focus",
        FlagName::Dark => "Too dark",
        FlagName::Faint => "Washed out",
        FlagName::Gap => "Numbering skips",
        FlagName::Rescanned => "Scanned again",
        FlagName::Vanished => "The scan is gone",
        FlagName::FewWords => "Few words read",
        FlagName::LowConfidence => "Reads poorly",
    }
}
