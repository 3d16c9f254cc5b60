//! Conversions for events.

use super::enums::state_number;
use super::{all, each, required, unless_empty};
use crate::instance::{self, Cause, Error, State};
use crate::proto;

impl From<instance::Decision> for proto::Decision {
    fn from(decision: instance::Decision) -> Self {
        Self {
            job: Some(decision.job.into()),
            state: state_number(Some(decision.state)),
            previous_state: state_number(decision.previous),
        }
    }
}

impl TryFrom<proto::Decision> for instance::Decision {
    type Error = Error;

    fn try_from(decision: proto::Decision) -> Result<Self, Error> {
        Ok(Self {
            state: required("state", decision.state().known())?,
            previous: decision.previous_state().known(),
            job: decision.job.try_into()?,
        })
    }
}

/// Leaves the revision and what goes with it to the daemon.
impl From<instance::Event> for proto::Event {
    fn from(event: instance::Event) -> Self {
        Self {
            cause: proto::Cause::from(event.cause).into(),
            decisions: all(event.decisions),
            clock: event.clock,
            time: event.time,
            calendar: event.calendar.map(|calendar| Box::new((*calendar).into())),
            machine: event.machine.unwrap_or_default(),
            setup: event.setup.map(|setup| Box::new((*setup).into())),
            plan: event.plan.map(|plan| Box::new((*plan).into())),
            broken_promises: event.broken_promises,
            step: event.step.unwrap_or_default(),
            new_dates: all(event.new_dates),
            delays: event.delays.map(Into::into),
            advances: event.advances.map(Into::into),
            late_running_jobs: event.late_running_jobs,
            ..Self::default()
        }
    }
}

impl TryFrom<proto::Event> for instance::Event {
    type Error = Error;

    fn try_from(event: proto::Event) -> Result<Self, Error> {
        Ok(Self {
            cause: event.cause().known().unwrap_or(Cause::Other),
            decisions: each("decisions", event.decisions)?,
            clock: event.clock,
            time: event.time,
            calendar: event.calendar.map(|calendar| Box::new((*calendar).into())),
            machine: unless_empty(event.machine),
            setup: event.setup.map(|setup| Box::new((*setup).into())),
            plan: event.plan.map(|plan| Box::new((*plan).into())),
            broken_promises: event.broken_promises,
            step: unless_empty(event.step),
            new_dates: all(event.new_dates),
            delays: event.delays.map(Into::into),
            advances: event.advances.map(Into::into),
            late_running_jobs: event.late_running_jobs,
        })
    }
}

impl From<instance::Setup> for proto::Setup {
    fn from(instance::Setup { machines, rescheduling, work_centres }: instance::Setup) -> Self {
        Self { machines: all(machines), rescheduling: rescheduling.map(Into::into), work_centres: all(work_centres) }
    }
}

impl From<proto::Setup> for instance::Setup {
    fn from(proto::Setup { machines, rescheduling, work_centres }: proto::Setup) -> Self {
        Self { machines: all(machines), rescheduling: rescheduling.map(Into::into), work_centres: all(work_centres) }
    }
}

both_ways!(instance::Insertions, Insertions { jobs, gaps });
both_ways!(instance::NewDate, NewDate { job_id, due });
both_ways!(instance::Delays, Delays { count, longest });

impl From<instance::PlanChange> for proto::PlanChange {
    fn from(instance::PlanChange { accepted_weight, weight_bound, moved, insertions }: instance::PlanChange) -> Self {
        Self { accepted_weight, weight_bound, moved_count: moved as u64, insertions: all(insertions) }
    }
}

impl From<proto::PlanChange> for instance::PlanChange {
    fn from(proto::PlanChange { accepted_weight, weight_bound, moved_count, insertions }: proto::PlanChange) -> Self {
        Self { accepted_weight, weight_bound, moved: moved_count as usize, insertions: all(insertions) }
    }
}

#[cfg(feature = "daemon")]
impl proto::Totals {
    pub(crate) fn of(staged: &instance::Staged) -> Self {
        let mut counts = std::collections::BTreeMap::new();
        for decision in &staged.decisions {
            let previous_state = state_number(decision.previous);
            let kind = (state_number(Some(decision.state)), previous_state, decision.job.terms.mandatory);
            *counts.entry(kind).or_default() += 1;
        }
        let count = |((state, previous_state, mandatory), count)| proto::DecisionCount {
            state,
            previous_state,
            mandatory,
            count,
        };
        let broken_promise_count = staged.event.broken_promises.len() as u64;
        Self { decisions: counts.into_iter().map(count).collect(), broken_promise_count }
    }
}

impl proto::Event {
    /// Events from before there was a list of broken promises show them only by their decisions.
    pub(crate) fn broken_promises_of_format_1(&self) -> Vec<String> {
        let displaced = (proto::JobState::Accepted, proto::JobState::Rejected);
        let jobs =
            self.decisions.iter().filter(|it| (it.previous_state(), it.state()) == displaced).flat_map(|it| &it.job);
        jobs.filter(|job| job.mandatory).map(|job| job.id.clone()).collect()
    }
}

impl proto::DecisionCount {
    /// The state before, and the state after if this version knows it.
    pub(crate) fn states(&self) -> (Option<State>, Option<State>) {
        (self.previous_state().known(), self.state().known())
    }
}
