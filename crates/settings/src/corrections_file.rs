//! `corrections.toml` as a file: reading it, and changing only the keys that differ.

use std::collections::BTreeMap;
use std::path::Path;

use page::{Kind, Quad};

use crate::corrections::{self, FrameCorrection, KINDS, PageCorrection};
use crate::files;
use crate::problem::{LoadResult, Place, Problem, ProblemLog};
use crate::project::film::Medium;
use crate::saved::FileContents;
use crate::spelling::same;
use crate::toml::{self, Document, Section};

type Corrections = BTreeMap<String, FrameCorrection>;
/// Each key of a table, with its value as TOML unless that is the default.
type Keys = Vec<(&'static str, Option<String>)>;

/// `corrections.toml` at one moment.
#[derive(Clone, Debug)]
pub struct CorrectionsFile {
    /// Its bytes.
    pub saved: FileContents,
    /// What they say.
    pub corrections: LoadResult<Corrections>,
}

/// The corrections in `folder`, by frame name. Empty without a file.
pub fn load_corrections(folder: &Path) -> LoadResult<Corrections> {
    CorrectionsFile::read(folder).corrections
}

impl CorrectionsFile {
    /// The one in `folder`, which need not exist.
    pub fn read(folder: &Path) -> Self {
        let log = ProblemLog::default();
        Self::parse(FileContents::find(folder, files::CORRECTIONS_TOML, &log), log)
    }

    fn parse(saved: FileContents, log: ProblemLog) -> Self {
        let text = saved.text(&log).unwrap_or_default();
        let table = toml::parse(&text, &Place::file(&saved.path), &log);
        let corrections = corrections::read_all(&table, &saved.path, &log);
        Self { saved, corrections: log.finish(corrections) }
    }

    /// The file as it would be with each name of `names` replaced, all at once. An entry that gets
    /// no name is taken away, and one whose new name has an entry already gives way to that.
    pub fn renamed(&self, names: &BTreeMap<String, Option<String>>) -> Result<Self, Vec<Problem>> {
        let before = self.corrections.clone()?.value;
        let is_free = |name: &&String| !before.contains_key(*name) || names.contains_key(*name);
        let now = |name: &str| names.get(name)?.as_ref().filter(is_free);
        let mut document =
            Document::parse(&self.saved.text(&ProblemLog::default()).unwrap_or_default());
        let none = FrameCorrection::default();
        for (name, old) in
            before.iter().filter(|it| names.contains_key(it.0) && now(it.0).is_none())
        {
            rewrite(&mut document, name, old.clone(), &none);
        }
        for section in &mut document.sections {
            let [frames, name, below @ ..] = &section.path[..] else { continue };
            if let Some(name) =
                now(&corrections::frame_name(name)).filter(|_| same(frames, "frames"))
            {
                let heading = match below {
                    [] => format!("[frames.{}]", quoted(name)),
                    _ => format!("[[frames.{}.pages]]", quoted(name)),
                };
                section.rename(&heading);
            }
        }
        // Entries that were typed as dotted keys have no heading, and are written anew.
        let mut changes: Corrections = names.keys().map(|it| (it.clone(), none.clone())).collect();
        changes
            .extend(before.iter().filter_map(|(name, it)| Some((now(name)?.clone(), it.clone()))));
        let moved = Self::parse(self.saved.with_text(&document.to_string()), ProblemLog::default());
        let saved = moved.with(&changes).or_else(|_| self.with(&changes))?;
        Ok(Self::parse(saved, ProblemLog::default()))
    }

    /// The file as it would be with these frames' corrections replaced. Nothing is written.
    pub fn with(&self, changes: &Corrections) -> Result<FileContents, Vec<Problem>> {
        let mut wanted = self.corrections.clone()?.value;
        let mut document =
            Document::parse(&self.saved.text(&ProblemLog::default()).unwrap_or_default());
        for (name, new) in changes {
            let old = wanted.insert(name.clone(), new.clone()).unwrap_or_default();
            if old != *new {
                rewrite(&mut document, name, old, new);
            }
        }
        let changed =
            Self::parse(self.saved.with_text(&document.to_string()), ProblemLog::default());
        let mut found = changed.corrections?.value;
        for corrections in [&mut found, &mut wanted] {
            corrections.retain(|_, correction| *correction != FrameCorrection::default());
        }
        if found != wanted {
            return Err(self.saved.refusal(
                "the change cannot be worked into the file as it is typed. Give each frame a table \
                 of its own, as in [frames.\"0004.tif\"].",
            ));
        }
        Ok(changed.saved)
    }
}

fn rewrite(document: &mut Document, name: &str, mut old: FrameCorrection, new: &FrameCorrection) {
    let is_ours = |path: &[String]| matches!(path, [frames, frame, ..] if same(frames, "frames") && corrections::frame_name(frame) == name);
    let tables = |document: &Document, depth: usize| -> Vec<usize> {
        let is_one = |at: &usize| {
            let path = &document.sections[*at].path;
            path.len() == depth && is_ours(path)
        };
        (0..document.sections.len()).filter(is_one).collect()
    };
    let remove = |document: &mut Document, tables: &[usize]| {
        tables.iter().rev().for_each(|&at| document.remove(at));
    };
    let is_dotted = |section: &Section| {
        section.path.len() < 2 && section.keys().any(|key| is_ours(&[&section.path, key].concat()))
    };
    let is_usual = tables(document, 2).len() <= 1
        && tables(document, 3).len() == old.pages.len()
        && !document.sections.iter().any(is_dotted);
    if !is_usual || *new == FrameCorrection::default() {
        for depth in [3, 2] {
            remove(document, &tables(document, depth));
        }
        for section in document.sections.iter_mut().filter(|section| is_dotted(section)) {
            let path = section.path.clone();
            section.unset(|key| is_ours(&[&path, key].concat()));
        }
        old = FrameCorrection::default();
    }
    if *new == FrameCorrection::default() {
        return;
    }

    let heading = format!("frames.{}", quoted(name));
    let own = tables(document, 2).first().copied().unwrap_or_else(|| {
        let at = tables(document, 3).first().copied().unwrap_or(document.sections.len());
        document.insert(at, &format!("[{heading}]"));
        at
    });
    update(&mut document.sections[own], frame_keys(&old), frame_keys(new));
    let mut pages = tables(document, 3);
    for (index, page) in new.pages.iter().enumerate() {
        if index == pages.len() {
            let at = pages.last().unwrap_or(&own) + 1;
            document.insert(at, &format!("[[{heading}.pages]]"));
            pages.push(at);
        }
        let before = old.pages.get(index).cloned().unwrap_or_default();
        update(&mut document.sections[pages[index]], page_keys(&before), page_keys(page));
    }
    remove(document, &pages[new.pages.len()..]);
}

fn update(section: &mut Section, old: Keys, new: Keys) {
    for ((key, value), _) in new.iter().zip(&old).filter(|(new, old)| new != old) {
        section.set(key, value.as_deref());
    }
}

fn frame_keys(frame: &FrameCorrection) -> Keys {
    let dismissed: Vec<_> = frame.dismissed.iter().map(|it| quoted(&it.to_string())).collect();
    vec![
        ("checksum", frame.checksum.as_deref().map(quoted)),
        ("kind", choice::<Kind>(KINDS, frame.kind)),
        ("exclude", frame.exclude.then(|| true.to_string())),
        ("rotation", frame.rotation.map(|turn| u16::from(turn).to_string())),
        ("negative", frame.negative.map(|negative| negative.to_string())),
        ("dpi", frame.dpi.map(|dpi| dpi.to_string())),
        ("source", choice(Medium::CHOICES, frame.source)),
        ("ocr", (!frame.ocr).then(|| false.to_string())),
        ("dismissed", (!dismissed.is_empty()).then(|| format!("[{}]", dismissed.join(", ")))),
    ]
}

fn page_keys(page: &PageCorrection) -> Keys {
    let corners = |quad: Quad| format!("[{}]", quad.map(|[x, y]| format!("[{x}, {y}]")).join(", "));
    vec![
        ("corners", page.corners.map(corners)),
        ("position", page.position.map(|position| position.to_string())),
        ("kind", choice(KINDS, page.kind)),
        ("exclude", page.exclude.then(|| true.to_string())),
        ("comment", page.comment.as_deref().map(quoted)),
        ("ocr", (!page.ocr).then(|| false.to_string())),
    ]
}

fn choice<T: PartialEq>(names: &[(&str, T)], chosen: Option<T>) -> Option<String> {
    names.iter().find(|(_, value)| Some(value) == chosen.as_ref()).map(|(name, _)| quoted(name))
}

/// On one line and in double quotes, so that it also serves as a key.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        c if c.is_control() => format!("\\u{:04X}", u32::from(c)),
        c => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
