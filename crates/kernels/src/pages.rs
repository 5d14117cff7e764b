//! Memory for large buffers.

use rayon::prelude::*;

const HUGE_PAGE: usize = 2 << 20;

/// An empty vector with room for `capacity` values, in huge pages where the system gives those on request.
///
/// A prover's buffers are hundreds of megabytes. In small pages, faults and misses of the TLB take a tenth of its time.
pub fn large_buffer<T>(capacity: usize) -> Vec<T> {
    let buffer = Vec::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    advise(buffer.as_ptr(), capacity);
    buffer
}

/// Makes a scratch buffer at least `size` long. What it held may be lost.
pub fn enlarge<T: Copy + Send>(buffer: &mut Vec<T>, size: usize, value: T) {
    // Room that is not touched costs nothing, and spares a small job the faults of a second buffer.
    const LEAST_BYTES: usize = 32 << 20;
    if buffer.capacity() < size {
        *buffer = Vec::new();
        let is_large = size * size_of::<T>() > HUGE_PAGE;
        *buffer = large_buffer(if is_large { size.max(LEAST_BYTES / size_of::<T>()) } else { size });
    }
    buffer.par_extend(rayon::iter::repeat_n(value, size.saturating_sub(buffer.len())).with_min_len(1 << 12));
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise<T>(start: *const T, count: usize) {
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let length = (count * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within the allocation, and this advice changes no content. If it is refused, the
        // pages stay small.
        unsafe {
            libc::madvise(start.wrapping_byte_add(skipped).cast_mut().cast(), length, libc::MADV_HUGEPAGE)
        };
    }
}
