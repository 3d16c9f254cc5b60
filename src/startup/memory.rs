//! How much memory the process may have.

use std::path::Path;

use sysinfo::{MemoryRefreshKind, ProcessRefreshKind, ProcessesToUpdate, System};

/// For a system that does not say how much it has.
const ASSUMED_MEMORY: u64 = 4 << 30;

/// The least of the machine's memory, the control group's limits, and the process's own.
pub(super) fn available_memory() -> u64 {
    let mut limits = Vec::new();
    if let Ok(mut system) = System::new() {
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        limits.push(system.total_memory());
        if let Ok(own) = sysinfo::get_current_pid() {
            system.refresh_processes_specifics(ProcessesToUpdate::Some(&[own]), false, ProcessRefreshKind::nothing());
            limits.extend(system.process(own).and_then(|own| own.cgroup_limits()).map(|group| group.total_memory));
        }
    }
    if let Ok(memberships) = std::fs::read_to_string("/proc/self/cgroup") {
        limits.extend(throttling_limit(Path::new("/sys/fs/cgroup"), &memberships));
    }
    let reported = limits.into_iter().filter(|&bytes| bytes > 0).min().unwrap_or(ASSUMED_MEMORY);
    #[cfg(target_os = "linux")]
    let reported = [rlimit::Resource::AS, rlimit::Resource::DATA]
        .into_iter()
        .filter_map(|resource| resource.get_soft().ok())
        .fold(reported, u64::min);
    reported
}

/// The least `memory.high` of the process's control group and those above it, which systemd calls `MemoryHigh=`.
/// Beyond that, the kernel does not kill a process, but throttles it almost to a halt.
fn throttling_limit(root: &Path, memberships: &str) -> Option<u64> {
    let group = memberships.lines().find_map(|line| line.strip_prefix("0::/"))?;
    let limit_of =
        |group: &Path| std::fs::read_to_string(root.join(group).join("memory.high")).ok()?.trim().parse().ok();
    Path::new(group).ancestors().filter_map(limit_of).min()
}

#[test]
fn the_tightest_group_above_the_process_counts() {
    let root = tempfile::tempdir().unwrap();
    for (group, limit) in [("system.slice", "500\n"), ("system.slice/dueline.service", "max\n"), ("user.slice", "7\n")]
    {
        std::fs::create_dir(root.path().join(group)).unwrap();
        std::fs::write(root.path().join(group).join("memory.high"), limit).unwrap();
    }
    assert_eq!(throttling_limit(root.path(), "0::/system.slice/dueline.service\n"), Some(500));
    assert_eq!(throttling_limit(root.path(), "0::/\n"), None);
}
