//! Language codes.

use crate::problem::quoted;
use crate::value::Parsed;

/// The usual languages' other names.
const OTHER_NAMES: &str = "\
    en=eng english=eng es=spa spanish=spa de=ger german=ger fr=fre french=fre it=ita italian=ita \
    pl=pol polish=pol";

/// The ISO 639-2/B code for what was typed.
pub fn code(typed: &str) -> Parsed<String> {
    let lower = typed.trim().to_lowercase();
    let mut others = OTHER_NAMES.split(' ').filter_map(|pair| pair.split_once('='));
    let code = others.find(|(name, _)| *name == lower).map_or(lower.as_str(), |(_, code)| code);
    if let Some(code) = page::language::bibliographic(code) {
        return Ok(code.to_owned());
    }
    Err(format!(
        "{} is not an ISO 639-2 language code. Write one such as eng, spa, ger or fre; a model such as frk goes in ocr.model_for.",
        quoted(typed)
    ))
}
