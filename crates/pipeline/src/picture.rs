//! Reads and writes the single images of `inspect`, `ocr` and `jp2`.

use std::path::{Path, PathBuf};

use film::Header;
use image::{GrayImage, RgbImage};
use page::Resolution;

use crate::args::Dpi;

const USUAL_DPI: f64 = 300.0;

/// One image of a file, yet to be decoded.
pub(crate) struct Picture {
    /// As `corrections.toml` would name it.
    pub(crate) name: String,
    pub(crate) resolution: Resolution,
    path: PathBuf,
    index: usize,
}

impl Picture {
    /// Every image of a file, or the one that a name such as `scan.tif#2` picks.
    pub(crate) fn all_in(
        given: &Path,
        dpi: Dpi,
        film: &settings::FilmSettings,
    ) -> Result<Vec<Self>, String> {
        let numbered =
            given.to_str().filter(|_| !given.exists()).and_then(|it| it.rsplit_once('#'));
        let numbered =
            numbered.and_then(|(path, number)| Some((path, number.parse::<usize>().ok()?)));
        let path = numbered.map_or(given, |(path, _)| Path::new(path));
        let headers = process::contained(|| film::probe(path)).map_err(|it| at(path, &it))?;
        let (file, images) =
            (path.file_name().unwrap_or_default().to_string_lossy(), headers.len());
        let picture = |(index, header): (usize, Header)| Self {
            name: process::frame_name(&file, index, images),
            resolution: (dpi.dpi.map(Resolution::square))
                .or_else(|| film.resolution(header.resolution))
                .unwrap_or(Resolution::square(USUAL_DPI)),
            path: path.to_owned(),
            index,
        };
        let mut pictures: Vec<Self> = headers.into_iter().enumerate().map(picture).collect();
        pictures.retain(|picture| numbered.is_none_or(|(_, number)| number == picture.index + 1));
        if pictures.is_empty() {
            return Err(at(
                given,
                &format!("there is no such image. Give a number from 1 to {images}."),
            ));
        }
        Ok(pictures)
    }

    pub(crate) fn only_one_in(
        path: &Path,
        dpi: Dpi,
        film: &settings::FilmSettings,
    ) -> Result<Self, String> {
        let [picture] = Self::all_in(path, dpi, film)?.try_into().map_err(|all: Vec<Self>| {
            at(
                path,
                &format!("the file holds {} images. Name one, as in {}.", all.len(), all[0].name),
            )
        })?;
        Ok(picture)
    }

    pub(crate) fn read(&self) -> Result<GrayImage, String> {
        process::contained(|| film::read(&self.path, self.index)).map_err(|it| at(&self.path, &it))
    }

    /// Refuses an output that would replace the image itself.
    pub(crate) fn protect_from(&self, output: &Path) -> Result<(), String> {
        match (self.path.canonicalize(), output.canonicalize()) {
            (Ok(input), Ok(output)) if input == output => {
                Err(at(&output, "this is the image itself. Give another name for the output."))
            }
            _ => Ok(()),
        }
    }
}

pub(crate) fn save_overlay(overlay: &RgbImage, path: &Path) -> Result<(), String> {
    overlay.save(path).map_err(|error| {
        at(
            path,
            &format!("cannot be written ({error}). Give a .png or .jpg in a folder that exists."),
        )
    })
}

fn at(path: &Path, cause: &str) -> String {
    format!("{}: {cause}", path.display())
}
