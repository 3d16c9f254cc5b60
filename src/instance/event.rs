//! What a command did.

use super::compact::CompactJob;
use super::{Calendar, Delays, Job, NewDate, Setup};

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
    /// On a machine.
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
    InstanceUpdated,
    JobPaused,
    JobsRescheduled,
    StepsPinned,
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
    /// For a start, a pause or a completion: when it happened.
    pub time: Option<i64>,
    /// The new calendar, if it was set.
    pub calendar: Option<Box<Calendar>>,
    /// For a start, if there are several machines or this is a plant: on which.
    pub machine: Option<String>,
    /// The new machines and rescheduling, if the instance was updated.
    pub setup: Option<Box<Setup>>,
    /// In a general book or a plant: what became of the plan.
    pub plan: Option<Box<PlanChange>>,
    /// The ids of the jobs whose promises held before and do not now, whether they wait, run or are done.
    pub broken_promises: Vec<String>,
    /// For a start, a pause or a completion of one step: its id.
    pub step: Option<String>,
    /// For the first 20 waiting jobs among those broken promises: what a [`Reschedule`](super::Reschedule) would
    /// give them now, in whole days with a margin of 4 hours, or in ticks with none.
    pub new_dates: Vec<NewDate>,
    /// If a daemon was asked for a forecast: how the command delays the jobs that were late already.
    pub delays: Option<Delays>,
    /// The same for those that are still late, but end sooner.
    pub advances: Option<Delays>,
    /// If a daemon was asked for a forecast: the ids of the running jobs that will end after their dates.
    pub late_running_jobs: Vec<String>,
}

/// What a command did to the plan of a general book or a plant.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlanChange {
    /// The weight of the accepted jobs afterwards.
    pub accepted_weight: i64,
    /// No plan with the same kept promises has more.
    pub weight_bound: i64,
    /// How many jobs without a decision went to another machine, or to another place in its order.
    pub moved: usize,
    /// For each machine, the jobs that took a new place in its order.
    pub(crate) insertions: Vec<Insertions>,
}

/// The jobs that take a new place in a machine's order. All others keep their machine and their order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Insertions {
    /// Each by its position among all waiting jobs in EDD order. In a plant, among all steps of those jobs.
    pub jobs: Vec<u32>,
    /// For each: how many of the other jobs stand between it and the one before.
    pub gaps: Vec<u32>,
}

/// An [`Event`] whose command can still be undone, with its jobs in their compact form.
#[derive(Debug)]
pub(crate) struct Staged {
    pub decisions: Vec<StagedDecision>,
    /// All but the decisions.
    pub event: Event,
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
        let event = Event {
            cause,
            decisions: Vec::new(),
            clock: 0,
            time: None,
            calendar: None,
            machine: None,
            setup: None,
            plan: None,
            broken_promises: Vec::new(),
            step: None,
            new_dates: Vec::new(),
            delays: None,
            advances: None,
            late_running_jobs: Vec::new(),
        };
        Self { decisions, event }
    }

    /// Whether it changed more than the clock. If time has only passed, watchers need no event.
    pub(super) fn is_news(&self) -> bool {
        let has_moved = self.event.plan.as_ref().is_some_and(|plan| plan.moved > 0);
        has_moved || !self.decisions.is_empty() || !self.event.broken_promises.is_empty()
    }
}

impl From<StagedDecision> for Decision {
    fn from(StagedDecision { job, state, previous }: StagedDecision) -> Self {
        Self { job: (&job).into(), state, previous }
    }
}

impl From<Staged> for Event {
    fn from(Staged { decisions, event }: Staged) -> Self {
        Self { decisions: decisions.into_iter().map(Into::into).collect(), ..event }
    }
}
