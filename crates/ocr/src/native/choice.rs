//! Decides which model reads each language, and loads it.

use std::path::Path;

use super::model::{Model, OwnNetwork};
use crate::language::Coverage;
use crate::models::{self, ModelFile};
use crate::{Language, OcrError};

/// The model for one language.
pub(super) struct Choice {
    pub(super) model: Model,
    /// Names the language, and the content of any file that was loaded.
    pub(super) fingerprint: String,
    /// For the operator, if the language is read less well than it might be.
    pub(super) notice: Option<String>,
}

/// `folder` is the operator's own folder of models.
pub(super) fn choose(language: &Language, folder: Option<&Path>) -> Result<Choice, OcrError> {
    let Language { code, model: name, .. } = language;
    let installed = models::find(folder, name);
    let own_file = folder.and_then(|folder| models::find_own(folder, name));
    // A folder that is not there is a slip, which the built-in model would hide.
    let is_sound = folder.is_none_or(Path::is_dir);
    let needs_file = language.is_named || !is_sound || language.coverage() == Coverage::None;
    let prefers_file = needs_file || folder.is_some() || language.coverage() != Coverage::Whole;
    match (&own_file, &installed) {
        (None, Some(path)) if prefers_file => {
            let file = ModelFile::load(path)?;
            let (model, fingerprint) = (Model::of_tesseract(&file, name)?, file.fingerprint(code));
            return Ok(Choice { model, fingerprint, notice: None });
        }
        (None, None) if needs_file => return Err(models::missing(folder, name)),
        _ => {}
    }
    let (network, mut fingerprint) = match &own_file {
        Some(path) => {
            let bytes = models::read(path)?;
            (OwnNetwork::parse(path, &bytes)?, models::fingerprint(code, &bytes))
        }
        None => (OwnNetwork::built_in()?, format!("{code}:built-in")),
    };
    let has_words = Model::has_built_in_words(code);
    let words = installed.filter(|_| !has_words).map(|path| ModelFile::load(&path)).transpose()?;
    fingerprint.extend(words.iter().map(|file| file.fingerprint("+words")));
    let notice = (own_file.is_none() && !has_words && words.is_none()).then(|| notice(language));
    Ok(Choice { model: Model::of_own(network, code, words.as_ref())?, fingerprint, notice })
}

fn notice(language: &Language) -> String {
    let Language { code, model, .. } = language;
    let lacking = match language.coverage() {
        Coverage::Whole => "",
        _ => " It knows only the letters of the Western European languages.",
    };
    let remedy = match language.has_published_model() {
        true => format!(
            "For fewer errors, install {model}.traineddata; the manual's OCR page says how."
        ),
        false => "No model of that language is published, so there is nothing to install.".into(),
    };
    format!(
        "The language `{code}` is read by the built-in OCR model, without a word list.{lacking} {remedy}"
    )
}
