//! The `dueline` command.

/// Each call makes many small allocations, often freed on another thread. mimalloc is made for that.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    #[cfg(unix)]
    release_memory_promptly();
    dueline::cli::main()
}

/// mimalloc keeps freed memory for a second, in which a busy daemon can free several times its
/// `--max-memory`. It reads this setting before `main` begins, so the daemon starts itself again.
#[cfg(unix)]
fn release_memory_promptly() {
    use std::os::unix::process::CommandExt;
    const SETTING: &str = "MIMALLOC_PURGE_DELAY";
    const MILLISECONDS: &str = "5";

    let arguments: Vec<_> = std::env::args_os().collect();
    if let [name, command, ..] = &arguments[..]
        && command == "serve"
        && std::env::var_os(SETTING).is_none()
        && let Ok(program) = std::env::current_exe()
    {
        // This returns only if it fails, and the daemon then runs without the setting.
        _ = std::process::Command::new(program).arg0(name).args(&arguments[1..]).env(SETTING, MILLISECONDS).exec();
    }
}
