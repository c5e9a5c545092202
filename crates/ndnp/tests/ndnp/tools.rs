//! Other people's readers.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Runs a command line, in which `FILE` holds `bytes`. The tool must succeed.
pub(crate) fn run(command: &[&str], bytes: &[u8]) -> Vec<u8> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    let path = file.path().to_str().unwrap();
    let mut tool = Command::new(command[0]);
    tool.args(command[1..].iter().map(|&word| if word == "FILE" { path } else { word }));
    if let Some(corpus) = std::env::var_os("PIPELINE_CORPUS") {
        tool.env("XML_CATALOG_FILES", PathBuf::from(corpus).join("schemas/catalog.xml"));
    }
    let output = tool.output().unwrap_or_else(|why| panic!("install {}: {why}", command[0]));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

pub(crate) fn text(command: &[&str], bytes: &[u8]) -> String {
    String::from_utf8(run(command, bytes)).unwrap()
}

/// What libxml2 finds at a path such as `mods/note[2]/@type`, anywhere and in any namespace.
pub(crate) fn xpath(xml: &[u8], path: &str) -> String {
    let step = |step: &str| {
        let (name, test) = step.split_at(step.find('[').unwrap_or(step.len()));
        match name {
            "" => String::new(),
            _ if name.starts_with('@') => step.to_owned(),
            _ => format!("*[local-name()='{name}']{test}"),
        }
    };
    let path = path.split('/').map(step).collect::<Vec<_>>().join("/");
    let found = text(&["xmllint", "--nonet", "--xpath", &format!("string(//{path})"), "FILE"], xml);
    found.trim().to_owned()
}

pub(crate) fn check_schema(schema: &Path, xml: &[u8]) {
    run(&["xmllint", "--nonet", "--noout", "--schema", schema.to_str().unwrap(), "FILE"], xml);
}

/// A part of the reference corpus, which is no part of the project.
pub(crate) fn corpus(folder: &str) -> PathBuf {
    let corpus = std::env::var_os("PIPELINE_CORPUS").expect("PIPELINE_CORPUS names the corpus");
    PathBuf::from(corpus).join(folder)
}
