//! What one reel contributes to a batch. Written only under the batch's lock.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::disk;
use crate::folders::{BATCHES, Folders, STAGING};
use crate::halt::Halt;
use crate::scans::file_name;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub(crate) reel: String,
    pub(crate) awardee: ndnp::Organization,
    pub(crate) award_year: u16,
    /// Every issue in the reel's collation, filed or not.
    pub(crate) claims: Vec<Claim>,
    /// The issues whose files are all in place.
    pub(crate) issues: Vec<FiledIssue>,
    /// None for paper originals, and until the whole reel is filed.
    pub(crate) film: Option<FiledReel>,
    /// Whether the whole reel is filed.
    pub(crate) complete: bool,
}

/// What makes an issue unique in a batch.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct IssueId {
    pub(crate) lccn: String,
    pub(crate) date: Date,
    pub(crate) edition: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Claim {
    pub(crate) id: IssueId,
    pub(crate) continues_from: Option<String>,
    /// How many of the issue's pages lie on the reel before this one.
    pub(crate) offset: usize,
    /// How many it has on this one, missing pages included.
    pub(crate) positions: usize,
    /// Whether the reel may put files there. Of two rivals, only the first to come may.
    pub(crate) granted: bool,
}

/// An issue, or this reel's share of one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FiledIssue {
    /// Its METS file, relative to the batch.
    pub(crate) path: String,
    pub(crate) issue: ndnp::Issue,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FiledReel {
    /// Its METS file, relative to the batch.
    pub(crate) path: String,
    pub(crate) reel: ndnp::Reel,
}

impl Entry {
    /// Every reel's entry in a batch, by reel.
    pub(crate) fn load_all(output: &Path, batch: &str) -> Result<BTreeMap<String, Self>, Halt> {
        let mut entries = BTreeMap::new();
        let names = disk::entries(&output.join(STAGING))?.into_iter().map(|it| file_name(&it));
        for reel in names.filter(|name| name != BATCHES) {
            let entry: Option<Self> = super::load(&Folders::new(output, &reel).entry(batch))?;
            // A copy of a reel's folder under another name is not that reel.
            entries.extend(entry.filter(|entry| entry.reel == reel).map(|entry| (reel, entry)));
        }
        Ok(entries)
    }

    /// The METS files that the reel has a share in.
    pub(crate) fn mets(&self) -> impl Iterator<Item = &String> {
        let issues = self.issues.iter().map(|filed| &filed.path);
        issues.chain(self.film.iter().map(|filed| &filed.path))
    }
}

impl FiledIssue {
    pub(crate) fn id(&self) -> IssueId {
        let ndnp::Issue { title, date, edition, .. } = &self.issue;
        IssueId { lccn: title.lccn.clone(), date: *date, edition: *edition }
    }
}

impl From<&settings::IssueRow> for IssueId {
    fn from(row: &settings::IssueRow) -> Self {
        Self { lccn: row.lccn.clone(), date: row.date, edition: row.edition }
    }
}

impl fmt::Display for IssueId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} ({}, edition {})", self.date, self.lccn, self.edition)
    }
}
