//! The orders, and the machines that work on them. Times are minutes.

use fastrand::Rng;

pub const HOUR: i64 = 60;
pub const DAY: i64 = 8 * HOUR;
pub const MACHINES: usize = 6;

const LOAD: f64 = 0.9;
const MEAN_LENGTH: f64 = 4.0 * HOUR as f64;
const MEAN_STEPS: f64 = (1 + MACHINES) as f64 / 2.0;

pub struct Order {
    pub arrival: i64,
    pub due: i64,
    pub steps: Vec<Step>,
}

pub struct Step {
    pub machine: usize,
    pub planned: i64,
    pub actual: i64,
}

/// A step, by its order's number and its position in that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StepRef {
    pub order: usize,
    pub at: usize,
}

/// What decides which step a machine does next.
pub trait Rule {
    fn take(&mut self, number: usize, order: &Order);
    /// `None` if the machine is to wait.
    fn start_next(&mut self, machine: usize) -> Option<StepRef>;
    fn complete(&mut self, step: StepRef, order: &Order, time: i64);
}

pub fn orders(count: usize, seed: u64) -> Vec<Order> {
    let mut rng = Rng::with_seed(seed);
    let mean_interval = MEAN_STEPS * MEAN_LENGTH / MACHINES as f64 / LOAD;
    let mut time = 0.0;
    let order = |_| {
        time -= (1.0 - rng.f64()).ln() * mean_interval;
        let arrival = time as i64;
        let mut route: Vec<_> = (0..MACHINES).collect();
        rng.shuffle(&mut route);
        route.truncate(rng.usize(1..=MACHINES));
        let steps = route.into_iter().map(|machine| step(machine, &mut rng)).collect();
        Order { arrival, due: arrival + rng.i64(10 * DAY..=25 * DAY), steps }
    };
    (0..count).map(order).collect()
}

fn step(machine: usize, rng: &mut Rng) -> Step {
    const SIGMA: f64 = 0.7;
    let normal = (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
    let planned = MEAN_LENGTH * (SIGMA * normal - SIGMA * SIGMA / 2.0).exp();
    let actual = planned * (0.8 + 0.4 * rng.f64());
    Step { machine, planned: planned.ceil() as i64, actual: actual.ceil() as i64 }
}

/// The delays of the late orders in days, counted from their first dates.
pub fn run(orders: &[Order], rule: &mut impl Rule) -> Vec<f64> {
    let mut coming = orders.iter().enumerate().peekable();
    // For each machine, when its step will really end.
    let mut running: [Option<(i64, StepRef)>; MACHINES] = [None; MACHINES];
    let mut delays = Vec::new();
    let mut finished = 0;
    loop {
        let next_end = running.iter().flatten().min().copied();
        let arrival = coming.next_if(|(_, order)| next_end.is_none_or(|(end, _)| order.arrival < end));
        let time = if let Some((number, order)) = arrival {
            rule.take(number, order);
            order.arrival
        } else if let Some((end, step)) = next_end {
            let order = &orders[step.order];
            running[order.steps[step.at].machine] = None;
            rule.complete(step, order, end);
            if step.at + 1 == order.steps.len() {
                finished += 1;
                if end > order.due {
                    delays.push((end - order.due) as f64 / DAY as f64);
                }
            }
            end
        } else {
            assert_eq!(finished, orders.len(), "all machines wait");
            return delays;
        };

        // One start may change what another machine is to do.
        while let Some(step) =
            (0..MACHINES).filter(|&machine| running[machine].is_none()).find_map(|machine| rule.start_next(machine))
        {
            let Step { machine, actual, .. } = orders[step.order].steps[step.at];
            running[machine] = Some((time + actual, step));
        }
    }
}
