//! The ALTO.

use std::collections::HashSet;

use roxmltree::Node;

use super::{Inches, languages};
use crate::validate::document::{self, Find, decimal, is_filled, text};
use crate::validate::findings::{Findings, quoted};
use crate::validate::folder::Folder;
use crate::validate::rules::Rule;
use crate::vocabulary::{UNITS_PER_INCH, namespace};

const NAMESPACES: [&str; 3] = [
    "http://schema.ccs-gmbh.com/ALTO",
    namespace::ALTO_2,
    "http://www.loc.gov/standards/alto/ns-v3#",
];
const BOX: [&str; 4] = ["HPOS", "VPOS", "WIDTH", "HEIGHT"];

/// What the image's other files are compared with.
pub(super) struct Text {
    pub(super) inches: Option<Inches>,
    pub(super) has_words: bool,
}

pub(super) fn check(folder: &Folder, findings: &mut Findings) -> Option<Text> {
    document::read(folder, findings, check_root).flatten()
}

fn check_root(root: Node, findings: &mut Findings) -> Option<Text> {
    let Some(space) = NAMESPACES.into_iter().find(|&space| root.has_tag_name((space, "alto")))
    else {
        let found = format!("the root {}", quoted(&document::full_name(root)));
        findings.add(Rule::AltoVersion, found, "ALTO 1, 2 or 3");
        return None;
    };
    let description = root.first(space, "Description");
    let unit = ("MeasurementUnit", text(description.first(space, "MeasurementUnit")));
    let is_in_inches = findings.one_of(Rule::AltoUnit, unit, &["inch1200"]).is_some();
    check_source(description, space, findings);
    let pages: Vec<Node> = root.first(space, "Layout").all(space, "Page").collect();
    findings.equal(Rule::AltoPage, "a page count of", pages.len(), 1);
    let page = *pages.first()?;
    let [width, height] = ["WIDTH", "HEIGHT"].map(|name| {
        let is_length = |value: &str| decimal(value).is_some_and(|length| length > 0.0);
        let value = (format_args!("Page {name}"), page.attribute(name));
        findings.require(Rule::AltoPage, value, is_length, "a length").and_then(decimal)
    });
    for name in ["ID", "PHYSICAL_IMG_NR"] {
        let value = (format_args!("Page {name}"), page.attribute(name));
        findings.require(Rule::AltoPage, value, is_filled, "one, as the schema demands");
    }
    let size = width.zip(height);
    let mut walk = Walk { size, ..Walk::default() };
    page.descendants().filter(Node::is_element).for_each(|node| walk.visit(node));
    let has_words = walk.has_words;
    walk.report(findings);
    let inches = size.map(|(width, height)| (width / UNITS_PER_INCH, height / UNITS_PER_INCH));
    Some(Text { inches: inches.filter(|_| is_in_inches), has_words })
}

fn check_source(description: Option<Node>, space: &str, findings: &mut Findings) {
    let name = ("fileName", text(description.first(space, "sourceImageInformation/fileName")));
    findings.require(Rule::AltoSource, name, is_filled, "the name of the image that was read");
    for processing in description.all(space, "OCRProcessing") {
        if processing.first(space, "ocrProcessingStep/processingSoftware").is_none() {
            findings.add(Rule::AltoSource, "no processingSoftware", "the OCR engine's name");
        }
    }
}

/// One pass over a page's elements. A fault tends to repeat in every word, so each is told once.
#[derive(Default)]
struct Walk<'a, 'input> {
    size: Option<(f64, f64)>,
    has_words: bool,
    ids: HashSet<&'a str>,
    /// The first part of a broken word, until its second comes.
    broken: Option<Node<'a, 'input>>,
    faults: Vec<Fault<'a, 'input>>,
}

struct Fault<'a, 'input> {
    rule: Rule,
    found: &'static str,
    wanted: &'static str,
    first: Node<'a, 'input>,
    count: usize,
}

impl<'a, 'input> Walk<'a, 'input> {
    fn fault(
        &mut self,
        rule: Rule,
        node: Node<'a, 'input>,
        found: &'static str,
        wanted: &'static str,
    ) {
        match self.faults.iter_mut().find(|fault| fault.found == found) {
            Some(fault) => fault.count += 1,
            None => self.faults.push(Fault { rule, found, wanted, first: node, count: 1 }),
        }
    }

    fn visit(&mut self, node: Node<'a, 'input>) {
        let name = node.tag_name().name();
        if name == "SP" {
            return;
        }
        if node.attribute("ID").is_some_and(|id| !self.ids.insert(id)) {
            self.fault(Rule::AltoStructure, node, "an ID used before", "each ID once");
        }
        if matches!(name, "PrintSpace" | "TextBlock" | "TextLine" | "String") {
            self.check_box(node, name == "String");
        }
        match name {
            "String" => self.check_word(node),
            "TextLine" if !node.elements().any(|child| child.tag_name().name() == "String") => {
                self.fault(Rule::AltoStructure, node, "a line without a String", "at least one");
            }
            "HYP" if node.next_sibling_element().is_some() => {
                self.fault(Rule::AltoHyphen, node, "a HYP within a line", "it only at the end");
            }
            "TextBlock" => self.check_block(node),
            _ => {}
        }
    }

    fn check_block(&mut self, block: Node<'a, 'input>) {
        if !block.has_attribute("ID") {
            self.fault(Rule::AltoStructure, block, "a block without an ID", "one");
        }
        let language = block.attribute("language").or_else(|| block.attribute("LANG"));
        if language.is_some_and(|code| !languages::is_known(code)) {
            self.fault(Rule::AltoLanguage, block, "an unknown language", "an ISO 639-2 code");
        }
    }

    /// Boxes that overhang the page have passed the DVV. A word wholly off it can never be shown.
    fn check_box(&mut self, node: Node<'a, 'input>, is_word: bool) {
        let [Some(x), Some(y), Some(width), Some(height)] =
            BOX.map(|name| node.attribute(name).and_then(decimal))
        else {
            let wanted = "numbers for HPOS, VPOS, WIDTH and HEIGHT";
            return self.fault(Rule::AltoBox, node, "an incomplete box", wanted);
        };
        let is_off =
            |(right, bottom)| x > right || y > bottom || x + width < 0.0 || y + height < 0.0;
        if is_word && self.size.is_some_and(is_off) {
            self.fault(Rule::AltoBox, node, "a word off the page", "every word on it");
        }
    }

    fn check_word(&mut self, word: Node<'a, 'input>) {
        self.has_words = true;
        if !word.has_attribute("CONTENT") {
            self.fault(Rule::AltoStructure, word, "a String without CONTENT", "its word");
        }
        let is_share = |value| decimal(value).is_some_and(|share| (0.0..=1.0).contains(&share));
        let is_digits =
            |value: &str| value.bytes().all(|byte| byte.is_ascii_digit() || byte == b' ');
        if !word.attribute("WC").is_none_or(is_share) || !word.attribute("CC").is_none_or(is_digits)
        {
            let wanted = "WC from 0 to 1, and digits for CC";
            self.fault(Rule::AltoConfidence, word, "a confidence out of range", wanted);
        }
        let part = word.attribute("SUBS_TYPE");
        match (self.broken.take(), part == Some("HypPart2")) {
            (Some(first), false) => self.lone_part(first),
            (None, true) => self.lone_part(word),
            _ => {}
        }
        if part == Some("HypPart1") {
            self.broken = Some(word);
        }
    }

    fn lone_part(&mut self, part: Node<'a, 'input>) {
        self.fault(Rule::AltoHyphen, part, "half of a broken word", "HypPart1, then HypPart2");
    }

    fn report(mut self, findings: &mut Findings) {
        if let Some(first) = self.broken {
            self.lone_part(first);
        }
        for Fault { rule, found, wanted, first, count } in self.faults {
            let line = first.document().text_pos_at(first.range().start).row;
            let more = if count > 1 { format!(", and {} more", count - 1) } else { String::new() };
            findings.add(rule, format!("{found} on line {line}{more}"), wanted);
        }
    }
}
