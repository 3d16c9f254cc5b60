//! What can be asked of an instance.

use super::{Calendar, Job, JobUpdate, Machine, Rescheduling, StepRef, WorkCentre};

/// Edits that happen together or not at all. An id may appear once in all the lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edits {
    /// New jobs, in their order of arrival.
    pub add: Vec<Job>,
    /// Changes to open jobs.
    pub update: Vec<JobUpdate>,
    /// The ids of jobs to cancel.
    pub remove: Vec<String>,
    /// The ids of jobs to complete at the clock. That is a fact, which may break their promises.
    pub complete: Vec<String>,
}

/// One write. The first four, `Reschedule`, `Pin` and `Freeze` are edits, which may not break a promise. The
/// others are facts from the floor, which may.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Add a job.
    Add(Job),
    /// Change a job.
    Update(JobUpdate),
    /// Cancel the job with this id.
    Remove(String),
    /// Several edits as one.
    Edit(Edits),
    /// A waiting job has begun, on the machine that the plan gave it or else on any that is free. In a plant,
    /// that is its first step that is not done.
    Start {
        /// Its id.
        job: String,
        /// When. Default: the clock.
        time: Option<i64>,
    },
    /// A job is finished, whether it was reported as started or not.
    Complete {
        /// Its id.
        job: String,
        /// When. Default: the clock.
        time: Option<i64>,
    },
    /// Time has passed.
    AdvanceClock {
        /// The new clock.
        time: i64,
        /// Accept a time before the clock, to mend a typo.
        allow_backwards: bool,
    },
    /// Replace the calendar.
    SetCalendar(Calendar),
    /// A waiting job has begun on a certain machine.
    StartOn(StartOn),
    /// A running job has been interrupted, and waits again.
    Pause(Pause),
    /// Change the machines, or the rescheduling.
    UpdateInstance(InstanceUpdate),
    /// Promise late jobs for new dates that hold together.
    Reschedule(Reschedule),
    /// A step of an order has begun.
    StartStep(StartStep),
    /// A step of an order is finished, whether it was reported as started or not.
    CompleteStep(CompleteStep),
    /// Fix what a machine of a plant does next.
    Pin(Pin),
    /// Pin every step of a plant that the plan starts before this time.
    Freeze(i64),
}

/// The start of a step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StartStep {
    /// Which step.
    pub step: StepRef,
    /// Default: the one that the plan gave it if that is free, or else any that is free and may do it.
    pub machine: Option<String>,
    /// When. Default: the clock.
    pub time: Option<i64>,
}

impl StartStep {
    /// At the clock.
    pub fn new(job: impl Into<String>, step: impl Into<String>) -> Self {
        Self { step: StepRef::new(job, step), machine: None, time: None }
    }
}

/// The end of a step. With its last open step, an order is done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompleteStep {
    /// Which step.
    pub step: StepRef,
    /// When. Default: the clock.
    pub time: Option<i64>,
}

impl CompleteStep {
    /// At the clock.
    pub fn new(job: impl Into<String>, step: impl Into<String>) -> Self {
        Self { step: StepRef::new(job, step), time: None }
    }
}

/// What a machine does next, in order. This replaces its pins.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pin {
    /// The machine's name.
    pub machine: String,
    /// None clears its pins.
    pub steps: Vec<StepRef>,
}

impl Pin {
    /// These steps on this machine.
    pub fn new(machine: impl Into<String>, steps: Vec<StepRef>) -> Self {
        Self { machine: machine.into(), steps }
    }
}

/// The start of a job on a machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StartOn {
    /// The job's id.
    pub job: String,
    /// The machine's name.
    pub machine: String,
    /// When. Default: the clock.
    pub time: Option<i64>,
}

impl StartOn {
    /// At the clock.
    pub fn new(job: impl Into<String>, machine: impl Into<String>) -> Self {
        Self { job: job.into(), machine: machine.into(), time: None }
    }
}

/// The interruption of a running job.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pause {
    /// The job's id.
    pub job: String,
    /// When. Default: the clock.
    pub time: Option<i64>,
    /// Its new length. Default: its length less the working time since its start, and at least 0.
    pub remaining: Option<i64>,
    /// In a plant: which step. Default: the first that runs.
    pub step: Option<String>,
}

impl Pause {
    /// At the clock.
    pub fn new(job: impl Into<String>) -> Self {
        Self { job: job.into(), time: None, remaining: None, step: None }
    }
}

/// Changes to an instance's settings. A machine that goes down or is removed pauses its job.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct InstanceUpdate {
    /// Each is added, or replaces the one of its name.
    pub set_machines: Vec<Machine>,
    /// By their names. One machine must be left.
    pub remove_machines: Vec<String>,
    /// Replaces the present rule.
    pub rescheduling: Option<Rescheduling>,
    /// No longer give overdue jobs new dates.
    pub stop_rescheduling: bool,
    /// In a plant: each is added, or replaces the one of its name.
    pub set_work_centres: Vec<WorkCentre>,
    /// By their names. A centre takes its machines along.
    pub remove_work_centres: Vec<String>,
    /// The work that is left of the one job or step that this pauses. Default: as for a [`Pause`].
    pub remaining: Option<i64>,
}

/// New dates for late jobs. In turn, each is promised for the earliest date that displaces nobody:
/// broken promises first, then by first due date and by arrival.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reschedule {
    /// The ids of rejected jobs. Empty means all.
    pub jobs: Vec<String>,
    /// Working time to spare in each new date.
    pub margin: i64,
    /// Move each new date on to the end of its local day. Needs a time zone.
    pub whole_days: bool,
}
