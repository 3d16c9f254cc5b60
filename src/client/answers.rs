//! What a daemon's answers hold.

use std::time::SystemTime;

use super::error::{Error, malformed};
use crate::engine::Bottleneck;
use crate::instance::{Event, Obstacle, ScheduledJob, State};
use crate::proto::{self, Info, required};

/// An event as it stands in an instance's history.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// Its place in that history.
    pub revision: u64,
    /// When the daemon wrote it.
    pub commit_time: SystemTime,
    /// The name of the token that wrote it.
    pub author: Option<String>,
    /// What happened.
    pub event: Event,
    /// The decisions were too many for a write's answer. A [`Watch`](super::Watch) has them all.
    pub continued: bool,
    /// The counts for the whole event, if the answer is `continued`.
    totals: Option<Box<proto::Totals>>,
}

/// The plan of one revision.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// The instance at that revision.
    pub info: Info,
    /// Its jobs in running order.
    pub jobs: Vec<ScheduledJob>,
}

/// Where one job stands, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobReport {
    /// The revision that this is true of.
    pub revision: u64,
    /// Its place in the plan.
    pub job: ScheduledJob,
    /// The reason, if it is rejected.
    pub bottleneck: Option<Bottleneck>,
    /// In a general book, also what stands in its way.
    pub obstacle: Option<Obstacle>,
}

impl Record {
    /// How many decisions of the whole event are `wanted`, by the state before, the state after and whether
    /// the job is mandatory. That includes those that a [`continued`](Self::continued) answer leaves out.
    pub fn count_decisions(&self, wanted: impl Fn(Option<State>, State, bool) -> bool) -> usize {
        let Some(totals) = &self.totals else {
            return self.event.decisions.iter().filter(|it| wanted(it.previous, it.state, it.job.mandatory)).count();
        };
        let is_wanted = |kind: &&proto::DecisionCount| {
            let (previous, state) = kind.states();
            state.is_some_and(|state| wanted(previous, state, kind.mandatory))
        };
        totals.decisions.iter().filter(is_wanted).map(|kind| kind.count as usize).sum()
    }

    /// How many promises the whole event has broken.
    pub fn count_broken_promises(&self) -> usize {
        self.totals.as_ref().map_or(self.event.broken_promises.len(), |totals| totals.broken_promise_count as usize)
    }

    pub(crate) fn read(wire: Option<proto::Event>) -> Result<Self, Error> {
        let mut wire = required("event", wire).map_err(malformed)?;
        if wire.broken_promises.is_empty() && wire.totals.is_none() {
            wire.broken_promises = wire.broken_promises_of_format_1();
        }
        Ok(Self {
            revision: wire.revision,
            commit_time: wire.commit_time.and_then(|time| time.try_into().ok()).unwrap_or(SystemTime::UNIX_EPOCH),
            author: proto::unless_empty(std::mem::take(&mut wire.author)),
            continued: wire.continued,
            totals: if wire.continued { wire.totals.take() } else { None },
            event: wire.try_into().map_err(malformed)?,
        })
    }
}
