//! The Dublin Core description in a JP2's XML box or a PDF's XMP.

use ndnp::read::text;
use ndnp::vocabulary::namespace::{DUBLIN_CORE, RDF};
use roxmltree::Node;

use super::{Image, ImageSubject};
use crate::document::{self, A_DATE, is_date, is_filled};
use crate::findings::Findings;
use crate::folder::file_name;
use crate::identity::IssueKey;
use crate::rules::Rule;

const PAGE_WORDING: [&str; 4] =
    ["Page from ", "(newspaper). [See LCCN: ", " for catalog record.]", "Prepared on behalf of "];
const TARGET_WORDING: [&str; 2] = ["Target from microfilm reel ", "Prepared on behalf of "];
const IDENTIFIER_WORDING: [&str; 2] = ["Reel number ", ". Sequence number "];

pub(super) fn check(xml: Option<&[u8]>, mime: &str, image: &Image, findings: &mut Findings) {
    const WANTED: &str = "an rdf:Description with the image's Dublin Core";
    let Some(xml) = xml else { return findings.add(Rule::RdfMissing, "no RDF", WANTED) };
    // Some encoders end the box as C ends a string.
    let xml = xml.strip_suffix(b"\0").unwrap_or(xml);
    document::parse(xml, findings, |root, findings| {
        let is_description = |node: &Node| node.has_tag_name((RDF, "Description"));
        match root.descendants().filter(is_description).collect::<Vec<_>>() {
            none if none.is_empty() => findings.add(Rule::RdfMissing, "no rdf:Description", WANTED),
            descriptions => Properties(descriptions).check(mime, image, findings),
        }
    });
}

/// XMP may spread its properties over several descriptions.
struct Properties<'a, 'input>(Vec<Node<'a, 'input>>);

impl<'a, 'input> Properties<'a, 'input> {
    fn property(&self, name: &str) -> Option<Node<'a, 'input>> {
        self.0.iter().flat_map(Node::children).find(|node| node.has_tag_name((DUBLIN_CORE, name)))
    }

    fn items(&self, name: &str) -> impl Iterator<Item = &'a str> {
        let nodes = self.property(name).into_iter().flat_map(|property| property.descendants());
        nodes.filter(|node| node.has_tag_name((RDF, "li"))).filter_map(|item| text(Some(item)))
    }

    /// A property's first item, under a name for messages.
    fn item(&self, name: &str) -> (String, Option<&'a str>) {
        (format!("dc:{name} item"), self.items(name).next())
    }

    fn check(&self, mime: &str, image: &Image, findings: &mut Findings) {
        let as_attribute =
            || self.0.iter().find_map(|node| node.attribute((DUBLIN_CORE, "format")));
        let format = text(self.property("format")).or_else(as_attribute);
        findings.one_of(Rule::RdfFormat, ("dc:format", format), &[mime]);
        match &image.shows {
            ImageSubject::Page { issue, position } => {
                self.check_page(issue.as_ref(), findings);
                if let Some((issue, position)) = issue.as_ref().zip(*position) {
                    self.check_urn(issue, [Some(position), image.origin.sequence], findings);
                }
            }
            ImageSubject::Target => {
                drop(self.worded(Rule::RdfDescription, "description", &TARGET_WORDING, findings))
            }
        }
        if self.property("identifier").is_some() {
            self.check_identifier(image, findings);
        }
    }

    /// What follows each piece of a property's fixed wording.
    fn worded(
        &self,
        rule: Rule,
        name: &str,
        wording: &[&str],
        findings: &mut Findings,
    ) -> Option<Vec<&'a str>> {
        let is_worded = |sentence: &str| blanks(sentence, wording).is_some();
        let wanted = format!("the wording \"{}...\"", wording.join("..."));
        blanks(findings.require(rule, self.item(name), is_worded, wanted)?, wording)
    }

    fn check_page(&self, issue: Option<&IssueKey>, findings: &mut Findings) {
        let wanted = "the title, place, date and page number";
        let title = findings.require(Rule::RdfTitle, self.item("title"), is_filled, wanted);
        let date = findings.require(Rule::RdfDate, self.item("date"), is_date, A_DATE);
        let description = self.worded(Rule::RdfDescription, "description", &PAGE_WORDING, findings);
        for kind in ["text", "newspaper"] {
            if !self.items("type").any(|item| item == kind) {
                findings.add(Rule::RdfType, format!("no dc:type \"{kind}\""), "text and newspaper");
            }
        }
        let Some(issue) = issue else { return };
        let lccn = description.map(|blanks| blanks[1]);
        for (what, value, wanted) in [
            ("dc:date", date, &issue.date),
            ("dc:title", title, &issue.date),
            ("LCCN", lccn, &issue.lccn),
        ] {
            if value.is_some() {
                let agrees = |value: &str| value.contains(wanted);
                let wanted = format!("{wanted}, as in the METS");
                findings.require(Rule::RdfMismatch, (what, value), agrees, wanted);
            }
        }
    }

    /// Producers differ on whether the last part counts in the issue or on the reel.
    fn check_urn(&self, issue: &IssueKey, places: [Option<u32>; 2], findings: &mut Findings) {
        let mut abouts = self.0.iter().filter_map(|node| node.attribute((RDF, "about")));
        let Some((_, urn)) = abouts.find_map(|about| about.split_once(":page://")) else { return };
        let IssueKey { lccn, date, edition } = issue;
        let agrees = |urn: &str| match urn.split('/').collect::<Vec<_>>()[..] {
            [title, day, order, place] => {
                (title, day, order.parse()) == (lccn, date, Ok(*edition))
                    && place.parse().is_ok_and(|place| places.contains(&Some(place)))
            }
            _ => false,
        };
        let wanted = format!("{lccn}/{date}/{edition}/{}, as in the METS", places[0].unwrap_or(1));
        findings.require(Rule::RdfMismatch, ("rdf:about", Some(urn)), agrees, wanted);
    }

    fn check_identifier(&self, image: &Image, findings: &mut Findings) {
        let blanks = self.worded(Rule::RdfIdentifier, "identifier", &IDENTIFIER_WORDING, findings);
        let (Some(blanks), Some(reel), Some(sequence)) =
            (blanks, &image.origin.reel, image.origin.sequence)
        else {
            return;
        };
        // Batches that passed the DVV have the file's number here, where the METS counts otherwise.
        let stem = file_name(findings.file()).split('.').next().and_then(|stem| stem.parse().ok());
        let number = blanks[1].trim_end_matches('.').parse::<u32>();
        if blanks[0] != reel || !number.is_ok_and(|at| at == sequence || Some(at) == stem) {
            let wanted = format!("reel {reel} and number {sequence}, as in the METS");
            findings.require(Rule::RdfMismatch, self.item("identifier"), |_| false, wanted);
        }
    }
}

fn blanks<'a>(sentence: &'a str, wording: &[&str]) -> Option<Vec<&'a str>> {
    let mut rest = sentence.strip_prefix(wording.first()?)?;
    let mut blanks = Vec::new();
    for piece in &wording[1..] {
        let (blank, after) = rest.split_once(piece)?;
        blanks.push(blank);
        rest = after;
    }
    blanks.push(rest);
    Some(blanks)
}
