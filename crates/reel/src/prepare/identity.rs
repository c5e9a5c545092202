//! Tells when `pipeline.toml` has moved on from what a reel was last run under.

use settings::Settings;

use super::roster::Roster;
use crate::record::{Identity, ReelRecord};

/// What has changed, in words. A change in the reel's own `reel.toml` is meant for it, and is none.
pub(super) fn moved_on(
    record: &ReelRecord,
    settings: &Settings,
    roster: &Roster,
) -> Option<String> {
    let (before, now) = (record.identity.as_ref()?, Identity::of(settings, &roster.frames));
    let own = |keys: &[&str]| keys.iter().any(|&key| settings.reel_keys.contains(key));
    let names = |identity: &Identity| {
        let name = |title: &ndnp::Title| format!("{}, {}, {}", title.name, title.place, title.lccn);
        identity.titles.iter().map(name).collect::<Vec<_>>().join(" and ")
    };
    let mut changes = Vec::new();
    if before.batch != now.batch && !own(&["batch.name"]) {
        changes.push(format!("the batch was {} and is now {}", before.batch, now.batch));
    }
    if before.titles != now.titles && !own(&["titles", "title.lccn", "title.marc"]) {
        changes.push(format!("the title was {} and is now {}", names(before), names(&now)));
    }
    let had_and_has = !before.shared_targets.is_empty() && !now.shared_targets.is_empty();
    if had_and_has && before.shared_targets != now.shared_targets {
        changes.push("paths.technical_targets holds other targets".to_owned());
    }
    (!changes.is_empty()).then(|| changes.join("; "))
}
