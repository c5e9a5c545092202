//! `pipeline manual`

use std::path::Path;
use std::{fs, io};

use clap::{CommandFactory, ValueEnum};
use clap_complete::Shell;

use crate::args::{Args, Manual};
use crate::console;
use crate::exit::{Exit, Stop};

pub(crate) fn manual(args: &Manual) -> Result<Exit, Stop> {
    let [pages, completions] = ["man1", "completions"].map(|name| args.dir.join(name));
    write(&pages, &completions).map_err(|error| {
        Stop::refused(format!(
            "{}: cannot be written ({error}). Give a folder that you may write to.",
            args.dir.display()
        ))
    })?;
    console::print(format!("Wrote {} and {}\n", pages.display(), completions.display()))?;
    Ok(Exit::Done)
}

fn write(pages: &Path, completions: &Path) -> io::Result<()> {
    [pages, completions].into_iter().try_for_each(fs::create_dir_all)?;
    clap_mangen::generate_to(Args::command(), pages)?;
    Shell::value_variants().iter().try_for_each(|&shell| {
        clap_complete::generate_to(shell, &mut Args::command(), "pipeline", completions).map(drop)
    })
}
