//! The pages that the next run delivers, in reading order.

use reel::{FrameView, PlacedImage, ReelView};
use settings::{Pin, Settings};

use super::drafts::Anchor;

/// A frame's index, and a page of it in reading order. It need not be delivered.
pub(in crate::web) type Place = (usize, usize);

#[derive(Clone)]
pub(in crate::web) struct Film<'a> {
    pub(in crate::web) view: &'a ReelView,
    pub(super) places: Vec<Place>,
    right_to_left: bool,
}

impl<'a> Film<'a> {
    pub(in crate::web) fn new(view: &'a ReelView, settings: &Settings) -> Self {
        Self::of_pages(view, &view.reading_order(settings), settings)
    }

    pub(super) fn of_pages(view: &'a ReelView, pages: &[PlacedImage], settings: &Settings) -> Self {
        let place = |it: &PlacedImage| (it.frame, view.pin_of(it, settings).page - 1);
        let places = pages.iter().map(place).collect();
        Self { view, places, right_to_left: settings.pages.right_to_left }
    }

    pub(in crate::web) fn frame(&self, (frame, _): Place) -> &'a FrameView {
        &self.view.frames[frame]
    }

    /// Where a frame's page, counted from the left, comes in reading order.
    pub(in crate::web) fn place_of(&self, frame: usize, page: usize) -> Option<Place> {
        let pages = self.view.frames.get(frame)?.expected_pages().len().max(page + 1);
        Some((frame, reel::place_in_reading_order(page, pages, self.right_to_left)))
    }

    /// The other way round.
    pub(in crate::web) fn page_of(&self, (frame, page): Place) -> usize {
        self.place_of(frame, page).map_or(page, |it| it.1)
    }

    pub(super) fn has(&self, place: Place) -> bool {
        self.places.binary_search(&place).is_ok()
    }

    /// The index of the first page that is not before `place`.
    pub(super) fn index(&self, place: Place) -> usize {
        self.places.partition_point(|&it| it < place)
    }

    pub(in crate::web) fn pin(&self, place: Place) -> String {
        Pin { frame: self.frame(place).name.clone(), page: place.1 + 1 }.to_string()
    }

    pub(super) fn named(&self, pin: &Pin) -> Option<Place> {
        let frame = self.view.frames.iter().position(|it| it.name == pin.frame)?;
        Some((frame, pin.page.saturating_sub(1)))
    }

    /// The delivered page that is so called.
    pub(super) fn page_named(&self, pin: &str) -> Result<Place, String> {
        let is_it = |&place: &Place| self.pin(place) == pin.strip_suffix(":1").unwrap_or(pin);
        self.places.iter().copied().find(is_it).ok_or_else(|| {
            format!("{pin} is no page of the batch. Name one as under its picture: 0004.tif:2.")
        })
    }

    /// Where the operator has put the page in its issue.
    pub(super) fn position(&self, place: Place) -> Option<usize> {
        self.frame(place).correction().pages.get(self.page_of(place))?.position
    }

    pub(super) fn anchor(&self, place: Place) -> Anchor {
        let frame = self.frame(place);
        Anchor { id: frame.id().map(str::to_owned), name: frame.name.clone(), page: place.1 }
    }

    pub(super) fn locate(&self, Anchor { id, name, page }: &Anchor) -> Option<Place> {
        let frames = &self.view.frames;
        let by_id = id.as_deref().and_then(|id| frames.iter().position(|it| it.id() == Some(id)));
        Some((by_id.or_else(|| frames.iter().position(|it| it.name == *name))?, *page))
    }
}
