//! What the Library's validator, the DVV, leaves beside a list or a METS: a copy named `_1.xml`,
//! with each file's size and SHA-1.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, BufRead, BufReader, Read};

use ndnp::read::{Find, MetsFile, files, text};
use ndnp::vocabulary::namespace::METS;
use ndnp::vocabulary::{hex, signed_copy};
use rayon::prelude::*;
use roxmltree::Node;
use sha1::{Digest, Sha1};

use crate::document;
use crate::findings::{Findings, quoted};
use crate::folder::{self, Folder};
use crate::ids::check_ids;
use crate::rules::Rule;

const VALIDATE_AGAIN: &str =
    "the same as in the original; delete the _1.xml files and run the DVV again";

/// The DVV's copy of an XML file, if there is one.
pub(crate) fn copy_of(folder: &Folder, path: &str) -> Option<String> {
    folder.look_for(&signed_copy(path)?)
}

/// Open ONI loads `batch_1.xml` in preference, so one that is out of date hides the real list.
pub(crate) fn check_list(folder: &Folder, original: Node, findings: &mut Findings) {
    let entries = |root: Node, rename: fn(&str) -> Option<String>| -> BTreeSet<String> {
        let describe = |entry: Node| {
            let path = text(Some(entry)).and_then(|path| rename(&folder::join("", path)?));
            let keys = ["lccn", "issueDate", "editionOrder", "reelNumber"];
            let keys = keys.into_iter().filter_map(|key| entry.attribute(key));
            keys.chain(path.as_deref()).collect::<Vec<_>>().join(" ")
        };
        root.elements().map(describe).collect()
    };
    document::read(folder, findings, |copy, findings| {
        let listed = entries(copy, |path| Some(path.to_owned()));
        for entry in listed.symmetric_difference(&entries(original, signed_copy)) {
            let how = if listed.contains(entry) { "an entry" } else { "no entry" };
            findings.add(Rule::DvvStale, format!("{how} {}", quoted(entry)), VALIDATE_AGAIN);
        }
        for path in copy.elements().filter_map(|entry| text(Some(entry))) {
            folder.follow(path, findings);
        }
    });
}

/// Checks the copy of a METS. Returns the files that it names.
pub(crate) fn check_mets(folder: &Folder, original: Node, findings: &mut Findings) -> Vec<String> {
    let check = |copy: Node, findings: &mut Findings| {
        check_ids(copy, findings);
        check_is_current(copy, original, findings);
        for bits in copy.descendants().filter(|node| node.tag_name().name() == "BitsPerSample") {
            findings.one_of(Rule::DvvBits, ("MIX BitsPerSample", text(Some(bits))), &["8"]);
        }
        let recorded = fixities(folder, copy, folder::parent(findings.file()));
        let found: Vec<Findings> = recorded.par_iter().map(|file| file.verify(folder)).collect();
        found.into_iter().for_each(|found| findings.absorb(found));
        recorded.into_iter().map(|file| file.path).collect()
    };
    document::read(folder, findings, check).unwrap_or_default()
}

fn check_is_current(copy: Node, original: Node, findings: &mut Findings) {
    let (copied, current) = (substance(copy), substance(original));
    let place = (0..copied.len().max(current.len())).find(|&at| copied.get(at) != current.get(at));
    if let Some(at) = place {
        let tell = |values: &[&str]| values.get(at).map_or("nothing".into(), |value| quoted(value));
        let found = format!("{} where the original has {}", tell(&copied), tell(&current));
        findings.add(Rule::DvvStale, found, VALIDATE_AGAIN);
    }
}

/// What the DVV copies unchanged: the records' text, the reel's facts and the files' names.
fn substance<'a>(root: Node<'a, '_>) -> Vec<&'a str> {
    let reel_facts = root.descendants().filter(|node| node.tag_name().name() == "reelTechMD");
    let records = root.all(METS, "dmdSec").chain(reel_facts).flat_map(|node| node.descendants());
    let values = records.filter(Node::is_text).filter_map(|node| text(Some(node)));
    values.chain(files(root).filter_map(|file| file.reference).map(folder::file_name)).collect()
}

/// What the DVV recorded of one file.
struct Fixity<'a> {
    path: String,
    size: Option<u64>,
    sha1: Option<&'a str>,
}

fn fixities<'a>(folder: &Folder, copy: Node<'a, '_>, home: &str) -> Vec<Fixity<'a>> {
    let sections = copy.all(METS, "amdSec").flat_map(Find::elements);
    let sections: HashMap<_, _> =
        sections.filter_map(|at| Some((at.attribute("ID")?, at))).collect();
    let fixity = |file: MetsFile<'a>| {
        // What is absent has been reported for the original, or shows the copy to be stale.
        let path = folder.look_for(&folder::join(home, file.reference?)?)?;
        // The namespace of PREMIS has changed over the years; these names have not.
        let value = |name: &str| {
            let ids = file.technical_ids.split_whitespace();
            let mut nodes = ids.filter_map(|id| sections.get(id)).flat_map(Node::descendants);
            text(nodes.find(|node| node.tag_name().name() == name))
        };
        let sha1 =
            value("messageDigest").filter(|_| value("messageDigestAlgorithm") == Some("SHA-1"));
        Some(Fixity { path, size: value("size").and_then(|size| size.parse().ok()), sha1 })
    };
    files(copy).filter_map(fixity).collect()
}

impl Fixity<'_> {
    fn verify(&self, folder: &Folder) -> Findings {
        let mut findings = Findings::about(&self.path);
        let Some((file, len)) = folder.open(&mut findings) else { return findings };
        if let Some(size) = self.size.filter(|&size| size != len) {
            let wanted = format!("{size} bytes, as when the DVV checked it");
            findings.add(Rule::DvvChecksum, format!("{len} bytes"), wanted);
        } else if let Some(recorded) = self.sha1 {
            match sha1(file) {
                Ok(actual) if actual.eq_ignore_ascii_case(recorded) => {}
                Ok(actual) => {
                    let wanted = format!("{}, as when the DVV checked it", quoted(recorded));
                    findings.add(Rule::DvvChecksum, format!("SHA-1 {actual}"), wanted);
                }
                Err(error) => folder::unreadable(&mut findings, &error),
            }
        }
        findings
    }
}

fn sha1(file: impl Read) -> io::Result<String> {
    let mut reader = BufReader::with_capacity(1 << 18, file);
    let mut hasher = Sha1::new();
    while let bytes @ [_, ..] = reader.fill_buf()? {
        hasher.update(bytes);
        let len = bytes.len();
        reader.consume(len);
    }
    Ok(hex(&hasher.finalize()))
}
