//! `pipeline inspect`

use std::fs;

use film::Analysis;
use page::Kind;
use rayon::prelude::*;
use serde_json::{Value, json};
use settings::StandaloneSettings as Standalone;

use crate::args::{Common, Inspect};
use crate::console;
use crate::exit::{Exit, Stop};
use crate::picture::{self, Picture};

pub(crate) fn inspect(common: &Common, args: &Inspect) -> Result<Exit, Stop> {
    let settings = common.standalone()?;
    let pool = process::thread_pool(settings.run.jobs).map_err(Stop::refused)?;
    if let Some(folder) = &args.overlay {
        fs::create_dir_all(folder).map_err(|error| {
            Stop::refused(format!(
                "{}: cannot be made ({error}). Give another folder.",
                folder.display()
            ))
        })?;
    }
    let mut exit = Exit::Done;
    let mut fail = |message: &str| {
        console::say("Failed", message);
        exit = Exit::Failed;
    };
    let files = args.frames.iter().map(|path| Picture::all_in(path, args.dpi, &settings.film));
    let pictures: Vec<Picture> =
        files.flat_map(|it| it.inspect_err(|it| fail(it))).flatten().collect();
    // A few at a time, so that results appear in order and as they come.
    for group in pictures.chunks(4 * pool.current_num_threads()) {
        let analyse = |picture| analyse(picture, args, &settings);
        let results: Vec<_> = pool.install(|| group.par_iter().map(analyse).collect());
        for (picture, result) in group.iter().zip(results) {
            match result {
                Ok(analysis) if common.json => {
                    console::print_json(&as_json(&picture.name, &analysis))?
                }
                Ok(analysis) => console::print(as_text(&picture.name, &analysis))?,
                Err(message) => fail(&message),
            }
        }
    }
    Ok(exit)
}

fn analyse(picture: &Picture, args: &Inspect, settings: &Standalone) -> Result<Analysis, String> {
    let image = picture.read()?;
    let hints = process::hints_for(&settings.film, &settings.pages, picture.resolution);
    let analysis = process::contained(|| Ok::<_, String>(film::analyse(&image, &hints)))
        .map_err(|cause| format!("{}: {cause}", picture.name))?;
    if let Some(folder) = &args.overlay {
        let path = folder.join(format!("{}.png", picture.name));
        picture::save_overlay(&film::overlay(&image, &analysis), &path)?;
    }
    Ok(analysis)
}

fn as_json(name: &str, analysis: &Analysis) -> Value {
    let rounded = |value: f64, steps: f64| (value * steps).round() / steps + 0.0;
    let page = |page: &film::Page| {
        let corners = page.corners.map(|corner| corner.map(|it| it.round() as i64));
        json!({ "corners": corners, "skew_degrees": rounded(page.skew_degrees, 1000.0) })
    };
    json!({
        "file": name,
        "width": analysis.width,
        "height": analysis.height,
        "kind": analysis.kind,
        "negative": analysis.negative,
        "rotation": analysis.rotation,
        "flags": analysis.flags,
        "pages": analysis.pages.iter().map(page).collect::<Vec<_>>(),
    })
}

fn as_text(name: &str, analysis: &Analysis) -> String {
    let mut facts = vec![match analysis.kind {
        Kind::Page => page::count(analysis.pages.len(), "page"),
        Kind::Target => "a target".to_owned(),
        Kind::Blank => "blank film".to_owned(),
    }];
    facts.extend(analysis.negative.then(|| "negative".to_owned()));
    let turn = u16::from(analysis.rotation);
    facts.extend((turn != 0).then(|| format!("to be turned {turn} degrees clockwise")));
    let mut text =
        format!("{name}: {} x {}, {}\n", analysis.width, analysis.height, facts.join(", "));
    for (page, number) in analysis.pages.iter().zip(1..) {
        let corners = page.corners.map(|[x, y]| format!("[{x:.0}, {y:.0}]")).join(", ");
        text +=
            &format!("  {number}: leans {:.2} degrees, corners = [{corners}]\n", page.skew_degrees);
    }
    text.extend(
        analysis.flags.iter().map(|flag| format!("  Flag ({}): {}\n", flag.name, flag.message)),
    );
    text
}
