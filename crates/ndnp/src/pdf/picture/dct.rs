//! Turns a block of pixels into quantised cosine coefficients.
//!
//! Every processor does the same single-precision steps in the same order, so all get one result.

use std::array::from_fn;

pub(super) const SIDE: usize = 8;
pub(super) const AREA: usize = SIDE * SIDE;
/// What the first coefficient comes to for mid-gray, which JPEG codes as 0.
pub(super) const MID_GRAY_SUM: f32 = 128.0 * AREA as f32;

/// The luminance table of ITU-T T.81, annex K, which is quality 50.
const STANDARD_STEPS: [[u8; SIDE]; SIDE] = [
    [16, 11, 10, 16, 24, 40, 51, 61],
    [12, 12, 14, 19, 26, 58, 60, 55],
    [14, 13, 16, 24, 40, 57, 69, 56],
    [14, 17, 22, 29, 51, 87, 80, 62],
    [18, 22, 37, 56, 68, 109, 103, 77],
    [24, 35, 55, 64, 81, 104, 113, 92],
    [49, 64, 78, 87, 103, 121, 120, 101],
    [72, 92, 95, 98, 112, 100, 103, 99],
];

/// The step at quality 40. None is under 13, so every quantised coefficient fits in a byte.
pub(super) const fn step(across: usize, down: usize) -> u8 {
    ((STANDARD_STEPS[down][across] as u16 * 125 + 50) / 100) as u8
}

/// The frequencies across and down of each coefficient, in the order in which they are coded.
pub(super) const ZIGZAG: [(usize, usize); AREA] = {
    let mut order = [(0, 0); AREA];
    let (mut count, mut trial) = (0, 0);
    while count < AREA {
        let (diagonal, along) = (trial / SIDE, trial % SIDE);
        if along <= diagonal && diagonal - along < SIDE {
            let rest = diagonal - along;
            order[count] = if diagonal % 2 == 0 { (along, rest) } else { (rest, along) };
            count += 1;
        }
        trial += 1;
    }
    order
};

/// What turns the butterflies' output into steps, by frequency across and then down.
pub(super) const SCALES: [[f32; SIDE]; SIDE] = {
    // 1, and then √2 cos(kπ/16).
    const GAINS: [f32; SIDE] =
        [1.0, 1.387_039_9, 1.306_563, 1.175_875_5, 1.0, 0.785_694_96, 0.541_196_1, 0.275_899_38];
    let mut scales = [[0.0; SIDE]; SIDE];
    let mut index = 0;
    while index < AREA {
        let (across, down) = ZIGZAG[index];
        scales[across][down] = 0.125 / (GAINS[across] * GAINS[down] * step(across, down) as f32);
        index += 1;
    }
    scales
};

#[derive(Clone, Copy)]
pub(super) struct Block {
    /// In zigzag order.
    pub(super) coefficients: [i8; AREA],
    /// A bit for each that is not zero.
    pub(super) used: u64,
}

impl Block {
    pub(super) const EMPTY: Self = Self { coefficients: [0; AREA], used: 0 };
}

/// The scaled eight-point transform of Arai, Agui and Nakajima, on numbers or on vectors of them.
#[inline(always)]
pub(super) fn butterflies<T: Copy>(
    [x0, x1, x2, x3, x4, x5, x6, x7]: [T; SIDE],
    add: impl Fn(T, T) -> T,
    subtract: impl Fn(T, T) -> T,
    scale: impl Fn(T, f32) -> T,
) -> [T; SIDE] {
    use std::f32::consts::FRAC_1_SQRT_2;
    let cross = |a, b| (add(a, b), subtract(a, b));
    let ((s0, d0), (s1, d1), (s2, d2), (s3, d3)) =
        (cross(x0, x7), cross(x1, x6), cross(x2, x5), cross(x3, x4));
    let ((outer, outer_step), (inner, inner_step)) = (cross(s0, s3), cross(s1, s2));
    let (y0, y4) = cross(outer, inner);
    let (y2, y6) = cross(outer_step, scale(add(inner_step, outer_step), FRAC_1_SQRT_2));
    let (low, high) = (add(d3, d2), add(d1, d0));
    let turn = scale(subtract(low, high), 0.382_683_43);
    let (above, below) = cross(d0, scale(add(d2, d1), FRAC_1_SQRT_2));
    let (y1, y7) = cross(above, add(scale(high, 1.306_563), turn));
    let (y5, y3) = cross(below, add(scale(low, 0.541_196_1), turn));
    [y0, y1, y2, y3, y4, y5, y6, y7]
}

pub(super) fn transform(pixels: [[u8; SIDE]; SIDE]) -> Block {
    /// Adding this leaves a small number, rounded to even, in the low bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    type Row = [f32; SIDE];
    let down_the_rows = |rows| {
        let add = |a: Row, b: Row| from_fn(|at| a[at] + b[at]);
        let subtract = |a: Row, b: Row| from_fn(|at| a[at] - b[at]);
        butterflies(rows, add, subtract, |row: Row, factor| row.map(|value| value * factor))
    };
    let half = down_the_rows(pixels.map(|row| row.map(f32::from)));
    let mut whole = down_the_rows(from_fn(|x| from_fn(|y| half[y][x])));
    whole[0][0] -= MID_GRAY_SUM;
    let coefficients = ZIGZAG.map(|(x, y)| (whole[x][y] * SCALES[x][y] + ROUNDER).to_bits() as i8);
    let used = coefficients.iter().rev().fold(0, |used, &value| used << 1 | u64::from(value != 0));
    Block { coefficients, used }
}
