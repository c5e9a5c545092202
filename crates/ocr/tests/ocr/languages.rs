//! Other languages than English, alone and together, and words that no dictionary holds.

use ocr::EngineKind;
use specimen::text_sheet;

use crate::reader::*;

pub(crate) const SPANISH: [&str; 4] = [
    "El señor alcalde anunció ayer",
    "que la próxima reunión será",
    "el miércoles por la mañana en",
    "el salón de la escuela pública.",
];
pub(crate) const GERMAN: [&str; 4] = [
    "Der Bürgermeister erklärte am",
    "Montag, daß die große Brücke",
    "über den Fluß im nächsten Jahr",
    "für alle Wagen geöffnet wird.",
];
pub(crate) const POLISH: [&str; 4] = [
    "Wczoraj odbyło się zebranie",
    "członków towarzystwa, którzy",
    "będą śpiewać także w kościele",
    "podczas świąt na Górnym Śląsku.",
];

#[test]
fn each_model_reads_its_letters_and_gives_the_bibliographic_code() {
    let languages = [
        ("spa", "spa", SPANISH),
        ("deu", "ger", GERMAN),
        ("frk", "ger", GERMAN),
        ("pol", "pol", POLISH),
    ];
    for (model, code, lines) in languages {
        let sheet = column(&lines);
        for kind in ENGINES {
            let engine = ocr::open(&options(kind, &[model])).unwrap();
            let text = try_read(&*engine, &sheet.image, None).unwrap();

            let read = ocr::plain_text(&text);
            assert!(score(&printed(&sheet), &read).recall >= 0.9, "{kind:?} {model}: {read}");
            assert!(text.blocks.iter().all(|block| block.language == code), "{kind:?} {model}");
        }
    }
}

#[test]
fn each_block_gets_its_own_language() {
    let left = [&PROSE[..4], &["", ""], &GERMAN].concat();
    let right = [&POLISH[..], &["", ""], &SPANISH].concat();
    let sheet = text_sheet(&[&left, &right], 7.0, 2.6, 300.0, 10.0);
    let orders = [["eng", "spa", "deu", "pol"], ["pol", "deu", "spa", "eng"]];
    let ways =
        [options, options_for].map(|way| orders.map(|order| way(EngineKind::Native, &order)));
    for options in ways.as_flattened() {
        let engine = ocr::open(options).unwrap();
        let text = try_read(&*engine, &sheet.image, None).unwrap();
        let codes: Vec<&str> = text.blocks.iter().map(|block| &*block.language).collect();
        assert_eq!(codes, ["eng", "ger", "pol", "spa"]);
        assert!(score_sheet(&sheet, &text).recall > 0.97, "{}", ocr::plain_text(&text));
    }
}

#[test]
fn names_and_old_spellings_survive_the_dictionary() {
    let names = [
        "Thos. Wierzbanowski, Eliphalet",
        "Thw, Jno. Smyth and Mrs. Theis",
        "did shew the publick a compleat",
        "waggon at Tooele with Mr. Tho",
    ];
    let sheet = column(&[&PROSE[..], &names, &PROSE].concat());
    let read = ocr::plain_text(&native(&sheet.image));
    assert!(read.contains(&names.join("\n")), "{read}");
}
