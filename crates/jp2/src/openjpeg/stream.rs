//! OpenJPEG streams over memory.

use std::ffi::c_void;
use std::io::{Cursor, Read};
use std::marker::PhantomData;
use std::ptr::NonNull;

use openjpeg_sys as sys;

use super::OUT_OF_MEMORY;

/// Small, since a decoder refills it at each tile that it skips.
const BUFFER_LEN: usize = 4096;
/// The library's sign for the end of the data.
const END: usize = usize::MAX;

/// Holds the borrow of the memory that the library reads or writes.
pub(super) struct Stream<'a> {
    pub(super) raw: NonNull<sys::opj_stream_t>,
    memory: PhantomData<&'a mut ()>,
}

impl<'a> Stream<'a> {
    pub(super) fn reading(cursor: &'a mut Cursor<&[u8]>) -> Result<Self, String> {
        let len = cursor.get_ref().len() as u64;
        let stream = Self::new(true, cursor)?;
        let raw = stream.raw.as_ptr();
        // SAFETY: the stream is live, and these callbacks expect the cursor that it was given.
        unsafe {
            sys::opj_stream_set_user_data_length(raw, len);
            sys::opj_stream_set_read_function(raw, Some(read));
            sys::opj_stream_set_skip_function(raw, Some(skip));
            sys::opj_stream_set_seek_function(raw, Some(seek));
        }
        Ok(stream)
    }

    pub(super) fn writing(bytes: &'a mut Vec<u8>) -> Result<Self, String> {
        let stream = Self::new(false, bytes)?;
        // SAFETY: the stream is live, and this callback expects the vector that it was given.
        unsafe { sys::opj_stream_set_write_function(stream.raw.as_ptr(), Some(write)) };
        Ok(stream)
    }

    fn new<T>(is_input: bool, memory: &'a mut T) -> Result<Self, String> {
        // SAFETY: any arguments are allowed.
        let raw = NonNull::new(unsafe { sys::opj_stream_create(BUFFER_LEN, is_input.into()) });
        let raw = raw.ok_or(OUT_OF_MEMORY)?;
        let memory = std::ptr::from_mut(memory).cast();
        // SAFETY: the stream is live, and `memory` stays borrowed for as long as it is.
        unsafe { sys::opj_stream_set_user_data(raw.as_ptr(), memory, None) };
        Ok(Self { raw, memory: PhantomData })
    }
}

impl Drop for Stream<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the stream's only owner.
        unsafe { sys::opj_stream_destroy(self.raw.as_ptr()) }
    }
}

unsafe extern "C" fn read(buffer: *mut c_void, len: usize, cursor: *mut c_void) -> usize {
    // SAFETY: `cursor` is the one given to `Stream::reading`. `buffer` has room for `len` bytes,
    // which are initialised before a slice is made of them.
    let (cursor, buffer) = unsafe {
        buffer.cast::<u8>().write_bytes(0, len);
        (&mut *cursor.cast::<Cursor<&[u8]>>(), std::slice::from_raw_parts_mut(buffer.cast(), len))
    };
    cursor.read(buffer).ok().filter(|&count| count > 0).unwrap_or(END)
}

unsafe extern "C" fn skip(count: i64, cursor: *mut c_void) -> i64 {
    // SAFETY: `cursor` is the one given to `Stream::reading`.
    let cursor = unsafe { &mut *cursor.cast::<Cursor<&[u8]>>() };
    cursor.set_position(cursor.position().saturating_add_signed(count));
    count
}

unsafe extern "C" fn seek(position: i64, cursor: *mut c_void) -> sys::OPJ_BOOL {
    // SAFETY: `cursor` is the one given to `Stream::reading`.
    let cursor = unsafe { &mut *cursor.cast::<Cursor<&[u8]>>() };
    u64::try_from(position).map(|position| cursor.set_position(position)).is_ok().into()
}

unsafe extern "C" fn write(buffer: *mut c_void, len: usize, bytes: *mut c_void) -> usize {
    // SAFETY: `bytes` is the vector given to `Stream::writing`, and `buffer` holds `len` bytes.
    let (bytes, buffer) =
        unsafe { (&mut *bytes.cast::<Vec<u8>>(), std::slice::from_raw_parts(buffer.cast(), len)) };
    bytes.extend_from_slice(buffer);
    len
}
