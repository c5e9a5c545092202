//! Reads files through, and takes their checksums on the way.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;
use std::sync::atomic::Ordering;

use md5::Md5;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::export::{Progress, Request, Stop, at};
use crate::vocabulary::hex;

/// Small enough to stay in cache from the read, through both hashes, to the write.
const CHUNK: usize = 256 << 10;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::export) struct Digests {
    pub(in crate::export) sha256: String,
    /// It costs several times as much, so it is taken only for the formats that state it.
    pub(in crate::export) md5: Option<String>,
}

impl Digests {
    pub(in crate::export) fn of(bytes: impl AsRef<[u8]>) -> Self {
        Self { sha256: hex(&Sha256::digest(&bytes)), md5: Some(hex(&Md5::digest(&bytes))) }
    }
}

#[derive(Clone, Copy)]
pub(in crate::export) struct Reader<'a> {
    pub(super) request: Request<'a>,
    pub(super) wants_md5: bool,
}

impl<'a> Reader<'a> {
    /// For small files: it takes only the SHA-256, and tells of no progress.
    pub(in crate::export) fn quiet(request: &Request<'a>) -> Self {
        Self { request: Request { observer: &|_| {}, ..*request }, wants_md5: false }
    }

    pub(in crate::export) fn digests(&self, path: &Path) -> Result<Digests, Stop> {
        self.pass_on(path, |_| Ok(()))
    }

    /// Reads a file of the batch, handing each piece to `take`, and holds it to its record.
    pub(in crate::export) fn check(
        &self,
        path: &Path,
        sha256: &str,
        take: impl FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Result<Digests, Stop> {
        let digests = path.exists().then(|| self.pass_on(path, take)).transpose()?;
        digests.filter(|it| it.sha256 == sha256).ok_or_else(|| Stop::Changed(vec![path.to_owned()]))
    }

    fn pass_on(
        &self,
        path: &Path,
        mut take: impl FnMut(&[u8]) -> Result<(), Stop>,
    ) -> Result<Digests, Stop> {
        let mut file = File::open(path).map_err(at(path))?;
        let (mut sha256, mut md5) = (Sha256::new(), self.wants_md5.then(Md5::new));
        let mut chunk = vec![0; CHUNK];
        while !self.request.interrupt.load(Ordering::Relaxed) {
            let bytes = match file.read(&mut chunk) {
                Ok(0) => {
                    let md5 = md5.map(|md5| hex(&md5.finalize()));
                    return Ok(Digests { sha256: hex(&sha256.finalize()), md5 });
                }
                Ok(len) => &chunk[..len],
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(at(path)(error)),
            };
            sha256.update(bytes);
            md5.iter_mut().for_each(|md5| md5.update(bytes));
            take(bytes)?;
            (self.request.observer)(Progress::Advanced(bytes.len() as u64));
        }
        Err(Stop::Interrupted)
    }
}
