//! What the daemon counts. No label holds anything that a client chose.

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use super::Daemon;
use crate::instance::{Staged, State};

const STATES: [(State, &str); 5] = [
    (State::Accepted, "accepted"),
    (State::Rejected, "rejected"),
    (State::Removed, "removed"),
    (State::Running, "running"),
    (State::Done, "done"),
];

#[derive(Debug)]
pub(super) struct Metrics {
    decisions: Family<[(&'static str, &'static str); 1], Counter>,
    broken_promises: Counter,
    pub commit_seconds: Histogram,
    watchers: Gauge,
    watcher_lag: Gauge,
    loaded: Gauge,
    memory: Family<[(&'static str, &'static str); 1], Gauge>,
    writable: Gauge,
}

impl Default for Metrics {
    fn default() -> Self {
        Self {
            decisions: Family::default(),
            broken_promises: Counter::default(),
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
}

impl Tally {
    pub fn add(&mut self, staged: &Staged) {
        for decision in &staged.decisions {
            for (count, (state, _)) in self.by_state.iter_mut().zip(STATES) {
                *count += u64::from(decision.state == state);
            }
        }
        self.broken_promises += staged.event.broken_promises.len() as u64;
    }
}

impl Metrics {
    pub fn count(&self, tally: &Tally) {
        for (count, (_, state)) in tally.by_state.into_iter().zip(STATES).filter(|(count, _)| *count > 0) {
            self.decisions.get_or_create(&[("state", state)]).inc_by(count);
        }
        self.broken_promises.inc_by(tally.broken_promises);
    }
}

impl Daemon {
    pub fn register_metrics(&self, registry: &mut Registry) {
        let metrics = &self.metrics;
        STATES.iter().for_each(|&(_, state)| drop(metrics.decisions.get_or_create(&[("state", state)])));
        registry.register("decisions", "Decisions written, by the job's new state", metrics.decisions.clone());
        registry.register("broken_promises", "Times that a kept promise was broken", metrics.broken_promises.clone());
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
