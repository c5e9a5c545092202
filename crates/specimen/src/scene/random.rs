//! Seeded choices, and smooth noise.

use std::sync::LazyLock;

use fastrand::Rng;

/// A source of choices.
pub(super) struct Random(pub(super) Rng);

impl Random {
    pub(super) fn chance(&mut self, share: f32) -> bool {
        self.0.f32() < share
    }

    pub(super) fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.0.f32()
    }

    /// As likely to be near `low` as near `high`, by ratio.
    pub(super) fn scale(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub(super) fn around(&mut self, reach: f32) -> f32 {
        self.between(-reach, reach)
    }

    /// A value in the range for a `share` of the calls, and otherwise 0.
    pub(super) fn sometimes(&mut self, share: f32, low: f32, high: f32) -> f32 {
        if self.chance(share) { self.between(low, high) } else { 0.0 }
    }

    /// Noise with about this many waves to a unit along each axis.
    pub(super) fn noise(&mut self, waves: [f32; 2], strength: f32) -> Noise {
        let start = [(); 2].map(|()| self.between(4096.0, 8192.0));
        Noise { start, waves, strength }
    }
}

const SIDE: usize = 64;
static LATTICE: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let mut rng = Rng::with_seed(1);
    (0..SIDE * SIDE).map(|_| 2.0 * rng.f32() - 1.0).collect()
});

/// A smooth random surface.
#[derive(Clone, Copy)]
pub(super) struct Noise {
    start: [f32; 2],
    waves: [f32; 2],
    strength: f32,
}

impl Noise {
    /// Within the strength of 0.
    pub(super) fn at(&self, at: [f32; 2]) -> f32 {
        if self.strength == 0.0 {
            return 0.0;
        }
        let [(x, right), (y, below)] = [0, 1].map(|axis| {
            let place = self.start[axis] + self.waves[axis] * at[axis];
            let part = place - (place as u32) as f32;
            (place as u32 as usize, part * part * (3.0 - 2.0 * part))
        });
        let lattice = &LATTICE[..SIDE * SIDE];
        let row = |y: usize| {
            let [from, to] = [x, x + 1].map(|x| lattice[y % SIDE * SIDE + x % SIDE]);
            mix(from, to, right)
        };
        self.strength * mix(row(y), row(y + 1), below)
    }
}

pub(super) fn mix(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

/// How much of a pixel lies within an edge, given how far inside its centre is.
pub(super) fn covered(inside: f32, pixel: f32) -> f32 {
    (0.5 + inside / pixel).clamp(0.0, 1.0)
}

/// How much of a pixel a line of some width covers, given how far off its centre is.
pub(super) fn on_line(off: f32, width: f32, pixel: f32) -> f32 {
    covered(width / 2.0 - off, pixel) - covered(-width / 2.0 - off, pixel)
}

/// Falls from 1 much as a shadow does, and is 0 beyond four times `reach`.
pub(super) fn falling(distance: f32, reach: f32) -> f32 {
    (1.0 - distance.abs() / (4.0 * reach)).max(0.0).powi(4)
}
