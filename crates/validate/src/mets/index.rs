//! A METS's identifiers, and the records and files that they stand for.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use crate::document::Find;
use crate::findings::{Findings, and_more, quoted};
use crate::folder::{Folder, file_name, parent};
use crate::rules::Rule;
use ndnp::vocabulary::ROLES;
use ndnp::vocabulary::namespace::{METS, MODS, XLINK};

/// Each referring attribute, and the elements that it may refer to. All those must be referred to.
const REFERENCES: [(&str, &[&str]); 3] = [
    ("DMDID", &["dmdSec"]),
    ("ADMID", &["techMD", "rightsMD", "sourceMD", "digiprovMD"]),
    ("FILEID", &["file"]),
];

pub(super) struct Index<'a, 'input> {
    records: HashMap<&'a str, Node<'a, 'input>>,
    files: Vec<File<'a>>,
    file_numbers: HashMap<&'a str, usize>,
}

struct File<'a> {
    usage: Option<&'a str>,
    reference: Option<&'a str>,
    /// None unless it is on the disk.
    path: Option<String>,
}

impl<'a, 'input> Index<'a, 'input> {
    pub(super) fn new(folder: &Folder, root: Node<'a, 'input>, findings: &mut Findings) -> Self {
        let records = root.all(METS, "dmdSec").filter_map(|at| Some((at.attribute("ID")?, at)));
        let mut index =
            Self { records: records.collect(), files: vec![], file_numbers: HashMap::new() };
        for file in root.descendants().filter(|node| node.has_tag_name((METS, "file"))) {
            let reference = reference_of(file);
            let path = reference.and_then(|reference| folder.follow(reference, findings));
            index.file_numbers.extend(file.attribute("ID").map(|id| (id, index.files.len())));
            index.files.push(File { usage: file.attribute("USE"), reference, path });
        }
        index
    }

    pub(super) fn into_paths(self) -> Vec<String> {
        self.files.into_iter().filter_map(|file| file.path).collect()
    }

    /// The MODS record that describes a division, and the record's ID.
    pub(super) fn record(
        &self,
        division: Node<'a, 'input>,
        label: &str,
        findings: &mut Findings,
    ) -> Option<(&'a str, Node<'a, 'input>)> {
        let id = division.attribute("DMDID").map(str::trim);
        let Some((id, section)) = id.zip(id.and_then(|id| self.records.get(id))) else {
            let found = format!("an np:{} div without a record", super::kind(division));
            findings.add(Rule::ModsRecord, found, "a DMDID that names one dmdSec");
            return None;
        };
        let wrap = section.first(METS, "mdWrap");
        for (name, wanted) in [("LABEL", label), ("MDTYPE", "MODS")] {
            let value = wrap.and_then(|wrap| wrap.attribute(name));
            findings.one_of(Rule::ModsRecord, (format_args!("{id} {name}"), value), &[wanted]);
        }
        let record = wrap.first(METS, "xmlData").first(MODS, "mods");
        if record.is_none() {
            findings.add(Rule::ModsRecord, format!("no mods element in {id}"), "one");
        }
        Some((id, record?))
    }

    /// Those of a division's four files that are on the disk, in the order of [`ROLES`].
    pub(super) fn files(&self, division: Node, findings: &mut Findings) -> [Option<String>; 4] {
        let owner = division.attribute("DMDID").unwrap_or("a div");
        let ids = division.all(METS, "fptr").filter_map(|pointer| pointer.attribute("FILEID"));
        let files: Vec<&File> =
            ids.filter_map(|id| Some(&self.files[*self.file_numbers.get(id)?])).collect();
        if files.len() > ROLES.len() {
            findings.add(Rule::FourFiles, format!("{} files for {owner}", files.len()), "four");
        }
        let mut stem = None;
        ROLES.map(|role| {
            let file = files.iter().find(|file| file.usage == Some(role.usage));
            let Some((file, reference)) = file.and_then(|file| Some((file, file.reference?)))
            else {
                let found = format!("no {} file for {owner}", role.usage);
                findings.add(
                    Rule::FourFiles,
                    found,
                    "an fptr to a file with that USE and an FLocat",
                );
                return None;
            };
            let name = file_name(reference);
            let stem = *stem.get_or_insert(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
            let wanted = format!("{stem}.{}", role.extension);
            let is_beside =
                file.path.as_ref().is_none_or(|at| parent(at) == parent(findings.file()));
            if name != wanted || !is_beside {
                let found = format!("the {} file {}", role.usage, quoted(reference));
                findings.add(
                    Rule::FileName,
                    found,
                    format!("{}, beside the METS", quoted(&wanted)),
                );
            }
            file.path.clone()
        })
    }
}

/// Where a `file` element says that its file is.
pub(crate) fn reference_of<'a>(file: Node<'a, '_>) -> Option<&'a str> {
    file.first(METS, "FLocat")?.attribute((XLINK, "href"))
}

/// IDs are unique, references lead to the right kind of element, and nothing is left unreferenced.
pub(crate) fn check_ids(root: Node, findings: &mut Findings) {
    let elements = || root.descendants().filter(|node| node.tag_name().namespace() == Some(METS));
    let mut names = HashMap::new();
    for node in elements() {
        if let Some(id) = node.attribute("ID")
            && names.insert(id, node.tag_name().name()).is_some()
        {
            findings.add(Rule::MetsIds, format!("the ID {} twice", quoted(id)), "each ID once");
        }
    }
    for (attribute, kinds) in REFERENCES {
        let lists = elements().filter_map(|node| node.attribute(attribute));
        let used: HashSet<&str> = lists.flat_map(str::split_whitespace).collect();
        for id in used.iter().filter(|&id| !names.get(id).is_some_and(|name| kinds.contains(name)))
        {
            let found = format!("{attribute} {}", quoted(id));
            findings.add(Rule::MetsIds, found, format!("the ID of a {}", kinds[0]));
        }
        let targets = elements().filter(|node| kinds.contains(&node.tag_name().name()));
        let ids = targets.map(|node| node.attribute("ID").unwrap_or_default());
        let mut unused = ids.filter(|id| !used.contains(id));
        if let Some(first) = unused.next() {
            let found = format!("the unused ID {}{}", quoted(first), and_more(unused.count()));
            findings.add(Rule::MetsUnreferenced, found, format!("some {attribute} to name each"));
        }
    }
}
