//! A small batch with every kind of record, made by the writers.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use image::GrayImage;
use jiff::civil::{Date, DateTime, date};
use ndnp::{
    BatchIssue, BatchReel, Caption, FilmFacts, Form, Image, Issue, IssuePage, Organization,
    Presence, Readings, Reel, Subject, Title, TitleSpan, alto, mets, pdf, rdf, tiff,
};
use page::{Block, Hyphen, Line, Rect, Resolution, Software, Text, Word};

pub(crate) const LIST: &str = "batch.xml";
pub(crate) const REEL: &str = "sn00000001/0028065419A/0028065419A.xml";
pub(crate) const ISSUE: &str = "sn00000001/0028065419A/1916051201/1916051201.xml";
pub(crate) const EXTRA: &str = "sn00000001/0028065419A/1916051202/1916051202.xml";
pub(crate) const MISSING: &str = "sn00000001/0028065419A/1916051901/1916051901.xml";
pub(crate) const CONTINUED: &str = "2007123234/0028065419A/1917010501/1917010501.xml";
pub(crate) const PAPER: &str = "sn00000001/print/1918020101/1918020101.xml";
pub(crate) const FICHE: &str = "sn00000001/00280654300/1919030701/1919030701.xml";
pub(crate) const TIFF: &str = "sn00000001/0028065419A/1916051201/0003.tif";
pub(crate) const JP2: &str = "sn00000001/0028065419A/1916051201/0003.jp2";
pub(crate) const PDF: &str = "sn00000001/0028065419A/1916051201/0003.pdf";
pub(crate) const ALTO: &str = "sn00000001/0028065419A/1916051201/0003.xml";

/// What people type, with all that could be taken for markup or for a path.
pub(crate) const TITLE: &str = "Smith & Co. <5¢> \"x\" Głos ../Ñ";
pub(crate) const INSTITUTION: &str = "Bibliothèque <A&M> ../Łódź";
pub(crate) const CREATED: DateTime = date(2024, 5, 1).at(12, 0, 0, 0);
pub(crate) const DPI: Resolution = Resolution::square(300.0);
const FIRST_REEL: &str = "0028065419A";
const SECOND_REEL: &str = "00280654200";
const FICHE_NUMBER: &str = "00280654300";

/// An odd number of pixels, so that the TIFF needs padding.
pub(crate) static PIXELS: LazyLock<GrayImage> =
    LazyLock::new(|| GrayImage::from_fn(151, 201, |x, y| [(x / 2 + y / 2 + 40) as u8].into()));
static CODESTREAM: LazyLock<Vec<u8>> =
    LazyLock::new(|| jp2::encode(&PIXELS, jp2::Encoder::default()).unwrap());

pub(crate) fn word(text: &str, bounds: [u32; 4]) -> Word {
    Word { text: text.into(), bounds: bounds.into(), confidence: 0.9, ..Word::default() }
}

/// The two parts of a word, the first ending where its hyphen starts.
pub(crate) fn broken(mut first: Word, mut second: Word) -> [Word; 2] {
    let whole = format!("{}{}", first.text, second.text);
    let mark = Rect { x: first.bounds.right(), width: 8, ..first.bounds };
    first.hyphen = Some(Hyphen::First { whole: whole.clone(), mark });
    second.hyphen = Some(Hyphen::Second { whole });
    [first, second]
}

pub(crate) fn text(blocks: Vec<Vec<Vec<Word>>>) -> Text {
    let line = |words| Line { words, font_size: Some(8.0), ..Line::default() };
    let block = |lines: Vec<_>| Block {
        lines: lines.into_iter().map(line).collect(),
        language: "eng".into(),
        ..Block::default()
    };
    let software = Software { creator: "Maker".into(), name: "Reader".into(), version: "1".into() };
    Text { software, blocks: blocks.into_iter().map(block).collect(), ink: 0.1 }
}

fn page_text() -> Text {
    let [com, mission] = broken(word("Com", [70, 20, 50, 20]), word("mission", [10, 50, 90, 20]));
    text(vec![vec![vec![word("The", [10, 20, 50, 20]), com], vec![mission]]])
}

fn organization(name: &str, code: &str) -> Organization {
    Organization { name: name.into(), location: "Milford, UT".into(), code: code.into() }
}

fn awardee() -> Organization {
    organization(INSTITUTION, "XX")
}

fn title(lccn: &str) -> Title {
    Title { lccn: lccn.into(), name: TITLE.into(), place: "Cañon City, Colo.".into() }
}

fn image(sequence: u32) -> Image {
    Image { stem: format!("{sequence:04}"), sequence }
}

fn page(form: Form, reel: &str, image: Option<Image>) -> IssuePage {
    IssuePage {
        number: None,
        section: None,
        presence: if image.is_some() { Presence::Present } else { Presence::Published },
        comment: None,
        form,
        repository: organization("State Archive", "UHi"),
        reel: Some(reel.into()),
        image,
    }
}

fn issue(lccn: &str, date: Date, pages: Vec<IssuePage>) -> Issue {
    Issue {
        title: title(lccn),
        date,
        dates_as_labeled: vec![],
        edition: 1,
        edition_label: None,
        volume: None,
        number: None,
        presence: if pages.is_empty() { Presence::NotPublished } else { Presence::Present },
        comment: None,
        pages,
    }
}

fn issues() -> Vec<(&'static str, Issue)> {
    const LCCN: &str = "sn00000001";
    let filmed = |sequence| page(Form::Microfilm, FIRST_REEL, Some(image(sequence)));
    let pages = vec![
        IssuePage { number: Some("I".into()), ..filmed(3) },
        IssuePage { comment: Some("Torn <out>".into()), ..page(Form::Microfilm, FIRST_REEL, None) },
        IssuePage { section: Some("Farm & Home".into()), ..filmed(4) },
        page(Form::Print, FIRST_REEL, Some(image(5))),
    ];
    let full = Issue {
        dates_as_labeled: vec!["1915-05-12".into(), "1916-02-30".into()],
        volume: Some("13".into()),
        number: Some("7B".into()),
        ..issue(LCCN, date(1916, 5, 12), pages)
    };
    let extra = Issue {
        edition: 2,
        edition_label: Some("Two Stars (Extra)".into()),
        ..issue(LCCN, date(1916, 5, 12), vec![filmed(6)])
    };
    let missing =
        Issue { comment: Some("Snow & ice".into()), ..issue(LCCN, date(1916, 5, 19), vec![]) };
    let rest = Image { stem: format!("{SECOND_REEL}_0003"), sequence: 3 };
    let over_two_reels = vec![filmed(7), page(Form::Microfilm, SECOND_REEL, Some(rest))];
    let single = |form, reel, year, month, day| {
        issue(LCCN, date(year, month, day), vec![page(form, reel, Some(image(3)))])
    };
    vec![
        (ISSUE, full),
        (EXTRA, extra),
        (MISSING, missing),
        (CONTINUED, issue("2007123234", date(1917, 1, 5), over_two_reels)),
        (PAPER, single(Form::Print, LCCN, 1918, 2, 1)),
        (FICHE, single(Form::Microfiche, FICHE_NUMBER, 1919, 3, 7)),
    ]
}

fn film() -> FilmFacts {
    let readings = |resolution, dmin| Readings {
        resolution: Some(resolution),
        resolution_comment: Some(format!("Weak {resolution}")),
        densities: vec![0.91, 0.94, 1.01, 0.91, 0.95, 0.88, 0.92, 1.01, 0.95, 1.04],
        average_density: None,
        dmin: Some(dmin),
    };
    FilmFacts {
        position: Some("2b".into()),
        reduction_ratio: Some(18.5),
        guide_to_contents_present: Some(true),
        guide_to_contents: Some("Established <April> 30".into()),
        date_created: Some("1986".into()),
        loose_leaves: Some(false),
        bound_volume: Some(true),
        comments: Some("Spliced.".into()),
        dimensions: Some("17x23 in.".into()),
        pages_per_issue: Some(4),
        resolution_targets: Some(0),
        master: readings(7.1, 0.2),
        duplicate_negative: Readings { average_density: Some(1.1), ..readings(6.3, 0.15) },
    }
}

pub(crate) fn reel(number: &str, form: Form) -> Reel {
    let span = |lccn, first, last| TitleSpan { title: title(lccn), first, last };
    Reel {
        number: number.into(),
        form,
        repository: organization("State Archive", "UHi"),
        titles: vec![
            span("sn00000001", date(1916, 5, 12), date(1916, 5, 19)),
            span("2007123234", date(1917, 1, 5), date(1917, 1, 5)),
        ],
        technical_targets: vec![image(1)],
        targets: vec![image(2)],
        resolution: DPI.x,
        film: film(),
    }
}

pub(crate) fn reel_mets(reel: &Reel) -> Vec<u8> {
    mets::reel(reel, &awardee(), CREATED)
}

pub(crate) fn caption(subject: Subject, reel: Option<(String, u32)>) -> Caption {
    Caption { institution: INSTITUTION.into(), reel, subject }
}

/// One image's four files, which lie beside a METS.
pub(crate) struct Scan<'a> {
    pub(crate) mets: &'a str,
    pub(crate) reel: &'a str,
    pub(crate) image: Image,
    pub(crate) form: Form,
    pub(crate) subject: Subject,
    pub(crate) resolution: Resolution,
}

impl Scan<'_> {
    pub(crate) fn add_to(self, batch: &mut Batch) {
        let Self { resolution, .. } = self;
        let (width, height) = PIXELS.dimensions();
        let stem = format!("{}/{}", self.mets.rsplit_once('/').unwrap().0, self.image.stem);
        let mut add = |extension, bytes| batch.put(&format!("{stem}.{extension}"), bytes);
        let tags = tiff::Tags {
            width,
            height,
            resolution,
            document_name: self.reel.into(),
            make: "Mekel".into(),
            model: "Mach 5".into(),
            serial: "90104".into(),
            software: "pipeline 1".into(),
            created: CREATED,
            institution: INSTITUTION.into(),
            contractor: Some("Scans & Sons".into()),
            form: self.form,
            image_id: self.image.stem,
        };
        add("tif", [&tiff::header(width, height)[..], &PIXELS, &tiff::directory(&tags)].concat());
        let words = if self.subject == Subject::Target { text(vec![]) } else { page_text() };
        let place = (self.form != Form::Print).then(|| (self.reel.into(), self.image.sequence));
        let caption = caption(self.subject, place);
        let xml = rdf::for_jp2(&caption);
        let boxes = jp2::header(width, height, resolution, Some(&xml), CODESTREAM.len());
        add("jp2", [&boxes[..], &CODESTREAM].concat());
        let jpeg = &pdf::picture(&PIXELS, resolution).unwrap();
        let (text, caption, software, created) = (Some(&words), &caption, "pipeline 1", CREATED);
        let source =
            pdf::PdfContent { jpeg, width, height, resolution, text, caption, software, created };
        add("pdf", pdf::write(&source).unwrap());
        let file_name = &format!("{stem}.tif");
        let source = alto::AltoImage {
            file_name,
            width,
            height,
            resolution,
            position: 1,
            printed_number: None,
        };
        add("xml", alto::write(&words, &source));
    }
}

#[derive(Clone, Default)]
pub(crate) struct Batch {
    pub(crate) files: BTreeMap<String, Vec<u8>>,
}

impl Batch {
    pub(crate) fn put(&mut self, path: &str, bytes: impl Into<Vec<u8>>) {
        self.files.insert(path.to_owned(), bytes.into());
    }
}

pub(crate) fn find(bytes: &[u8], wanted: impl AsRef<[u8]>) -> usize {
    let wanted = wanted.as_ref();
    let found = bytes.windows(wanted.len()).position(|window| window == wanted);
    found.unwrap_or_else(|| panic!("no {}", wanted.escape_ascii()))
}

fn add_issue(batch: &mut Batch, path: &str, issue: Issue) -> BatchIssue {
    batch.put(path, mets::issue(&issue, &awardee(), CREATED));
    let Issue { title, date, edition, pages, .. } = issue;
    for (position, page) in (1..).zip(pages) {
        let IssuePage { image: Some(image), reel: Some(reel), number, form, .. } = page else {
            continue;
        };
        let subject = Subject::Page { title: title.clone(), date, edition, position, number };
        Scan { mets: path, reel: &reel, image, form, subject, resolution: DPI }.add_to(batch);
    }
    BatchIssue { lccn: title.lccn, date, edition, path: path.into() }
}

fn add_reel(batch: &mut Batch, number: &str, form: Form) -> BatchReel {
    let path = format!("sn00000001/{number}/{number}.xml");
    batch.put(&path, reel_mets(&reel(number, form)));
    for image in [image(1), image(2)] {
        let subject = Subject::Target;
        Scan { mets: &path, reel: number, image, form, subject, resolution: DPI }.add_to(batch);
    }
    BatchReel { number: number.into(), path }
}

pub(crate) fn batch() -> Batch {
    static BATCH: LazyLock<Batch> = LazyLock::new(|| {
        let mut batch = Batch::default();
        let reels = [
            (FIRST_REEL, Form::Microfilm),
            (SECOND_REEL, Form::Microfilm),
            (FICHE_NUMBER, Form::Microfiche),
        ];
        let list = ndnp::BatchList {
            name: "batch_xx_alpha".into(),
            awardee: "XX".into(),
            award_year: 2024,
            issues: issues()
                .into_iter()
                .map(|(path, it)| add_issue(&mut batch, path, it))
                .collect(),
            reels: reels.map(|(number, form)| add_reel(&mut batch, number, form)).into(),
        };
        batch.put(LIST, mets::batch(&list));
        batch
    });
    BATCH.clone()
}

/// Words of any size and place, with hyphens that make no sense.
pub(crate) fn wild_text(random: &mut fastrand::Rng) -> Text {
    let mut wild_word = |_| {
        let mut bounds = || [(); 4].map(|()| [0, random.u32(..220), u32::MAX][random.usize(..3)]);
        let (bounds, mark) = (bounds(), bounds().into());
        let letters: String = (0..random.u8(..4)).map(|_| random.char('\0'..'\u{250}')).collect();
        let whole = letters.clone();
        let hyphen = match random.u8(..3) {
            0 => Some(Hyphen::First { whole, mark }),
            1 => Some(Hyphen::Second { whole }),
            _ => None,
        };
        let char_confidences = letters.chars().map(|_| random.u8(..)).collect();
        let confidence = random.f32() * 3.0 - 1.0;
        page::Word { hyphen, confidence, char_confidences, ..word(&letters, bounds) }
    };
    let mut block =
        |lines| (0..lines).map(|words| (0..words % 4).map(&mut wild_word).collect()).collect();
    text((0..25).map(&mut block).collect())
}
