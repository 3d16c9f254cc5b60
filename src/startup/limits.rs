//! The daemon's limits, as flags.

use bytesize::ByteSize;
use clap::{Args, Command, FromArgMatches, value_parser};

use super::memory::available_memory;
use crate::daemon::Limits;
use crate::planner;
use crate::store::postgres::{DEFAULT_CONNECTIONS, MIN_CONNECTIONS};

/// The default `--max-memory` is this fraction of what there is. The peak may be twice the limit.
const MEMORY_SHARE: u64 = 3;

#[derive(Args)]
#[command(next_help_heading = "Limits (BYTES may have a unit, as in 512MiB)")]
pub(crate) struct LimitFlags {
    /// Memory for instances and all that is on its way; the peak stays within twice this [default: a
    /// third of what the machine or its control group allows]
    #[arg(long, env = "DUELINE_MAX_MEMORY", value_name = "BYTES", value_parser = bytes)]
    pub max_memory: Option<usize>,
    /// Keep this many revisions of each instance, as far as --history-bytes allows
    #[arg(long, env = "DUELINE_HISTORY", default_value_t = 1_000_000, value_name = "REVISIONS", value_parser = value_parser!(u64).range(1..))]
    history: u64,
    /// The stored history of each instance
    #[arg(long, env = "DUELINE_HISTORY_BYTES", default_value = "4GiB", value_name = "BYTES", value_parser = bytes)]
    history_bytes: usize,
    /// Instances in the store
    #[arg(long, env = "DUELINE_MAX_INSTANCES", default_value_t = 100_000, value_name = "N")]
    max_instances: u32,
    /// Open jobs in one instance
    #[arg(long, env = "DUELINE_MAX_JOBS", default_value_t = 2_000_000, value_name = "N")]
    max_jobs: u32,
    /// Open jobs in one instance with weights, release dates or several machines, or open steps in a plant; at most 100000
    #[arg(long, env = "DUELINE_MAX_GENERAL_JOBS", default_value_t = 20_000, value_name = "N", value_parser = value_parser!(u32).range(..=planner::MAX_JOBS as i64))]
    max_general_jobs: u32,
    /// The size of one request
    #[arg(long, env = "DUELINE_MAX_REQUEST_BYTES", default_value = "4MiB", value_name = "BYTES", value_parser = request_bytes)]
    pub max_request_bytes: usize,
    /// Open watches
    #[arg(long, env = "DUELINE_MAX_WATCHERS", default_value_t = 10_000, value_name = "N")]
    pub max_watchers: u32,
    /// Open connections
    #[arg(long, env = "DUELINE_MAX_CONNECTIONS", default_value_t = 10_000, value_name = "N")]
    pub max_connections: u32,
    /// Connections to PostgreSQL
    #[arg(long, env = "DUELINE_MAX_DB_CONNECTIONS", default_value_t = DEFAULT_CONNECTIONS, value_name = "N", value_parser = value_parser!(u16).range(i64::from(MIN_CONNECTIONS)..))]
    pub max_db_connections: u16,
    /// Plans and snapshots on their way to slow readers, beyond one for each instance
    #[arg(long, env = "DUELINE_MAX_READ_BUFFER", default_value = "512MiB", value_name = "BYTES", value_parser = bytes)]
    max_read_buffer: usize,
}

impl LimitFlags {
    /// As if no flag were given, and no variable set.
    pub fn defaults() -> Result<Self, clap::Error> {
        let command = Self::augment_args(Command::new("dueline")).mut_args(|flag| flag.env(None));
        Self::from_arg_matches(&command.try_get_matches_from(["dueline"])?)
    }

    pub fn limits(&self) -> Limits {
        let default_memory = || usize::try_from(available_memory() / MEMORY_SHARE).unwrap_or(usize::MAX);
        Limits {
            history: self.history,
            history_bytes: self.history_bytes as u64,
            instances: self.max_instances.into(),
            jobs: self.max_jobs as usize,
            general_jobs: self.max_general_jobs as usize,
            watchers: self.max_watchers as usize,
            connections: self.max_connections as usize,
            memory_bytes: self.max_memory.unwrap_or_else(default_memory),
            read_buffer_bytes: self.max_read_buffer,
        }
    }
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let size: ByteSize = text.parse().map_err(|_| "write it as a number of bytes, or with a unit: 512MiB, 2GB")?;
    Ok(usize::try_from(size.as_u64()).unwrap_or(usize::MAX))
}

/// No gRPC message is longer than 32 bits can say.
fn request_bytes(text: &str) -> Result<usize, &'static str> {
    bytes(text).map(|bytes| bytes.min(u32::MAX as usize))
}
