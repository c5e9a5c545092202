//! The box around a page.

use page::Quad;

/// An upright box, as `[x, y]` of its two far corners.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) start: [f64; 2],
    pub(super) end: [f64; 2],
}

impl Bounds {
    pub(super) fn around(quad: Quad) -> Self {
        let along = |axis: usize| quad.map(|point| point[axis]).into_iter();
        Self {
            start: [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min)),
            end: [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max)),
        }
    }

    pub(super) fn within(self, other: Self) -> Self {
        Self {
            start: [0, 1].map(|axis| self.start[axis].max(other.start[axis])),
            end: [0, 1].map(|axis| self.end[axis].min(other.end[axis])),
        }
    }

    pub(super) fn is_empty(self) -> bool {
        (0..2).any(|axis| self.end[axis] - self.start[axis] < 1.0)
    }
}
