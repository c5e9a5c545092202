//! The ALTO, as libxml2 reads it.

use ndnp::alto;
use page::{Resolution, Text};

use crate::sample::{self, DPI, broken, text, wild_text, word};
use crate::tools::{self, xpath};

pub(crate) fn write(text: &Text, resolution: Resolution) -> Vec<u8> {
    let (width, height) = sample::PIXELS.dimensions();
    let (file_name, printed_number) = ("0003.tif", Some("B<3>"));
    alto::write(
        text,
        &alto::AltoImage { file_name, width, height, resolution, position: 1, printed_number },
    )
}

#[test]
fn what_is_read_stays_text() {
    let read = ["Smith&Co.", "<5¢>", "\"x\"", "a\u{C}b\u{E000}c", "\u{C}", "Straſſe", "]]>"];
    let words = (0..).zip(read).map(|(at, read)| word(read, [at * 20, 10, 15, 20])).collect();
    let xml = write(&text(vec![vec![words]]), DPI);
    let written: Vec<_> =
        (1..=7).map(|at| xpath(&xml, &format!("String[{at}]/@CONTENT"))).collect();
    assert_eq!(written, ["Smith&Co.", "<5¢>", "\"x\"", "abc", "Straſſe", "]]>", ""]);
    assert_eq!(xpath(&xml, "Page/@PRINTED_IMG_NR"), "B<3>");
}

#[test]
fn each_axis_is_measured_by_its_own_resolution() {
    let words = text(vec![vec![vec![word("The", [10, 20, 50, 30])]]]);
    let xml = write(&words, Resolution { x: 300.0, y: 400.0 });
    let paths = ["Page/@WIDTH", "Page/@HEIGHT", "String/@HPOS", "String/@VPOS", "String/@HEIGHT"];
    assert_eq!(paths.map(|path| xpath(&xml, path)), ["604", "603", "40", "60", "90"]);
}

#[test]
fn both_parts_of_a_broken_word_carry_it_and_no_part_stands_alone() {
    let [com, mission] = broken(word("Com", [10, 10, 50, 20]), word("mission", [10, 40, 60, 20]));
    let [rail, _] = broken(word("rail", [80, 40, 40, 20]), word("road", [0; 4]));
    let next_column = vec![vec![word("NEWS", [10, 100, 60, 20])]];
    let xml = write(&text(vec![vec![vec![com], vec![mission, rail]], next_column]), DPI);
    let describe = |id| {
        let attribute = |name| xpath(&xml, &format!("String[@ID='{id}']/@{name}"));
        ["CONTENT", "SUBS_TYPE", "SUBS_CONTENT"].map(attribute)
    };
    assert_eq!(describe("S1"), ["Com", "HypPart1", "Commission"]);
    assert_eq!(describe("S2"), ["mission", "HypPart2", "Commission"]);
    assert_eq!(describe("S3"), ["rail-", "", ""]);
    assert_eq!(xpath(&xml, "TextLine[1]/HYP/@CONTENT"), "-");
}

#[test]
fn any_engine_s_text_gives_sound_files_with_every_box_on_the_page() {
    let words = wild_text(&mut fastrand::Rng::with_seed(18));
    let xml = write(&words, DPI);
    assert_ne!(xpath(&xml, "String[@SUBS_TYPE='HypPart2']/@ID"), "");
    let is_off = "@WIDTH<1 or @HEIGHT<1 or @HPOS+@WIDTH>604 or @VPOS+@HEIGHT>804";
    assert_eq!(xpath(&xml, &format!("String[{is_off}]/@ID")), "");
    tools::run(&["qpdf", "--check", "FILE"], &crate::pdf::write(Some(&words)));
}
