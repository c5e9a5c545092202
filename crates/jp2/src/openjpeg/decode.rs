//! Decodes part of a codestream to its components' samples.

use std::cell::OnceCell;
use std::io::Cursor;
use std::ops::Range;
use std::ptr::NonNull;

use openjpeg_sys as sys;

use super::stream::Stream;
use super::{Codec, Image};

/// The decoded samples of one component. It is never empty.
pub(crate) struct Plane<'a> {
    pub(crate) samples: &'a [i32],
    pub(crate) width: usize,
    /// Where its first sample lies among all of the component's, across and down.
    pub(crate) origin: (u32, u32),
    /// Pixels to a sample, across and down.
    pub(crate) spacing: (u32, u32),
    pub(crate) bits: u32,
    pub(crate) signed: bool,
}

/// Decodes an area of the reference grid, halved `reduce` times. The error is the library's.
pub(crate) fn decode_area(
    codestream: &[u8],
    columns: Range<i32>,
    rows: Range<i32>,
    reduce: u32,
) -> Result<Image, String> {
    let complaint = OnceCell::new();
    let mut cursor = Cursor::new(codestream);
    let stream = Stream::reading(&mut cursor)?;
    let codec = Codec::new(sys::opj_create_decompress, &complaint)?;
    let (raw, stream) = (codec.raw.as_ptr(), stream.raw.as_ptr());
    let mut parameters = std::mem::MaybeUninit::uninit();
    let mut header = std::ptr::null_mut();
    // SAFETY: the codec and stream live to the end of this function, the first call sets every
    // parameter, and the image that `opj_read_header` makes is the caller's to free.
    unsafe {
        sys::opj_set_default_decoder_parameters(parameters.as_mut_ptr());
        let mut parameters = parameters.assume_init();
        parameters.cp_reduce = reduce;
        codec.check(sys::opj_setup_decoder(raw, &mut parameters))?;
        codec.check(sys::opj_decoder_set_strict_mode(raw, 1))?;
        // Whatever OPJ_NUM_THREADS says. This fails only in a build that has no threads at all.
        sys::opj_codec_set_threads(raw, 0);
        let read = sys::opj_read_header(stream, raw, &mut header);
        let image = NonNull::new(header).map(Image);
        codec.check(read)?;
        let image = image.ok_or("it has no header")?;
        let (left, right) = (columns.start, columns.end);
        codec.check(sys::opj_set_decode_area(raw, header, left, rows.start, right, rows.end))?;
        codec.check(sys::opj_decode(raw, stream, header))?;
        Ok(image)
    }
}

impl Image {
    /// `None` if there is no such component, or it has no samples here.
    pub(crate) fn plane(&self, index: usize) -> Option<Plane<'_>> {
        // SAFETY: the image is live, and `comps` points to `numcomps` components.
        let component = unsafe {
            let image = self.0.as_ref();
            std::slice::from_raw_parts(image.comps, image.numcomps as usize).get(index)?
        };
        let len = component.w as usize * component.h as usize;
        if component.data.is_null() || len == 0 {
            return None;
        }
        let reduced = |at: u32| at.div_ceil(1 << component.factor);
        Some(Plane {
            // SAFETY: a component with data has `w * h` samples, which live as long as the image.
            samples: unsafe { std::slice::from_raw_parts(component.data, len) },
            width: component.w as usize,
            origin: (reduced(component.x0), reduced(component.y0)),
            spacing: (component.dx, component.dy),
            bits: component.prec,
            signed: component.sgnd != 0,
        })
    }
}
