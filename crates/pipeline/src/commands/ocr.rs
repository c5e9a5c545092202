//! `pipeline ocr`

use crate::args::{Common, Engine, Format, Ocr};
use crate::exit::{Exit, Stop};
use crate::picture::{self, Picture};
use crate::{console, interrupt};

pub(crate) fn ocr(common: &Common, args: &Ocr) -> Result<Exit, Stop> {
    let settings = common.standalone()?;
    let pool = process::thread_pool(settings.run.jobs).map_err(Stop::refused)?;
    let languages = if args.language.is_empty() { &settings.languages } else { &args.language };
    let mut options = process::ocr_options_for(&settings.ocr, languages);
    if !args.lang.is_empty() {
        options.languages =
            args.lang.iter().map(|model| ocr::Language::from_model(model)).collect();
    }
    options.engine = match args.engine {
        None => options.engine,
        Some(Engine::Native) => ocr::EngineKind::Native,
        Some(Engine::Tesseract) => ocr::EngineKind::Tesseract,
    };
    let engine = pool.install(|| ocr::open(&options)).map_err(Stop::refused)?;
    engine.notices().iter().for_each(|notice| console::say("Warning", notice));
    let picture =
        Picture::only_one_in(&args.image, args.dpi, &settings.film).map_err(Stop::failed)?;
    args.overlay.iter().try_for_each(|path| picture.protect_from(path)).map_err(Stop::refused)?;
    let cancel = &*interrupt::watch()?;
    let (image, resolution) =
        (&pool.install(|| picture.read()).map_err(Stop::failed)?, picture.resolution);
    let request = ocr::OcrRequest { image, resolution, outline: None, cancel };
    let (text, dropped) = pool.install(|| engine.read_with_dropped(&request)).map_err(|error| {
        match error.is_cancelled() {
            true => Stop::from(store::StoreError::Interrupted),
            false => Stop::failed(format!("{}: {error}", args.image.display())),
        }
    })?;
    if let Some(path) = &args.overlay {
        picture::save_overlay(&ocr::overlay(image, &text, &dropped), path).map_err(Stop::failed)?;
    }
    for (_, flag) in ocr::find_poor_pages(&[&ocr::Quality::of(&text)]) {
        console::say(&format!("Flag ({}) {}", flag.name, picture.name), &flag.message);
    }
    let (file_name, (width, height)) = (picture.name.as_str(), image.dimensions());
    let source = ndnp::alto::AltoImage {
        file_name,
        width,
        height,
        resolution,
        position: 1,
        printed_number: None,
    };
    match args.format {
        _ if common.json => console::print_json(&text)?,
        Format::Text => console::print(ocr::plain_text(&text))?,
        Format::Alto => console::print(ndnp::alto::write(&text, &source))?,
    }
    Ok(Exit::Done)
}
