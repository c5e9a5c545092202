//! A proposal as `issues.csv`.

use std::fs;
use std::path::{Path, PathBuf};

use super::proposal::{Certainty, Proposal, ProposedIssue};

/// Excel takes a file for UTF-8 only if it starts so.
const BYTE_ORDER_MARK: &str = "\u{feff}";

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

impl Certainty {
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

    /// Writes `issues.csv` into a reel's own folder, unless the operator has begun a collation there.
    pub fn save(&self, folder: &Path) -> Result<PathBuf, String> {
        let mut path = folder.join("issues.csv");
        for found in fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = found.file_name().to_string_lossy().to_lowercase();
            if name == "issues.csv" && fs::read(found.path()).is_ok_and(|it| is_untouched(&it)) {
                path = found.path();
            } else if name == "issues.csv" || name == "issues.xlsx" {
                return Err(format!(
                    "{}: the reel has a collation already, and a proposal never replaces one. Leave out \
                     --write and copy the rows that you want, or move that file away first.",
                    found.path().display()
                ));
            }
        }
        let text = self.to_csv();
        let mark = if text.is_ascii() { "" } else { BYTE_ORDER_MARK };
        fs::create_dir_all(folder)
            .map_err(|source| reel::Halt::Disk { path: folder.to_owned(), source })
            .and_then(|()| reel::write_whole(&path, &[mark.as_bytes(), text.as_bytes()]))
            .map_err(|halt| halt.to_string())?;
        Ok(path)
    }
}

/// Empty, or no more than a header of the template's columns.
fn is_untouched(bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let names = text.trim_start_matches(BYTE_ORDER_MARK).split([',', ';', '\n']).map(str::trim);
    let known: Vec<&str> = settings::templates::ISSUES_CSV.trim().split(',').collect();
    names.filter(|name| !name.is_empty()).all(|name| known.contains(&name))
}
