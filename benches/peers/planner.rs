//! The general planner beside CP-SAT, and live writes to general books.

use std::process::Command as Process;
use std::time::Instant;

use dueline::instance::{Command, Instance, Job, JobUpdate};
use dueline::planner::{Effort, Problem, Solution, solve};
use fastrand::Rng;
use serde::Deserialize;
use serde_json::json;

use crate::books::{SEARCHED, WEIGHTED, as_instance, book, or_library};
use crate::support::{Daemon, succeeds};
use crate::{ROUNDS, report};

const SEEDS: std::ops::RangeInclusive<u64> = 1..=4;

#[derive(Deserialize)]
pub struct Answer {
    /// The seconds at which it found each better weight.
    progress: Vec<(f64, i64)>,
    pub proven: bool,
    pub seconds: f64,
}

impl Answer {
    pub fn weight(&self) -> i64 {
        self.progress.last().map_or(0, |&(_, weight)| weight)
    }
}

fn cp_sat(problems: &[Problem], seconds: u32) -> Vec<Answer> {
    let describe = |problem: &Problem| {
        let jobs = problem.jobs.iter().map(|job| [job.processing_time, job.due, job.weight, job.release.unwrap_or(0)]);
        json!({ "machines": problem.machines.len(), "jobs": jobs.collect::<Vec<_>>() })
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    serde_json::to_writer(&file, &problems.iter().map(describe).collect::<Vec<_>>()).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/cp_sat_general.py");
    serde_json::from_str(&succeeds(Process::new("python3").arg(script).arg(file.path()).arg(seconds.to_string())))
        .unwrap()
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let began = Instant::now();
    (work(), began.elapsed().as_secs_f64())
}

fn solved(problem: &Problem) -> (Solution, f64) {
    timed(|| solve(problem, Effort::default(), None).unwrap())
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len();
    values.sum::<f64>() / count as f64
}

pub async fn weights() {
    for family in ["priority", "value"] {
        let mut rounds = Vec::new();
        for seed in 1..=ROUNDS as u64 {
            let (_, jobs) = as_instance(&book(family, 1400, seed));
            let plain = jobs.iter().map(|job| job.clone().with_weight(1)).collect();
            rounds.push((median_write(jobs).await * 1e3, median_write(plain).await * 1e3));
        }
        report(&format!("the median write to 1,000 jobs, weighted by {family}"), rounds, ("ms", 2), "plain");
    }

    println!(
        "\n| books | proven best | median time | CP-SAT | ratio | of the bound, at 20,000 jobs |\n|---|---|---|---|---|---|"
    );
    let families = WEIGHTED.map(|family| (family, SEEDS.map(|seed| book(family, 1000, seed)).collect()));
    for (name, books) in
        [("OR-Library", or_library())].into_iter().chain(families).filter(|(_, books)| !books.is_empty())
    {
        let ours: Vec<_> = books.iter().map(solved).collect();
        let theirs = cp_sat(&books, 20);
        for ((solution, _), answer) in ours.iter().zip(&theirs) {
            assert!(answer.weight() <= solution.bound && (!answer.proven || solution.weight <= answer.weight()));
        }
        let proven = ours.iter().filter(|(solution, _)| solution.is_proven_best()).count();
        let ratio = median(ours.iter().zip(&theirs).map(|((_, seconds), answer)| answer.seconds / seconds));
        let ours = median(ours.iter().map(|(_, seconds)| seconds * 1e3));
        let theirs = median(theirs.iter().map(|answer| answer.seconds * 1e3));
        let large = if WEIGHTED.contains(&name) {
            let (solution, seconds) = solved(&book(name, 20_000, 1));
            format!("{:.4}% in {seconds:.2} s", 100.0 * solution.weight as f64 / solution.bound as f64)
        } else {
            String::new()
        };
        println!("| {name} | {proven} of {} | {ours:.3} ms | {theirs:.0} ms | {ratio:.0} | {large} |", books.len());
    }
}

/// Over gRPC and durable, in seconds. Adds, new dates and removals take turns, so the book keeps its size.
async fn median_write(mut jobs: Vec<Job>) -> f64 {
    let daemon = Daemon::start(&[]);
    let mut rng = Rng::with_seed(1);
    let newcomers = jobs.split_off(1000);
    let remote = daemon.client().create("m", Default::default(), jobs.clone()).await.unwrap();
    let mut seconds = Vec::new();
    for new in newcomers {
        let changed = rng.usize(..jobs.len());
        let gone = rng.usize(..jobs.len());
        let mut update = JobUpdate::new(&jobs[changed].id);
        update.due = Some(jobs[rng.usize(..jobs.len())].due);
        let gone = std::mem::replace(&mut jobs[gone], new.clone());
        for command in [Command::Add(new), Command::Update(update), Command::Remove(gone.id)] {
            let began = Instant::now();
            remote.apply(command).await.unwrap();
            seconds.push(began.elapsed().as_secs_f64());
        }
    }
    median(seconds)
}

pub async fn machines() {
    println!(
        "\n| family | jobs | of the best known | of the bound | proven best | by CP-SAT in 5 s | mean time |\n|---|---|---|---|---|---|---|"
    );
    for (family, count) in SEARCHED.into_iter().flat_map(|family| [50, 200, 1000].map(|count| (family, count))) {
        quality(family, count);
    }
    println!(
        "\n| family, 1,000 jobs | weight | in | CP-SAT's in 60 s | it reaches ours after |\n|---|---|---|---|---|"
    );
    for family in SEARCHED {
        let problem = [book(family, 1000, 1)];
        let (solution, seconds) = solved(&problem[0]);
        let answer = cp_sat(&problem, 60).remove(0);
        let reached = answer.progress.iter().find(|&&(_, weight)| weight >= solution.weight);
        let reached = reached.map_or("never".to_owned(), |(seconds, _)| format!("{seconds:.1} s"));
        println!("| {family} | {} | {seconds:.3} s | {} | {reached} |", solution.weight, answer.weight());
    }
    println!(
        "\n| family, 1,000 jobs | built live, of solved whole | median write, of solving whole | jobs moved by a write: median, mean | at 10,000 jobs: time, memory |\n|---|---|---|---|---|"
    );
    for family in SEARCHED {
        live(family).await;
    }
}

/// The best known is the better of CP-SAT and ten times the effort.
fn quality(family: &str, count: usize) {
    let books: Vec<_> = SEEDS.map(|seed| book(family, count, seed)).collect();
    let ours: Vec<_> = books.iter().map(solved).collect();
    let theirs = cp_sat(&books, 5);
    let share = |at: usize| {
        let longer = solve(&books[at], Effort::times(10), None).unwrap().weight;
        let solution = &ours[at].0;
        let best = longer.max(theirs[at].weight());
        assert!(best <= solution.bound, "the bound is too low");
        100.0 * solution.weight as f64 / best.max(solution.weight) as f64
    };
    let of_best = mean((0..books.len()).map(share));
    let of_bound = mean(ours.iter().map(|(it, _)| 100.0 * it.weight as f64 / it.bound as f64));
    let proven = [ours.iter().filter(|it| it.0.is_proven_best()).count(), theirs.iter().filter(|it| it.proven).count()];
    let seconds = mean(ours.iter().map(|it| it.1));
    println!(
        "| {family} | {count} | {of_best:.2}% | {of_bound:.2}% | {} of {} | {} | {seconds:.3} s |",
        proven[0],
        books.len(),
        proven[1]
    );
}

/// Builds each book write by write. Its last 200 writes count as those to a book of 1,000.
async fn live(family: &str) {
    let mut shares = Vec::new();
    let mut writes = Vec::new();
    let mut moved = Vec::new();
    let mut small = Vec::new();
    let mut large = Vec::new();
    for seed in SEEDS {
        let problem = book(family, 1000, seed);
        let (settings, jobs) = as_instance(&problem);
        let (mut instance, _) = Instance::new(settings, Vec::new(), 0).unwrap();
        for (at, job) in jobs.into_iter().enumerate() {
            let (event, seconds) = timed(|| instance.apply(Command::Add(job)).unwrap());
            if at >= 800 {
                writes.push(seconds);
                moved.push(event.plan.map_or(0.0, |plan| plan.moved as f64));
            }
        }
        shares.push(100.0 * instance.status().accepted_weight as f64 / solved(&problem).0.weight as f64);
        small.push(create(&problem).await);
        large.push(create(&book(family, 10_000, seed)).await);
    }
    let [whole, longer] = [&small, &large].map(|costs| mean(costs.iter().map(|cost| cost.0)));
    let [memory, more] = [&small, &large].map(|costs| mean(costs.iter().map(|cost| cost.1)));
    println!(
        "| {family} | {:.2}% | {:.4} | {:.0}, {:.1} | {:.1}, {:.1} times |",
        mean(shares.into_iter()),
        median(writes) / whole,
        median(moved.clone()),
        mean(moved.into_iter()),
        longer / whole,
        more / memory,
    );
}

/// The seconds that a daemon takes to create the instance, and by how many bytes its peak grows.
async fn create(problem: &Problem) -> (f64, f64) {
    let daemon = Daemon::start(&[]);
    let (settings, jobs) = as_instance(problem);
    daemon.client().create("first", Default::default(), Vec::new()).await.unwrap();
    let idle = daemon.peak_memory();
    let began = Instant::now();
    daemon.client().create("m", settings, jobs).await.unwrap();
    (began.elapsed().as_secs_f64(), (daemon.peak_memory() - idle) as f64)
}
