//! Library language codes, their scripts, and the models that read them.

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

/// The languages whose letters the built-in model has.
const WESTERN: &str = "afr baq bre cat cos dan dut eng fao fin fre fry ger gla gle glg ice ita \
    lat ltz nno nob nor oci por spa swe";
/// Languages that are not printed in the Latin script.
const OTHER_SCRIPTS: &str = "abk amh ara arc arm asm ava bak bel ben bho bua bul bur che chi chr \
    chu chv cop div dzo geo gez grc gre guj heb hin iku jpn jrb kan kas kaz khm kir kok kom kor \
    lad lao mac mai mal mar mon nep ori oss ota pan per pli pus rus sah san sin snd srp syc syr \
    tam tat tel tgk tha tib tir uig ukr urd yid";
const PUBLISHED: &str = "afr amh ara asm aze aze_cyrl bel ben bod bos bre bul cat ceb ces chi_sim \
    chi_sim_vert chi_tra chi_tra_vert chr cos cym dan deu deu_latf div dzo ell eng enm epo est eus \
    fao fas fil fin fra frk frm fry gla gle glg grc guj hat heb hin hrv hun hye iku ind isl ita \
    ita_old jav jpn jpn_vert kan kat kat_old kaz khm kir kmr kor kor_vert lao lat lav lit ltz mal \
    mar mkd mlt mon mri msa mya nep nld nor oci ori pan pol por pus que ron rus san sin slk slv snd \
    spa spa_old sqi srp srp_latn sun swa swe syr tam tat tel tgk tha tir ton tur uig ukr urd uzb \
    uzb_cyrl vie yid yor";

/// The code for a language that cannot be told from its model's name.
const UNDETERMINED: &str = "und";

/// A language, and the model that reads it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Language {
    /// ISO 639-2/B, for the ALTO.
    pub code: String,
    /// The name of its `.traineddata` file, without that ending.
    pub model: String,
    /// Whether the operator asked for that model, so that the built-in one may not stand in.
    pub is_named: bool,
}

/// How many of a language's letters the built-in model has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    Whole,
    /// It is written in the Latin script, perhaps with other accents.
    Most,
    None,
}

impl Language {
    /// The usual model for a bibliographic code: `ger` is read by `deu`.
    pub fn from_code(code: &str) -> Self {
        let model = MODELS.iter().find(|row| row.0 == code).map_or(code, |row| row.1);
        Self { code: code_of(code).to_owned(), model: model.to_owned(), is_named: false }
    }

    /// The language of a model: `frk` reads `ger`. Also takes a code.
    pub fn from_model(model: &str) -> Self {
        Self { is_named: true, ..Self::from_code(model) }
    }

    /// A language that is to be read with a certain model.
    pub fn with_model(code: &str, model: &str) -> Self {
        Self { code: code.into(), model: model.into(), is_named: true }
    }

    pub(crate) fn coverage(&self) -> Coverage {
        match self.code.as_str() {
            code if lists(WESTERN, code) => Coverage::Whole,
            code if code == UNDETERMINED || lists(OTHER_SCRIPTS, code) => Coverage::None,
            _ => Coverage::Most,
        }
    }

    pub(crate) fn has_published_model(&self) -> bool {
        is_published(&self.model)
    }
}

/// Whether the Tesseract project publishes a model of this name.
pub(crate) fn is_published(model: &str) -> bool {
    model.starts_with("script/") || lists(PUBLISHED, model)
}

fn lists(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|listed| listed == name)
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
            assert_eq!(Language::from_model(name), Language::with_model(code, model));
        }
    }
}
