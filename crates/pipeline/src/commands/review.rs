//! `pipeline review`

use std::process::Command;

use review::web::Server;
use serde_json::json;

use crate::args::{Common, Review};
use crate::console;
use crate::exit::{Exit, Stop};

pub(crate) fn review(common: &Common, args: &Review) -> Result<Exit, Stop> {
    let project = common.project()?;
    let reel = &crate::args::known_reel(&project, &args.reel)?;
    let mut run = Command::new(std::env::current_exe().map_err(Stop::refused)?);
    run.args(["run", "--reel", reel]).args(common.settings_args());
    let server = Server::new(project, reel, args.port, run).map_err(Stop::refused_for)?;
    console::tell(
        "Open this address in a browser. Every edit is saved at once; Ctrl-C ends the review.",
    );
    if common.json {
        console::print_json(&json!({ "address": server.address() }))?;
    } else {
        console::print(server.address() + "\n")?;
    }
    server.serve()
}
