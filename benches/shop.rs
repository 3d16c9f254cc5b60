//! A busy shop, simulated: how many orders are late and by how much, under each rule for late jobs.
//!
//! One machine works at 90% load. Orders come at random, with lognormal lengths of four hours on average
//! and 2 to 20 days' notice. Each takes up to 20% more or less than was planned. A day has eight hours.

use std::collections::{BTreeSet, HashMap};

use dueline::instance::{Command, Instance, Job, Rescheduling, Settings};
use fastrand::Rng;

const ORDERS: usize = 20_000;
const SEEDS: u64 = 5;
const LOAD: f64 = 0.9;

/// In minutes.
const HOUR: i64 = 60;
const DAY: i64 = 8 * HOUR;
const MEAN_LENGTH: f64 = 4.0 * HOUR as f64;

struct Order {
    arrival: i64,
    planned: i64,
    actual: i64,
    due: i64,
}

fn orders(seed: u64) -> Vec<Order> {
    let mut rng = Rng::with_seed(seed);
    let mut time = 0.0;
    let order = |_| {
        time -= (1.0 - rng.f64()).ln() * MEAN_LENGTH / LOAD;
        let normal = (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
        let planned = MEAN_LENGTH * (normal - 0.5).exp();
        let arrival = time as i64;
        let actual = planned * (0.8 + 0.4 * rng.f64());
        Order { arrival, planned: planned as i64, actual: actual as i64, due: arrival + rng.i64(2 * DAY..=20 * DAY) }
    };
    (0..ORDERS).map(order).collect()
}

/// What decides which order runs next.
trait Rule {
    fn take(&mut self, number: usize, order: &Order);
    fn start_next(&mut self, time: i64) -> Option<usize>;
    fn complete(&mut self, number: usize, time: i64);
}

#[derive(Default)]
struct ByDueDate(BTreeSet<(i64, usize)>);

impl Rule for ByDueDate {
    fn take(&mut self, number: usize, order: &Order) {
        self.0.insert((order.due, number));
    }

    fn start_next(&mut self, _: i64) -> Option<usize> {
        self.0.pop_first().map(|(_, number)| number)
    }

    fn complete(&mut self, _: usize, _: i64) {}
}

struct ByDueline {
    instance: Instance,
    /// For each order, how many new dates it has had.
    new_dates: HashMap<String, usize>,
}

impl ByDueline {
    fn new(rescheduling: Option<Rescheduling>) -> Self {
        let mut settings = Settings::default();
        settings.rescheduling = rescheduling;
        Self { instance: Instance::new(settings, Vec::new(), 0).unwrap().0, new_dates: HashMap::new() }
    }

    fn apply(&mut self, command: Command) {
        self.instance.apply(command).unwrap();
        for decision in self.instance.reschedule_overdue().into_iter().flat_map(|event| event.decisions) {
            *self.new_dates.entry(decision.job.id).or_default() += 1;
        }
    }
}

impl Rule for ByDueline {
    fn take(&mut self, number: usize, order: &Order) {
        self.apply(Command::AdvanceClock { time: order.arrival, allow_backwards: false });
        self.apply(Command::Add(Job::new(number.to_string(), order.planned, order.due)));
    }

    fn start_next(&mut self, time: i64) -> Option<usize> {
        let job = self.instance.plan().next()?.job.id;
        self.apply(Command::Start { job: job.clone(), time: Some(time) });
        job.parse().ok()
    }

    fn complete(&mut self, number: usize, time: i64) {
        self.apply(Command::Complete { job: number.to_string(), time: Some(time) });
    }
}

/// The delays of the late orders in days, counted from their first dates.
fn run(orders: &[Order], rule: &mut impl Rule) -> Vec<f64> {
    let mut coming = orders.iter().enumerate().peekable();
    let mut time = 0;
    let mut delays = Vec::new();
    loop {
        let Some(running) = rule.start_next(time) else {
            let Some((number, order)) = coming.next() else { return delays };
            time = order.arrival;
            rule.take(number, order);
            continue;
        };
        time += orders[running].actual;
        while let Some((number, order)) = coming.next_if(|(_, order)| order.arrival <= time) {
            rule.take(number, order);
        }
        rule.complete(running, time);
        let delay = time - orders[running].due;
        if delay > 0 {
            delays.push(delay as f64 / DAY as f64);
        }
    }
}

/// Prints the means over all seeds. `simulate` also says how many orders got more than one new date.
fn report(name: &str, simulate: impl Fn(&[Order]) -> (Vec<f64>, usize)) {
    let mut late = 0.0;
    let mut delay = 0.0;
    let mut worst = 0.0;
    let mut again = 0.0;
    for seed in 1..=SEEDS {
        let (delays, moved_again) = simulate(&orders(seed));
        late += 100.0 * delays.len() as f64 / ORDERS as f64 / SEEDS as f64;
        delay += delays.iter().sum::<f64>() / delays.len() as f64 / SEEDS as f64;
        worst += delays.iter().copied().fold(0.0, f64::max) / SEEDS as f64;
        again += moved_again as f64 / SEEDS as f64;
    }
    println!("| {name} | {late:.1}% | {delay:.0} days | {worst:.0} days | {again:.0} |");
}

fn main() {
    println!(
        "| rule | orders late | their mean delay | the worst | orders with a second new date |\n|---|---|---|---|---|"
    );
    report("by due date", |orders| (run(orders, &mut ByDueDate::default()), 0));
    let by_dueline = |name: &str, rescheduling| {
        report(name, |orders| {
            let mut rule = ByDueline::new(rescheduling);
            (run(orders, &mut rule), rule.new_dates.values().filter(|&&count| count > 1).count())
        });
    };
    by_dueline("no new dates", None);
    for (days, hours) in [(20, 4), (10, 4), (5, 4), (2, 4), (10, 0)] {
        let mut rule = Rescheduling::after(days * DAY);
        rule.margin = hours * HOUR;
        by_dueline(&format!("new dates after {days} days, with {hours} hours' margin"), Some(rule));
    }
}
