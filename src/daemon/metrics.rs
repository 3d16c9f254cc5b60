//! What the daemon counts. No label holds anything that a client chose.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::Daemon;
use crate::instance::{Cause, Instance, Staged, State};

const STATES: [(State, &str); 5] = [
    (State::Accepted, "accepted"),
    (State::Rejected, "rejected"),
    (State::Removed, "removed"),
    (State::Running, "running"),
    (State::Done, "done"),
];

const STEP_REPORTS: [(Cause, &str); 3] =
    [(Cause::JobStarted, "started"), (Cause::JobPaused, "paused"), (Cause::JobCompleted, "completed")];

type Label = [(&'static str, &'static str); 1];

#[derive(Debug)]
pub(super) struct Metrics {
    decisions: Family<Label, Counter>,
    broken_promises: Counter,
    step_reports: Family<Label, Counter>,
    moved_jobs: Family<Label, Counter>,
    plan_gap: Family<Label, Histogram>,
    planning_seconds: Family<Label, Histogram>,
    pub commit_seconds: Histogram,
    watchers: Gauge,
    watcher_lag: Gauge,
    loaded: Gauge,
    memory: Family<Label, Gauge>,
    writable: Gauge,
}

impl Default for Metrics {
    fn default() -> Self {
        Self {
            decisions: Family::default(),
            broken_promises: Counter::default(),
            step_reports: Family::default(),
            moved_jobs: Family::default(),
            plan_gap: Family::new_with_constructor(|| Histogram::new([0.0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2])),
            planning_seconds: Family::new_with_constructor(|| Histogram::new(exponential_buckets(1e-4, 2.0, 20))),
            commit_seconds: Histogram::new(exponential_buckets(1e-4, 2.0, 17)),
            watchers: Gauge::default(),
            watcher_lag: Gauge::default(),
            loaded: Gauge::default(),
            memory: Family::default(),
            writable: Gauge::default(),
        }
    }
}

/// The decisions of a batch, which count only once it is durable.
#[derive(Default)]
pub(super) struct Tally {
    by_state: [u64; STATES.len()],
    broken_promises: u64,
    step_reports: [u64; STEP_REPORTS.len()],
    moved_jobs: u64,
    /// By which share of its bound the last plan falls short of that. A plain book has none.
    plan_gap: Option<f64>,
}

impl Tally {
    pub fn add(&mut self, staged: &Staged) {
        for decision in &staged.decisions {
            for (count, (state, _)) in self.by_state.iter_mut().zip(STATES) {
                *count += u64::from(decision.state == state);
            }
        }
        self.broken_promises += staged.event.broken_promises.len() as u64;
        let Some(plan) = &staged.event.plan else { return };
        self.moved_jobs += plan.moved as u64;
        self.plan_gap = Some((plan.weight_bound - plan.accepted_weight) as f64 / plan.weight_bound.max(1) as f64);
        for (count, (cause, _)) in self.step_reports.iter_mut().zip(STEP_REPORTS) {
            *count += u64::from(staged.event.step.is_some() && staged.event.cause == cause);
        }
    }
}

impl Metrics {
    pub fn count(&self, tally: &Tally, instance: &Instance) {
        for (count, (_, state)) in tally.by_state.into_iter().zip(STATES).filter(|(count, _)| *count > 0) {
            self.decisions.get_or_create(&[("state", state)]).inc_by(count);
        }
        self.broken_promises.inc_by(tally.broken_promises);
        let Some(gap) = tally.plan_gap else { return };
        self.plan_gap.get_or_create(&kind_of(instance)).observe(gap);
        self.moved_jobs.get_or_create(&kind_of(instance)).inc_by(tally.moved_jobs);
        for (count, (_, report)) in tally.step_reports.into_iter().zip(STEP_REPORTS) {
            self.step_reports.get_or_create(&[("report", report)]).inc_by(count);
        }
    }

    pub fn count_planning(&self, took: Duration, instance: &Instance) {
        self.planning_seconds.get_or_create(&kind_of(instance)).observe(took.as_secs_f64());
    }
}

/// The `kind` label for an instance that is not a plain book.
fn kind_of(instance: &Instance) -> Label {
    [("kind", if instance.is_plant() { "plant" } else { "general" })]
}

impl Daemon {
    pub fn register_metrics(&self, registry: &mut Registry) {
        let metrics = &self.metrics;
        STATES.iter().for_each(|&(_, state)| drop(metrics.decisions.get_or_create(&[("state", state)])));
        registry.register("decisions", "Decisions written, by the job's new state", metrics.decisions.clone());
        registry.register("broken_promises", "Times that a kept promise was broken", metrics.broken_promises.clone());
        registry.register("step_reports", "Reports of single steps in plants", metrics.step_reports.clone());
        registry.register("moved_jobs", "Jobs that another's write moved to a new place", metrics.moved_jobs.clone());
        registry.register("plan_gap", "The share of its bound that a stored plan lacks", metrics.plan_gap.clone());
        registry.register("planning_seconds", "Time to plan a batch of writes", metrics.planning_seconds.clone());
        registry.register("commit_seconds", "Time to make a batch durable", metrics.commit_seconds.clone());
        registry.register("watchers", "Open watches", metrics.watchers.clone());
        registry.register(
            "watcher_lag_revisions",
            "How far the slowest watcher is behind",
            metrics.watcher_lag.clone(),
        );
        registry.register("instances_loaded", "Instances in this daemon's memory", metrics.loaded.clone());
        registry.register("memory_bytes", "What counts against --max-memory, by its use", metrics.memory.clone());
        registry.register("store_writable", "1 unless the last write to the store failed", metrics.writable.clone());
    }

    /// Reads the gauges. Call it before each scrape, with the bytes that connections hold.
    pub fn measure(&self, traffic: usize) {
        let (watchers, lag) = self.watchers.count_and_lag();
        self.metrics.watchers.set(watchers as i64);
        self.metrics.watcher_lag.set(lag as i64);
        self.metrics.loaded.set(self.owners.count() as i64);
        for (kind, bytes) in [("instances", self.memory.used()), ("plans", self.copies.bytes()), ("traffic", traffic)] {
            self.metrics.memory.get_or_create(&[("use", kind)]).set(bytes as i64);
        }
        self.metrics.writable.set(i64::from(*self.writable.borrow()));
    }
}
