//! Jobs as callers hand them in, and the ways in which they can be refused.

/// The longest processing time.
pub const MAX_PROCESSING_TIME: i64 = 1_000_000_000_000;

/// Every due date and start is within this of zero.
pub const MAX_TIME: i64 = 1_000_000_000_000_000;

/// The most work in one book. With the two ranges above, it keeps every sum inside an `i64`.
/// Unit tests reach it with fewer jobs.
pub(crate) const MAX_WORK: i64 = if cfg!(test) { 4_000 } else { 4_000_000 } * MAX_PROCESSING_TIME;

/// A piece of work, in ticks of any one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// How long it takes: from 0 to [`MAX_PROCESSING_TIME`].
    pub processing_time: i64,
    /// When it should be finished. Finishing exactly then is on time.
    pub due: i64,
    /// Whether it is in the set T, and so must be on time.
    pub mandatory: bool,
}

impl Job {
    /// An optional job.
    pub fn new(processing_time: i64, due: i64) -> Self {
        Self { processing_time, due, mandatory: false }
    }

    /// The same job, mandatory.
    #[must_use]
    pub fn mandatory(self) -> Self {
        Self { mandatory: true, ..self }
    }

    pub(super) fn check(self) -> Result<(), Error> {
        check_processing_time(self.processing_time)?;
        check_time(self.due)
    }
}

pub(super) fn check_processing_time(time: i64) -> Result<(), Error> {
    if (0..=MAX_PROCESSING_TIME).contains(&time) { Ok(()) } else { Err(Error::ProcessingTimeOutOfRange(time)) }
}

pub(super) fn check_time(time: i64) -> Result<(), Error> {
    if (-MAX_TIME..=MAX_TIME).contains(&time) { Ok(()) } else { Err(Error::TimeOutOfRange(time)) }
}

/// Names a job in one [`Book`](super::Book) until it is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct JobId {
    pub(super) slot: u32,
    /// Tells the job from earlier holders of its slot.
    pub(super) stamp: u32,
}

impl JobId {
    /// A small number for looking the job up in a table of your own. No two open jobs share one,
    /// but a removed job's is used again. From [`solve`](super::solve), it is the job's position.
    pub fn index(self) -> usize {
        self.slot as usize
    }
}

/// Why an edit was refused. A refused edit changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A processing time is negative or above [`MAX_PROCESSING_TIME`].
    #[error("a processing time must be from 0 to 10^12, not {0}")]
    ProcessingTimeOutOfRange(i64),
    /// A time is further from zero than [`MAX_TIME`].
    #[error("a time must be within ±10^15, not {0}")]
    TimeOutOfRange(i64),
    /// The job is not in this book.
    #[error("no such job")]
    UnknownJob,
    /// The book would hold more than 4 × 10^18 ticks of work, or 2^32 jobs.
    #[error("the book cannot hold that much work")]
    Full,
    /// The mandatory jobs cannot all be on time.
    #[error("the mandatory job due at {due} would be late by {shortfall}")]
    #[non_exhaustive]
    MandatoryInfeasible {
        /// The first mandatory job that would be late. It may be the refused job itself.
        job: JobId,
        /// Its due date.
        due: i64,
        /// The time that is missing by then.
        shortfall: i64,
    },
}

/// Why jobs that are each in range have no plan together.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Refusal {
    Full,
    /// A kept promise would be late.
    Promise {
        job: JobId,
        due: i64,
        shortfall: i64,
    },
}

/// The ledger cannot take that much work.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Full;

impl From<Full> for Refusal {
    fn from(Full: Full) -> Self {
        Self::Full
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Full => Self::Full,
            Refusal::Promise { job, due, shortfall } => Self::MandatoryInfeasible { job, due, shortfall },
        }
    }
}
