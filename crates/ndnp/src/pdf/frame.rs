//! Reads a JPEG's size.

/// What a JPEG's frame header says.
pub(crate) struct Frame {
    pub(crate) width: u16,
    pub(crate) height: u16,
    pub(crate) components: u8,
}

impl Frame {
    /// None unless `jpeg` starts as a JPEG does.
    pub(crate) fn of(jpeg: &[u8]) -> Option<Self> {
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
