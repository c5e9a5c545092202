//! Tells the C library's allocator how this program uses memory.

#![allow(unsafe_code)]

/// Has frames and pages go back to the system as soon as they are freed.
///
/// Left alone, glibc comes to keep blocks of up to 32 MB in each thread's heap. Pages of differing
/// sizes leave holes there, and the memory in use creeps up along a reel.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub(crate) fn return_large_blocks() {
    const LARGE: i32 = 8 << 20;
    // Setting one fixes the other too, at a size that would shrink the heap after every line of OCR.
    for (setting, bytes) in [(libc::M_MMAP_THRESHOLD, LARGE), (libc::M_TRIM_THRESHOLD, 2 * LARGE)] {
        // SAFETY: this takes only integers, and no other thread has started. Refusal is harmless.
        unsafe { libc::mallopt(setting, bytes) };
    }
}

/// Other allocators are left as they are.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub(crate) fn return_large_blocks() {}
