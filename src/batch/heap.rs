//! A hint to the system's allocator.

/// glibc adapts to blocks of up to 32 MiB.
const BLOCK: usize = 16 << 20;

/// Lets one asset's buffers serve the next. glibc returns freed memory to the system, to be faulted in again under a
/// lock that all threads share, unless it has seen a block as large freed before. The block is never touched.
pub fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(BLOCK)));
}
