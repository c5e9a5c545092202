//! Appendix B: the reels. It does not say what is mandatory, so that is the 2006 dictionary's.

use ndnp::{Readings, Reel};

use super::ALWAYS;
use super::table::Obligation::{IfApplicable, Mandatory, Optional};
use super::table::{Rows, Table};
use crate::CompleteBatch;

const DENSITY_READINGS: usize = 10;

pub(super) fn reels(delivery: &CompleteBatch) -> Table {
    let mut table = Rows::new("reels.csv", delivery.reels.iter().map(|filed| &filed.record));
    table.add("reel_number", ALWAYS, "The Library's barcode", |it| Some(&it.number));
    table.add("titles", ALWAYS, "The titles on the reel, parted by semicolons", |it| {
        Some(it.titles.iter().map(|span| span.title.label()).collect::<Vec<_>>().join("; "))
    });
    table.add("start_date", ALWAYS, "Its earliest issue", |it| it.start());
    table.add("end_date", ALWAYS, "Its latest issue", |it| it.end());
    let need = Mandatory("film.position");
    table.add("position", need, "1a, 2a, 1b or 2b", |it| it.film.position.as_ref());
    let need = Mandatory("film.reduction_ratio");
    table.add("reduction_ratio", need, "As in 20x", |it| it.film.reduction_label());
    table.add("capture_resolution_original", ALWAYS, "Pixels to an inch of the paper", |it| {
        Some(it.resolution.round())
    });
    table.add("capture_resolution_film", need, "Pixels to an inch of the film", |it| {
        it.film_resolution().map(f64::round)
    });
    let need = Mandatory("film.guide_to_contents_present");
    table.add("guide_to_contents_present", need, "1: the film has one. 0: it has not", |it| {
        it.film.guide_to_contents_present.map(u8::from)
    });
    table.add("guide_to_contents_string", Optional, "That guide, transcribed", |it| {
        it.film.guide_to_contents.as_ref()
    });
    let need = Mandatory("film.date_created");
    table.add("date_created", need, "When the film was made", |it| it.film.date_created.as_ref());
    let (need, meaning) = (Mandatory("film.loose_leaves"), "1: loose sheets were filmed. 0: not");
    table.add("loose_leaves", need, meaning, |it| it.film.loose_leaves.map(u8::from));
    let (need, meaning) = (Mandatory("film.bound_volume"), "1: a bound volume was filmed. 0: not");
    table.add("bound_volume", need, meaning, |it| it.film.bound_volume.map(u8::from));
    table.add("comments", Optional, "Anything else about the reel", |it| Some(it.comments()));
    let need = Mandatory("film.dimensions");
    table.add("dimensions", need, "Of the paper", |it| it.film.dimensions.as_ref());
    let need = Mandatory("film.pages_per_issue");
    table.add("pages_per_issue", need, "The usual number", |it| it.film.pages_per_issue);
    let (need, meaning) = (Mandatory("film.resolution_targets"), "Resolution charts on the film");
    table.add("number_of_resolution_targets", need, meaning, |it| it.film.resolution_targets);
    let keys = ["film.master.densities", "film.master.dmin"];
    readings(&mut table, "master", keys, |reel| &reel.film.master);
    let keys = ["film.duplicate_negative.densities", "film.duplicate_negative.dmin"];
    readings(&mut table, "duplicate_negative", keys, |reel| &reel.film.duplicate_negative);
    table.finish()
}

fn readings(
    table: &mut Rows<&Reel>,
    film: &str,
    keys: [&'static str; 2],
    of: fn(&Reel) -> &Readings,
) {
    let [densities, dmin] = keys.map(Mandatory);
    let meaning = "The finest line-pair pattern that is resolved on that generation of the film";
    table.add(&format!("resolution_of_{film}"), IfApplicable, meaning, |it| of(it).resolution);
    table.add(&format!("resolution_comment_{film}"), Optional, "On that figure", |it| {
        of(it).resolution_comment.as_ref()
    });
    for index in 0..DENSITY_READINGS {
        let name = format!("density_reading_{}_{film}", index + 1);
        table.add(&name, densities, "One of ten readings", |it| of(it).densities.get(index));
    }
    let meaning = "As stated, or else the mean of the readings";
    table.add(&format!("average_density_{film}"), densities, meaning, |it| of(it).average());
    table.add(&format!("dmin_{film}"), dmin, "The density of clear film", |it| of(it).dmin);
}
