//! Why the daemon refuses a call. Each message says what to do next.

use crate::{instance, store};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Instance(instance::Error),
    #[error("there is no instance \"{0}\"")]
    InstanceNotFound(String),
    #[error("instance \"{0}\" exists already; use it, or choose another name")]
    InstanceExists(String),
    #[error("instance \"{0}\" has been created anew or restored since that uid; read it again")]
    InstanceReplaced(String),
    #[error("this request id was used for a different write, at revision {0}; give each write its own")]
    RequestIdReused(u64),
    #[error("the instance is at revision {current}, not {expected}; read it again")]
    RevisionMismatch { expected: u64, current: u64 },
    #[error("this token is for the floor: it may only report starts, pauses, completions, work left and breakdowns")]
    NoFloorReport,
    #[error("the calendar is no longer the expected one; read it again")]
    CalendarChanged,
    #[error("the history up to revision {0} has been compacted; watch from a snapshot, or after that revision")]
    HistoryCompacted(u64),
    #[error("the instance is only at revision {current}, not {asked}; watch from a snapshot")]
    RevisionAhead { asked: u64, current: u64 },
    #[error("over the daemon's limit of {limit} {of}; {flag} raises it")]
    LimitExceeded { limit: u64, of: &'static str, flag: &'static str },
    #[error("slow readers hold their share of {limit} bytes for plans and snapshots; try again, or raise {flag}")]
    SlowReaders { limit: u64, flag: &'static str },
    #[error("the daemon is shutting down; try again with the same request id")]
    ShuttingDown,
    #[error("the store is unavailable ({0}); try again with the same request id")]
    StoreUnavailable(String),
    #[error("the store is damaged ({0}); restore a backup, or delete the instance")]
    StoreDamaged(String),
}

impl Error {
    /// What a store's error means to a call for the instance `name`.
    pub(super) fn store(name: &str, error: store::Error) -> Self {
        match error {
            store::Error::Gone => Self::InstanceNotFound(name.to_owned()),
            store::Error::Compacted { compacted } => Self::HistoryCompacted(compacted),
            store::Error::Damaged(how) if name.is_empty() => Self::StoreDamaged(how),
            store::Error::Damaged(how) => Self::StoreDamaged(format!("instance \"{name}\": {how}")),
            other => Self::StoreUnavailable(other.to_string()),
        }
    }
}

impl From<instance::Error> for Error {
    fn from(error: instance::Error) -> Self {
        let (limit, of) = match error {
            instance::Error::TooManyJobs(limit) => {
                (limit, "open jobs in an instance with weights, release dates or several machines")
            }
            instance::Error::TooManySteps(limit) => (limit, "open steps in a plant"),
            other => return Self::Instance(other),
        };
        Self::LimitExceeded { limit: limit as u64, of, flag: "--max-general-jobs" }
    }
}

// Whatever was stored could be decoded and replayed when it was written.

impl From<prost::DecodeError> for store::Error {
    fn from(error: prost::DecodeError) -> Self {
        Self::Damaged(error.to_string())
    }
}

impl From<instance::Error> for store::Error {
    fn from(error: instance::Error) -> Self {
        Self::Damaged(error.to_string())
    }
}
