//! Filmed cards, as evidence.

use collate::{CardStatement, FilmedCard, HeadReader, Proposal};
use image::GrayImage;

use super::cases::sound;
use super::compositor::{Page, TITLE, collate, newspaper, title};

/// Two issues of four pages, and a card whose lines are parted by `/`.
fn with_card(words: &str, pages_before: usize, ratio: Option<f64>) -> Proposal {
    let titles = [title(TITLE, "eng")];
    let lines = words.split('/').zip(1..);
    let text =
        lines.fold(Page::default(), |card, (line, at)| card.with(line, [50, at * 100], 50)).text();
    let ocr = |_: &GrayImage| Some(text.clone());
    let reader = HeadReader::new(newspaper(&titles));
    let card = reader.read_card(&Page::default().text(), &GrayImage::new(800, 900), &ocr).unwrap();
    let mut proposal = collate(&[sound(1), sound(3)].concat(), &titles);
    proposal.add_cards(&[FilmedCard { name: "card.tif".into(), pages_before, card }], ratio);
    proposal
}

#[test]
fn what_cards_say() {
    use CardStatement::*;
    for (words, expected) in [
        ("ISSUE(S)/MISSING/NOT AVAILABLE", &[IssueMissing][..]),
        ("March 11, 1897/is MISSINC", &[IssueMissing]),
        ("PAGE(S)/MISSING", &[PageMissing]),
        ("Pages 3-4 of this issue/are lacking", &[PageMissing]),
        ("NOT PUBLISHED/DEC. 25", &[NotPublished]),
        ("TITLE CHANGE", &[TitleChange]),
        ("Continued as/The Valley Herald", &[TitleChange]),
        ("START OF/RETAKE", &[Retake]),
        ("ISSUE MISDATED", &[Misprint]),
        ("BEST COPY/AVAILABLE", &[PoorOriginal]),
        ("REDUCTION RATIO: 18X", &[ReductionRatio(18.0)]),
        ("Reduction/1:14.5", &[ReductionRatio(14.5)]),
        ("RED. 21x", &[ReductionRatio(21.0)]),
        ("THE COURIER/MAR 4 1897", &[Dates]),
        ("THE RED WING ARGUS/VOL 16", &[]),
        ("MISSISSIPPI/STATE ARCHIVES/END OF REEL", &[]),
    ] {
        let said: Vec<_> = with_card(words, 4, None).cards.iter().map(|it| it.statement).collect();
        assert_eq!(said, expected, "{words}");
    }
}

#[test]
fn a_card_is_evidence_where_it_stands_and_changes_no_row() {
    let evidence = |words, before, issue: usize| {
        with_card(words, before, None).issues[issue].evidence.join(" ")
    };
    assert!(
        evidence("ISSUE MISSING", 4, 1)
            .contains("card.tif, before this issue, reads \"ISSUE MISSING\". Give")
    );
    assert!(
        evidence("PAGE MISSING", 2, 0)
            .contains("among its pages, reads \"PAGE MISSING\". Record it")
    );
    assert!(!evidence("PAGE MISSING", 2, 1).contains("card"));
    assert!(with_card("ISSUE MISSING", 8, None).notes[0].contains("after the last page"));
    assert_eq!(with_card("ISSUE MISSING", 4, None).issues.len(), 2);
}

#[test]
fn a_reduction_ratio_is_held_against_the_settings() {
    let notes = |ratio| with_card("REDUCTION 18X", 0, ratio).notes.concat();
    assert!(notes(None).contains("set film.reduction_ratio to 18"));
    assert!(notes(Some(20.0)).contains("film.reduction_ratio is 20"));
    assert_eq!(notes(Some(18.0)), "");
}
