//! The engine against one bulk heap pass, at 10^3 to 10^6 jobs. It ends with a table of ratios.

use std::cell::RefCell;
use std::collections::BinaryHeap;
use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode};
use dueline::engine::{Book, Job, JobId};
use fastrand::Rng;

/// The yardstick: Sidney's form over jobs that are already sorted, with nothing but a heap.
fn bare_pass(jobs: &[Job]) -> usize {
    // Behind the last mandatory job, nothing tightens a due date.
    const NO_LIMIT: i64 = i64::MAX;
    let mut tightened = vec![0; jobs.len()];
    let mut latest = NO_LIMIT;
    for (job, due) in jobs.iter().zip(&mut tightened).rev() {
        *due = job.due.min(latest);
        if job.mandatory {
            latest = *due - job.processing_time;
        }
    }
    let mut heap = BinaryHeap::new();
    let mut time = 0;
    for (at, (job, due)) in jobs.iter().zip(tightened).enumerate() {
        time += job.processing_time;
        if !job.mandatory {
            heap.push((job.processing_time, at));
            if time > due {
                time -= heap.pop().map_or(0, |(longest, _)| longest);
            }
        }
    }
    heap.len()
}

/// Processing times are uniform in 1..=100, due dates 0.7 × the total work × u^power, and 8% of
/// the jobs are mandatory where T can take them.
fn random_job(rng: &mut Rng, count: usize, power: i32) -> Job {
    let job = Job::new(rng.i64(1..=100), (0.7 * 50.5 * count as f64 * rng.f64().powi(power)) as i64);
    if rng.u8(..100) < 8 { job.mandatory() } else { job }
}

/// Feeds T and then the rest in EDD order. Returns the jobs that were taken, sorted, and their ids.
fn fill(mut jobs: Vec<Job>) -> (Book, Vec<Job>, Vec<JobId>) {
    jobs.sort_by_key(|job| (!job.mandatory, job.due));
    let mut book = Book::new(0).unwrap();
    let mut ids = Vec::new();
    jobs.retain(|&job| book.add(job).map(|outcome| ids.push(outcome.job)).is_ok());
    jobs.sort_by_key(|job| (job.due, job.mandatory));
    (book, jobs, ids)
}

struct Bench {
    criterion: Criterion,
    rows: Vec<String>,
}

impl Bench {
    /// Seconds for one call, as the mean over all that criterion ran.
    fn time<T>(&mut self, name: &str, count: usize, mut work: impl FnMut() -> T) -> f64 {
        let total = RefCell::new((Duration::ZERO, 0));
        let mut group = self.criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat).bench_function(count.to_string(), |bencher| {
            bencher.iter_custom(|times| {
                let began = Instant::now();
                (0..times).for_each(|_| drop(black_box(work())));
                let took = began.elapsed();
                total.replace_with(|(so_far, calls)| (*so_far + took, *calls + times));
                took
            });
        });
        let (took, calls) = total.into_inner();
        took.as_secs_f64() / calls as f64
    }

    fn report(&mut self, name: &str, count: usize, seconds: f64, pass: f64) {
        let ratio = if seconds * 10.0 < pass {
            format!("{:.0} times faster", pass / seconds)
        } else {
            format!("{:.2} passes", seconds / pass)
        };
        self.rows.push(format!("| {name} | {count} | {:.2} µs | {:.3} ms | {ratio} |", seconds * 1e6, pass * 1e3));
    }

    fn ordinary(&mut self, shape: &str, power: i32, count: usize) {
        let mut rng = Rng::with_seed(1);
        let (mut book, sorted, mut ids) = fill((0..count).map(|_| random_job(&mut rng, count, power)).collect());
        let pass = self.time(&format!("bulk pass, {shape}"), count, || bare_pass(&sorted));

        // Updates, removals and out-of-order adds in turn, so that the book keeps its size.
        let mut edits = 0;
        let edit = self.time(&format!("edit, {shape}"), count, || {
            let job = random_job(&mut rng, count, power);
            let at = rng.usize(..ids.len());
            edits += 1;
            match edits % 3 {
                0 => drop(book.update(ids[at], job.processing_time, job.due)),
                1 if ids.len() >= sorted.len() => drop(book.remove(ids.swap_remove(at))),
                _ => ids.extend(book.add(job).map(|outcome| outcome.job)),
            }
        });
        self.report(&format!("an edit, {shape}"), count, edit, pass);
        if power != 1 {
            return;
        }

        let moved = self.time("clock", count, || book.set_start(rng.i64(0..100)));
        self.report("moving the clock by up to a job's length", count, moved, pass);
        let quote = self.time("quote", count, || book.quote(rng.i64(1..=100)));
        self.report("a quote", count, quote, pass);
        let place = self.time("place and reason", count, || {
            let id = ids[rng.usize(..ids.len())];
            (book.get(id), book.bottleneck(id))
        });
        self.report("a job's place and reason", count, place, pass);

        let (t, others): (Vec<Job>, Vec<Job>) = sorted.iter().partition(|job| job.mandatory);
        let all = self.time("in-order adds", count, || {
            let mut book = Book::new(0).unwrap();
            t.iter().chain(&others).filter(|&&job| book.add(job).is_ok()).count()
        });
        self.report("all adds: T, then the rest in EDD order", count, all, pass);
    }

    /// Each hard edit is made and taken back, and timed against a pass over the same book.
    fn hard(&mut self, name: &str, jobs: Vec<Job>, mut edit_and_back: impl FnMut(&mut Book)) {
        let count = jobs.len();
        let (mut book, sorted, _) = fill(jobs);
        let pass = self.time(&format!("bulk pass, {name}"), count, || bare_pass(&sorted));
        let twice = self.time(name, count, || edit_and_back(&mut book));
        self.report(name, count, twice / 2.0, pass);
    }
}

fn add_and_remove(job: Job) -> impl FnMut(&mut Book) {
    move |book| {
        let added = book.add(job).unwrap().job;
        book.remove(added).unwrap();
    }
}

fn main() {
    let quick = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    let mut bench = Bench { criterion: quick.configure_from_args(), rows: Vec::new() };
    for count in [1000, 10_000, 100_000, 1_000_000] {
        bench.ordinary("uniform", 1, count);
        bench.ordinary("front-loaded", 2, count);
    }

    let count = 1_000_000;
    let mut rng = Rng::with_seed(2);
    // Each job is one tick too long for its own date, so no full place shuts out another.
    let stairs = (2..count + 2).map(|length| Job::new(length, length - 1)).collect();
    bench.hard("staircase: every rejected job needs an iteration", stairs, add_and_remove(Job::new(1, 1).mandatory()));
    // One promise takes half of the machine.
    let uniform =
        (0..count).map(|_| random_job(&mut rng, count as usize, 1)).map(|job| Job::new(job.processing_time, job.due));
    bench.hard(
        "avalanche: one promise displaces half",
        uniform.collect(),
        add_and_remove(Job::new(18 * count, 18 * count).mandatory()),
    );
    // Ties make every few jobs a bottleneck of their own.
    let regular = (0..count).map(|at| Job::new(1 + at * 37 % 100, 35 * at)).collect();
    bench.hard("regular: lengths and dates in a fixed pattern", regular, add_and_remove(Job::new(10, 17 * count)));
    let promises = (1..=count).map(|due| Job::new(1, due).mandatory()).collect();
    bench.hard("collapse: the clock breaks every promise", promises, |book| {
        [count, 0].into_iter().for_each(|start| drop(book.set_start(start)))
    });

    println!("\n| work | jobs | takes | one bulk pass | against the pass |\n|---|---|---|---|---|");
    bench.rows.iter().filter(|row| !row.contains("NaN")).for_each(|row| println!("{row}"));
}
