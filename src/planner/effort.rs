//! How long the planner may search. It counts iterations, never time, so its plans are repeatable.

/// The default effort, in iterations of about a nanosecond: for the local search, and for the knapsack.
const SEARCH_ITERATIONS_PER_JOB: u64 = 200_000;
const KNAPSACK_ITERATIONS: u64 = 1_600_000_000;

/// The local search treats a smaller or larger problem as if it had this many jobs.
const FEWEST_JOBS: u64 = 500;
const MOST_JOBS: u64 = 4_000;

/// A small change to a plan gets the local search of this many jobs, and this part of the knapsack's iterations.
const JOBS_FOR_A_CHANGE: u64 = 40;
const KNAPSACK_PART_FOR_A_CHANGE: u64 = 5;

/// A plant's search, in iterations of about ten nanoseconds: for each step, and at least.
const PLANT_ITERATIONS_PER_STEP: usize = 20_000;
const LEAST_PLANT_ITERATIONS: usize = 140_000_000;

/// After a small change to a plant: for each changed order and each step, and at least for each changed order.
const PLANT_ITERATIONS_PER_STEP_FOR_A_CHANGE: usize = 300;
const LEAST_PLANT_ITERATIONS_FOR_A_CHANGE: usize = 900_000;

/// How long to search. The search ends sooner if it has a proof.
///
/// The default takes a fraction of a second for 1,000 jobs, and about two at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    factor: u32,
    /// How many jobs have changed since the plan to start from. `None` asks for the whole effort.
    changed_jobs: Option<usize>,
}

impl Default for Effort {
    fn default() -> Self {
        Self::times(1)
    }
}

impl Effort {
    /// So many times the default. With 0 there is no search: the plan is valid and the bound is true,
    /// and the cases that are always proven still are.
    pub const fn times(factor: u32) -> Self {
        Self { factor, changed_jobs: None }
    }

    /// The default's share for mending a plan after so many jobs have changed.
    pub(crate) const fn for_change(jobs: usize) -> Self {
        Self { factor: 1, changed_jobs: Some(jobs) }
    }

    /// The effort for a problem that is solved from scratch.
    pub(super) fn whole(self) -> Self {
        Self::times(self.factor)
    }

    pub(super) fn is_none(self) -> bool {
        self.factor == 0
    }

    pub(super) fn factor(self) -> u64 {
        self.factor.into()
    }

    /// Whether a plan of so many jobs is only to be mended.
    pub(super) fn is_small_change(self, jobs: usize) -> bool {
        self.changed_jobs.is_some_and(|changed| changed <= 1 || changed < jobs / 10)
    }

    pub(super) fn plant_iterations(self, steps: usize, orders: usize) -> usize {
        let whole = (steps * PLANT_ITERATIONS_PER_STEP).max(LEAST_PLANT_ITERATIONS);
        let for_one = (steps * PLANT_ITERATIONS_PER_STEP_FOR_A_CHANGE).max(LEAST_PLANT_ITERATIONS_FOR_A_CHANGE);
        let share = match self.changed_jobs {
            None => whole,
            Some(changed) if self.is_small_change(orders) => for_one.saturating_mul(changed.max(1)).min(whole),
            Some(changed) => whole / orders.max(changed) * changed,
        };
        share.saturating_mul(self.factor as usize)
    }

    pub(super) fn knapsack_iterations(self, jobs: usize) -> u64 {
        let is_small_change = self.changed_jobs.is_some_and(|changed| changed < jobs / 10);
        let whole = u64::from(self.factor) * KNAPSACK_ITERATIONS;
        if is_small_change { whole / KNAPSACK_PART_FOR_A_CHANGE } else { whole }
    }

    pub(super) fn search_iterations(self, jobs: usize) -> u64 {
        let whole = (jobs as u64).clamp(FEWEST_JOBS, MOST_JOBS);
        let share = self.changed_jobs.map_or(whole, |changed| (JOBS_FOR_A_CHANGE + changed as u64).min(whole));
        u64::from(self.factor) * share * SEARCH_ITERATIONS_PER_JOB
    }
}

/// What is left of an effort.
pub(super) struct Iterations<'a> {
    left: u64,
    total: u64,
    /// Is told which share is used up.
    progress: &'a dyn Fn(f64),
}

impl<'a> Iterations<'a> {
    pub fn new(iterations: u64, progress: &'a dyn Fn(f64)) -> Self {
        Self { left: iterations, total: iterations, progress }
    }

    /// Returns whether any are left.
    pub fn spend(&mut self, iterations: usize) -> bool {
        const REPORT_EVERY: u64 = 1 << 24;
        let before = self.left;
        self.left = self.left.saturating_sub(iterations as u64);
        if before / REPORT_EVERY != self.left / REPORT_EVERY {
            (self.progress)(1.0 - self.share_left());
        }
        self.left > 0
    }

    pub fn share_left(&self) -> f64 {
        self.left as f64 / self.total.max(1) as f64
    }
}
