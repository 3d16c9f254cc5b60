//! What a command did.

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

impl Event {
    pub(crate) fn of(cause: Cause) -> Self {
        Self { cause, decisions: Vec::new(), clock: 0, time: None, calendar: None }
    }
}
