//! The `riptool` program.

/// It lets one asset's buffers serve the next, where the systems' own allocators hand them back and ask again.
#[cfg(feature = "mimalloc")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    riptool::run()
}
