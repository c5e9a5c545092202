//! Chooses between the two engines.

use crate::native::NativeEngine;
use crate::tesseract::Tesseract;
use crate::{Engine, EngineKind, Language, OcrError, OcrOptions};

/// Finds and checks the engine and its models.
pub fn open(options: &OcrOptions) -> Result<Box<dyn Engine>, OcrError> {
    let mut languages: Vec<Language> = Vec::new();
    for language in &options.languages {
        if languages.iter().all(|known| known.model != language.model) {
            languages.push(language.clone());
        }
    }
    if languages.is_empty() {
        languages.push(Language::from_code("eng"));
    }
    let options = OcrOptions { languages, ..options.clone() };
    Ok(match options.engine {
        EngineKind::Native => Box::new(NativeEngine::open(options)?),
        EngineKind::Tesseract => Box::new(Tesseract::open(options)?),
    })
}
