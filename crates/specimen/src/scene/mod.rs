//! Frames as untidy as real ones, with what each pixel shows: volumes with their covers and the
//! edges of their leaves, on film of any gray, under uneven light, among labels and fingers.

mod ground;
mod invent;
mod layout;
mod leaf;
mod print;
mod random;

use fastrand::Rng;
use ground::{Ground, Object};
use image::{GrayImage, Luma};
pub use invent::invented_print;
use layout::Layout;
pub use print::Print;
use random::{Noise, Random, falling, mix, on_line};

/// A frame, and for each pixel from 0 to 255 how far it is each thing.
pub struct MarkedFrame {
    /// Positive, and nearly level.
    pub image: GrayImage,
    /// The paper of the frame's own pages.
    pub page: GrayImage,
    /// The line at which two leaves meet, or the middle of the gap between them.
    pub fold: GrayImage,
    /// Print, on any paper.
    pub print: GrayImage,
}

/// What is at one place. Each is from 0 to 1.
#[derive(Clone, Copy, Default)]
struct Sample {
    gray: f32,
    page: f32,
    fold: f32,
    print: f32,
}

/// What lies under the camera, and how it is filmed. Lengths are shares of a page's height.
pub struct Scene<'a> {
    layout: Layout<'a>,
    ground: Ground,
    beside: Vec<Object<'a>>,
    upon: Vec<Object<'a>>,
    /// The fold's own line: its depth, which is below 0 if it shines, and its width.
    crease: [f32; 2],
    along_crease: Noise,
    /// In radians: of the whole, and of upright lines besides.
    leans: [f32; 2],
    /// How far upright lines bow, as they do in a volume that does not lie flat.
    bow: f32,
    /// How much larger things look toward the right, and toward the foot.
    keystone: [f32; 2],
    /// How the light changes across and down, and how it falls toward the corners.
    lamp: [f32; 3],
    patches: Noise,
    streaks: Noise,
    /// Each is the axis that it crosses, its place in the frame, and its gray.
    scratches: Vec<(usize, f32, f32)>,
    /// The film's contrast, and the gray that it turns about.
    contrast: [f32; 2],
    exposure: f32,
    grain: f32,
    /// How far the frame was turned to level it, which leaves its corners empty.
    levelled: f32,
    seed: u64,
}

impl<'a> Scene<'a> {
    /// Each seed gives another scene. There is at least one print.
    pub fn new(prints: &'a [Print], seed: u64) -> Self {
        let random = &mut Random(Rng::with_seed(seed));
        let paper = random.between(0.55, 0.98);
        let ground = match random.0.u32(..100) {
            0..42 => random.between(0.0, 0.2),
            42..68 => paper * random.between(0.25, 0.9),
            68..82 => paper * random.between(0.9, 1.1),
            _ => paper * random.between(1.05, 1.4),
        };
        let layout = Layout::new(random, prints, paper, ground);
        let crease = match random.0.u32(..10) {
            _ if !layout.bound => 0.0,
            0 => random.between(-0.3, 0.1),
            _ => random.between(0.1, 1.0),
        };
        let photographed = if random.chance(0.18) { 1.0 } else { 0.12 };
        let uneven = if random.chance(0.25) { 1.0 } else { 0.2 };
        let (streaked, along) = (random.sometimes(0.3, 0.0, 0.05), random.0.usize(..4) / 3);
        let scratch = |random: &mut Random| {
            (random.0.usize(..4).min(1), random.between(0.0, 1.0), random.between(0.0, 1.0))
        };
        let contrast =
            if random.chance(0.3) { random.scale(1.0, 2.6) } else { random.between(0.7, 1.1) };
        let pivot = paper * random.between(0.45, 0.75);
        let developed = pivot + contrast * (paper - pivot);
        // Paper may burn out to white, but not together with its ground: that would leave no edge.
        let burnt = random.sometimes(0.25, 1.0, 1.3).max(developed);
        let light = if ground > 0.8 * paper { burnt.min(random.between(0.85, 1.0)) } else { burnt };
        Self {
            exposure: light / developed,
            ground: Ground::new(random, ground),
            beside: Object::beside(random, &layout, prints, paper),
            upon: Object::upon(random, &layout),
            layout,
            crease: [crease, random.scale(0.001, 0.008) + random.sometimes(0.06, 0.0, 0.025)],
            along_crease: random.noise([1.0, 6.0], 0.5),
            leans: [
                random.around(0.01) + random.sometimes(0.15, -0.04, 0.04),
                random.sometimes(0.4, -0.02, 0.02),
            ],
            bow: random.sometimes(0.3, -0.03, 0.03),
            keystone: [
                random.around(0.06 * photographed),
                random.between(-0.15, 0.3) * photographed,
            ],
            lamp: [
                random.around(0.9 * uneven),
                random.around(0.6 * uneven),
                random.between(0.0, 0.9 * uneven),
            ],
            patches: random.noise([2.0; 2], 0.15 * uneven),
            streaks: random.noise([[0.3, 40.0], [40.0, 0.3]][along], streaked),
            scratches: (0..random.sometimes(0.3, 1.0, 4.0) as usize)
                .map(|_| scratch(random))
                .collect(),
            contrast: [contrast, pivot],
            grain: random.scale(0.002, 0.025),
            levelled: random.sometimes(0.3, -1.0, 1.0).powi(3) * 0.15,
            seed,
        }
    }

    /// The frame's width over its height.
    pub fn aspect(&self) -> f32 {
        let [left, top, right, bottom] = self.layout.frame;
        (right - left) / (bottom - top)
    }

    /// Films the scene, stretching it to any size.
    pub fn film(&self, width: u32, height: u32) -> MarkedFrame {
        let [_, top, _, bottom] = self.layout.frame;
        let mut rng = Rng::with_seed(self.seed);
        // Wider than a pixel, as a lens blurs.
        let pixel = (bottom - top) / height as f32 * (1.0 + 0.6 * rng.f32());
        let mut planes = [(); 4].map(|()| GrayImage::new(width, height));
        for (y, x) in (0..height).flat_map(|y| (0..width).map(move |x| (y, x))) {
            let at =
                self.in_frame([(x as f32 + 0.5) / width as f32, (y as f32 + 0.5) / height as f32]);
            let sample = self.sample(at, pixel);
            let gray = self.develop(sample.gray, at, pixel) + self.grain * (rng.f32() - rng.f32());
            for (plane, value) in
                planes.iter_mut().zip([gray, sample.page, sample.fold, sample.print])
            {
                plane.put_pixel(x, y, Luma([(255.0 * value + 0.5) as u8]));
            }
        }
        let [image, page, fold, print] = planes;
        MarkedFrame { image, page, fold, print }
    }

    /// The nearest place that the frame held before it was levelled, from its middle.
    fn in_frame(&self, at: [f32; 2]) -> [f32; 2] {
        let (lean, aspect) = (self.levelled, self.aspect());
        let [x, y] = [(at[0] - 0.5) * aspect, at[1] - 0.5];
        if lean == 0.0 {
            return [x / aspect, y];
        }
        let half = [aspect / 2.0, 0.5];
        let [x, y] = [x * (1.0 + lean.abs() / aspect), y * (1.0 + lean.abs() * aspect)];
        let [x, y] =
            [(x + lean * y).clamp(-half[0], half[0]), (y - lean * x).clamp(-half[1], half[1])];
        [(x - lean * y) / aspect, y + lean * x]
    }

    fn sample(&self, [x, y]: [f32; 2], pixel: f32) -> Sample {
        /// The fold is marked this far to each side, in pixels.
        const MARKED: f32 = 2.5;
        let [left, top, right, bottom] = self.layout.frame;
        let scale = 1.0 / (1.0 + self.keystone[0] * x + self.keystone[1] * y);
        let [x, y] = [x * (right - left) * scale, y * (bottom - top) * scale];
        let [x, y] =
            [x + (self.leans[0] + self.leans[1] + self.bow * y) * y, y - self.leans[0] * x];
        let at = [x + left.midpoint(right), y + top.midpoint(bottom)];

        let mut sample = Sample { gray: self.ground.at(at), ..Sample::default() };
        self.beside.iter().for_each(|object| object.paint(at, pixel, &mut sample));
        self.layout.leaves.iter().for_each(|leaf| leaf.paint(at, pixel, &mut sample));
        if self.layout.parted && at[0].abs() < 0.05 && (0.0..1.0).contains(&at[1]) {
            let depth = self.crease[0] * (1.0 + self.along_crease.at(at));
            sample.gray *= 1.0 - depth.min(0.95) * on_line(at[0], self.crease[1], pixel);
            sample.fold = (1.4 * (1.0 - at[0].abs() / (MARKED * pixel))).clamp(0.0, 1.0);
        }
        self.upon.iter().for_each(|object| object.paint(at, pixel, &mut sample));
        sample
    }

    fn develop(&self, gray: f32, at @ [x, y]: [f32; 2], pixel: f32) -> f32 {
        let [across, down, corners] = self.lamp;
        let light = 1.0 + across * x + down * y - corners * (x * x + y * y) + self.patches.at(at);
        let [contrast, pivot] = self.contrast;
        let mut gray = pivot + contrast * (gray * light.max(0.15) - pivot) + self.streaks.at(at);
        for &(axis, place, scratched) in &self.scratches {
            gray = mix(gray, scratched, 0.5 * falling(at[axis] + 0.5 - place, 0.6 * pixel));
        }
        gray * self.exposure
    }
}
