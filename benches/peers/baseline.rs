//! This build beside another build of the daemon, on the loads that must not get slower.

use std::path::Path;

use crate::large::{Feed, MILLION, filled_by};
use crate::load::{Dueline, latency, throughput};
use crate::support::Daemon;
use crate::{RATE, Unit, report};

/// The differences to be seen are small, so this takes more rounds than the other parts.
const ROUNDS: usize = 7;

pub async fn compare(binary: &Path) {
    for (instances, ids) in [(1, false), (64, false), (1, true), (64, true)] {
        let measure = format!("AddJob, {instances} instances{}", if ids { ", with request ids" } else { "" });
        let rate = async |daemon| throughput(&Dueline::of(vec![daemon], instances, ids).await).await;
        alternate(&measure, RATE, binary, rate).await;
    }
    let median = async |daemon| latency(&Dueline::of(vec![daemon], 1, false).await).await[0] * 1e3;
    alternate("from a write to its watcher, median", ("ms", 2), binary, median).await;
    let rate = async |daemon| MILLION as f64 / filled_by(daemon, MILLION, Feed::InOrder).await.1;
    alternate("StreamJobs, in EDD order", RATE, binary, rate).await;
}

async fn alternate(measure: &str, unit: Unit, binary: &Path, figure: impl AsyncFn(Daemon) -> f64) {
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        let ours = figure(Daemon::start(&[])).await;
        let mut other = Daemon::stopped(&[]);
        other.binary = Some(binary.to_owned());
        other.resume();
        rounds.push((ours, figure(other).await));
    }
    report(measure, rounds, unit, "baseline");
}
