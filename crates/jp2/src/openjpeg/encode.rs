//! The NDNP profile through OpenJPEG, fed a tile at a time.

use std::cell::OnceCell;
use std::ptr::NonNull;

use image::GrayImage;
use openjpeg_sys as sys;

use super::stream::Stream;
use super::{Codec, Image, OUT_OF_MEMORY};
use crate::Jp2Error;
use crate::profile::{self, BLOCK_SIZE, BYPASS_STYLE, LAYERS, LEVELS, TILE_HEADER_LEN, TILE_SIZE};

pub(crate) fn encode(image: &GrayImage) -> Result<Vec<u8>, Jp2Error> {
    let mut codestream = Vec::new();
    compress(image, &mut codestream).map_err(Jp2Error::OpenJpeg)?;
    Ok(codestream)
}

fn compress(image: &GrayImage, codestream: &mut Vec<u8>) -> Result<(), String> {
    let (width, height) = image.dimensions();
    let complaint = OnceCell::new();
    let header = gray_header(width, height)?;
    let stream = Stream::writing(codestream)?;
    let codec = Codec::new(sys::opj_create_compress, &complaint)?;
    let (raw, stream, header) = (codec.raw.as_ptr(), stream.raw.as_ptr(), header.0.as_ptr());
    // SAFETY: the codec, stream and header live to the end of this function.
    unsafe {
        codec.check(sys::opj_setup_encoder(raw, &mut parameters(width, height), header))?;
        // Whatever OPJ_NUM_THREADS says. This fails only in a build that has no threads at all.
        sys::opj_codec_set_threads(raw, 0);
        codec.check(sys::opj_start_compress(raw, header, stream))?;
    }
    let mut samples = Vec::new();
    for (index, tile) in (0..).zip(profile::tiles(width, height)) {
        samples.clear();
        tile.rows(image).for_each(|row| samples.extend_from_slice(row));
        let len = samples.len() as u32;
        // SAFETY: as above, and `samples` holds `len` bytes.
        let done = unsafe { sys::opj_write_tile(raw, index, samples.as_mut_ptr(), len, stream) };
        codec.check(done)?;
    }
    // SAFETY: as above.
    codec.check(unsafe { sys::opj_end_compress(raw, stream) })
}

fn gray_header(width: u32, height: u32) -> Result<Image, String> {
    let mut gray = sys::opj_image_cmptparm_t {
        dx: 1,
        dy: 1,
        w: width,
        h: height,
        x0: 0,
        y0: 0,
        prec: 8,
        bpp: 8,
        sgnd: 0,
    };
    // SAFETY: one component is promised and one is given.
    let raw =
        unsafe { sys::opj_image_tile_create(1, &mut gray, sys::COLOR_SPACE::OPJ_CLRSPC_GRAY) };
    let mut raw = NonNull::new(raw).ok_or(OUT_OF_MEMORY)?;
    // SAFETY: the image is live and nothing else refers to it.
    let header = unsafe { raw.as_mut() };
    (header.x1, header.y1) = (width, height);
    Ok(Image(raw))
}

fn parameters(width: u32, height: u32) -> sys::opj_cparameters_t {
    let mut parameters = std::mem::MaybeUninit::uninit();
    // SAFETY: the call sets every field.
    let mut parameters = unsafe {
        sys::opj_set_default_encoder_parameters(parameters.as_mut_ptr());
        parameters.assume_init()
    };
    parameters.tile_size_on = 1;
    (parameters.cp_tdx, parameters.cp_tdy) = (TILE_SIZE as i32, TILE_SIZE as i32);
    (parameters.cblockw_init, parameters.cblockh_init) = (BLOCK_SIZE as i32, BLOCK_SIZE as i32);
    parameters.numresolution = i32::from(LEVELS) + 1;
    parameters.prog_order = sys::PROG_ORDER::OPJ_RLCP;
    parameters.mode = BYPASS_STYLE.into();
    parameters.irreversible = 1;
    parameters.cp_disto_alloc = 1;
    parameters.tcp_numlayers = LAYERS as i32;
    // OpenJPEG leaves each tile's own header out of its count.
    let tile_headers = profile::tile_count(width, height) as f64 * TILE_HEADER_LEN as f64;
    let budgets = profile::layer_budgets(width, height);
    for (ratio, budget) in parameters.tcp_rates.iter_mut().zip(budgets) {
        let bytes = (budget as f64 - tile_headers).max(1.0);
        *ratio = (f64::from(width) * f64::from(height) / bytes) as f32;
    }
    parameters
}
