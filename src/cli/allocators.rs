//! Fitting the allocators to the daemon's limit. They read their settings before `main` begins, so the daemon
//! starts itself again with those that it lacks.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;

/// Below this limit, even a few milliseconds of freed memory can take the peak past twice the limit.
const TIGHT_LIMIT: usize = 256 << 20;

pub(super) fn configure(max_memory: usize) {
    let mut settings = settings(max_memory);
    settings.retain(|(name, _)| std::env::var_os(name).is_none());
    let mut arguments = arguments().into_iter();
    if !settings.is_empty()
        && let (Ok(program), Some(name)) = (std::env::current_exe(), arguments.next())
    {
        // This returns only if it fails, and the daemon then runs without the settings.
        _ = std::process::Command::new(program).arg0(name).args(arguments).envs(settings).exec();
    }
}

fn settings(max_memory: usize) -> Vec<(&'static str, String)> {
    // mimalloc keeps freed memory for a second, in which a busy daemon can free gigabytes. Giving it back sooner
    // costs page faults, so the delay is as long as the limit can bear.
    let milliseconds = if max_memory < TIGHT_LIMIT { 0 } else { (max_memory / (64 << 20)).clamp(5, 50) };
    let mut settings = vec![("MIMALLOC_PURGE_DELAY", milliseconds.to_string())];
    if rlimit::Resource::AS.get_soft().is_ok_and(|limit| limit != rlimit::INFINITY) {
        // mimalloc reserves addresses by the gigabyte, and glibc, which serves SQLite, 64 MiB for each thread.
        settings.push(("MIMALLOC_ARENA_RESERVE", "32MiB".to_owned()));
        settings.push(("MALLOC_ARENA_MAX", "1".to_owned()));
    }
    settings
}

/// The process's arguments as the kernel got them. If the program was started through the dynamic loader, they begin
/// with the loader's own, which the restart needs too.
fn arguments() -> Vec<OsString> {
    let all = std::fs::read("/proc/self/cmdline").unwrap_or_default();
    match all.strip_suffix(b"\0") {
        Some(all) => all.split(|&byte| byte == 0).map(|argument| OsStr::from_bytes(argument).to_owned()).collect(),
        None => std::env::args_os().collect(),
    }
}
