//! The `dueline` command.

/// Each call makes many small allocations, often freed on another thread. mimalloc is made for that.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    dueline::cli::main()
}
