//! Library language codes, and the models that read them.

/// Where a model's name is not the ISO 639-2/B code. A code's first row is its usual model.
const MODELS: &[(&str, &str)] = &[
    ("alb", "sqi"),
    ("arm", "hye"),
    ("baq", "eus"),
    ("bur", "mya"),
    ("chi", "chi_tra"),
    ("chi", "chi_sim"),
    ("cze", "ces"),
    ("dut", "nld"),
    ("fre", "fra"),
    ("geo", "kat"),
    ("ger", "deu"),
    ("ger", "frk"),
    ("ger", "Fraktur"),
    ("gre", "ell"),
    ("ice", "isl"),
    ("mac", "mkd"),
    ("mao", "mri"),
    ("may", "msa"),
    ("nor", "nor"),
    ("nob", "nor"),
    ("nno", "nor"),
    ("per", "fas"),
    ("rum", "ron"),
    ("slo", "slk"),
    ("tib", "bod"),
    ("wel", "cym"),
];

/// The code for a language that cannot be told from its model's name.
const UNDETERMINED: &str = "und";

/// A language, and the model that reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Language {
    /// ISO 639-2/B, for the ALTO.
    pub code: String,
    /// The name of its `.traineddata` file, without that ending.
    pub model: String,
}

impl Language {
    /// The usual model for a bibliographic code: `ger` is read by `deu`.
    pub fn from_code(code: &str) -> Self {
        let model = MODELS.iter().find(|row| row.0 == code).map_or(code, |row| row.1);
        Self { code: code_of(code).to_owned(), model: model.to_owned() }
    }

    /// The language of a model: `frk` reads `ger`. Also takes a code.
    pub fn from_model(model: &str) -> Self {
        Self::from_code(model)
    }
}

/// The code itself, or that of a model. Variants such as `spa_old` share their language's.
fn code_of(name: &str) -> &str {
    let file = name.rsplit('/').next().unwrap_or(name);
    let stem = file.split('_').next().unwrap_or(file);
    match MODELS.iter().find(|row| row.1 == stem) {
        Some(row) => row.0,
        None if stem.len() == 3 && stem.bytes().all(|byte| byte.is_ascii_lowercase()) => stem,
        None => UNDETERMINED,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_bibliographic_whatever_the_model_is_called() {
        for (name, code, model) in [
            ("eng", "eng", "eng"),
            ("ger", "ger", "deu"),
            ("deu", "ger", "deu"),
            ("frk", "ger", "frk"),
            ("deu_latf", "ger", "deu_latf"),
            ("spa_old", "spa", "spa_old"),
            ("nob", "nob", "nor"),
            ("script/Latin", "und", "script/Latin"),
        ] {
            assert_eq!(
                Language::from_model(name),
                Language { code: code.into(), model: model.into() }
            );
        }
    }
}
