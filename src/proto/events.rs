//! Conversions for what responses carry: events, places in the plan, and instances.

use super::{each, required};
use crate::engine::Bottleneck;
use crate::instance::{self, Cause, Error, State};
use crate::proto;

const STATES: [(State, proto::JobState); 5] = [
    (State::Accepted, proto::JobState::Accepted),
    (State::Rejected, proto::JobState::Rejected),
    (State::Removed, proto::JobState::Removed),
    (State::Running, proto::JobState::Running),
    (State::Done, proto::JobState::Done),
];

const CAUSES: [(Cause, proto::Cause); 9] = [
    (Cause::InstanceCreated, proto::Cause::InstanceCreated),
    (Cause::JobAdded, proto::Cause::JobAdded),
    (Cause::JobUpdated, proto::Cause::JobUpdated),
    (Cause::JobRemoved, proto::Cause::JobRemoved),
    (Cause::JobsEdited, proto::Cause::JobsEdited),
    (Cause::JobStarted, proto::Cause::JobStarted),
    (Cause::JobCompleted, proto::Cause::JobCompleted),
    (Cause::ClockAdvanced, proto::Cause::ClockAdvanced),
    (Cause::CalendarSet, proto::Cause::CalendarSet),
];

fn to_wire<T: PartialEq, W: Copy + Into<i32>>(table: &[(T, W)], value: T) -> i32 {
    table.iter().find(|row| row.0 == value).map_or(0, |row| row.1.into())
}

fn from_wire<T: Copy, W: Copy + Into<i32>>(table: &[(T, W)], number: i32) -> Option<T> {
    table.iter().find(|row| row.1.into() == number).map(|row| row.0)
}

impl From<instance::Decision> for proto::Decision {
    fn from(decision: instance::Decision) -> Self {
        Self {
            job: Some(decision.job.into()),
            state: to_wire(&STATES, decision.state),
            previous_state: decision.previous.map_or(0, |state| to_wire(&STATES, state)),
        }
    }
}

impl TryFrom<proto::Decision> for instance::Decision {
    type Error = Error;

    fn try_from(decision: proto::Decision) -> Result<Self, Error> {
        Ok(Self {
            job: decision.job.try_into()?,
            state: required("state", from_wire(&STATES, decision.state))?,
            previous: from_wire(&STATES, decision.previous_state),
        })
    }
}

/// Leaves the revision and what goes with it to the daemon.
impl From<instance::Event> for proto::Event {
    fn from(event: instance::Event) -> Self {
        Self {
            cause: to_wire(&CAUSES, event.cause),
            decisions: event.decisions.into_iter().map(Into::into).collect(),
            clock: event.clock,
            time: event.time,
            calendar: event.calendar.map(|calendar| Box::new((*calendar).into())),
            ..Self::default()
        }
    }
}

impl TryFrom<proto::Event> for instance::Event {
    type Error = Error;

    fn try_from(event: proto::Event) -> Result<Self, Error> {
        Ok(Self {
            cause: from_wire(&CAUSES, event.cause).unwrap_or(Cause::Other),
            decisions: each("decisions", event.decisions)?,
            clock: event.clock,
            time: event.time,
            calendar: event.calendar.map(|calendar| Box::new((*calendar).into())),
        })
    }
}

impl From<instance::ScheduledJob> for proto::ScheduledJob {
    fn from(instance::ScheduledJob { job, state, start, finish }: instance::ScheduledJob) -> Self {
        Self { job: Some(job.into()), state: to_wire(&STATES, state), start, finish }
    }
}

impl TryFrom<proto::ScheduledJob> for instance::ScheduledJob {
    type Error = Error;

    fn try_from(proto::ScheduledJob { job, state, start, finish }: proto::ScheduledJob) -> Result<Self, Error> {
        Ok(Self { job: job.try_into()?, state: required("state", from_wire(&STATES, state))?, start, finish })
    }
}

impl From<Bottleneck> for proto::Bottleneck {
    fn from(reason: Bottleneck) -> Self {
        let Bottleneck { time, capacity, mandatory_work, shorter_work, shortfall, earliest_accepted_due } = reason;
        Self { time, capacity, mandatory_work, shorter_work, shortfall, earliest_accepted_due }
    }
}

impl From<proto::Bottleneck> for Bottleneck {
    fn from(wire: proto::Bottleneck) -> Self {
        let proto::Bottleneck { time, capacity, mandatory_work, shorter_work, shortfall, earliest_accepted_due } = wire;
        Self { time, capacity, mandatory_work, shorter_work, shortfall, earliest_accepted_due }
    }
}

impl From<instance::Completion> for proto::CompletedJob {
    fn from(instance::Completion { job_id, time, due }: instance::Completion) -> Self {
        Self { id: job_id, time, due }
    }
}

impl From<proto::CompletedJob> for instance::Completion {
    fn from(proto::CompletedJob { id, time, due }: proto::CompletedJob) -> Self {
        Self { job_id: id, time, due }
    }
}

impl proto::Instance {
    /// All but the name, the uid and the calendar.
    #[cfg(feature = "daemon")]
    pub(crate) fn summary(instance: &instance::Instance, revision: u64) -> Self {
        let (status, settings) = (instance.status(), instance.fixed_settings());
        Self {
            revision,
            clock: status.clock,
            accepted_count: status.accepted as u64,
            rejected_count: status.rejected as u64,
            broken_promise_count: status.broken_promises as u64,
            running: status.running.map(Into::into),
            finished_on_time_count: status.finished_on_time,
            finished_late_count: status.finished_late,
            require_edd_order: settings.require_edd_order,
            time_zone: settings.time_zone.unwrap_or_default(),
            follow_clock: settings.follow_clock,
            ..Self::default()
        }
    }

    pub(crate) fn into_parts(self) -> Result<(instance::Settings, instance::Status), Error> {
        let settings = instance::Settings {
            clock: Some(self.clock),
            require_edd_order: self.require_edd_order,
            time_zone: Some(self.time_zone).filter(|zone| !zone.is_empty()),
            calendar: self.calendar.unwrap_or_default().into(),
            follow_clock: self.follow_clock,
        };
        let status = instance::Status {
            clock: self.clock,
            accepted: self.accepted_count as usize,
            rejected: self.rejected_count as usize,
            broken_promises: self.broken_promise_count as usize,
            running: self.running.map(TryInto::try_into).transpose()?,
            finished_on_time: self.finished_on_time_count,
            finished_late: self.finished_late_count,
        };
        Ok((settings, status))
    }
}
