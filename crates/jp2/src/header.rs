//! The boxes that turn a codestream into a JP2 file (ISO/IEC 15444-1, annex I).

use page::Resolution;

/// The signature box, with which every JP2 file opens.
pub(crate) const SIGNATURE: [u8; 12] = *b"\0\0\0\x0CjP  \r\n\x87\n";
pub(crate) const METRES_PER_INCH: f64 = 0.0254;
const BOX_HEADER_LEN: usize = 8;
/// One component, 8 bits unsigned, wavelet coded, colour space known, no rights box.
const GRAY_IMAGE: [u8; 6] = [0, 1, 7, 7, 0, 0];
/// The enumerated colour space 17.
const GRAY_COLOUR: [u8; 7] = [1, 0, 0, 0, 0, 0, 17];

/// Every byte of the file before its codestream of `codestream_len` bytes.
pub fn header(
    width: u32,
    height: u32,
    resolution: Resolution,
    xml: Option<&str>,
    codestream_len: usize,
) -> Vec<u8> {
    let image = [&height.to_be_bytes()[..], &width.to_be_bytes(), &GRAY_IMAGE].concat();
    let image_header = [
        boxed(b"ihdr", &image),
        boxed(b"colr", &GRAY_COLOUR),
        boxed(b"res ", &boxed(b"resc", &capture_resolution(resolution))),
    ];
    [
        SIGNATURE.to_vec(),
        boxed(b"ftyp", b"jp2 \0\0\0\0jp2 "),
        boxed(b"jp2h", &image_header.concat()),
        xml.map(|xml| boxed(b"xml ", xml.as_bytes())).unwrap_or_default(),
        box_header(b"jp2c", codestream_len),
    ]
    .concat()
}

fn boxed(kind: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&box_header(kind, body.len()), body].concat()
}

fn box_header(kind: &[u8; 4], body_len: usize) -> Vec<u8> {
    let len = (body_len as u64).saturating_add(BOX_HEADER_LEN as u64);
    match u32::try_from(len) {
        Ok(len) => [len.to_be_bytes(), *kind].concat(),
        Err(_) => [&1u32.to_be_bytes()[..], kind, &len.saturating_add(8).to_be_bytes()].concat(),
    }
}

fn capture_resolution(resolution: Resolution) -> Vec<u8> {
    let (down, down_exponent) = per_metre(resolution.y);
    let (across, across_exponent) = per_metre(resolution.x);
    // With 254 below the line, a whole number of dots an inch is stored exactly.
    let fractions = [down, 254, across, 254].map(u16::to_be_bytes);
    [fractions.as_flattened(), &[down_exponent as u8, across_exponent as u8]].concat()
}

/// The `n` and `e` for which `n / 254 * 10^e` is nearest to `dpi` in dots a metre.
fn per_metre(dpi: f64) -> (u16, i8) {
    let scaled = |exponent: i8| dpi * 10f64.powi(4 - i32::from(exponent));
    let exponent = (0..i8::MAX).find(|&e| scaled(e) <= f64::from(u16::MAX)).unwrap_or(0);
    ((scaled(exponent).round() as u16).max(1), exponent)
}
