//! The issue METS, the reel METS and `batch.xml`.

mod issue;
mod parts;
mod reel;

pub use issue::issue;
pub use reel::reel;

use crate::BatchList;
use crate::vocabulary::namespace;
use crate::xml::XmlWriter;

/// `batch.xml`.
pub fn batch(batch: &BatchList) -> Vec<u8> {
    let mut xml = XmlWriter::document();
    xml.element("batch")
        .attribute("xmlns", namespace::NDNP)
        .attribute("name", &batch.name)
        .attribute("awardee", &batch.awardee.to_lowercase())
        .number("awardYear", batch.award_year)
        .children(|xml| {
            for issue in &batch.issues {
                xml.element("issue")
                    .attribute("lccn", &issue.lccn)
                    .attribute("issueDate", &issue.date.to_string())
                    .number("editionOrder", issue.edition)
                    .text(&issue.path);
            }
            for reel in &batch.reels {
                xml.element("reel").attribute("reelNumber", &reel.number).text(&reel.path);
            }
        });
    xml.into_bytes()
}
