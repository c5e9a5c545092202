//! Checks the folders that the settings name.

use std::path::{Component, Path, PathBuf};

use settings::{PathSettings as Paths, Project};

use crate::status::list_reels;
use crate::summary::some_of;

pub(super) fn no_such_reel(project: &Project, folder: &Path) -> String {
    let others = match list_reels(project).unwrap_or_default().as_slice() {
        [] => "Check paths.scans in pipeline.toml, and that its drive is connected.".to_owned(),
        reels => format!("Check the number. These reels are there: {}.", some_of(reels)),
    };
    format!("{}: there is no such folder of frames. {others}", folder.display())
}

pub(super) fn check_output(paths: &Paths) -> Result<(), String> {
    let output = paths.output.display();
    if resolve(&paths.output).starts_with(resolve(&paths.scans)) {
        return Err(format!(
            "{output}: the output lies inside the scans, {}, which are never written to. Set \
             paths.output to a folder outside them.",
            paths.scans.display()
        ));
    }
    tempfile::tempfile_in(nearest_existing(&paths.output)).map(drop).map_err(|error| {
        format!(
            "{output}: the output folder cannot be written to ({}). Check its permissions, or set \
             paths.output to another folder.",
            error.kind()
        )
    })
}

/// The folder itself, or the one in which it would be made.
pub(super) fn nearest_existing(path: &Path) -> &Path {
    path.ancestors().find(|folder| folder.exists()).unwrap_or(Path::new("."))
}

/// Follows links and `..`, also in a path whose end does not exist yet.
fn resolve(path: &Path) -> PathBuf {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).components() {
        if part == Component::ParentDir {
            resolved.pop();
        } else {
            resolved.push(part);
        }
        if resolved.has_root() {
            resolved = resolved.canonicalize().unwrap_or(resolved);
        }
    }
    resolved
}
