//! The four files of a page or target, each alone and against the others.

mod alto;
mod jp2;
mod pdf;
mod rdf;
mod tiff;

use ndnp::Form;

use super::findings::Findings;
use super::folder::Folder;
use super::rules::Rule;
use crate::identity::IssueKey;

/// A batch whose PDFs were about 1% off has passed the DVV.
const PDF_TOLERANCE: f64 = 0.02;
/// Beyond rounding, search highlights drift off their words.
const ALTO_TOLERANCE: f64 = 0.002;
/// What rounding to whole points can come to, in inches.
const ROUNDING: f64 = 1.0 / 72.0;

/// An image, as its METS describes it.
pub(super) struct Image {
    pub(super) shows: ImageSubject,
    pub(super) origin: Origin,
    /// The TIFF, JP2, PDF and ALTO, as far as they are on the disk.
    pub(super) files: [Option<String>; 4],
    /// The master's own identifier, once it has been checked.
    pub(super) id: Option<String>,
}

pub(super) enum ImageSubject {
    Page { issue: Option<IssueKey>, position: Option<u32> },
    Target,
}

/// What was scanned, as far as the METS says so soundly.
#[derive(Default)]
pub(super) struct Origin {
    pub(super) form: Option<Form>,
    pub(super) reel: Option<String>,
    pub(super) sequence: Option<u32>,
}

/// Across and down.
type Pixels = (u32, u32);
/// Across and down, on the paper.
type Inches = (f64, f64);

pub(super) fn check(folder: &Folder, image: &mut Image) -> Findings {
    let mut findings = Findings::about("");
    let [tiff, jp2, pdf, alto] = &image.files;
    let master = about(tiff, &mut findings, |findings| tiff::check(folder, image, findings));
    let pixels = master.as_ref().map(|master| master.pixels);
    let paper = master.as_ref().and_then(|master| master.inches).map(|size| (size, "TIFF"));
    about(jp2, &mut findings, |findings| jp2::check(folder, image, pixels, findings));
    let text = about(alto, &mut findings, |findings| {
        let text = alto::check(folder, findings)?;
        compare(Rule::AltoSize, text.inches, paper, ALTO_TOLERANCE, findings);
        Some(text)
    });
    let paper = paper.or_else(|| Some((text.as_ref()?.inches?, "ALTO")));
    let siblings = pdf::ImageFacts { pixels, has_words: text.is_some_and(|text| text.has_words) };
    about(pdf, &mut findings, |findings| {
        let inches = pdf::check(folder, image, &siblings, findings);
        compare(Rule::PdfSize, inches, paper, PDF_TOLERANCE, findings);
        inches
    });
    image.id = master.and_then(|master| master.id);
    findings
}

fn about<T>(
    file: &Option<String>,
    findings: &mut Findings,
    check: impl FnOnce(&mut Findings) -> Option<T>,
) -> Option<T> {
    findings.within(file.as_ref()?, check)
}

fn compare(
    rule: Rule,
    size: Option<Inches>,
    paper: Option<(Inches, &str)>,
    tolerance: f64,
    findings: &mut Findings,
) {
    let Some((size, (paper, source))) = size.zip(paper) else { return };
    let is_near =
        |side: f64, wanted: f64| (side - wanted).abs() <= ROUNDING.max(wanted * tolerance);
    if !is_near(size.0, paper.0) || !is_near(size.1, paper.1) {
        let tell = |(width, height): Inches| format!("{width:.2} x {height:.2} inches");
        let wanted = format!("{}, as in the {source}", tell(paper));
        findings.add(rule, format!("a page of {}", tell(size)), wanted);
    }
}
