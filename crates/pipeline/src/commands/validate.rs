//! `pipeline validate`

use indicatif::{ProgressBar, ProgressStyle};
use page::count;
use serde_json::json;

use crate::args::{Common, Validate};
use crate::console;
use crate::exit::{Exit, Stop};

pub(crate) fn validate(common: &Common, args: &Validate) -> Result<Exit, Stop> {
    let settings = common.standalone()?;
    reel::check_exemptions(&settings.allow)?;
    let pool = process::thread_pool(settings.run.jobs).map_err(Stop::refused)?;
    let style = ProgressStyle::with_template("{spinner} {pos} METS files checked");
    let bar =
        ProgressBar::no_length().with_style(style.unwrap_or(ProgressStyle::default_spinner()));
    let report = pool.install(|| validate::batch(&args.batch_dir, &|| bar.inc(1)));
    bar.finish_and_clear();
    let mut report = report.map_err(Stop::refused)?;
    let allowed: Vec<_> =
        report.findings.extract_if(.., |it| settings.allow.contains(&it.rule)).collect();
    let exit = Exit::failed_if(!report.findings.is_empty());
    if common.json {
        let mut result = json!(report);
        result["allowed"] = json!(allowed);
        return console::print_json(&result).map(|()| exit);
    }
    let mut text: String = report.findings.iter().map(|finding| format!("{finding}\n")).collect();
    text += &format!(
        "{}: {}, {} and {} checked; {}",
        args.batch_dir.display(),
        count(report.reels, "reel"),
        count(report.issues, "issue"),
        count(report.images, "image"),
        if exit == Exit::Done {
            "no faults".to_owned()
        } else {
            count(report.findings.len(), "fault")
        }
    );
    if !allowed.is_empty() {
        text += &format!(", apart from {} under validate.allow", allowed.len());
    }
    console::print(text + ".\n").map(|()| exit)
}
