//! The release daemon beside etcd, a bare tonic echo and CP-SAT, in one run on loopback.
//!
//! `benches/run` installs the peers and starts this. Words after `--` pick the parts to run.

mod echo;
mod etcd;
mod large;
mod load;
mod solver;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/end_to_end/support/mod.rs"]
mod support;

use load::{Dueline, fan_out, latency, throughput};
use support::Database;

fn row(measure: &str, ours: String, other: String, ratio: f64) {
    println!("| {measure} | {ours} | {other} | {ratio:.2} |");
}

fn rate(per_second: f64) -> String {
    format!("{per_second:.0}/s")
}

/// The client has one thread, and shares the machine with whichever server it measures.
#[tokio::main(flavor = "current_thread")]
async fn main() {
    let parts: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if parts == ["echo"] {
        return echo::serve();
    }
    let wanted = |part: &str| parts.is_empty() || parts.iter().any(|word| word == part);
    println!("| measure | Dueline | beside | ratio |\n|---|---|---|---|");

    let puts = throughput(&etcd::Etcd::start().await).await;
    let beside_etcd = |measure: &str, ours| row(measure, rate(ours), format!("etcd {}", rate(puts)), ours / puts);
    if wanted("writes") {
        let single = throughput(&Dueline::start(1, false).await).await;
        beside_etcd("AddJob, 64 writers, one instance", single);
        beside_etcd("AddJob, 64 writers, 64 instances", throughput(&Dueline::start(64, false).await).await);
        beside_etcd("AddJob with request ids, one instance", throughput(&Dueline::start(1, true).await).await);
        beside_etcd("AddJob with request ids, 64 instances", throughput(&Dueline::start(64, true).await).await);
        let echoes = throughput(&echo::Echo::start()).await;
        row("AddJob against the limit", rate(single), format!("echo {}", rate(echoes)), single / echoes);
    }
    if wanted("watch") {
        let (ours, theirs) =
            (latency(&Dueline::start(1, false).await).await, latency(&etcd::Etcd::start().await).await);
        for (name, at) in [("median", 0), ("p99", 1)] {
            let millis = |seconds: f64| format!("{:.2} ms", seconds * 1e3);
            row(
                &format!("write to watcher, {name}"),
                millis(ours[at]),
                format!("etcd {}", millis(theirs[at])),
                ours[at] / theirs[at],
            );
        }
        let (ours, theirs) =
            (fan_out(&Dueline::start(1, false).await).await, fan_out(&etcd::Etcd::start().await).await);
        row("events to 1,000 watchers", rate(ours), format!("etcd {}", rate(theirs)), ours / theirs);
    }
    if wanted("large") {
        large::measure(beside_etcd).await;
    }
    if wanted("idle") {
        large::idle().await;
    }
    if wanted("solve") {
        solver::measure();
    }
    if wanted("postgres") {
        let database = Database::start();
        for (daemons, instances) in [(1, 1), (1, 64), (3, 1), (3, 64)] {
            let cluster = Dueline::on(&database.url(), daemons, instances, true).await;
            beside_etcd(
                &format!("PostgreSQL, with request ids: {daemons} daemons, {instances} instances"),
                throughput(&cluster).await,
            );
        }
    }
}
