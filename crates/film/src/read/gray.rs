//! Rows of samples of any depth and colour, to 8-bit gray. Opacity is ignored.

/// Rec. 601 weights of red, green and blue, in 65,536ths.
const LUMA_WEIGHTS: [u32; 3] = [19_595, 38_470, 7_471];
/// What a 16-bit file is taken to use when no sample needs more, and it does not say.
const SHALLOW_BITS: u32 = 12;

/// What the first samples of a pixel mean.
#[derive(Clone, PartialEq)]
pub(super) enum Colours {
    /// The gray itself, or the luma or lightness of a colour.
    Gray,
    WhiteIsZero,
    /// The gray of each index.
    Palette(Vec<u8>),
    Rgb,
    Cmyk,
}

impl Colours {
    /// How many samples decide the gray.
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Rgb => 3,
            Self::Cmyk => 4,
            _ => 1,
        }
    }
}

pub(super) fn luma(rgb: [u8; 3]) -> u8 {
    let weighted = rgb.iter().zip(LUMA_WEIGHTS).map(|(&level, weight)| u32::from(level) * weight);
    ((weighted.sum::<u32>() + (1 << 15)) >> 16) as u8
}

/// The form of a row of samples.
#[derive(Clone)]
pub(super) struct Samples {
    /// From 1 to 16. Rows of other depths than 16 are packed from the high bit down.
    pub(super) bits: u32,
    pub(super) big_endian: bool,
    /// Samples to a pixel in one plane.
    pub(super) interleaved: usize,
    pub(super) colours: Colours,
    /// How many of 16 bits the file says that it uses.
    pub(super) stated_bits: Option<u32>,
}

impl Samples {
    pub(super) fn new(bits: u32, interleaved: usize, colours: Colours) -> Self {
        let big_endian = cfg!(target_endian = "big");
        Self { bits, big_endian, interleaved, colours, stated_bits: None }
    }

    pub(super) fn row_bytes(&self, columns: usize) -> usize {
        (columns * self.interleaved * self.bits as usize).div_ceil(8)
    }

    /// Whether the samples are the gray pixels already.
    pub(super) fn are_gray_bytes(&self) -> bool {
        (self.bits, self.interleaved, &self.colours) == (8, 1, &Colours::Gray)
    }

    /// Converts a whole image of interleaved samples.
    pub(super) fn image_to_gray(&self, samples: Vec<u8>, width: usize) -> Vec<u8> {
        if self.are_gray_bytes() {
            return samples;
        }
        let rows = samples.chunks_exact(self.row_bytes(width));
        let mut pixels = crate::buffer::zeroed(rows.len() * width);
        let (mut peaks, mut line) = (Vec::new(), Vec::new());
        for (row, out) in rows.zip(pixels.chunks_exact_mut(width)) {
            let peak = self.peak(row);
            self.row_to_gray(&[row], peak, &mut line, out);
            peaks.push(peak);
        }
        self.settle_depth(&mut pixels, &peaks);
        pixels
    }

    /// Every bit that some sample of a 16-bit row has set.
    pub(super) fn peak(&self, row: &[u8]) -> u16 {
        if self.bits != 16 || self.colours == Colours::Cmyk {
            return u16::MAX;
        }
        let pairs = row.as_chunks().0.iter();
        let peak = pairs.fold(0, |peak, &pair| peak | u16::from_le_bytes(pair));
        if self.big_endian { peak.swap_bytes() } else { peak }
    }

    fn used_bits(&self, peak: u16) -> u32 {
        let shallow = self.stated_bits.unwrap_or(SHALLOW_BITS);
        if u32::from(peak) >> shallow == 0 { shallow } else { 16 }
    }

    /// Converts one row, given as one slice for each plane. `line` is scratch.
    ///
    /// Whether 16 bits hold only 12 is known only after the last row. So a row is scaled by its own
    /// [`peak`](Self::peak), and [`settle_depth`](Self::settle_depth) mends it if need be.
    pub(super) fn row_to_gray(
        &self,
        planes: &[&[u8]],
        peak: u16,
        line: &mut Vec<u8>,
        out: &mut [u8],
    ) {
        if self.interleaved == 1 && self.colours.count() == 1 {
            self.narrow(planes[0], peak, out);
        } else {
            let length = out.len() * self.interleaved;
            line.resize(length * planes.len(), 0);
            for (plane, line) in planes.iter().zip(line.chunks_exact_mut(length)) {
                self.narrow(plane, peak, line);
            }
            self.mix(line, if planes.len() > 1 { length } else { 1 }, out);
        }
        match &self.colours {
            Colours::WhiteIsZero => out.iter_mut().for_each(|gray| *gray = !*gray),
            Colours::Palette(grays) => out.iter_mut().for_each(|at| *at = grays[usize::from(*at)]),
            _ => {}
        }
    }

    /// Darkens the rows that were taken for shallow, if the whole image is not.
    pub(super) fn settle_depth(&self, pixels: &mut [u8], peaks: &[u16]) {
        let peak = peaks.iter().fold(0, |all, row| all | row);
        // Samples that all fit one byte are black at either depth, and no sign of 12 bits.
        if self.used_bits(peak) < 16 && (peak > 255 || self.stated_bits.is_some()) {
            return;
        }
        let mask = if self.colours == Colours::WhiteIsZero { u8::MAX } else { 0 };
        for (row, &peak) in pixels.chunks_exact_mut(pixels.len() / peaks.len()).zip(peaks) {
            let excess = 16 - self.used_bits(peak);
            if excess > 0 {
                row.iter_mut().for_each(|at| *at = (u32::from(*at ^ mask) >> excess) as u8 ^ mask);
            }
        }
    }

    /// One byte for each sample: its top eight bits, or a shallower one stretched to reach white.
    fn narrow(&self, row: &[u8], peak: u16, out: &mut [u8]) {
        let top = match self.colours {
            Colours::Palette(_) => (1 << self.bits) - 1,
            _ => 255,
        };
        match self.bits {
            8 => out.copy_from_slice(&row[..out.len()]),
            16 => {
                let (pairs, shift) =
                    (out.iter_mut().zip(row.as_chunks().0), self.used_bits(peak) - 8);
                if self.big_endian {
                    pairs.for_each(|(out, &pair)| *out = (u16::from_be_bytes(pair) >> shift) as u8);
                } else {
                    pairs.for_each(|(out, &pair)| *out = (u16::from_le_bytes(pair) >> shift) as u8);
                }
            }
            1 => {
                // The product holds eight copies of the byte, each one bit further along.
                let spread = |byte: u8| {
                    let copies = u64::from(byte).wrapping_mul(0x8040_2010_0804_0201);
                    ((copies >> 7 & 0x0101_0101_0101_0101) * u64::from(top)).to_le_bytes()
                };
                let (eights, rest) = out.as_chunks_mut();
                eights.iter_mut().zip(row).for_each(|(out, &byte)| *out = spread(byte));
                if let Some(&last) = row.get(eights.len()) {
                    rest.copy_from_slice(&spread(last)[..rest.len()]);
                }
            }
            bits @ ..8 => {
                let most = (1 << bits) - 1;
                let stretch = (top << 16) / most;
                unpack(row, bits, out, |sample| (sample * stretch + (1 << 15)) >> 16);
            }
            bits => unpack(row, bits, out, |sample| sample >> (bits - 8)),
        }
    }

    /// `gap` leads from one of a pixel's colours to the next.
    fn mix(&self, line: &[u8], gap: usize, out: &mut [u8]) {
        let pixels = out.iter_mut().zip((0..).step_by(self.interleaved));
        let colour = |at: usize| luma([line[at], line[at + gap], line[at + 2 * gap]]);
        match self.colours {
            Colours::Rgb if self.interleaved == 3 => {
                pixels.zip(line.as_chunks().0).for_each(|((out, _), &rgb)| *out = luma(rgb));
            }
            Colours::Rgb => pixels.for_each(|(out, at)| *out = colour(at)),
            Colours::Cmyk => pixels.for_each(|(out, at)| {
                let light = u32::from(!colour(at)) * u32::from(!line[at + 3 * gap]);
                *out = ((light + 127) / 255) as u8;
            }),
            _ => pixels.for_each(|(out, at)| *out = line[at]),
        }
    }
}

fn unpack(row: &[u8], bits: u32, out: &mut [u8], level: impl Fn(u32) -> u32) {
    let (mut bytes, mut held, mut count) = (row.iter(), 0u32, 0);
    for out in out {
        while count < bits {
            held = held << 8 | u32::from(bytes.next().copied().unwrap_or(0));
            count += 8;
        }
        count -= bits;
        *out = level(held >> count & ((1 << bits) - 1)) as u8;
    }
}
