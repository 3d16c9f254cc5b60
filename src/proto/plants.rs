//! Conversions for what only plants have: steps and work centres.

use super::{required, unless_empty};
use crate::instance::{self, Error, StepState};
use crate::proto;

impl TryFrom<proto::Step> for instance::Step {
    type Error = Error;

    fn try_from(step: proto::Step) -> Result<Self, Error> {
        let proto::Step { id, work_centre, processing_time, wait, machines, family, labels, progress } = step;
        let processing_time = required("processing_time", processing_time)?;
        let progress = progress.unwrap_or_default().into();
        Ok(Self { id, work_centre, processing_time, wait, machines, family, labels, progress })
    }
}

impl From<instance::Step> for proto::Step {
    fn from(step: instance::Step) -> Self {
        let instance::Step { id, work_centre, processing_time, wait, machines, family, labels, progress } = step;
        let progress = if progress == instance::Progress::default() { None } else { Some(progress.into()) };
        Self { id, work_centre, processing_time: Some(processing_time), wait, machines, family, labels, progress }
    }
}

impl From<proto::StepProgress> for instance::Progress {
    fn from(progress: proto::StepProgress) -> Self {
        Self {
            started: progress.started,
            running_since: progress.running_since,
            finished: progress.finished,
            machine: unless_empty(progress.machine),
            pinned_to: unless_empty(progress.pinned_to),
            original_processing_time: progress.original_processing_time,
        }
    }
}

impl From<instance::Progress> for proto::StepProgress {
    fn from(progress: instance::Progress) -> Self {
        Self {
            started: progress.started,
            running_since: progress.running_since,
            finished: progress.finished,
            machine: progress.machine.unwrap_or_default(),
            pinned_to: progress.pinned_to.unwrap_or_default(),
            original_processing_time: progress.original_processing_time,
        }
    }
}

impl From<proto::StepRef> for instance::StepRef {
    fn from(proto::StepRef { job_id, step }: proto::StepRef) -> Self {
        Self { job: job_id, step }
    }
}

impl From<instance::StepRef> for proto::StepRef {
    fn from(instance::StepRef { job, step }: instance::StepRef) -> Self {
        Self { job_id: job, step }
    }
}

/// A state that this version does not know counts as waiting.
impl From<proto::ScheduledStep> for instance::ScheduledStep {
    fn from(step: proto::ScheduledStep) -> Self {
        let state = step.state().known().unwrap_or(StepState::Waiting);
        let proto::ScheduledStep { id, state: _, start, finish, machine, changeover, pinned } = step;
        Self { id, state, start, finish, machine, changeover, pinned }
    }
}

impl From<instance::ScheduledStep> for proto::ScheduledStep {
    fn from(step: instance::ScheduledStep) -> Self {
        let instance::ScheduledStep { id, state, start, finish, machine, changeover, pinned } = step;
        Self { id, state: proto::StepState::from(state).into(), start, finish, machine, changeover, pinned }
    }
}

impl From<proto::WorkCentre> for instance::WorkCentre {
    fn from(proto::WorkCentre { name, calendar, unlimited, changeover, always_open }: proto::WorkCentre) -> Self {
        Self { name, calendar: calendar.unwrap_or_default().into(), unlimited, changeover, always_open }
    }
}

impl From<instance::WorkCentre> for proto::WorkCentre {
    fn from(instance::WorkCentre { name, calendar, unlimited, changeover, always_open }: instance::WorkCentre) -> Self {
        Self { name, calendar: proto::Calendar::unless_empty(calendar), unlimited, changeover, always_open }
    }
}
