//! Conversions for what reads answer: instances, places in the plan, and reasons.

use super::enums::state_number;
use super::{all, each, required, unless_empty};
use crate::engine::Bottleneck;
use crate::instance::{self, Error, Machine};
use crate::proto;

impl From<instance::ScheduledJob> for proto::ScheduledJob {
    fn from(instance::ScheduledJob { job, state, start, finish, machine, steps }: instance::ScheduledJob) -> Self {
        Self { job: Some(job.into()), state: state_number(Some(state)), start, finish, machine, steps: all(steps) }
    }
}

impl TryFrom<proto::ScheduledJob> for instance::ScheduledJob {
    type Error = Error;

    fn try_from(row: proto::ScheduledJob) -> Result<Self, Error> {
        let state = required("state", row.state().known())?;
        let proto::ScheduledJob { job, state: _, start, finish, machine, steps } = row;
        let machine = if machine.is_empty() && steps.is_empty() { Machine::DEFAULT_NAME.to_owned() } else { machine };
        Ok(Self { job: job.try_into()?, state, start, finish, machine, steps: all(steps) })
    }
}

both_ways!(Bottleneck, Bottleneck { time, capacity, mandatory_work, shorter_work, shortfall, earliest_accepted_due });

impl From<instance::Obstacle> for proto::Obstacle {
    fn from(obstacle: instance::Obstacle) -> Self {
        let instance::Obstacle { kind, machine, since, optional_weight, work_centre, step, finish_alone } = obstacle;
        let kind = proto::ObstacleKind::from(kind).into();
        Self { kind, machine, since, optional_weight, work_centre, step, finish_alone }
    }
}

impl proto::Obstacle {
    /// `None` for a kind that this version does not know.
    pub(crate) fn known(self) -> Option<instance::Obstacle> {
        let kind = self.kind().known()?;
        let Self { kind: _, machine, since, optional_weight, work_centre, step, finish_alone } = self;
        Some(instance::Obstacle { kind, machine, since, optional_weight, work_centre, step, finish_alone })
    }
}

impl From<&instance::Completion> for proto::CompletedJob {
    fn from(completion: &instance::Completion) -> Self {
        let labels = completion.labels();
        Self { has_labels: labels.is_some(), labels: labels.unwrap_or_default(), ..Self::without_labels(completion) }
    }
}

impl proto::CompletedJob {
    pub(crate) fn without_labels(completion: &instance::Completion) -> Self {
        let &instance::Completion { ref job_id, time, due, start, rescheduled_due, .. } = completion;
        Self { id: job_id.clone(), time, due, start, rescheduled_due, ..Self::default() }
    }
}

impl From<proto::CompletedJob> for instance::Completion {
    fn from(job: proto::CompletedJob) -> Self {
        let proto::CompletedJob { id, time, due, start, rescheduled_due, labels, has_labels } = job;
        let labels = if has_labels { Some(instance::PackedLabels::new(&labels)) } else { None };
        Self { job_id: id, time, due, start, rescheduled_due, labels }
    }
}

impl proto::Instance {
    /// All but the name, the uid and the calendar.
    #[cfg(feature = "daemon")]
    pub(crate) fn summary(instance: &instance::Instance, revision: u64) -> Self {
        /// With more labels than this, a description might not fit a message.
        const RUNNING_BYTES: usize = 512 << 10;
        let status = instance.status();
        let settings = instance.small_settings();
        let mut running_jobs: Vec<proto::ScheduledJob> = all(status.running_jobs);
        let mut bytes = 0;
        for job in running_jobs.iter_mut().flat_map(|row| &mut row.job) {
            bytes += prost::Message::encoded_len(job);
            if bytes > RUNNING_BYTES {
                job.labels.clear();
            }
        }
        if instance.is_plant() {
            let mut bytes = 0;
            running_jobs.retain(|row| {
                bytes += prost::Message::encoded_len(row);
                bytes <= 2 * RUNNING_BYTES
            });
        }
        let machines = all(settings.all_machines());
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
            machines,
            work_centres: all(settings.work_centres),
            running_jobs,
            accepted_weight: status.accepted_weight,
            weight_bound: status.weight_bound,
            rescheduling: settings.rescheduling.map(Into::into),
            rescheduled_count: status.rescheduled as u64,
            running_broken_promise_count: status.running_broken_promises as u64,
            general: status.is_general,
            ..Self::default()
        }
    }

    /// Fills in what a store of format 1, or a daemon of its time, does not say. Their books are plain.
    pub(crate) fn completed(mut self) -> Self {
        if !self.machines.is_empty() || !self.work_centres.is_empty() || self.damaged {
            return self;
        }
        self.machines = all(Machine::numbered(1));
        self.accepted_weight = self.accepted_count as i64;
        self.weight_bound = self.accepted_count as i64;
        if let Some(running) = &mut self.running {
            running.machine = Machine::DEFAULT_NAME.to_owned();
            let is_late = |job: &proto::Job| job.due.is_none_or(|due| running.finish > due);
            let is_broken = running.job.as_ref().is_some_and(|job| job.mandatory && is_late(job));
            self.running_jobs = vec![running.clone()];
            self.running_broken_promise_count = is_broken.into();
        }
        self
    }

    pub(crate) fn into_parts(self) -> Result<(instance::Settings, instance::Status), Error> {
        let wire = self.completed();
        let settings = instance::Settings {
            clock: Some(wire.clock),
            require_edd_order: wire.require_edd_order,
            time_zone: unless_empty(wire.time_zone),
            calendar: wire.calendar.unwrap_or_default().into(),
            follow_clock: wire.follow_clock,
            machines: Machine::unless_default(all(wire.machines)),
            rescheduling: wire.rescheduling.map(Into::into),
            work_centres: all(wire.work_centres),
        };
        let status = instance::Status {
            clock: wire.clock,
            accepted: wire.accepted_count as usize,
            rejected: wire.rejected_count as usize,
            broken_promises: wire.broken_promise_count as usize,
            running: wire.running.map(TryInto::try_into).transpose()?,
            finished_on_time: wire.finished_on_time_count,
            finished_late: wire.finished_late_count,
            running_jobs: each("running_jobs", wire.running_jobs)?,
            running_broken_promises: wire.running_broken_promise_count as usize,
            accepted_weight: wire.accepted_weight,
            weight_bound: wire.weight_bound,
            rescheduled: wire.rescheduled_count as usize,
            is_general: wire.general,
        };
        Ok((settings, status))
    }
}
