//! `pipeline init`

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use serde_json::json;
use settings::templates;

use crate::args::{Common, Init};
use crate::console;
use crate::exit::{Exit, Stop};

const FILES: [(&str, &str); 4] = [
    ("pipeline.toml", templates::PIPELINE_TOML),
    ("reel-template/reel.toml", templates::REEL_TOML),
    ("reel-template/issues.csv", templates::ISSUES_CSV),
    ("reel-template/corrections.toml", templates::CORRECTIONS_TOML),
];

pub(crate) fn init(common: &Common, args: &Init) -> Result<Exit, Stop> {
    let (mut written, mut kept) = (Vec::new(), Vec::new());
    for (name, text) in FILES {
        let path = args.dir.join(name);
        match create(&path, text) {
            Ok(()) => written.push(path.display().to_string()),
            Err(error) if error.kind() == ErrorKind::AlreadyExists && path.is_file() => {
                kept.push(path.display().to_string());
            }
            Err(error) => {
                return Err(Stop::refused(format!(
                    "{}: cannot be written ({error}). Give a folder that you may write to.",
                    path.display()
                )));
            }
        }
    }
    if common.json {
        return console::print_json(&json!({ "written": written, "kept": kept }))
            .map(|()| Exit::Done);
    }
    let written = written.iter().map(|path| format!("Wrote {path}\n"));
    let kept = kept.iter().map(|path| format!("Kept {path}, which was already there\n"));
    console::print(written.chain(kept).collect::<String>())?;
    console::print(
        "Next: fill in pipeline.toml. Give each reel a folder under paths.scans, named by its \
         number, and copy into it what it needs from reel-template. Then: pipeline run --reel NUMBER\n",
    )?;
    Ok(Exit::Done)
}

fn create(path: &Path, text: &str) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)?.write_all(text.as_bytes())
}
