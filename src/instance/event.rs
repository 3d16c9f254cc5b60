//! What a command did.

use super::compact::CompactJob;
use super::{Calendar, Job};

/// Where a job stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum State {
    /// In the set E: planned on time.
    Accepted,
    /// Planned late. If the job is mandatory, its promise is broken.
    Rejected,
    /// Cancelled; it has left the book.
    Removed,
    /// On the machine.
    Running,
    /// Finished; it has left the book.
    Done,
}

impl State {
    pub(super) fn planned(on_time: bool) -> Self {
        if on_time { Self::Accepted } else { Self::Rejected }
    }
}

/// A job's new state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// The job as it stands after the command.
    pub job: Job,
    /// Its state after the command.
    pub state: State,
    /// Its state before; `None` for a new job.
    pub previous: Option<State>,
}

/// The kind of command behind an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named after its command")]
pub enum Cause {
    InstanceCreated,
    JobAdded,
    JobUpdated,
    JobRemoved,
    JobsEdited,
    JobStarted,
    JobCompleted,
    ClockAdvanced,
    CalendarSet,
    /// From a daemon that is newer than this client.
    Other,
}

/// All that one command changed. An instance can be rebuilt from its events without solving.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Event {
    /// The kind of command.
    pub cause: Cause,
    /// First the jobs that the command names, then each other job whose state it changed.
    pub decisions: Vec<Decision>,
    /// The clock afterwards.
    pub clock: i64,
    /// For a start or a completion: when it happened.
    pub time: Option<i64>,
    /// The new calendar, if it was set.
    pub calendar: Option<Box<Calendar>>,
}

/// An [`Event`] whose command can still be undone, with its jobs in their compact form.
#[derive(Debug)]
pub(crate) struct Staged {
    pub cause: Cause,
    pub decisions: Vec<StagedDecision>,
    pub clock: i64,
    pub time: Option<i64>,
    pub calendar: Option<Box<Calendar>>,
}

#[derive(Debug)]
pub(crate) struct StagedDecision {
    pub job: CompactJob,
    pub state: State,
    pub previous: Option<State>,
}

impl Staged {
    /// With the decisions on the jobs that the command names.
    pub(super) fn of(cause: Cause, decisions: Vec<StagedDecision>) -> Self {
        Self { cause, decisions, clock: 0, time: None, calendar: None }
    }
}

impl From<StagedDecision> for Decision {
    fn from(StagedDecision { job, state, previous }: StagedDecision) -> Self {
        Self { job: (&job).into(), state, previous }
    }
}

impl From<Staged> for Event {
    fn from(Staged { cause, decisions, clock, time, calendar }: Staged) -> Self {
        Self { cause, decisions: decisions.into_iter().map(Into::into).collect(), clock, time, calendar }
    }
}
