//! SHA-256 of files, and fingerprints of plain data.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use serde::Serialize;
use sha2::{Digest, Sha256};

/// Small enough to stay in cache between the read and the hash.
const CHUNK: usize = 256 << 10;

/// A SHA-256 in progress.
#[derive(Clone, Default)]
pub(crate) struct Hasher(Sha256);

impl Hasher {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    /// Adds all that `reader` has left.
    pub(crate) fn add_all(&mut self, mut reader: impl Read) -> io::Result<()> {
        let mut chunk = vec![0; CHUNK];
        loop {
            match reader.read(&mut chunk) {
                Ok(0) => return Ok(()),
                Ok(len) => self.add(&chunk[..len]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
    }

    /// The checksum of the bytes so far, as `sha256sum` prints it.
    pub(crate) fn hex(&self) -> String {
        self.0.clone().finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

/// As `sha256sum` prints it.
pub fn of_bytes(bytes: &[u8]) -> String {
    of_chunks(&[bytes])
}

/// The checksum of the chunks, one after another.
pub fn of_chunks(chunks: &[&[u8]]) -> String {
    let mut hasher = Hasher::default();
    chunks.iter().for_each(|chunk| hasher.add(chunk));
    hasher.hex()
}

/// Reads the file through.
pub fn of_file(path: &Path) -> io::Result<String> {
    of_start(path, u64::MAX)
}

/// Stands for `inputs` in a record: equal inputs give an equal result.
pub fn fingerprint(inputs: &impl Serialize) -> String {
    of_bytes(&to_json(inputs))[..32].to_owned()
}

pub(crate) fn to_json(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("plain data with text keys always serialises")
}

/// The checksum of a file's first `len` bytes.
pub(crate) fn of_start(path: &Path, len: u64) -> io::Result<String> {
    let mut hasher = Hasher::default();
    hasher.add_all(File::open(path)?.take(len))?;
    Ok(hasher.hex())
}
