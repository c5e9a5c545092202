//! The order in which columns, boxes and tables are read.

use image::{GrayImage, Luma, imageops};
use specimen::text_sheet;

use crate::reader::*;

/// Small sheets and rules, put together as a page.
struct Page(GrayImage);

impl Page {
    fn new(width: u32, height: u32) -> Self {
        Self(GrayImage::from_pixel(width, height, *column(&[""]).image.get_pixel(0, 0)))
    }

    /// The first word's top-left corner goes to `x` and `y`.
    fn set(&mut self, lines: &[&str], x: u32, y: u32) {
        let sheet = text_sheet(&[lines], 4.0, 0.6 + 0.19 * lines.len() as f64, 300.0, 10.0);
        let all = sheet.words.iter().map(|word| word.1).reduce(page::Rect::union).unwrap();
        let print = imageops::crop_imm(&sheet.image, all.x, all.y, all.width, all.height);
        imageops::replace(&mut self.0, &*print, x.into(), y.into());
    }

    fn rule(&mut self, x: u32, y: u32, width: u32, height: u32) {
        let ink = GrayImage::from_pixel(width, height, Luma([40]));
        imageops::replace(&mut self.0, &ink, x.into(), y.into());
    }

    fn assert_reads(&self, lines: &[&str]) {
        let read = ocr::plain_text(&native(&self.0));
        assert_eq!(score(&lines.join(" "), &read).order, 1.0, "{read}");
    }
}

#[test]
fn a_scratch_between_paragraphs_does_not_end_a_column() {
    let backward: Vec<&str> = PROSE.iter().rev().copied().collect();
    let mut page = Page::new(1800, 1200);
    for (lines, x) in [(&PROSE[..], 60), (&backward, 950)] {
        page.set(lines, x, 60);
        page.set(lines, x, 640);
    }
    page.rule(895, 30, 3, 1140);
    page.rule(0, 570, 1800, 2);
    page.assert_reads(&[&PROSE[..], &PROSE, &backward, &backward].concat());
}

#[test]
fn a_boxed_advertisement_is_read_whole_and_its_prices_with_their_goods() {
    let (goods, prices) = (["Oranges", "Leather gloves", "Work shirts"], ["35c", "20c", "$1.45"]);
    let mut page = Page::new(2000, 1000);
    page.set(&[PROSE, PROSE].concat(), 60, 60);
    for (x, y, width, height) in
        [(900, 40, 1050, 4), (900, 480, 1050, 4), (900, 40, 4, 444), (1946, 40, 4, 444)]
    {
        page.rule(x, y, width, height);
    }
    page.set(&["Our weekly specials"], 1200, 80);
    page.set(&goods, 950, 190);
    page.set(&prices, 1780, 190);
    page.set(&["Golden Rule Store"], 950, 410);
    page.set(&PROSE[..6], 950, 560);
    let table = ["Oranges 35c", "Leather gloves 20c", "Work shirts $1.45"];
    let advertisement = [&["Our weekly specials"], &table[..], &["Golden Rule Store"]].concat();
    page.assert_reads(&[&PROSE[..], &PROSE, &advertisement, &PROSE[..6]].concat());
}

#[test]
fn a_running_head_comes_before_the_first_column() {
    let mut page = Page::new(2700, 800);
    page.set(&["Beaver County News"], 1150, 40);
    for x in [60, 950, 1840] {
        page.set(&PROSE, x, 180);
    }
    page.rule(40, 120, 2620, 3);
    page.assert_reads(&[&["Beaver County News"][..], &PROSE, &PROSE, &PROSE].concat());
}
