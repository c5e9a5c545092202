//! One leaf of paper, with the edges of the leaves and the cover beneath it.

use super::Sample;
use super::print::{Print, gray_at};
use super::random::{Noise, Random, covered, falling, mix, on_line};

/// What the leaves of one volume share. Lengths are shares of a page's height.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub paper: f32,
    /// Inner, top, outer and bottom.
    pub margins: [f32; 4],
    /// The share of the light that solid ink takes.
    pub ink: f32,
    pub bound: bool,
    /// The depth and the reach of the fold's shadow.
    pub shadow: [f32; 2],
    /// The gray of the cover and how far it stands out, which is 0 without one.
    pub cover: [f32; 2],
    /// The depth of the shadow that an edge casts.
    pub edge: f32,
    /// How far the head and the foot dip toward the fold.
    pub dips: [f32; 2],
}

/// A leaf's own terms run from its inner side outward, and from its head down.
pub(super) struct Leaf<'a> {
    /// Its inner top corner.
    pub origin: [f32; 2],
    /// 1 if it lies to the right of its origin, and -1 if to the left.
    pub outward: f32,
    pub size: [f32; 2],
    /// In radians.
    pub lean: f32,
    /// Whether it is one of the frame's pages.
    pub own: bool,
    pub style: Style,
    print: &'a Print,
    behind: (&'a Print, f32),
    /// How far the leaves beneath show at the outer side, the head and the foot.
    block: [f32; 3],
    block_gray: f32,
    block_lines: Noise,
    ragged: [Noise; 2],
    stains: [Noise; 2],
    along_edges: Noise,
    /// The depth and the reach of the grime along the edges.
    grime: [f32; 2],
    /// Creases that are no fold: the axis that each crosses, its place, its depth and its step.
    creases: Vec<(usize, f32, f32, f32)>,
    dip_reach: f32,
    /// How much darker the printed part is than the margins, as where a page is mounted.
    panel: f32,
    /// The depth and the reach of a shadow over the outer side.
    outer_shadow: [f32; 2],
}

impl<'a> Leaf<'a> {
    pub(super) fn new(
        random: &mut Random,
        prints: &'a [Print],
        mut style: Style,
        size: [f32; 2],
    ) -> Self {
        let wide = size[0] > size[1];
        let mut pick = || {
            let tries = (0..40).map(|_| &prints[random.0.usize(..prints.len())]);
            tries.into_iter().find(|print| print.is_wide() == wide).unwrap_or(&prints[0])
        };
        let (mut print, behind) = (pick(), pick());
        if wide && random.chance(0.3) {
            print = &prints[random.0.usize(..prints.len())];
        }
        style.paper *= 1.0 - random.sometimes(0.4, 0.0, 0.22);
        // A lamp on its side leaves an edge without a shadow.
        style.edge *= if random.chance(0.2) { 0.1 } else { 1.0 };
        style.margins = style.margins.map(|margin| margin * random.between(0.7, 1.3));
        style.ink *= if random.chance(0.04) { 0.0 } else { random.between(0.8, 1.0) };
        if random.chance(0.5) {
            style.shadow = [
                style.shadow[0] * random.between(0.0, 1.1),
                style.shadow[1] * random.scale(0.3, 2.5),
            ];
        }
        let thick = if style.bound {
            random.sometimes(0.6, 0.1, 1.0).powi(2) * 0.1
        } else {
            random.sometimes(0.1, 0.0, 0.03)
        };
        let mut creases = Vec::new();
        for (axis, share) in
            [(0, if style.bound || wide { 0.05 } else { 0.2 }), (1, 0.2), (1, 0.08)]
        {
            if random.chance(share) {
                let place =
                    if random.chance(0.5) && !wide { 0.5 } else { random.between(0.15, 0.85) };
                let depth = random.between(0.0, if axis == 0 { 0.25 } else { 0.6 });
                creases.push((axis, place * size[axis], depth, random.around(0.06)));
            }
        }
        let [rough, torn] = [random.sometimes(0.5, 0.0, 0.005), random.sometimes(0.2, 0.0, 0.012)];
        let [stained, spotted] = [random.scale(0.01, 0.14), random.scale(0.004, 0.05)];
        let (lines, contrast) = (random.scale(60.0, 300.0), random.between(0.05, 0.45));
        Self {
            origin: [0.0; 2],
            outward: 1.0,
            size,
            lean: 0.0,
            own: true,
            style,
            print,
            behind: (behind, random.sometimes(0.3, 0.03, 0.25)),
            block: [
                thick,
                thick * random.sometimes(0.4, 0.0, 0.3),
                thick * random.sometimes(0.4, 0.0, 0.3),
            ],
            block_gray: random.between(0.45, 1.0),
            block_lines: random.noise([lines, 2.5], contrast),
            ragged: [random.noise([5.0; 2], rough), random.noise([30.0; 2], torn)],
            stains: [random.noise([3.5; 2], stained), random.noise([22.0; 2], spotted)],
            along_edges: random.noise([4.0; 2], 0.6),
            grime: [random.sometimes(0.45, 0.0, 0.4), random.scale(0.004, 0.05)],
            creases,
            panel: random.sometimes(0.25, -0.04, 0.18),
            outer_shadow: [random.sometimes(0.07, 0.4, 0.95), random.scale(0.02, 0.15)],
            dip_reach: random.scale(0.02, 0.2),
        }
    }

    /// How far the volume reaches beyond the leaf's outer side.
    pub(super) fn beyond(&self) -> f32 {
        self.block[0] + self.style.cover[1]
    }

    fn own_terms(&self, at: [f32; 2]) -> [f32; 2] {
        let [x, y] = [at[0] - self.origin[0], at[1] - self.origin[1]];
        let [x, y] = [(x + self.lean * (y - 0.5)) * self.outward, y - self.lean * x];
        let [head, foot] = self.style.dips;
        [x, y - mix(head, -foot, y) * falling(x, self.dip_reach)]
    }

    /// Lays the leaf over what is there.
    pub(super) fn paint(&self, at: [f32; 2], pixel: f32, sample: &mut Sample) {
        /// Nothing of a leaf or its volume lies further from it.
        const FURTHEST: f32 = 0.2;
        let own @ [x, y] = self.own_terms(at);
        let Self { size: [width, height], style, .. } = *self;
        let inner = if style.bound { -pixel } else { -FURTHEST };
        if x < inner || x > width + FURTHEST || y < -FURTHEST || y > height + FURTHEST {
            return;
        }
        let mut inside = (width - x).min(y).min(height - y).min(if style.bound { 1.0 } else { x });
        if inside.abs() < 0.03 {
            inside += self.ragged[0].at(own) + self.ragged[1].at(own).min(0.002);
        }
        // The left leaf runs on under the right one, so that nothing shows between them.
        let side = if style.bound && self.outward > 0.0 { covered(x, pixel) } else { 1.0 };
        if inside < pixel {
            sample.gray = mix(sample.gray, self.beneath(own, inside, pixel, sample.gray), side);
        }
        let cover = covered(inside, pixel) * side;
        if cover > 0.0 {
            let (gray, print) = self.face(own, inside, pixel);
            sample.gray = mix(sample.gray, gray, cover);
            sample.print = mix(sample.print, print, cover);
            sample.page = mix(sample.page, f32::from(u8::from(self.own)), cover);
        }
    }

    fn beneath(&self, own @ [x, y]: [f32; 2], inside: f32, pixel: f32, mut gray: f32) -> f32 {
        let Self { size: [width, height], style, block, .. } = *self;
        let out = (x - width).max(0.0);
        let sides =
            [width + block[0] - x, y + block[1] - 0.3 * out, height + block[2] - y - 0.3 * out];
        let in_block = sides.into_iter().fold(if style.bound { 1.0 } else { x }, f32::min)
            + self.ragged[0].at(own);
        if style.cover[1] > 0.0 {
            let in_cover = (width + block[0] - x).min(y + block[1]).min(height + block[2] - y)
                + style.cover[1];
            let worn = on_line(in_cover, 0.005, pixel) * self.stains[1].at(own) * 8.0;
            gray = mix(
                gray,
                style.cover[0] * (1.0 + 2.0 * self.stains[0].at(own)),
                covered(in_cover, pixel),
            ) + worn;
        }
        let cast = style.edge * (1.0 + self.along_edges.at(own));
        if block[0] > 0.0 {
            gray *= 1.0 - (cast * falling(in_block, 0.004)).min(0.9);
            let lines = self.block_lines.at(if out > 0.0 { own } else { [y, x] });
            gray = mix(
                gray,
                style.paper * (self.block_gray + lines).min(1.05),
                covered(in_block, pixel),
            );
        }
        gray * (1.0
            - (cast * falling(inside.min(0.0), self.grime[1].min(0.008) / 2.0 + pixel / 4.0))
                .min(0.9))
    }

    fn face(&self, own @ [x, y]: [f32; 2], inside: f32, pixel: f32) -> (f32, f32) {
        let Self { size: [width, height], style, .. } = *self;
        let [inner, top, outer, bottom] = style.margins;
        let area = [width - inner - outer, height - top - bottom];
        let place = [(x - inner) / area[0], (y - top) / area[1]];
        let mut gray = style.paper * (1.0 + self.stains[0].at(own) + self.stains[1].at(own));
        let mut print = 0.0;
        if place.iter().all(|share| (0.0..1.0).contains(share)) {
            let turned = [1.0 - place[0], place[1]];
            let [front, back] = if self.outward > 0.0 { [place, turned] } else { [turned, place] };
            gray *= 1.0 - self.panel * (1.0 + self.along_edges.at(own));
            let rows = 0.9 * area[1] / pixel;
            gray *= 1.0 - style.ink * (1.0 - gray_at(self.print.copy(rows), front));
            if self.behind.1 > 0.0 {
                gray *= 1.0 - self.behind.1 * (1.0 - gray_at(self.behind.0.copy(rows / 2.0), back));
            }
            print = if style.ink > 0.0 { gray_at(self.print.inked(), front) } else { 0.0 };
        }
        for &(axis, place, depth, step) in &self.creases {
            let off = own[axis] - place;
            gray *=
                1.0 - depth * on_line(off, 0.002, pixel) + step * off.signum() * falling(off, 0.05);
        }
        gray *=
            1.0 - self.outer_shadow[0] * falling((width - 0.03 - x).max(0.0), self.outer_shadow[1]);
        let grime = self.grime[0] * falling(inside, self.grime[1]);
        let shadow = if style.bound { style.shadow[0] * falling(x, style.shadow[1]) } else { 0.0 };
        if grime + shadow > 0.0 {
            let uneven = self.along_edges.at(own);
            gray *=
                (1.0 - grime * (1.0 + uneven)) * (1.0 - shadow * (1.0 + 0.4 * uneven)).max(0.03);
        }
        (gray, print)
    }
}
