//! How much a daemon keeps and takes on, and how its memory is shared out.

use super::{Error, Result};

/// A thread keeps some megabytes of its own, so a daemon with little memory gets few.
pub(super) const MIN_THREADS: usize = 4;
const MAX_THREADS: usize = 128;
const MEMORY_FOR_A_THREAD: usize = 24 << 20;

/// Each has a flag.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub history: u64,
    pub history_bytes: u64,
    pub instances: u64,
    pub jobs: usize,
    pub watchers: usize,
    pub memory_bytes: usize,
    pub read_buffer_bytes: usize,
}

impl Limits {
    /// For the loaded instances. An event or a plan can be as large as its instance, and the rest of
    /// the limit is for those and for all that is on its way.
    pub fn instance_bytes(&self) -> usize {
        self.memory_bytes / 8 * 3
    }

    /// For what connections hold: requests, and answers that have yet to be read.
    pub fn traffic_bytes(&self) -> usize {
        self.memory_bytes / 4
    }

    /// How many instances may compute at once.
    pub fn threads(&self) -> usize {
        (self.memory_bytes / MEMORY_FOR_A_THREAD).clamp(MIN_THREADS, MAX_THREADS)
    }

    pub fn out_of_memory(&self) -> Error {
        Error::LimitExceeded { limit: self.memory_bytes as u64, of: "bytes of memory", flag: "--max-memory" }
    }

    pub(super) fn check_jobs(&self, jobs: usize) -> Result<()> {
        if jobs <= self.jobs {
            return Ok(());
        }
        Err(Error::LimitExceeded { limit: self.jobs as u64, of: "open jobs in an instance", flag: "--max-jobs" })
    }
}
