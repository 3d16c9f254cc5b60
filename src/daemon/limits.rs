//! How much a daemon keeps and takes on, and how its memory is shared out.

use super::{Error, Result};

/// A thread keeps some megabytes of its own, so a daemon with little memory gets few.
pub(super) const MIN_THREADS: usize = 4;
const MAX_THREADS: usize = 128;
const MEMORY_FOR_A_THREAD: usize = 24 << 20;

/// A search of the planner takes up to 50 MB while it runs, and searches get a quarter of the limit.
const MEMORY_FOR_A_SEARCH: usize = 200 << 20;

/// The buffers and tasks of one connection, and of one open call.
const CONNECTION_BYTES: usize = 40 << 10;
pub(crate) const CALL_BYTES: usize = 12 << 10;

/// Each field is set by a flag of `dueline serve`.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub history: u64,
    pub history_bytes: u64,
    pub instances: u64,
    pub jobs: usize,
    pub general_jobs: usize,
    pub watchers: usize,
    pub connections: usize,
    pub memory_bytes: usize,
    pub read_buffer_bytes: usize,
}

impl Limits {
    /// For the loaded instances. An event or a plan can be as large as its instance, and the rest of
    /// the limit is for those and for all that is on its way.
    pub fn instance_bytes(&self) -> usize {
        self.memory_bytes / 8 * 3
    }

    /// For what connections hold: open calls, requests, and answers that have yet to be read.
    pub fn traffic_bytes(&self) -> usize {
        self.memory_bytes / 4
    }

    /// How many instances may compute at once.
    pub fn threads(&self) -> usize {
        (self.memory_bytes / MEMORY_FOR_A_THREAD).clamp(MIN_THREADS, MAX_THREADS)
    }

    /// How many of them may search for a plan: after a small write, and after any other. They leave threads
    /// to the others.
    pub fn searches(&self) -> (usize, usize) {
        let large = (self.memory_bytes / MEMORY_FOR_A_SEARCH).clamp(2, self.threads() / 2);
        (large.min(self.threads() / 4), large)
    }

    /// How many connections may be open, and the refusal of one more.
    pub fn max_connections(&self) -> (usize, Error) {
        affordable(self.connections, self.memory_bytes / 4 / CONNECTION_BYTES, "connections", "--max-connections")
    }

    /// The same for watches. They leave half of the traffic's memory to requests and answers.
    pub(super) fn max_watchers(&self) -> (usize, Error) {
        affordable(self.watchers, self.traffic_bytes() / 2 / CALL_BYTES, "watchers", "--max-watchers")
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

/// What a flag has `asked` for, unless there is memory for fewer.
fn affordable(asked: usize, by_memory: usize, of: &'static str, flag: &'static str) -> (usize, Error) {
    const AT_LEAST: usize = 64;
    let by_memory = by_memory.max(AT_LEAST);
    let (limit, flag) = if asked <= by_memory { (asked, flag) } else { (by_memory, "--max-memory") };
    (limit, Error::LimitExceeded { limit: limit as u64, of, flag })
}
