//! What can be asked of an instance.

use super::{Calendar, Job, JobUpdate, Machine, Rescheduling};

/// Edits that happen together or not at all. An id may appear once in all three lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edits {
    /// New jobs, in their order of arrival.
    pub add: Vec<Job>,
    /// Changes to open jobs.
    pub update: Vec<JobUpdate>,
    /// The ids of jobs to cancel.
    pub remove: Vec<String>,
}

/// One write. The first four and `Reschedule` are edits, which may not break a promise. The others are
/// facts from the floor, which may.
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
    /// A waiting job has begun, on the machine that the plan gave it or else on any that is free.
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
}

impl Pause {
    /// At the clock.
    pub fn new(job: impl Into<String>) -> Self {
        Self { job: job.into(), time: None, remaining: None }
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
}

/// New dates for late jobs. In turn, each is promised for the earliest date that displaces nobody:
/// broken promises first, then by first due date and by arrival.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reschedule {
    /// The ids of rejected jobs. None means all.
    pub jobs: Vec<String>,
    /// Working time to spare in each new date.
    pub margin: i64,
    /// Move each new date on to the end of its local day. Needs a time zone.
    pub whole_days: bool,
}
