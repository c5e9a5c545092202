//! Finds `.traineddata` files, and splits them into their parts.

use std::env;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::xxh3_128;

use crate::{Language, OcrError};

/// Where packages put the models.
const SYSTEM_FOLDERS: &[&str] = if cfg!(windows) {
    &[r"C:\Program Files\Tesseract-OCR\tessdata", r"C:\Program Files (x86)\Tesseract-OCR\tessdata"]
} else {
    &[
        "/usr/share/tesseract-ocr/5/tessdata",
        "/usr/share/tesseract-ocr/4.00/tessdata",
        "/usr/share/tesseract/tessdata",
        "/usr/share/tessdata",
        "/usr/local/share/tessdata",
        "/opt/homebrew/share/tessdata",
        "/opt/local/share/tessdata",
    ]
};

/// The largest published model is about 100 MB.
const MAX_FILE_BYTES: u64 = 512 << 20;
/// Tesseract 5 knows 24 kinds of part.
const MAX_PARTS: usize = 1000;

/// The bytes of one model.
pub(crate) struct ModelFile {
    pub(crate) path: PathBuf,
    bytes: Vec<u8>,
    parts: Vec<Range<usize>>,
}

impl ModelFile {
    pub(crate) fn load(folder: &Path, language: &Language) -> Result<Self, OcrError> {
        let path = path_in(folder, language);
        match read_bounded(&path) {
            Ok(bytes) => Self::parse(path, bytes),
            Err(source) => Err(OcrError::UnreadableModel { path, source }),
        }
    }

    pub(crate) fn parse(path: PathBuf, bytes: Vec<u8>) -> Result<Self, OcrError> {
        match table_of_parts(&bytes) {
            Some(parts) => Ok(Self { path, bytes, parts }),
            None => Err(OcrError::DamagedModel { path, cause: "it is cut short, or is no model" }),
        }
    }

    /// Empty where the file has no such part.
    pub(crate) fn part(&self, index: usize) -> &[u8] {
        self.parts.get(index).map_or(&[], |range| &self.bytes[range.clone()])
    }

    /// Names the language and the model's content.
    pub(crate) fn fingerprint(&self, language: &Language) -> String {
        format!("{}:{:032x}", language.code, xxh3_128(&self.bytes))
    }
}

/// The first folder that holds a model for every language. A chosen folder is the only one tried.
pub(crate) fn find_folder(
    chosen: Option<&Path>,
    languages: &[Language],
) -> Result<PathBuf, OcrError> {
    let folders = chosen.map_or_else(usual_folders, |folder| vec![folder.to_owned()]);
    let lacking = |folder: &Path| -> Vec<&Language> {
        languages.iter().filter(|language| !path_in(folder, language).is_file()).collect()
    };
    let best = folders.iter().min_by_key(|folder| lacking(folder).len());
    let best = best.cloned().unwrap_or_default();
    let Some(language) = lacking(&best).into_iter().next() else { return Ok(best) };
    let mut searched: Vec<_> = folders.iter().filter(|folder| folder.is_dir()).collect();
    if searched.is_empty() {
        searched.extend(folders.first());
    }
    let searched: Vec<_> = searched.iter().map(|folder| folder.display().to_string()).collect();
    Err(OcrError::NoModel { model: language.model.clone(), searched: searched.join(" or ") })
}

fn usual_folders() -> Vec<PathBuf> {
    let prefix = env::var_os("TESSDATA_PREFIX").filter(|value| !value.is_empty());
    // Before Tesseract 4 the variable named the folder above.
    let named = prefix.map(PathBuf::from).into_iter().flat_map(|p| [p.clone(), p.join("tessdata")]);
    named.chain(SYSTEM_FOLDERS.iter().map(PathBuf::from)).collect()
}

fn path_in(folder: &Path, language: &Language) -> PathBuf {
    folder.join(format!("{}.traineddata", language.model))
}

fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    if file.metadata()?.len() > MAX_FILE_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The file opens with a count and that many offsets, -1 for an absent part.
fn table_of_parts(bytes: &[u8]) -> Option<Vec<Range<usize>>> {
    let (count, rest) = bytes.split_first_chunk()?;
    let count = u32::from_le_bytes(*count) as usize;
    let offsets = rest.as_chunks().0.get(..count).filter(|_| (1..=MAX_PARTS).contains(&count))?;
    let mut parts = vec![0..0; count];
    let mut end = bytes.len();
    for (part, offset) in parts.iter_mut().zip(offsets).rev() {
        let offset = i64::from_le_bytes(*offset);
        if offset != -1 {
            let start = usize::try_from(offset).ok().filter(|start| *start <= end)?;
            *part = start..end;
            end = start;
        }
    }
    Some(parts)
}
