//! The steps of an order in a plant, what has been reported of them, and their places in the plan.

use super::Labels;

/// One operation of an order. It runs in one piece on one machine of its work centre.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Unique in its order. Default: its position, from `1`.
    pub id: String,
    /// The name of its work centre.
    pub work_centre: String,
    /// Its length in working time. After a pause, the work that is left.
    pub processing_time: i64,
    /// Real time between its end and the next step's start, as for cooling or transport.
    pub wait: i64,
    /// Those of the centre's machines that can do it. Empty means all.
    pub machines: Vec<String>,
    /// A machine needs its centre's changeover between steps of two families.
    pub family: String,
    /// Free-form notes.
    pub labels: Labels,
    /// What has been reported of it. In a command, this is ignored.
    pub progress: Progress,
}

/// What the floor has reported of a step, and what its foreman has decided.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// When it was first started.
    pub started: Option<i64>,
    /// While it runs: when it was last started.
    pub running_since: Option<i64>,
    /// When it was completed.
    pub finished: Option<i64>,
    /// The machine on which it runs, lies half made, or was done.
    pub machine: Option<String>,
    /// The machine to which it is pinned.
    pub pinned_to: Option<String>,
    /// Once it has been paused with some work done: the length that it had at first.
    pub original_processing_time: Option<i64>,
}

impl Step {
    /// A step that any machine of its centre can do, with no wait after it.
    pub fn new(work_centre: impl Into<String>, processing_time: i64) -> Self {
        Self { work_centre: work_centre.into(), processing_time, ..Self::default() }
    }

    /// The same step with this id.
    #[must_use]
    pub fn with_id(self, id: impl Into<String>) -> Self {
        Self { id: id.into(), ..self }
    }

    /// The same step with this wait after it.
    #[must_use]
    pub fn with_wait(self, wait: i64) -> Self {
        Self { wait, ..self }
    }

    /// The same step in this family.
    #[must_use]
    pub fn with_family(self, family: impl Into<String>) -> Self {
        Self { family: family.into(), ..self }
    }

    /// The same step for another order: at its full length, and with nothing reported.
    #[must_use]
    pub fn afresh(self) -> Self {
        let processing_time = self.progress.original_processing_time.unwrap_or(self.processing_time);
        Self { processing_time, progress: Progress::default(), ..self }
    }

    /// Whether it has been completed.
    pub fn is_done(&self) -> bool {
        self.progress.finished.is_some()
    }

    /// Whether it has been started, and neither paused nor completed since.
    pub fn is_running(&self) -> bool {
        self.progress.running_since.is_some()
    }

    /// Whether it is neither running nor done, and so is for the planner.
    pub(crate) fn is_waiting(&self) -> bool {
        !self.is_running() && !self.is_done()
    }

    /// Whether any work on it has been reported.
    pub(crate) fn has_begun(&self) -> bool {
        self.progress.started.is_some() || self.is_done()
    }

    /// What a sentence calls it: `A17 step 20`.
    pub(crate) fn name_in(&self, order: &super::Job) -> String {
        format!("{} step {}", order.id, self.id)
    }

    /// Whether this machine, which must be of its work centre, may do it.
    pub(crate) fn may_use(&self, machine: &str) -> bool {
        self.machines.is_empty() || self.machines.iter().any(|name| name == machine)
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.progress.pinned_to.is_some()
    }

    /// Whether any plan with this step has room for `old` in its place.
    pub(super) fn asks_no_less_than(&self, old: &Self) -> bool {
        let has_same_place = self.work_centre == old.work_centre && self.machines == old.machines;
        let is_no_shorter = self.processing_time >= old.processing_time && self.wait >= old.wait;
        self.id == old.id && self.family == old.family && has_same_place && is_no_shorter
    }
}

/// Names one step of an open order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct StepRef {
    /// The order's id.
    pub job: String,
    /// The step's id.
    pub step: String,
}

impl StepRef {
    /// The step `step` of the order `job`.
    pub fn new(job: impl Into<String>, step: impl Into<String>) -> Self {
        Self { job: job.into(), step: step.into() }
    }
}

/// Where a step stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepState {
    /// It waits for an earlier step, a wait or the release.
    Waiting,
    /// It needs only its machine.
    Ready,
    /// It has been started.
    Running,
    /// It has been completed.
    Done,
}

impl StepState {
    /// As files and JSON have it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Ready => "ready",
            Self::Running => "running",
            Self::Done => "done",
        }
    }
}

/// A step's place in the plan. For one that is running or done, the reports stand in place of the plan.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ScheduledStep {
    /// The step's id.
    pub id: String,
    /// Where it stands.
    pub state: StepState,
    /// When work on it begins.
    pub start: i64,
    /// When its work is done.
    pub finish: i64,
    /// The name of its machine. Empty at an unlimited centre.
    pub machine: String,
    /// The working time that the machine needs before it.
    pub changeover: i64,
    /// Whether a foreman has fixed its machine and its place in that machine's list.
    pub pinned: bool,
}
