//! `pipeline assess`

use std::sync::atomic::Ordering;

use assess::FilmVerdict as Verdict;

use crate::args::{Assess, Common};
use crate::exit::{Exit, Stop};
use crate::opened::Opened;
use crate::{console, interrupt};

pub(crate) fn assess(common: &Common, args: &Assess) -> Result<Exit, Stop> {
    let Opened { reel, view, settings, pool } = Opened::reel(common, &args.reel)?;
    if view.frames.iter().all(|frame| frame.technical || frame.scan.is_none()) {
        return Err(Stop::refused(format!(
            "Reel {reel} has no frames to assess. Put its scans into its folder."
        )));
    }
    let languages = settings.titles.iter().flat_map(|title| &title.languages);
    let options = process::ocr_options_for(&settings.ocr, languages);
    let engine = pool.install(|| ocr::open(&options)).map_err(Stop::refused)?;
    let cancel = interrupt::watch()?;
    let assessment = pool.install(|| assess::assess(&view, &settings, &*engine, &cancel));
    if cancel.load(Ordering::Relaxed) {
        return Err(store::StoreError::Interrupted.into());
    }
    assessment.failures.iter().for_each(|failure| console::say("Failed", failure));
    if common.json {
        console::print_json(&assessment)?;
    } else {
        console::print(format!("Reel {reel}\n{assessment}"))?;
    }
    let passes = matches!(assessment.verdict, Verdict::Suitable | Verdict::Usable);
    Ok(Exit::failed_if(!passes || !assessment.failures.is_empty()))
}
