//! Memory for whole frames and pages.

#![allow(unsafe_code)]

/// Zeroes that cost nothing until they are written to.
///
/// Faulting a frame in 4 KB at a time takes longer than reading it, so huge pages are asked for.
pub(crate) fn zeroed(length: usize) -> Vec<u8> {
    let mut buffer = vec![0; length];
    ask_for_huge_pages(&mut buffer);
    buffer
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages(buffer: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let Some(aligned) = buffer.get_mut(buffer.as_ptr().align_offset(HUGE_PAGE)..) else { return };
    let length = aligned.len() / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range is ours, and this advice changes no byte of it. Refusal is harmless.
        unsafe { libc::madvise(aligned.as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &mut [u8]) {}

/// The first `length` bytes of a scratch buffer, whatever they hold. It is replaced if too short.
pub(crate) fn at_least(buffer: &mut Vec<u8>, length: usize) -> &mut [u8] {
    if buffer.len() < length {
        *buffer = zeroed(length);
    }
    &mut buffer[..length]
}
