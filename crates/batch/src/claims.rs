//! What a reel may have of each of its issues, given what the batch's other reels hold.

use std::collections::BTreeMap;

use settings::IssueRow;
use store::{BatchEntry, Claim, IssueId};

/// A reel's claim to an issue, as far as it is granted.
#[derive(Clone, Debug)]
pub struct GrantedClaim {
    /// What the reel's entry will say.
    pub claim: Claim,
    /// The reel whose folder holds the issue.
    pub first_reel: String,
}

/// One for each of `rows`.
pub fn claim_issues<'a>(
    entries: &BTreeMap<String, BatchEntry>,
    reel: &str,
    rows: impl Iterator<Item = &'a IssueRow>,
) -> Vec<GrantedClaim> {
    let mut others: BTreeMap<&IssueId, Vec<(&str, &Claim)>> = BTreeMap::new();
    for entry in entries.values().filter(|entry| entry.reel != reel) {
        entry
            .claims
            .iter()
            .for_each(|it| others.entry(&it.id).or_default().push((&entry.reel, it)));
    }
    let claim = |row: &IssueRow| {
        let id = IssueId::from(row);
        let others = others.get(&id).map_or(&[][..], Vec::as_slice);
        let is_rival = |it: &Claim| it.granted && it.continues_from == row.continues_from;
        let mut granted = !others.iter().any(|(_, claim)| is_rival(claim));
        let (mut first_reel, mut offset) = (reel, 0);
        let mut earlier = row.continues_from.as_deref();
        // Bounded, since reels might name each other in a ring.
        for _ in others {
            let Some(&(reel, claim)) = others.iter().find(|it| Some(it.0) == earlier) else {
                break;
            };
            (first_reel, earlier) = (reel, claim.continues_from.as_deref());
            offset += claim.positions;
        }
        granted &= earlier.is_none();
        let positions = row.positions_after(offset).map_or(row.pages, |it| it.len());
        let continues_from = row.continues_from.clone();
        let claim = Claim { id, continues_from, offset, positions, granted };
        GrantedClaim { claim, first_reel: first_reel.to_owned() }
    };
    rows.map(claim).collect()
}
