//! A problem in the form that the methods share.

use std::cmp::Ordering;

use super::Problem;
use super::timing::Timing;

#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    /// Its release is no earlier than the first machine is free.
    pub timing: Timing,
    pub weight: i64,
    pub mandatory: bool,
}

pub(super) struct Model<'a> {
    /// When each machine is free.
    pub machines: &'a [i64],
    /// One for each job of the problem.
    pub tasks: Vec<Task>,
    /// The jobs that could be on time if they were alone, by due date and then release.
    pub viable: Vec<usize>,
    /// The weight of the mandatory jobs.
    promised_weight: i64,
    /// The greatest common divisor of the other weights: the least by which two plans differ.
    pub weight_unit: i64,
}

impl<'a> Model<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let start = problem.machines.iter().copied().min().unwrap_or(0);
        let task = |job: &super::Job| {
            let release = job.release.map_or(start, |release| release.max(start));
            let timing = Timing { release, length: job.processing_time, due: job.due };
            Task { timing, weight: job.weight, mandatory: job.mandatory }
        };
        let tasks: Vec<_> = problem.jobs.iter().map(task).collect();
        let is_viable = |&job: &usize| tasks[job].timing.finish(start) <= tasks[job].timing.due;
        let mut viable: Vec<_> = (0..tasks.len()).filter(is_viable).collect();
        viable.sort_by_key(|&job| (tasks[job].timing.due, tasks[job].timing.release));

        let promised_weight = tasks.iter().filter(|task| task.mandatory).map(|task| task.weight).sum();
        let optional = viable.iter().map(|&job| tasks[job]).filter(|task| !task.mandatory);
        let weight_unit = optional.map(|task| task.weight).fold(0, greatest_common_divisor).max(1);
        Self { machines: &problem.machines, tasks, viable, promised_weight, weight_unit }
    }

    pub fn timing(&self, job: usize) -> Timing {
        self.tasks[job].timing
    }

    pub fn weight_of(&self, jobs: impl IntoIterator<Item = usize>) -> i64 {
        jobs.into_iter().map(|job| self.tasks[job].weight).sum()
    }

    /// Lowers a bound to the next weight that a plan can have.
    pub fn round_down(&self, bound: i64) -> i64 {
        bound - (bound - self.promised_weight).rem_euclid(self.weight_unit)
    }

    /// Whether there is one machine, and no job that is released later is due earlier. Then a set of
    /// jobs that can be on time at all is so in the order of [`viable`](Self::viable).
    pub fn has_fixed_order(&self) -> bool {
        self.machines.len() == 1 && self.viable.is_sorted_by_key(|&job| self.timing(job).release)
    }

    /// Mandatory jobs first, and then those with the most weight for their length.
    pub fn by_density(&self, first: usize, second: usize) -> Ordering {
        let (a, b) = (&self.tasks[first], &self.tasks[second]);
        let cross = |a: &Task, b: &Task| i128::from(a.weight) * i128::from(b.timing.length);
        b.mandatory.cmp(&a.mandatory).then_with(|| cross(b, a).cmp(&cross(a, b))).then(first.cmp(&second))
    }
}

fn greatest_common_divisor(mut a: i64, mut b: i64) -> i64 {
    while a > 1 {
        (a, b) = (b % a, a);
    }
    if a == 1 { 1 } else { b }
}
