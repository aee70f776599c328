//! The `arimad` program.

/// Requests make many small allocations, and this allocator also gives a large request's memory back promptly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    arimad::run()
}
