//! `pipeline inspect`

use std::fs;

use film::{Advice, Analysis};
use image::GrayImage;
use page::Kind;
use process::FrameAnalyser;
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
    let options = process::ocr_options_for(&settings.ocr, &settings.languages);
    let inspector = Inspector {
        analyser: pool.install(|| FrameAnalyser::new(&options)),
        settings: &settings,
        args,
    };
    // Frames that are judged alone go a few at a time, so that results appear as they come.
    let at_once = if args.as_reel { usize::MAX } else { 4 * pool.current_num_threads() };
    for group in pictures.chunks(at_once) {
        for (picture, result) in group.iter().zip(pool.install(|| inspector.judge(group))) {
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

type Outcome = Result<Analysis, String>;

struct Inspector<'a> {
    analyser: FrameAnalyser,
    settings: &'a Standalone,
    args: &'a Inspect,
}

impl Inspector<'_> {
    fn judge(&self, pictures: &[Picture]) -> Vec<Outcome> {
        let mut outcomes: Vec<_> = pictures.par_iter().map(|it| self.analyse(it, None)).collect();
        if self.args.as_reel {
            let (places, alone) = readable(&outcomes);
            let advice = places.into_par_iter().zip(film::advise(&alone));
            let again = |(at, advice): (usize, Option<Advice>)| {
                Some((at, self.analyse(&pictures[at], Some(advice?))))
            };
            let advised: Vec<_> = advice.filter_map(again).collect();
            advised.into_iter().for_each(|(at, outcome)| outcomes[at] = outcome);

            let (places, analyses) = readable(&outcomes);
            for (at, flag) in film::find_odd_frames(&analyses) {
                let (picture, outcome) = (&pictures[places[at]], &mut outcomes[places[at]]);
                if let Ok(analysis) = outcome {
                    analysis.flags.push(flag);
                    if let Err(message) = self.draw(picture, analysis, || picture.read()) {
                        *outcome = Err(message);
                    }
                }
            }
        }
        outcomes
    }

    fn analyse(&self, picture: &Picture, advice: Option<Advice>) -> Outcome {
        let image = picture.read()?;
        let hints =
            process::hints_for(&self.settings.film, &self.settings.pages, picture.resolution);
        let hints = advice.map(|advice| advice.added_to(&hints)).unwrap_or(hints);
        let analysis =
            process::contained(|| Ok::<_, String>(self.analyser.analyse(&image, &hints)))
                .map_err(|cause| format!("{}: {cause}", picture.name))?;
        self.draw(picture, &analysis, || Ok(image))?;
        Ok(analysis)
    }

    /// Saves the overlay, if one is wanted.
    fn draw(
        &self,
        picture: &Picture,
        analysis: &Analysis,
        image: impl FnOnce() -> Result<GrayImage, String>,
    ) -> Result<(), String> {
        let Some(folder) = &self.args.overlay else { return Ok(()) };
        let path = folder.join(format!("{}.png", picture.name));
        picture::save_overlay(&film::overlay(&image()?, analysis), &path)
    }
}

/// The frames that could be read, and their places.
fn readable(outcomes: &[Outcome]) -> (Vec<usize>, Vec<&Analysis>) {
    outcomes.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref().ok()?))).unzip()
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
