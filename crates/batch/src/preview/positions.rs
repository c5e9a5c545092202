//! Puts an issue's pages at its positions: first those that the operator has placed, then the rest.

use settings::{IssueRow, Position, RowPresence};

use super::film::{FilmFrame, PlacedImage};
use crate::causes::Blocker;

type Filled = Vec<(Position, Option<PlacedImage>)>;

/// Other reels hold the issue's first `offset` positions.
pub(super) fn fill(
    frames: &[FilmFrame],
    issue: &IssueRow,
    images: &[PlacedImage],
    offset: usize,
) -> Result<Filled, Box<Blocker>> {
    let (row, date) = (issue.row, issue.date);
    let positions =
        issue.positions_after(offset).map_err(|cause| Blocker::BadLayout { row, date, cause })?;
    let mut filled: Filled = positions.into_iter().map(|position| (position, None)).collect();
    let is_free = |(position, image): &&mut (Position, Option<PlacedImage>)| {
        position.presence == RowPresence::Present && image.is_none()
    };
    let (first, last, mut rest) = (offset + 1, offset + filled.len(), Vec::new());
    for image in images {
        let frame = &frames[image.frame];
        let Some(position) = frame.pages[image.page].position else {
            rest.push(*image);
            continue;
        };
        match position.checked_sub(first).and_then(|at| filled.get_mut(at)).filter(is_free) {
            Some((_, free)) => *free = Some(*image),
            None => {
                let page = frame.page_name(image.page);
                return Err(Blocker::BadPosition { row, date, page, position, first, last }.into());
            }
        }
    }
    filled.iter_mut().filter(is_free).zip(rest).for_each(|((_, free), image)| *free = Some(image));
    Ok(filled)
}
