//! A project folder with one reel, and the ways in which people save text.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs;
use std::path::PathBuf;

use settings::{FrameCorrection, IssueRow, LoadResult, Problem, Project, Settings};
use tempfile::TempDir;

pub(crate) const REEL: &str = "375892205698";

pub(crate) const PIPELINE: &str = r#"[paths]
scans = "reels"
output = "out"

[batch]
name = "batch_xx_alpha"
award_year = 2026

[institution]
name = "Bibliothèque d’État & Co. <x>"
location = "Example City, UT"
code = "xx"

[scanner]
make = "Example"
model = "Film 35"
serial = "0101"

[film]
position = "1a"
reduction_ratio = 12

[title]
lccn = "sn00000001"
name = "El Eco del Cañón"
place = "Milford, Utah"
"#;

pub(crate) struct ProjectFolder(TempDir);

impl ProjectFolder {
    pub(crate) fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::create_dir_all(folder.reel()).unwrap();
        folder.write("pipeline.toml", PIPELINE);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn reel(&self) -> PathBuf {
        self.path("reels").join(REEL)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        // Writing over a file makes some file systems flush it, which the fuzzing would wait for.
        fs::remove_file(self.path(name)).ok();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub(crate) fn write_in_reel(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        self.write(&format!("reels/{REEL}/{name}"), bytes)
    }

    pub(crate) fn project(&self, sets: &[&str]) -> Result<Project, Vec<Problem>> {
        let sets: Vec<_> = sets.iter().map(|set| set.to_string()).collect();
        Project::load(&self.path("pipeline.toml"), &sets)
    }

    pub(crate) fn settings(&self, sets: &[&str]) -> LoadResult<Settings> {
        let project = self.project(sets)?;
        project.for_reel(&project.reel_folder(REEL))
    }

    pub(crate) fn with_reel_toml(&self, text: impl AsRef<[u8]>) -> LoadResult<Settings> {
        self.write_in_reel("reel.toml", text).settings(&[])
    }

    pub(crate) fn rows(&self, sets: &[&str]) -> LoadResult<Vec<IssueRow>> {
        let loaded = settings::load_collation(&self.reel(), &self.settings(sets)?.value)?;
        let value = loaded.value.map(|collation| collation.rows).unwrap_or_default();
        Ok(settings::Loaded { value, warnings: loaded.warnings })
    }

    pub(crate) fn csv(&self, bytes: impl AsRef<[u8]>) -> LoadResult<Vec<IssueRow>> {
        self.write_in_reel("issues.csv", bytes).rows(&[])
    }

    pub(crate) fn corrections(
        &self,
        bytes: impl AsRef<[u8]>,
    ) -> LoadResult<BTreeMap<String, FrameCorrection>> {
        settings::load_corrections(&self.write_in_reel("corrections.toml", bytes).reel())
    }
}

/// There is one message for each of `wanted`, in order, and it holds each part between `…`.
#[track_caller]
pub(crate) fn assert_messages(problems: &[Problem], wanted: &[&str]) {
    let messages: Vec<_> = problems.iter().map(Problem::to_string).collect();
    let fits =
        |(message, wanted): (&String, &&str)| wanted.split('…').all(|part| message.contains(part));
    assert!(
        messages.len() == wanted.len() && messages.iter().zip(wanted).all(fits),
        "{messages:#?}\nis not {wanted:#?}"
    );
}

#[track_caller]
pub(crate) fn assert_refused<T: Debug>(outcome: Result<T, Vec<Problem>>, wanted: &[&str]) {
    assert_messages(&outcome.unwrap_err(), wanted);
}

pub(crate) fn dates(rows: &[IssueRow]) -> Vec<String> {
    rows.iter().map(|row| row.date.to_string()).collect()
}

/// The text in every encoding, with every line end.
pub(crate) fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for text in
        [text.into(), text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.trim_end().into()]
    {
        forms.push(encoding_rs::WINDOWS_1252.encode(&text).0.into_owned());
        forms.push(text.replace('ñ', "n\u{303}").into_bytes());
        for text in [format!("\u{feff}{text}"), text] {
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            forms.push(text.into_bytes());
        }
    }
    forms
}
