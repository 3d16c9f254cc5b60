//! Starting daemons and commands, and waiting for things without sleeping blindly.

mod certificates;
mod daemon;
pub mod http;
mod postgres;
mod proxy;
pub mod wire;

use std::process::{Command, Output};
use std::time::{Duration, Instant};

pub use certificates::Authority;
pub use daemon::Daemon;
pub use postgres::Database;
pub use proxy::Proxy;

/// Long enough for a busy machine. Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub const BINARY: &str = env!("CARGO_BIN_EXE_dueline");

/// The binary, deaf to the settings of whoever runs the tests.
pub fn dueline() -> Command {
    isolated(BINARY)
}

pub fn isolated(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("DUELINE_")) {
        command.env_remove(name);
    }
    command.env("NO_COLOR", "1");
    command
}

/// The standard output of a command that must succeed.
#[track_caller]
pub fn succeeds(command: &mut Command) -> String {
    let Output { status, stdout, stderr } = command.output().unwrap();
    assert!(status.success(), "{command:?}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

/// The standard error of a command that must exit with `code`.
#[track_caller]
pub fn fails(code: i32, command: &mut Command) -> String {
    let Output { status, stderr, .. } = command.output().unwrap();
    let stderr = String::from_utf8(stderr).unwrap();
    assert_eq!(status.code(), Some(code), "{command:?}: {stderr}");
    stderr
}

/// Asks until there is an answer.
pub async fn eventually<T>(what: &str, mut ask: impl AsyncFnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        if let Some(answer) = ask().await {
            return answer;
        }
        assert!(began.elapsed() < PATIENCE, "gave up waiting until {what}");
        tokio::time::sleep(Duration::from_millis(10)).await;
    }
}

/// The most memory that a process has had resident, in bytes.
#[cfg(target_os = "linux")]
pub fn peak_memory(process: u32) -> usize {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).unwrap();
    status.split("VmHWM:").nth(1).unwrap().split_whitespace().next().unwrap().parse::<usize>().unwrap() << 10
}
