//! Puts an issue's pages at its positions: first those that the operator has placed, then the rest.

use settings::{IssueRow, Position, RowPresence};

use super::film::{FilmFrame, PlacedImage};
use crate::causes::Blocker;

type Filled<T = PlacedImage> = Vec<(Position, Option<T>)>;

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
    let (first, last) = (offset + 1, offset + positions.len());
    let placed = images.iter().map(|it| (*it, frames[it.frame].pages[it.page].position));
    fill_positions(positions, placed, offset).map_err(|(image, position)| {
        let page = frames[image.frame].page_name(image.page);
        Blocker::BadPosition { row, date, page, position, first, last }.into()
    })
}

/// Gives each position its page. `pages` are in film order, each with the position that the
/// operator gave it. The error is a page whose position is not free.
pub fn fill_positions<T>(
    positions: Vec<Position>,
    pages: impl Iterator<Item = (T, Option<usize>)>,
    offset: usize,
) -> Result<Filled<T>, (T, usize)> {
    let mut filled: Vec<_> = positions.into_iter().map(|position| (position, None)).collect();
    let is_free = |(position, page): &&mut (Position, Option<T>)| {
        position.presence == RowPresence::Present && page.is_none()
    };
    let mut rest = Vec::new();
    for (page, position) in pages {
        let Some(position) = position else {
            rest.push(page);
            continue;
        };
        match position.checked_sub(offset + 1).and_then(|at| filled.get_mut(at)).filter(is_free) {
            Some((_, free)) => *free = Some(page),
            None => return Err((page, position)),
        }
    }
    filled.iter_mut().filter(is_free).zip(rest).for_each(|((_, free), page)| *free = Some(page));
    Ok(filled)
}
