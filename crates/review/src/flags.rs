//! What each flag is called.

use page::FlagName;

pub(crate) fn title(name: FlagName) -> &'static str {
    match name {
        FlagName::Split => "One page or two?",
        FlagName::Kind => "Page, target or blank?",
        FlagName::Twin => "Filmed twice?",
        FlagName::Edge => "Doubtful edge",
        FlagName::Skew => "Doubtful lean",
        FlagName::Rotation => "Which way up?",
        FlagName::Polarity => "Negative or positive?",
        FlagName::Size => "Unusual size",
        FlagName::Blurred => "Out of focus",
        FlagName::Dark => "Too dark",
        FlagName::Faint => "Washed out",
        FlagName::Gap => "Numbering skips",
        FlagName::Rescanned => "Scanned again",
        FlagName::Vanished => "The scan is gone",
        FlagName::FewWords => "Few words read",
        FlagName::LowConfidence => "Reads poorly",
        FlagName::Date => "Under the right date?",
    }
}
