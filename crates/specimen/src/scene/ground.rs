//! All that is on a frame besides its pages: the copyboard, labels, rulers, tape and fingers.

use super::Sample;
use super::layout::Layout;
use super::print::{Print, gray_at};
use super::random::{Noise, Random, covered, mix};

/// The copyboard.
pub(super) struct Ground {
    gray: f32,
    mottling: [Noise; 3],
}

impl Ground {
    pub(super) fn new(random: &mut Random, gray: f32) -> Self {
        let mottled = if random.chance(0.12) {
            random.between(0.05, 0.35)
        } else {
            random.scale(0.002, 0.03)
        };
        let waves = random.scale(2.0, 14.0);
        let mottling = [(waves, 1.0), (4.0 * waves, 0.5), (110.0, 0.5)]
            .map(|(waves, share)| random.noise([waves; 2], mottled * share));
        Self { gray, mottling }
    }

    pub(super) fn at(&self, at: [f32; 2]) -> f32 {
        (self.gray + self.mottling.iter().map(|noise| noise.at(at)).sum::<f32>()).max(0.0)
    }
}

/// A box with round corners.
pub(super) struct Object<'a> {
    centre: [f32; 2],
    half: [f32; 2],
    lean: f32,
    radius: f32,
    gray: f32,
    print: Option<&'a Print>,
}

impl<'a> Object<'a> {
    fn plain(centre: [f32; 2], half: [f32; 2], gray: f32) -> Self {
        Self { centre, half, lean: 0.0, radius: 0.0, gray, print: None }
    }

    /// What lies under or beside the pages.
    pub(super) fn beside(
        random: &mut Random,
        layout: &Layout,
        prints: &'a [Print],
        paper: f32,
    ) -> Vec<Self> {
        let (Layout { pages, frame, .. }, mut objects) = (layout, Vec::new());
        let any_gray = |random: &mut Random| {
            [0.03, 1.15 * paper, random.between(0.0, paper)][random.0.usize(..3)]
        };
        if layout.bound && random.chance(0.2) {
            // The gap between the two halves of a cradle.
            let half = [random.scale(0.008, 0.09), 2.0];
            objects.push(Self::plain([random.around(0.06), 0.5], half, random.between(0.0, 0.15)));
        }
        if random.chance(0.1) {
            // A mount, or another sheet.
            let centre =
                [0, 1].map(|axis| pages[axis].midpoint(pages[axis + 2]) + random.around(0.1));
            let half =
                [0, 1].map(|axis| (pages[axis + 2] - pages[axis]) / 2.0 + random.between(0.0, 0.2));
            let gray = paper
                * (1.0 + random.between(0.12, 0.3) * if random.chance(0.7) { -1.0 } else { 1.0 });
            objects.push(Self { lean: random.around(0.04), ..Self::plain(centre, half, gray) });
        }
        for side in 0..4 {
            let (axis, outward) = (side % 2, if side < 2 { -1.0 } else { 1.0 });
            let room = (frame[side] - pages[side]) * outward;
            let place = |out: f32, along: f32, half: [f32; 2]| {
                let centre =
                    [pages[side] + outward * out, mix(pages[1 - axis], pages[3 - axis], along)];
                ([centre[axis], centre[1 - axis]], [half[axis], half[1 - axis]])
            };
            if room > 0.02 && random.chance(0.15) {
                // The end of the copyboard, or of the camera's gate.
                let (centre, half) = place(room * random.between(0.4, 0.95) + 1.0, 0.5, [1.0, 3.0]);
                objects.push(Self {
                    lean: random.around(0.01),
                    ..Self::plain(centre, half, any_gray(random))
                });
            }
            if room > 0.05 && random.chance(0.22) {
                // A label or a ruler.
                let thick = random.between(0.012, 0.05).min(0.45 * room);
                let out = thick + random.between(0.004, (room - 2.0 * thick).max(0.02));
                let (centre, half) =
                    place(out, random.between(0.3, 0.7), [thick, random.between(0.08, 0.45)]);
                let label = Self::plain(centre, half, paper * random.between(0.8, 1.2));
                let print = Some(&prints[random.0.usize(..prints.len())]);
                objects.push(Self { lean: random.around(0.04), print, ..label });
            }
            if room > 0.03 && random.chance(0.18) {
                let half = [random.scale(0.02, 0.25), random.scale(0.02, 0.25)];
                let (centre, half) =
                    place(room * random.between(0.0, 1.3), random.between(0.0, 1.0), half);
                let clutter = Self::plain(centre, half, any_gray(random));
                objects.push(Self {
                    lean: random.around(0.3),
                    radius: random.between(0.0, 0.02),
                    ..clutter
                });
            }
        }
        objects
    }

    /// Fingers, clamps and tape on the edges of the pages.
    pub(super) fn upon(random: &mut Random, layout: &Layout) -> Vec<Self> {
        let count = random.sometimes(0.2, 1.0, 4.0) as usize;
        let one = |_| {
            let side = random.0.usize(..4);
            let (axis, pages) = (side % 2, layout.pages);
            let centre =
                [pages[side], mix(pages[1 - axis], pages[3 - axis], random.between(0.0, 1.0))];
            let half = [random.between(0.015, 0.07), random.between(0.01, 0.05)];
            let [centre, half] = [centre, half].map(|it| [it[axis], it[1 - axis]]);
            let object = Self::plain(centre, half, random.scale(0.03, 0.9));
            Self { lean: random.around(0.3), radius: random.between(0.0, 0.01), ..object }
        };
        (0..count).map(one).collect()
    }

    pub(super) fn paint(&self, at: [f32; 2], pixel: f32, sample: &mut Sample) {
        let [x, y] = [0, 1].map(|axis| at[axis] - self.centre[axis]);
        let own = [x + self.lean * y, y - self.lean * x];
        let out = [0, 1].map(|axis| own[axis].abs() - self.half[axis] + self.radius);
        if out[0].max(out[1]) > self.radius + pixel {
            return;
        }
        let corner = (out[0].max(0.0).powi(2) + out[1].max(0.0).powi(2)).sqrt();
        let cover = covered(self.radius - corner - out[0].max(out[1]).min(0.0), pixel);
        let (mut gray, mut inked) = (self.gray, 0.0);
        if let Some(print) = self.print.filter(|_| out[0].max(out[1]) < -0.005) {
            let place = own.map(|it| 0.5 + it);
            gray *= gray_at(print.copy(1.0 / pixel), place);
            inked = gray_at(print.inked(), place);
        }
        sample.gray = mix(sample.gray, gray, cover);
        sample.print = mix(sample.print, inked, cover);
    }
}
