//! The frames that failed or are flagged, each with its picture and the reasons.

use page::Flag;
use reel::{Failure, FrameFlag, FrameView, ReelView};

use super::picture::{Picture, whole_frame};
use super::prose::Prose;
use crate::flags;
use crate::remedies::worded;

pub(super) struct Card {
    pub(super) frame: String,
    pub(super) picture: Option<Picture>,
    /// The frame that a flag compares it with.
    pub(super) other: Option<(String, Option<Picture>)>,
    pub(super) reasons: Vec<Reason>,
}

pub(super) struct Reason {
    /// A flag's title, and its name with the page.
    pub(super) heading: Option<(&'static str, String)>,
    pub(super) message: Prose,
}

pub(super) fn failed(view: &ReelView, failures: &[Failure]) -> Vec<Card> {
    let frames = view.by_name();
    let card = |failure: &Failure| Card {
        frame: failure.frame.clone(),
        picture: frames.get(&*failure.frame).and_then(|frame| whole_frame(view, frame, &[])),
        other: None,
        reasons: vec![Reason { heading: None, message: Prose::of(worded(failure)) }],
    };
    failures.iter().map(card).collect()
}

pub(super) fn flagged(view: &ReelView, raised: &[FrameFlag]) -> Vec<Card> {
    let (frames, open) = (view.by_name(), view.open_flags(raised));
    let flagged = view.frames.iter().filter_map(|frame| Some((frame, open.get(&*frame.name)?)));
    let recorded = flagged.map(|(frame, flags)| (&*frame.name, Some(frame), flags));
    let unrecorded = open.iter().filter(|(name, _)| !frames.contains_key(*name));
    let all = recorded.chain(unrecorded.map(|(name, flags)| (*name, None, flags)));
    let card = |(name, frame, flags): (&str, Option<&FrameView>, &Vec<&Flag>)| {
        let pages: Vec<_> = flags.iter().filter_map(|flag| flag.page?.checked_sub(1)).collect();
        let others: Vec<_> =
            flags.iter().filter_map(|it| ReelView::other_page(&frames, it)).collect();
        let other = others.first().map(|&(other, _)| {
            let pages = others.iter().filter(|it| it.0.name == other.name).map(|it| it.1);
            (other.name.clone(), whole_frame(view, other, &pages.collect::<Vec<_>>()))
        });
        let is_two_up = frame.is_some_and(|frame| frame.pages.len() > 1);
        let reason = |flag: &&Flag| {
            let page = flag.page.filter(|_| is_two_up).map(|page| format!(", page {page}"));
            let name = format!("{}{}", flag.name, page.unwrap_or_default());
            Reason {
                heading: Some((flags::title(flag.name), name)),
                message: Prose::of(crate::flags::message(flag)),
            }
        };
        Card {
            frame: name.to_owned(),
            picture: frame.and_then(|frame| whole_frame(view, frame, &pages)),
            other,
            reasons: flags.iter().map(reason).collect(),
        }
    };
    all.map(card).collect()
}
