//! Memory for large buffers.

/// An empty vector with room for `capacity` values, in huge pages where the system gives those on request.
///
/// A prover's buffers are hundreds of megabytes. In small pages, faults and misses of the TLB take a tenth of its time.
pub fn large_buffer<T>(capacity: usize) -> Vec<T> {
    let buffer = Vec::with_capacity(capacity);
    #[cfg(target_os = "linux")]
    advise(buffer.as_ptr(), capacity);
    buffer
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise<T>(start: *const T, count: usize) {
    const HUGE_PAGE: usize = 2 << 20;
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
