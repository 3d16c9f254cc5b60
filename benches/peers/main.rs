//! The release daemon beside etcd, a bare tonic echo and CP-SAT, in one run on loopback.
//!
//! `benches/run` installs the peers and starts this. Words after `--` pick the parts to run.
//! With `DUELINE_BASELINE` set to another build of the daemon, the part `baseline` compares the two.

mod baseline;
mod books;
mod echo;
mod etcd;
mod large;
mod load;
mod planner;
mod plants;
mod solver;
#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../../tests/end_to_end/support/mod.rs"]
mod support;

use etcd::Etcd;
use load::{Dueline, fan_out, latency, throughput};
use support::Database;

/// A shared machine's speed drifts. So each measure alternates with its peer's, several times.
const ROUNDS: usize = 3;

/// A unit, and how many decimals to print.
type Unit = (&'static str, usize);
const RATE: Unit = ("/s", 0);

/// Prints the round with the median ratio, and the range of the ratios.
fn report(measure: &str, mut rounds: Vec<(f64, f64)>, (unit, decimals): Unit, beside: &str) {
    rounds.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    let [least, median, most] = [0, rounds.len() / 2, rounds.len() - 1].map(|at| rounds[at].0 / rounds[at].1);
    let (ours, other) = rounds[rounds.len() / 2];
    let ratio = format!("{median:.3} ({least:.3} to {most:.3})");
    println!("| {measure} | {ours:.decimals$} {unit} | {beside} {other:.decimals$} {unit} | {ratio} |");
}

async fn puts() -> f64 {
    throughput(&Etcd::start().await).await
}

async fn beside_puts(measure: &str, ours: impl AsyncFn() -> f64) {
    let mut rounds = Vec::new();
    for _ in 0..ROUNDS {
        rounds.push((ours().await, puts().await));
    }
    report(measure, rounds, RATE, "etcd");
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

    if wanted("writes") {
        for (instances, ids) in [(1, false), (64, false), (1, true), (64, true)] {
            let measure =
                format!("AddJob, 64 writers, {instances} instances{}", if ids { ", with request ids" } else { "" });
            beside_puts(&measure, async || throughput(&Dueline::start(instances, ids).await).await).await;
        }
        beside_puts("a bare tonic echo, in place of Dueline", async || throughput(&echo::Echo::start()).await).await;
    }
    if wanted("baseline")
        && let Some(binary) = std::env::var_os("DUELINE_BASELINE")
    {
        baseline::compare(binary.as_ref()).await;
    }
    if wanted("watch") {
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            rounds.push((latency(&Dueline::start(1, false).await).await, latency(&Etcd::start().await).await));
        }
        for (at, name) in ["median", "p99"].into_iter().enumerate() {
            let rounds = rounds.iter().map(|(ours, theirs)| (ours[at] * 1e3, theirs[at] * 1e3)).collect();
            report(&format!("from a write to its watcher, {name}"), rounds, ("ms", 2), "etcd");
        }
        let mut rounds = Vec::new();
        for _ in 0..ROUNDS {
            rounds.push((fan_out(&Dueline::start(1, false).await).await, fan_out(&Etcd::start().await).await));
        }
        report("events to 1,000 watchers", rounds, RATE, "etcd");
    }
    if wanted("large") {
        large::measure().await;
    }
    if wanted("idle") {
        large::idle().await;
    }
    if wanted("solve") {
        solver::measure();
    }
    if wanted("postgres") {
        for (daemons, instances) in [(1, 1), (1, 64), (3, 1), (3, 64)] {
            let ours = async || {
                let database = Database::start();
                throughput(&Dueline::on(&database.url(), daemons, instances, true).await).await
            };
            beside_puts(&format!("PostgreSQL, {daemons} daemons, {instances} instances"), ours).await;
        }
    }
    if wanted("plant-writes") {
        plants::live::writes().await;
    }
    if wanted("weights") {
        planner::weights().await;
    }
    if wanted("machines") {
        planner::machines().await;
    }
    if wanted("plants") {
        plants::files::quality();
        plants::live::built_one_by_one();
    }
    if wanted("plants-beside-cp-sat") {
        plants::files::beside_cp_sat();
    }
}
