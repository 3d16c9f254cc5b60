//! Problems as callers hand them in, and the ways in which they can be refused.

use crate::engine::{MAX_PROCESSING_TIME, MAX_TIME};

/// The greatest weight of one job.
pub const MAX_WEIGHT: i64 = 1_000_000_000;

/// The most machines in one problem.
pub const MAX_MACHINES: usize = 256;

/// The most jobs in one problem. With the other ranges, it keeps every sum inside an `i64`.
pub const MAX_JOBS: usize = 100_000;

/// Jobs, and the machines to run them on. All times are ticks of any one unit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The time from which each machine is free. Machines are alike in all else.
    pub machines: Vec<i64>,
    /// The jobs. A plan names each by its position here, which also breaks ties.
    pub jobs: Vec<Job>,
}

/// A piece of work. It runs on one machine, in one piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// How long it takes: from 0 to 10^12.
    pub processing_time: i64,
    /// When it should be finished. Finishing exactly then is on time.
    pub due: i64,
    /// What it is worth on time: from 1 to [`MAX_WEIGHT`].
    pub weight: i64,
    /// It cannot start before this.
    pub release: Option<i64>,
    /// Whether it must be on time.
    pub mandatory: bool,
}

impl Job {
    /// An optional job of weight 1 that can start at once.
    pub fn new(processing_time: i64, due: i64) -> Self {
        Self { processing_time, due, weight: 1, release: None, mandatory: false }
    }

    /// The same job with this weight.
    #[must_use]
    pub fn with_weight(self, weight: i64) -> Self {
        Self { weight, ..self }
    }

    /// The same job with this release date.
    #[must_use]
    pub fn with_release(self, release: i64) -> Self {
        Self { release: Some(release), ..self }
    }

    /// The same job, mandatory.
    #[must_use]
    pub fn mandatory(self) -> Self {
        Self { mandatory: true, ..self }
    }
}

impl Problem {
    /// A problem with one machine for each time in `machines`, from which it is free.
    pub fn new(machines: impl Into<Vec<i64>>, jobs: impl Into<Vec<Job>>) -> Self {
        Self { machines: machines.into(), jobs: jobs.into() }
    }

    /// The problem of having the most of some jobs on time. The others keep their positions, but are due
    /// before any machine is free.
    pub(crate) fn most_on_time_of(&self, is_counted: impl Fn(usize) -> bool) -> Self {
        let unreachable = self.unreachable_due();
        let entry = |(at, job): (usize, &Job)| {
            let due = if is_counted(at) { job.due } else { unreachable };
            Job { weight: 1, mandatory: false, due, ..*job }
        };
        Self { machines: self.machines.clone(), jobs: self.jobs.iter().enumerate().map(entry).collect() }
    }

    /// A due date that no job can meet.
    pub(crate) fn unreachable_due(&self) -> i64 {
        self.machines.iter().min().map_or(0, |start| start - 1)
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if !(1..=MAX_MACHINES).contains(&self.machines.len()) {
            return Err(Error::MachineCount(self.machines.len()));
        }
        if self.jobs.len() > MAX_JOBS {
            return Err(Error::TooManyJobs(self.jobs.len()));
        }
        self.machines.iter().copied().try_for_each(check_time)?;
        for job in &self.jobs {
            if !(0..=MAX_PROCESSING_TIME).contains(&job.processing_time) {
                return Err(Error::ProcessingTimeOutOfRange(job.processing_time));
            }
            if !(1..=MAX_WEIGHT).contains(&job.weight) {
                return Err(Error::WeightOutOfRange(job.weight));
            }
            check_time(job.due)?;
            job.release.map_or(Ok(()), check_time)?;
        }
        Ok(())
    }
}

fn check_time(time: i64) -> Result<(), Error> {
    if (-MAX_TIME..=MAX_TIME).contains(&time) { Ok(()) } else { Err(Error::TimeOutOfRange(time)) }
}

/// Why a problem has no plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A processing time is negative or above 10^12.
    #[error("a processing time must be from 0 to 10^12, not {0}")]
    ProcessingTimeOutOfRange(i64),
    /// A time is further from zero than 10^15.
    #[error("a time must be within ±10^15, not {0}")]
    TimeOutOfRange(i64),
    /// A weight is below 1 or above [`MAX_WEIGHT`].
    #[error("a weight must be from 1 to 10^9, not {0}")]
    WeightOutOfRange(i64),
    /// There is no machine, or there are more than [`MAX_MACHINES`].
    #[error("there must be 1 to 256 machines, not {0}")]
    MachineCount(usize),
    /// There are more than [`MAX_JOBS`].
    #[error("there must be at most 100,000 jobs, not {0}")]
    TooManyJobs(usize),
    /// The plan to start from is not one of this problem.
    #[error("the plan to start from names job {0}, which is unknown or named twice")]
    UnknownJob(usize),
    /// No plan was found with all mandatory jobs on time.
    #[error("mandatory job {job} would be late by {shortfall}")]
    #[non_exhaustive]
    MandatoryInfeasible {
        /// A mandatory job that the others leave no room for.
        job: usize,
        /// The time that is missing where it comes closest to fitting.
        shortfall: i64,
        /// Whether there is certainly no such plan. If not, more effort might find one.
        proven: bool,
    },
}
