//! `pipeline jp2`

use serde_json::json;

use crate::args::{Common, Encoder, Jp2};
use crate::console;
use crate::exit::{Exit, Stop};
use crate::picture::Picture;

pub(crate) fn jp2(common: &Common, args: &Jp2) -> Result<Exit, Stop> {
    let settings = common.standalone()?;
    let pool = process::thread_pool(settings.run.jobs).map_err(Stop::refused)?;
    let encoder = match args.encoder {
        None => process::encoder_for(&settings.jp2),
        Some(Encoder::Native) => jp2::Encoder::Native,
        Some(Encoder::Openjpeg) => jp2::Encoder::OpenJpeg,
    };
    let picture =
        Picture::only_one_in(&args.image, args.dpi, &settings.film).map_err(Stop::failed)?;
    picture.protect_from(&args.out).map_err(Stop::refused)?;
    let image = pool.install(|| picture.read()).map_err(Stop::failed)?;
    let codestream = (pool.install(|| jp2::encode(&image, encoder)))
        .map_err(|error| Stop::failed(format!("{}: {error}", args.image.display())))?;
    let (width, height) = image.dimensions();
    let header = jp2::header(width, height, picture.resolution, None, codestream.len());
    store::disk::write_whole(&args.out, &[&header, &codestream])?;
    if common.json {
        let (file, bytes) = (args.out.display().to_string(), header.len() + codestream.len());
        console::print_json(
            &json!({ "file": file, "width": width, "height": height, "bytes": bytes }),
        )?;
    }
    Ok(Exit::Done)
}
