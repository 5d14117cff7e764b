//! Memory for the prover's large buffers, with few page faults.

use rayon::prelude::*;

const HUGE_PAGE: usize = 2 << 20;

/// Makes a scratch buffer at least `size` long, in huge pages where the system gives those on request. What it held
/// may be lost.
pub fn enlarge<T: Copy + Send>(buffer: &mut Vec<T>, size: usize, value: T) {
    if buffer.capacity() < size {
        *buffer = Vec::new();
        // Room that is not touched costs nothing, and spares a small job the faults of a second buffer.
        let roomy = if size * size_of::<T>() > HUGE_PAGE { 8 * HUGE_PAGE / size_of::<T>() } else { 0 };
        buffer.reserve_exact(size.max(roomy));
        #[cfg(target_os = "linux")]
        advise(buffer.spare_capacity_mut());
    }
    buffer.par_extend(rayon::iter::repeat_n(value, size.saturating_sub(buffer.len())).with_min_len(1 << 12));
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn advise<T>(room: &mut [T]) {
    let skipped = room.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let length = size_of_val(room).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within `room`, and this advice changes no content. If it is refused, the pages stay small.
        unsafe {
            libc::madvise(room.as_mut_ptr().wrapping_byte_add(skipped).cast(), length, libc::MADV_HUGEPAGE)
        };
    }
}

/// Has glibc keep freed blocks of some megabytes for the next use, and not fault their pages in again each time.
///
/// It keeps blocks up to the size of the largest that it has unmapped, to a limit of 32 MiB. This one is never touched.
pub fn keep_freed_blocks() {
    let mut block = Vec::<u8>::new();
    // Under a tight limit on memory, the prover does without.
    let _ = block.try_reserve_exact(31 << 20);
    std::hint::black_box(block);
}
