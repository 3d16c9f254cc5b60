//! Questions to a plan as it stands: where one more job would fit, and what is in its way.

use std::ops::Range;

use super::lane::Lane;
use super::model::Model;
use super::schedule::Schedule;
use super::timing::Timing;
use super::{Plan, Problem, Queue};

/// The jobs that a plan has on time, which may shift but keep their machines and their order.
pub(crate) struct Room(pub(super) Schedule);

/// A place for one more job.
#[derive(Clone, Copy)]
pub(crate) struct Fit {
    pub machine: usize,
    pub finish: i64,
    position: usize,
}

/// A stretch of one machine's time that is too full for one more job.
pub(crate) struct Stretch {
    pub machine: usize,
    /// From when the machine is free, or from a release, until a due date.
    pub time: Range<i64>,
    /// The jobs that run in it.
    pub jobs: Vec<usize>,
    /// Their work and the one job's, less the stretch.
    pub shortfall: i64,
}

impl Room {
    /// With the accepted jobs of `plan` that are `kept`.
    pub fn new(problem: &Problem, plan: &Plan, is_kept: impl Fn(usize) -> bool) -> Self {
        let sequences = plan.queues.iter().map(|queue| queue.accepted.iter().copied().filter(|&job| is_kept(job)));
        Self(Schedule::new(&Model::new(problem), sequences))
    }

    /// Where so much work is finished soonest.
    pub fn earliest(&self, length: i64, release: Option<i64>) -> Fit {
        let timing = Timing { release: release.unwrap_or(-Timing::NEVER), length, due: Timing::NEVER };
        let mut earliest = Fit { machine: 0, finish: Timing::NEVER, position: 0 };
        for (machine, lane) in self.0.lanes.iter().enumerate() {
            for opening in lane.openings(timing) {
                if opening.finish < earliest.finish {
                    earliest = Fit { machine, finish: opening.finish, position: opening.position };
                }
            }
        }
        earliest
    }

    /// Puts a job where it, or more work than it, was found to fit.
    pub fn insert(&mut self, fit: Fit, job: usize, timing: Timing) {
        self.0.lanes[fit.machine].insert(fit.position, job, timing);
    }

    /// Whether the jobs are in fact all on time. The other questions take that for granted.
    pub fn holds(&self) -> bool {
        self.0.lanes.iter().flat_map(Lane::placements).all(|placement| placement.finish <= placement.timing.due)
    }

    /// For each machine, the latest time from which it must be free.
    pub fn latest_starts(&self) -> impl Iterator<Item = i64> {
        self.0.lanes.iter().map(|lane| lane.needed_at(0))
    }

    /// The plan of the jobs that are on time. It has no late jobs.
    pub fn plan(&self) -> Plan {
        let queue = |lane: &Lane| Queue { accepted: lane.jobs().collect(), rejected: Vec::new() };
        Plan { queues: self.0.lanes.iter().map(queue).collect() }
    }

    /// Where a job comes closest to fitting.
    pub fn tightest(&self, timing: Timing) -> Stretch {
        let lanes = &self.0.lanes;
        let shortfall = |(machine, position): (usize, usize)| {
            timing.finish(lanes[machine].free_at(position)) - timing.due.min(lanes[machine].needed_at(position))
        };
        let positions = |machine: usize| (0..=lanes[machine].placements().len()).rev().map(move |at| (machine, at));
        let place = (0..lanes.len()).flat_map(positions).min_by_key(|&place| shortfall(place)).unwrap_or_default();
        let (machine, position) = place;
        let (before, after) = lanes[machine].placements().split_at(position);

        // Back through the jobs that it would wait for, and on through those that it would push.
        let mut jobs = Vec::new();
        let mut from = lanes[machine].free_at(position).max(timing.release);
        for placement in before.iter().rev() {
            let is_followed_by_idle_time = placement.finish < from;
            let waits_only_for_release = from == timing.release && jobs.is_empty();
            if is_followed_by_idle_time || waits_only_for_release {
                break;
            }
            jobs.push(placement.job);
            from = placement.start();
        }
        let mut to = timing.due;
        if lanes[machine].needed_at(position) < timing.due {
            for placement in after {
                jobs.push(placement.job);
                to = placement.latest_start + placement.timing.length;
                if to == placement.timing.due {
                    break;
                }
            }
        }
        Stretch { machine, time: from..to, jobs, shortfall: shortfall(place) }
    }
}
