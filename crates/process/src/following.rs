//! What the frames' names in an operator's file mean once the frames have been renamed.
//!
//! A file that still has the names and counts of the last run means the same pictures as then. One
//! that was brought up to date means today's files. One that was changed only in part is unsure.

use std::collections::{BTreeMap, HashMap};

use serde::{Deserialize, Serialize};
use store::{BoundName, NameBinding};

use crate::frame::Frame;

/// The frames that a file names.
#[derive(Clone, Debug, Default)]
pub struct Mentions {
    /// A fingerprint of the file's names and counts.
    pub outline: String,
    /// For each name, a fingerprint of what the file says of that frame.
    pub names: BTreeMap<String, String>,
}

/// A name that does not mean today's file of that name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Renaming {
    /// As it stands in the operator's file.
    pub typed: String,
    /// What its picture is called now; none if that has left the reel.
    pub now: Option<String>,
}

/// What a file's names mean.
#[derive(Clone, Debug, Default)]
pub struct NameReading {
    /// The names that follow their pictures. All others mean today's files.
    pub followed: Vec<Renaming>,
    /// Whether the operator may mean today's files by those too.
    pub unsure: bool,
    /// What the next run is to know.
    pub binding: NameBinding,
}

impl NameReading {
    /// What became of the picture that `typed` means, unless it is still so called.
    pub fn renaming(&self, typed: &str) -> Option<&Renaming> {
        self.followed.iter().find(|it| it.typed == typed)
    }
}

/// Reads a file's `mentions` in the light of what its names meant `before`.
pub fn read_names<'a>(
    mentions: &Mentions,
    before: &NameBinding,
    frames: impl IntoIterator<Item = &'a Frame>,
) -> NameReading {
    let by_name: HashMap<&str, &Frame> = frames.into_iter().map(|it| (&*it.name, it)).collect();
    let by_id: HashMap<&str, &str> = by_name.values().map(|it| (&*it.id, &*it.name)).collect();
    let decided: HashMap<&str, &str> =
        before.names.values().map(|it| (&*it.frame, &*it.decision)).collect();
    let is_changed = before.outline.as_ref() != Some(&mentions.outline);
    let is_newly_said = |name: &str| {
        let said = before.names.get(name).map(|it| &it.decision);
        mentions.names.get(name).is_some_and(|decision| Some(decision) != said)
    };

    // Either shows that the file was brought up to date.
    let (mut is_each_name_restated, mut is_each_decision_kept) = (true, is_changed);
    let mut stale = Vec::new();
    for (typed, decision) in &mentions.names {
        let Some(bound) = before.names.get(typed) else { continue };
        let (now, holder) = (by_id.get(&*bound.frame).copied(), by_name.get(&**typed));
        // A new picture under a name whose old picture has left inherits its decisions.
        let is_inherited = now.is_none() && holder.is_some_and(|frame| frame.before.is_none());
        if now == Some(typed) || is_inherited {
            continue;
        }
        let says_nothing_new = holder.is_some_and(|it| decided.get(&*it.id) == Some(&&**decision));
        is_each_decision_kept &=
            now.and_then(|now| mentions.names.get(now)) == Some(&bound.decision);
        is_each_name_restated &=
            says_nothing_new || (is_changed && is_newly_said(now.unwrap_or(typed)));
        stale.push(Renaming { typed: typed.clone(), now: now.map(str::to_owned) });
    }
    let followed = if is_each_name_restated || is_each_decision_kept { Vec::new() } else { stale };
    let unsure = is_changed && followed.iter().any(|it| by_name.contains_key(&*it.typed));

    let bind = |(typed, decision): (&String, &String)| {
        let frame = match followed.iter().any(|it| it.typed == *typed) {
            true => &before.names.get(typed)?.frame,
            false => &by_name.get(&**typed)?.id,
        };
        Some((typed.clone(), BoundName { frame: frame.clone(), decision: decision.clone() }))
    };
    let names = mentions.names.iter().filter_map(bind).collect();
    let outline = (!unsure).then(|| mentions.outline.clone());
    NameReading { followed, unsure, binding: NameBinding { outline, names } }
}

#[cfg(test)]
mod tests {
    use store::ManifestFrame;

    use super::*;

    /// Each letter is a picture, and is named by its place from 1.
    fn frames(pictures: &str) -> Vec<Frame> {
        let frame = |(picture, place): (char, u32)| {
            let (id, name, stat) = (picture.to_string(), place.to_string(), Default::default());
            let [shared, cleared, delivered] = [false; 3];
            let entry =
                ManifestFrame { id, name, stat, checksum: None, shared, cleared, delivered };
            Frame::known(entry, None)
        };
        pictures.chars().zip(1..).map(frame).collect()
    }

    /// As in `2x 4y`: decision `x` about frame 2, and `y` about frame 4.
    fn file(text: &str) -> Mentions {
        let names: BTreeMap<_, _> =
            text.split(' ').map(|it| (it[..1].to_owned(), it[1..].to_owned())).collect();
        Mentions { outline: names.keys().cloned().collect(), names }
    }

    /// The pictures that `after` means, with `?` if that is unsure. A second run must agree.
    fn meant(before: &str, pictures: &str, after: &str) -> String {
        let first = read_names(&file(before), &NameBinding::default(), &frames("abcdef"));
        let reading = read_names(&file(after), &first.binding, &frames(pictures));
        let again = read_names(&file(after), &reading.binding, &frames(pictures));
        assert_eq!((&again.binding, again.unsure), (&reading.binding, reading.unsure));
        let ids = reading.binding.names.values().map(|it| &*it.frame);
        ids.chain(reading.unsure.then_some("?")).collect()
    }

    #[test]
    fn an_unchanged_file_follows_its_pictures() {
        assert_eq!(meant("2x 4y", "zabcdef", "2x 4y"), "bd");
        assert_eq!(meant("2x 4y", "adcbef", "2x 4y"), "bd");
        assert_eq!(meant("2x 4y", "zabcdef", "2x 4w"), "bd");
        assert_eq!(meant("4x 5x", "abcef", "4x 5x"), "de", "f is not hit");
    }

    #[test]
    fn a_file_that_was_brought_up_to_date_means_todays_files() {
        assert_eq!(meant("2x 4y", "zabcdef", "3x 5y"), "bd");
        assert_eq!(meant("2x 3x", "zabcdef", "3x 4x"), "bc");
        assert_eq!(meant("2x 4y", "adcbef", "2y 4x"), "db");
        assert_eq!(meant("4x 5x", "abcef", "4x"), "e");
        assert_eq!(meant("4x 5x", "abczdef", "4x 5x 6x"), "zde");
    }

    #[test]
    fn a_file_that_was_changed_in_part_is_unsure() {
        assert_eq!(meant("2x 4y", "zabcdef", "3x 4y"), "bd?");
        assert_eq!(meant("2x 3x", "zabcdef", "2x 3x 7y"), "bcf?");
        assert_eq!(meant("6x", "bcdef", "1y 6x"), "bf", "no file is called 6 now");
    }
}
