//! Numbers a reel's images, and gives each page its issue, or says why that is not safe.
//!
//! A page under the wrong date is the worst fault there is, so every doubt holds pages back.

mod spans;

use page::Kind;
use settings::Collation;

use self::spans::{Entry, Film, Place};
use crate::doubts::{Doubt, doubts_count};
use crate::frame::Frame;

/// A page or target that is delivered.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub(crate) frame: usize,
    pub(crate) page: usize,
    pub(crate) kind: Kind,
    pub(crate) sequence: u32,
}

#[derive(Debug)]
pub(crate) struct Placement {
    /// In sequence.
    pub(crate) images: Vec<Image>,
    /// For each row of the collation, its pages in reading order; none if they are held back.
    pub(crate) issues: Vec<Option<Vec<Image>>>,
    pub(crate) waits: Vec<String>,
}

pub(crate) fn place(
    frames: &[Frame],
    collation: Option<&Collation>,
    doubts: &[Doubt],
    right_to_left: bool,
) -> Placement {
    let delivered = frames
        .iter()
        .enumerate()
        .flat_map(|(frame, it)| it.delivered().map(move |(page, kind, _)| (frame, page, kind)));
    let images: Vec<Image> = (delivered.zip(1..))
        .map(|((frame, page, kind), sequence)| Image { frame, page, kind, sequence })
        .collect();
    let Some(collation) = collation else {
        return Placement { images, issues: Vec::new(), waits: Vec::new() };
    };

    let place = |image: &Image| -> Place {
        let last = frames[image.frame].pages().len() - 1;
        (image.frame, if right_to_left { last - image.page } else { image.page })
    };
    let mut pages: Vec<Image> = images.iter().filter(|it| it.kind == Kind::Page).copied().collect();
    pages.sort_by_key(place);
    let entry = |frame: &Frame| Entry {
        name: frame.name.clone(),
        // A technical target is no part of the film, so it cannot shift a page.
        failed: frame.failure.is_some() && !frame.is_technical(),
        doubts: Vec::new(),
    };
    let mut film = Film {
        frames: frames.iter().map(entry).collect(),
        pages: pages.iter().map(place).collect(),
    };
    for (index, flag) in doubts {
        let frame = &frames[*index];
        if !frame.is_technical() && doubts_count(frame, flag) {
            film.frames[*index].doubts.push(flag.name);
        }
    }
    let rows: Vec<spans::Row> = collation.rows.iter().map(spans::Row::from).collect();
    let (shares, reasons) = film.share_out(&rows);
    Placement {
        images,
        issues: shares.into_iter().map(|share| Some(pages[share?].to_vec())).collect(),
        waits: reasons.iter().map(|it| format!("{}: {it}", collation.path.display())).collect(),
    }
}
