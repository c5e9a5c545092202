//! A proposal as `issues.csv`.

use crate::proposal::{DateCertainty, Proposal, ProposedIssue};

type Cell = fn(&ProposedIssue) -> String;

fn shown(value: Option<impl ToString>) -> String {
    value.map(|it| it.to_string()).unwrap_or_default()
}

/// Each column's name, whether it is written even when empty, and its cell.
const COLUMNS: [(&str, bool, Cell); 11] = [
    ("date", true, |it| shown(it.date)),
    ("pages", true, |it| it.pages.len().to_string()),
    ("first_frame", true, |it| it.first_frame.clone()),
    ("volume", true, |it| shown(it.volume)),
    ("number", true, |it| shown(it.number)),
    ("edition", false, |it| shown(Some(it.edition).filter(|&edition| edition > 1))),
    ("date_as_labeled", false, |it| shown(it.date_as_labeled)),
    ("page_numbers", false, |it| {
        it.page_numbers.iter().map(|&it| shown(it)).collect::<Vec<_>>().join("|")
    }),
    ("lccn", false, |it| shown(it.lccn.as_ref())),
    ("certainty", true, |it| it.certainty.name().to_owned()),
    ("evidence", true, |it| it.evidence.join(" ")),
];

impl DateCertainty {
    fn name(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Inferred => "inferred",
            Self::Doubtful => "doubtful",
        }
    }
}

impl Proposal {
    /// One row an issue, under a header.
    pub fn to_csv(&self) -> String {
        let is_used = |(_, always, cell): &&(&str, bool, Cell)| {
            *always || self.issues.iter().any(|it| !cell(it).is_empty())
        };
        let columns: Vec<_> = COLUMNS.iter().filter(is_used).collect();
        let header = columns.iter().map(|column| column.0.to_owned()).collect();
        let rows =
            self.issues.iter().map(|issue| columns.iter().map(|column| column.2(issue)).collect());
        let mut writer = csv::Writer::from_writer(Vec::new());
        let written = [header]
            .into_iter()
            .chain(rows)
            .try_for_each(|row: Vec<String>| writer.write_record(row));
        // Rows of one length, written to memory, cannot fail.
        let bytes = written.ok().and_then(|()| writer.into_inner().ok()).unwrap_or_default();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
