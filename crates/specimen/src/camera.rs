//! Films sheets, keeping the true place of each.

use fastrand::Rng;
use image::{GrayImage, Luma, imageops};
use page::{Quad, Rotation};

/// How one frame is filmed and scanned. Lengths are shares of the tallest page's height.
#[derive(Clone, Debug, PartialEq)]
pub struct Shot {
    /// The clockwise lean, in degrees. At 0 a page lies on whole pixels, and is not resampled.
    pub skew: f64,
    /// The further lean of each page over the one to its left, in degrees.
    pub splay: f64,
    /// Between loose leaves; 0 is a bound volume.
    pub gap: f64,
    /// How dark the fold of a bound volume is, from 0 to 1.
    pub shadow: f64,
    /// The gray around the paper, as in a positive.
    pub surround: u8,
    /// The standard deviation of the noise, in gray levels.
    pub grain: f64,
    /// Whether the frame is inverted.
    pub negative: bool,
    /// The clockwise turn that sets the frame upright again.
    pub rotation: Rotation,
    /// The film that shows on each side of the paper.
    pub border: f64,
    /// For the grain.
    pub seed: u64,
}

impl Default for Shot {
    fn default() -> Self {
        Self {
            skew: 0.0,
            splay: 0.0,
            gap: 0.0,
            shadow: 0.45,
            surround: 17,
            grain: 1.5,
            negative: false,
            rotation: Rotation::None,
            border: 0.05,
            seed: 1,
        }
    }
}

/// A frame, and the truth about it.
#[derive(Clone, Debug)]
pub struct Exposure {
    /// The frame.
    pub image: GrayImage,
    /// Each page's corners in the frame, where a pixel spans from its index to the next.
    pub corners: Vec<Quad>,
}

/// Films pages side by side, the first on the left.
pub fn expose(pages: &[&GrayImage], shot: &Shot) -> Exposure {
    let unit = f64::from(pages.iter().map(|page| page.height()).max().unwrap_or(0));
    let mut leaves = lay_out(pages, shot, unit);
    let border = (shot.border * unit).round();
    let [low, high] = bounds(leaves.iter().flat_map(Leaf::corners));
    let [width, height] =
        [0, 1].map(|axis| (high[axis] - low[axis] + 2.0 * border).max(1.0) as u32);

    let mut image = GrayImage::from_pixel(width, height, Luma([shot.surround]));
    for leaf in &mut leaves {
        leaf.centre = [0, 1].map(|axis| leaf.centre[axis] + border - low[axis]);
        leaf.paint(&mut image);
    }
    add_grain(&mut image, shot);
    if shot.negative {
        imageops::invert(&mut image);
    }
    let mut exposure = Exposure { image, corners: leaves.iter().map(Leaf::corners).collect() };
    for _ in 0..shot.rotation as u8 {
        exposure.turn_anticlockwise();
    }
    exposure
}

impl Exposure {
    fn turn_anticlockwise(&mut self) {
        let width = f64::from(self.image.width());
        self.image = imageops::rotate270(&self.image);
        for [x, y] in self.corners.iter_mut().flatten() {
            (*x, *y) = (*y, width - *x);
        }
    }
}

/// A page under the camera.
struct Leaf<'a> {
    page: &'a GrayImage,
    centre: [f64; 2],
    /// The sine and cosine of its lean.
    lean: (f64, f64),
    /// The share of the light that reaches each column.
    light: Vec<f32>,
}

fn lay_out<'a>(pages: &[&'a GrayImage], shot: &Shot, unit: f64) -> Vec<Leaf<'a>> {
    /// How far from the fold the shadow falls to about a third.
    const SHADOW_REACH: f64 = 0.012;
    let depth = if shot.gap == 0.0 { shot.shadow } else { 0.0 };
    let shade = |from_fold: f64| 1.0 - depth * (-from_fold / (SHADOW_REACH * unit)).exp();
    let mut left = 0.0;
    let mut leaves = Vec::new();
    for (index, page) in pages.iter().enumerate() {
        let (width, height) = (f64::from(page.width()), f64::from(page.height()));
        let light = (0..page.width()).map(f64::from).map(|x| {
            let before = if index > 0 { shade(x) } else { 1.0 };
            let after = if index + 1 < pages.len() { shade(width - 1.0 - x) } else { 1.0 };
            (before * after) as f32
        });
        leaves.push(Leaf {
            page,
            centre: turn([left + width / 2.0, height / 2.0], shot.skew.to_radians().sin_cos()),
            lean: (shot.skew + shot.splay * index as f64).to_radians().sin_cos(),
            light: light.collect(),
        });
        left += width + (shot.gap * unit).round();
    }
    leaves
}

impl Leaf<'_> {
    fn half_size(&self) -> [f64; 2] {
        [self.page.width(), self.page.height()].map(|side| f64::from(side) / 2.0)
    }

    fn corners(&self) -> Quad {
        let [x, y] = self.half_size();
        [[-x, -y], [x, -y], [x, y], [-x, y]]
            .map(|corner| turn(corner, self.lean))
            .map(|[x, y]| [self.centre[0] + x, self.centre[1] + y])
    }

    fn paint(&self, frame: &mut GrayImage) {
        let [low, high] = bounds(self.corners());
        let (half, back) = (self.half_size(), (-self.lean.0, self.lean.1));
        for y in low[1] as u32..frame.height().min(high[1] as u32) {
            for x in low[0] as u32..frame.width().min(high[0] as u32) {
                let offset =
                    [f64::from(x) + 0.5 - self.centre[0], f64::from(y) + 0.5 - self.centre[1]];
                let [u, v] = turn(offset, back);
                let Luma([pixel]) = frame.get_pixel_mut(x, y);
                *pixel = self.sample(u + half[0] - 0.5, v + half[1] - 0.5, *pixel);
            }
        }
    }

    /// Blends the four nearest pixels, taking `behind` for those off the page.
    fn sample(&self, x: f64, y: f64, behind: u8) -> u8 {
        if x <= -1.0 || y <= -1.0 {
            return behind;
        }
        let (right, below) = ((x + 1.0) as u32, (y + 1.0) as u32);
        let at = |x: u32, y: u32| match self.page.get_pixel_checked(x, y) {
            Some(Luma([gray])) => f32::from(*gray) * self.light[x as usize],
            None => f32::from(behind),
        };
        let mix = |from: f32, to: f32, share: f64| from + (to - from) * share as f32;
        let row = |y| mix(at(right.wrapping_sub(1), y), at(right, y), x + 1.0 - f64::from(right));
        (mix(row(below.wrapping_sub(1)), row(below), y + 1.0 - f64::from(below)) + 0.5) as u8
    }
}

fn turn([x, y]: [f64; 2], (sin, cos): (f64, f64)) -> [f64; 2] {
    [x * cos - y * sin, x * sin + y * cos]
}

/// The low and high corners of the box of whole pixels around some points.
fn bounds(points: impl IntoIterator<Item = [f64; 2]>) -> [[f64; 2]; 2] {
    let boxes = points.into_iter().map(|point| [point.map(f64::floor), point.map(f64::ceil)]);
    let union = boxes.reduce(|[low, high], [floor, ceiling]| {
        [[0, 1].map(|n| low[n].min(floor[n])), [0, 1].map(|n| high[n].max(ceiling[n]))]
    });
    union.unwrap_or_default()
}

fn add_grain(image: &mut GrayImage, shot: &Shot) {
    /// The set bits of a random word are near enough normal, with this mean and deviation.
    const BITS: (f32, f32) = (32.0, 4.0);
    let mut rng = Rng::with_seed(shot.seed);
    let scale = shot.grain as f32 / BITS.1;
    for pixel in image.iter_mut() {
        let noise = (rng.u64(..).count_ones() as f32 - BITS.0) * scale;
        *pixel = (f32::from(*pixel) + noise + 0.5) as u8;
    }
}
