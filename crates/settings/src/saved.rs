//! One of a reel's files as it lies on the disk, for those who change it in place.

use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::problem::{Place, Problem, ProblemLog};
use crate::{files, limits};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// A file's bytes at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileContents {
    /// Where it is, or belongs.
    pub path: PathBuf,
    /// None if there is no such file.
    pub bytes: Option<Vec<u8>>,
}

impl FileContents {
    pub(crate) fn find(folder: &Path, name: &str, log: &ProblemLog) -> Self {
        let found = files::find(folder, name, log);
        let most_mb =
            if name == files::ISSUES_XLSX { limits::WORKBOOK_MB } else { limits::TEXT_MB };
        let read =
            |path: &Path| log.check(&Place::file(path), "", files::read_bytes(path, most_mb));
        Self {
            bytes: found.as_deref().and_then(read),
            path: found.unwrap_or_else(|| folder.join(name)),
        }
    }

    /// With `\n` at its line ends. Empty without a file.
    pub(crate) fn text(&self, log: &ProblemLog) -> Option<String> {
        files::decode(self.bytes.as_deref().unwrap_or_default(), &Place::file(&self.path), log)
    }

    /// The file with other text, in the encoding and with the line ends that it has now.
    pub(crate) fn with_text(&self, text: &str) -> Self {
        let old = self.bytes.as_deref().unwrap_or_default();
        let (encoding, marked) = match Encoding::for_bom(old) {
            Some((encoding, _)) => (encoding, true),
            None => match files::unmarked_encoding(old) {
                wide if wide != UTF_8 => (wide, false),
                _ => (if str::from_utf8(old).is_ok() { UTF_8 } else { WINDOWS_1252 }, false),
            },
        };
        let former = encoding.decode(old).0;
        let line_end = ["\r\n", "\r"].into_iter().find(|end| former.contains(end)).unwrap_or("\n");
        let saved_as = |encoding, marked| Self {
            path: self.path.clone(),
            bytes: Some(encode(&text.replace('\n', line_end), encoding, marked)),
        };
        let saved = saved_as(encoding, marked);
        // Windows-1252 lacks most letters, and Excel knows UTF-8 only by its mark.
        if saved.text(&ProblemLog::default()).as_deref() == Some(text) {
            saved
        } else {
            saved_as(UTF_8, true)
        }
    }

    /// A refusal that concerns the whole file.
    pub(crate) fn refusal(&self, message: &str) -> Vec<Problem> {
        let log = ProblemLog::default();
        log.error(&Place::file(&self.path), "", message);
        log.finish(()).err().unwrap_or_default()
    }
}

fn encode(text: &str, encoding: &'static Encoding, marked: bool) -> Vec<u8> {
    let text: String = marked.then_some(BYTE_ORDER_MARK).into_iter().chain(text.chars()).collect();
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        encoding.encode(&text).0.into_owned()
    }
}
