//! Reads a JPEG's size.

/// What a JPEG's frame header says.
pub struct JpegHeader {
    /// In pixels.
    pub width: u16,
    /// In pixels.
    pub height: u16,
    /// 1 for gray.
    pub components: u8,
}

impl JpegHeader {
    /// None unless `jpeg` starts as a JPEG does.
    pub fn of(jpeg: &[u8]) -> Option<Self> {
        let mut rest = jpeg.strip_prefix(&[0xFF, 0xD8])?;
        loop {
            rest = match *rest {
                [0xFF, 0xFF, ..] => &rest[1..],
                // Baseline, extended or progressive: the kinds that PDF allows.
                [0xFF, 0xC0..=0xC2, _, _, _, h0, h1, w0, w1, components, ..] => {
                    let (width, height) =
                        (u16::from_be_bytes([w0, w1]), u16::from_be_bytes([h0, h1]));
                    return Some(Self { width, height, components });
                }
                [0xFF, _, high, low, ..] => {
                    rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..)?
                }
                _ => return None,
            };
        }
    }
}
