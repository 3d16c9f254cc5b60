//! How a store can fail.

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Error {
    /// After a write, its outcome is unknown until the head has been read again.
    #[error("{0}")]
    Unavailable(String),
    #[error("{0}")]
    Damaged(String),
    #[error("another write came first")]
    Conflict,
    #[error("the instance has been deleted")]
    Gone,
    #[error("the history up to revision {compacted} has been compacted")]
    Compacted { compacted: u64 },
    #[error("there are too many instances")]
    TooManyInstances,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;
