//! Seeded order books with weights, release dates and several machines.

use dueline::instance;
use dueline::planner::{Job, Problem};
use fastrand::Rng;

/// For one machine. The first three are the knapsack literature's, by how closely weight follows length.
pub const WEIGHTED: [&str; 6] = ["uncorrelated", "weak", "strong", "priority", "value", "hours"];

/// Those that need a search.
pub const SEARCHED: [&str; 5] = ["release", "release-priority", "machines", "all", "windows"];

/// Lognormal, about two and a half hours in the median, and a week at most.
fn shop_minutes(rng: &mut Rng) -> i64 {
    let normal = (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
    ((60.0 * (0.9 + normal).exp()) as i64).clamp(1, 2400)
}

fn priority(rng: &mut Rng) -> i64 {
    [1, 1, 1, 3, 10][rng.usize(..5)]
}

pub fn book(family: &str, count: usize, seed: u64) -> Problem {
    let rng = &mut Rng::with_seed(family.bytes().fold(seed, |seed, letter| seed.wrapping_mul(131) + u64::from(letter)));
    match family {
        "release" => shop(rng, count, 1, 0.4, false),
        "release-priority" => shop(rng, count, 1, 0.4, true),
        "machines" => shop(rng, count, 3, 0.0, false),
        "all" => shop(rng, count, 4, 0.4, true),
        "windows" => windows(rng, count),
        _ => weighted(rng, family, count),
    }
}

/// Due dates lie between two of 10, 30, 50, 70 and 90% of the work.
fn weighted(rng: &mut Rng, family: &str, count: usize) -> Problem {
    let draw = |_| {
        let ticks = rng.i64(1..=100);
        let seconds = 60 * shop_minutes(rng);
        match family {
            "uncorrelated" => (ticks, rng.i64(1..=100)),
            "weak" => (ticks, ticks + rng.i64(0..=20)),
            "strong" => (ticks, ticks + 20),
            "priority" => (seconds, priority(rng)),
            "value" => (seconds, seconds * rng.i64(60..=200) / 3600 + rng.i64(50..=500)),
            _ => {
                let seconds = seconds + rng.i64(0..60);
                (seconds, seconds / 36)
            }
        }
    };
    let drawn: Vec<_> = (0..count).map(draw).collect();
    let work = drawn.iter().map(|job| job.0).sum::<i64>();
    let mut tenths = [1, 3, 5, 7, 9];
    rng.shuffle(&mut tenths);
    let dates = work * tenths[0].min(tenths[1]) / 10..=work * tenths[0].max(tenths[1]) / 10;
    let jobs = drawn.into_iter().map(|(length, weight)| Job::new(length, rng.i64(dates.clone())).with_weight(weight));
    Problem::new([0], jobs.collect::<Vec<_>>())
}

/// The machines have time for 70% of the work.
fn shop(rng: &mut Rng, count: usize, machines: usize, released: f64, has_priorities: bool) -> Problem {
    let lengths: Vec<_> = (0..count).map(|_| shop_minutes(rng)).collect();
    let horizon = lengths.iter().sum::<i64>() * 7 / (10 * machines as i64);
    let job = |length: i64| {
        let due = rng.i64(length..=horizon.max(length));
        let job = Job::new(length, due).with_weight(if has_priorities { priority(rng) } else { 1 });
        if rng.f64() < released { job.with_release(rng.i64(0..=due - length)) } else { job }
    };
    Problem::new(vec![0; machines], lengths.into_iter().map(job).collect::<Vec<_>>())
}

/// Every job has a window of its own, on one machine that is far too full.
fn windows(rng: &mut Rng, count: usize) -> Problem {
    let spread = [5, 10, 20][rng.usize(..3)] * count as i64;
    let slack = [1, 5, 10, 20][rng.usize(..4)] * count as i64;
    let job = |_| {
        let length = rng.i64(1..=100);
        let release = rng.i64(0..=spread);
        Job::new(length, release + length + rng.i64(0..=slack)).with_weight(rng.i64(1..=100)).with_release(release)
    };
    Problem::new([0], (0..count).map(job).collect::<Vec<_>>())
}

/// The weighted tardiness books of OR-Library, from the folder in `DUELINE_OR_LIBRARY` if that is set.
pub fn or_library() -> Vec<Problem> {
    let Some(folder) = std::env::var_os("DUELINE_OR_LIBRARY").map(std::path::PathBuf::from) else { return Vec::new() };
    let mut books = Vec::new();
    for count in [40, 50] {
        let text = std::fs::read_to_string(folder.join(format!("wt{count}.txt"))).unwrap();
        let numbers: Vec<i64> = text.split_whitespace().map(|number| number.parse().unwrap()).collect();
        for book in numbers.chunks(3 * count) {
            let job = |at| Job::new(book[at], book[2 * count + at]).with_weight(book[count + at]);
            books.push(Problem::new([0], (0..count).map(job).collect::<Vec<_>>()));
        }
    }
    books
}

pub fn as_instance(problem: &Problem) -> (instance::Settings, Vec<instance::Job>) {
    let mut settings = instance::Settings::default();
    settings.machines = instance::Machine::numbered(problem.machines.len());
    let job = |(id, terms): (usize, &Job)| {
        let mut job = instance::Job::new(id.to_string(), terms.processing_time, terms.due).with_weight(terms.weight);
        job.release = terms.release;
        job
    };
    (settings, problem.jobs.iter().enumerate().map(job).collect())
}
