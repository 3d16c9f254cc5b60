//! Durable writes to a plant over gRPC, and plants that are built one order at a time.

use std::time::Instant;

use dueline::client::Remote;
use dueline::instance::{Command, CompleteStep, Instance, Job, Settings, StartStep};

use super::families::{FAMILIES, Family, Plant};
use crate::planner::{mean, median};
use crate::report;
use crate::support::Daemon;

const NEW_ORDERS: usize = 60;
const REPORTS: usize = 300;

/// Each call takes turns with a durable AddJob to a plain book of the same daemon.
struct Stopwatch {
    plain: Remote,
    plain_jobs: i64,
    /// In milliseconds: each call, and its plain write.
    laps: Vec<(f64, f64)>,
}

impl Stopwatch {
    async fn time<T>(&mut self, call: impl Future<Output = Result<T, dueline::client::Error>>) -> T {
        self.plain_jobs += 1;
        let began = Instant::now();
        self.plain.add(Job::new(self.plain_jobs.to_string(), 50, 35 * self.plain_jobs)).await.unwrap();
        let between = Instant::now();
        let answer = call.await.unwrap();
        self.laps.push((between.elapsed().as_secs_f64() * 1e3, (between - began).as_secs_f64() * 1e3));
        answer
    }

    /// The medians since it was last read.
    fn read(&mut self) -> (f64, f64) {
        let (calls, plain): (Vec<_>, Vec<_>) = self.laps.drain(..).unzip();
        (median(calls), median(plain))
    }
}

/// The range of each row is over the four families.
pub async fn writes() {
    for count in [500, 5000] {
        let mut rounds = Vec::new();
        for family in FAMILIES {
            rounds.push(medians(family, count).await);
        }
        for (at, call) in ["a quote", "a new order", "a report of work done as planned"].into_iter().enumerate() {
            let rounds = rounds.iter().map(|medians| medians[at]).collect();
            report(&format!("a plant of {count} orders: {call}"), rounds, ("ms", 2), "a plain write");
        }
    }
}

async fn medians(family: Family, count: usize) -> [(f64, f64); 3] {
    let daemon = Daemon::start(&["--max-general-jobs", "25000"]);
    let mut made = Plant::new(family, count + NEW_ORDERS, 1);
    let newcomers = made.orders.split_off(count);
    let plant = daemon.client().create("plant", made.settings(), made.orders).await.unwrap();
    let plain = daemon.client().create("plain", Settings::default(), Vec::new()).await.unwrap();
    let mut stopwatch = Stopwatch { plain, plain_jobs: 0, laps: Vec::new() };

    for order in &newcomers {
        stopwatch.time(plant.quote_steps(order.steps.clone(), 0, None)).await;
    }
    let quote = stopwatch.read();
    for order in newcomers {
        stopwatch.time(plant.add(order)).await;
    }
    let new_order = stopwatch.read();
    for command in reports_as_planned(&plant).await.into_iter().take(REPORTS) {
        let record = stopwatch.time(plant.apply(command)).await;
        assert_eq!(record.event.plan.unwrap().moved, 0);
    }
    [quote, new_order, stopwatch.read()]
}

/// In the order of time. At the same time, completions come first.
async fn reports_as_planned(plant: &Remote) -> Vec<Command> {
    let mut reports = Vec::new();
    for row in plant.plan(None).await.unwrap().jobs {
        for step in row.steps {
            let mut complete = CompleteStep::new(&row.job.id, &step.id);
            complete.time = Some(step.finish);
            reports.push((step.finish, 0, Command::CompleteStep(complete)));
            let mut start = StartStep::new(&row.job.id, &step.id);
            start.time = Some(step.start);
            reports.push((step.start, 1, Command::StartStep(start)));
        }
    }
    reports.sort_by_key(|&(time, rank, _)| (time, rank));
    reports.into_iter().map(|(.., command)| command).collect()
}

/// Of an embedded instance with 500 orders.
pub fn built_one_by_one() {
    println!("\n| family | built live, of solved whole | orders that a write moves: median, mean |\n|---|---|---|");
    for family in FAMILIES {
        let made = Plant::new(family, 500, 1);
        let (whole, _) = Instance::new(made.settings(), made.orders.clone(), 0).unwrap();
        let (mut live, _) = Instance::new(made.settings(), Vec::new(), 0).unwrap();
        let add = |order| live.apply(Command::Add(order)).unwrap().plan.unwrap().moved as f64;
        let moved: Vec<_> = made.orders.into_iter().map(add).collect();
        let share = 100.0 * live.status().accepted_weight as f64 / whole.status().accepted_weight as f64;
        println!("| {family:?} | {share:.1}% | {:.0}, {:.1} |", median(moved.clone()), mean(moved.into_iter()));
    }
}
