//! Choosing the orders that are on time, and bounding what any choice could be worth.

use std::cmp::Reverse;

use super::bound::{self, Cut};
use super::problem::{Problem, Promise, Worth};
use super::proof::{Group, Proof};
use super::schedule::{CostFactors, Schedule};
use super::search::{Candidate, Search, Value};
use super::start::Start;
use super::{Solver, promises};
use crate::planner::effort::Iterations;
use crate::planner::rng::Rng;

/// With up to so many waiting steps, the plan is proven best whatever the effort.
pub(super) const ALWAYS_PROVEN: usize = 8;
const ITERATIONS_FOR_FEW_STEPS: usize = 1_000_000_000;

/// The least that is spent on finding room for a kept promise before it is given up, whatever the effort.
const ITERATIONS_BEFORE_REFUSING: usize = 40_000_000;
const ITERATIONS_BEFORE_BREAKING: usize = 2_000_000;

/// The rounds that the relaxation gets after a small change, and otherwise.
const FEW_ROUNDS: usize = 30;
const MANY_ROUNDS: usize = 400;

/// A first schedule takes this share of the densest orders by due date, and then the others by density.
const SHARES_BY_DUE_DATE: [f64; 3] = [0.55, 0.7, 0.85];

/// A schedule from scratch moves nearly every step. So it replaces a known one only if it gains more than
/// one part in this many.
const WORTH_STARTING_OVER: i64 = 200;

pub(super) struct Choice<'a> {
    pub schedule: Schedule<'a>,
    /// No plan with the promises that `schedule` keeps has more weight.
    pub bound: i64,
    /// Whether it is proven that the kept promises cannot all be on time.
    pub promises_are_impossible: bool,
}

struct Chooser<'a> {
    problem: &'a Problem<'a>,
    solver: &'a Solver<'a>,
    best: Candidate<'a>,
    search: Search,
    viable: Vec<usize>,
    /// What the effort allows for the search.
    iterations: usize,
}

/// `problem` is what is left of the solver's after the pins.
pub(super) fn choose<'a>(problem: &'a Problem<'a>, solver: &'a Solver<'a>, start: &Start) -> Choice<'a> {
    let is_thorough = !solver.effort.is_small_change(problem.orders.len());
    let rounds = if is_thorough { MANY_ROUNDS } else { FEW_ROUNDS };
    let viable: Vec<_> = (0..problem.orders.len()).filter(|&order| problem.is_viable(order)).collect();
    let relaxation = bound::relax(problem, &viable, |_| false, &[], rounds);
    // Seeded by the problem, so that one write after another does not look in the same places.
    let rng = Rng::new((problem.steps.len() as u64) << 32 ^ solver.now as u64 ^ solver.effort.factor());
    let mut search = Search { values: Value::of_orders(problem, &relaxation.costs), rng };
    let schedule = what_holds(problem, solver, start, &mut search.rng);
    let late = viable.iter().copied().filter(|&order| !schedule.contains(order)).collect();
    let iterations = solver.effort.plant_iterations(problem.steps.len(), problem.orders.len());
    let mut chooser = Chooser { problem, solver, best: Candidate { schedule, late }, search, viable, iterations };

    // The orders that are new, have changed, or have just lost their places.
    let is_new = |order: usize| solver.was_accepted[order] || solver.is_changed[order] || !start.is_placed[order];
    let mut focus: Vec<_> = chooser.best.late.iter().copied().filter(|&order| is_new(order)).collect();
    let is_from_scratch = is_thorough && chooser.best.schedule.sequences.iter().all(Vec::is_empty);
    if is_from_scratch {
        chooser.best = chooser.build(&chooser.best.schedule.clone());
    } else {
        chooser.insert_directly(&mut focus);
    }
    let promises_are_impossible = chooser.keep_promises(&focus);

    // If no room was freed and all orders in focus are in, the change has left nothing to search for.
    let may_gain = solver.may_have_more_room || focus.iter().any(|&order| !chooser.best.schedule.contains(order));
    let mut bound = relaxation.bound;
    if chooser.is_small() || (may_gain && !chooser.is_to_be_refused()) {
        bound = chooser.improve(&focus, bound, is_thorough, is_from_scratch);
    }
    Choice { schedule: chooser.best.schedule, bound, promises_are_impossible }
}

/// The orders that were on time, or are now, less those that can no longer be.
fn what_holds<'a>(problem: &'a Problem<'a>, solver: &Solver, start: &Start, rng: &mut Rng) -> Schedule<'a> {
    const PATIENCE: usize = 3;
    let has_places = |order: usize| start.is_placed[order] && solver.was_accepted[order];
    let mut schedule = Schedule::of(problem, &start.timetable, |it| has_places(it) || start.is_on_time(problem, it));
    let hopeless: Vec<_> = schedule
        .orders()
        .filter(|&it| schedule.finish(it) > problem.orders[it].due && !problem.is_viable(it))
        .collect();
    schedule.remove(&hopeless);
    if schedule.latest_order().is_some() {
        let mut reordered = schedule.clone();
        if reordered.resequence(PATIENCE, rng).is_none() {
            return reordered;
        }
    }
    while let Some((order, _)) = schedule.latest_order() {
        schedule.remove(&[order]);
    }
    schedule
}

impl<'a> Chooser<'a> {
    fn is_small(&self) -> bool {
        self.problem.waiting_step_count() <= ALWAYS_PROVEN
    }

    fn is_to_be_refused(&self) -> bool {
        let is_missing = |order: usize| self.problem.orders[order].promise == Promise::Kept && !self.has(order);
        !self.solver.may_break_promises && (0..self.problem.orders.len()).any(is_missing)
    }

    fn has(&self, order: usize) -> bool {
        self.best.schedule.contains(order)
    }

    fn weight(&self, candidate: &Candidate) -> i64 {
        candidate.schedule.orders().map(|order| self.problem.orders[order].weight).sum()
    }

    fn sort_by_density(&self, orders: &mut [usize]) {
        orders.sort_by(|&a, &b| self.search.values[b].density.total_cmp(&self.search.values[a].density));
        orders.sort_by_key(|&order| Reverse(self.problem.orders[order].promise));
    }

    /// The best of a few schedules that are built around `skeleton`.
    fn build(&mut self, skeleton: &Schedule<'a>) -> Candidate<'a> {
        let problem = self.problem;
        let mut by_density: Vec<_> = self.viable.iter().copied().filter(|&order| !skeleton.contains(order)).collect();
        self.sort_by_density(&mut by_density);
        let mut best = Candidate { schedule: skeleton.clone(), late: by_density.clone() };
        for share in SHARES_BY_DUE_DATE {
            let mut orders = by_density.clone();
            let count = (orders.len() as f64 * share) as usize;
            orders[..count].sort_by_key(|&it| (Reverse(problem.orders[it].promise), problem.orders[it].due));
            let mut schedule = skeleton.clone();
            orders.retain(|&order| !schedule.insert(order, CostFactors::DEFAULT, &mut self.search.rng));
            let built = Candidate { schedule, late: orders };
            if built.late_worth() < best.late_worth() {
                best = built;
            }
        }
        best
    }

    /// Puts in whichever of the orders in `focus` fit as things stand, and other late ones if there is more room.
    fn insert_directly(&mut self, focus: &mut [usize]) {
        self.sort_by_density(focus);
        for &order in focus.iter() {
            let schedule = &mut self.best.schedule;
            // A quote uses `insert_earliest`. Falling back on it makes sure that an order with the quoted date fits.
            if !schedule.insert(order, CostFactors::DEFAULT, &mut self.search.rng) {
                schedule.insert_earliest(order, self.problem.orders[order].due);
            }
        }
        let mut late = std::mem::take(&mut self.best.late);
        late.retain(|&order| !self.has(order));
        if self.solver.may_have_more_room {
            self.sort_by_density(&mut late);
            let Self { best: Candidate { schedule, .. }, search, iterations, .. } = self;
            schedule.iterations = 0;
            late.retain(|&order| {
                let is_out_of_iterations = schedule.iterations > *iterations / 4;
                is_out_of_iterations || !search.insert(schedule, order)
            });
        }
        self.best.late = late;
    }

    /// Returns whether it is proven that the kept promises cannot all be on time.
    fn keep_promises(&mut self, focus: &[usize]) -> bool {
        let promise = |order: usize| self.problem.orders[order].promise;
        let is_worth_a_try = |&order: &usize| match promise(order) {
            Promise::Kept => true,
            Promise::Broken => self.solver.may_have_more_room || focus.contains(&order),
            Promise::None => false,
        };
        if !self.best.late.iter().any(is_worth_a_try) && !self.is_small() {
            return false;
        }
        let iterations = if self.is_small() {
            ITERATIONS_FOR_FEW_STEPS
        } else if self.is_to_be_refused() {
            ITERATIONS_BEFORE_REFUSING
        } else if self.best.late.iter().any(|&order| promise(order) == Promise::Kept) {
            ITERATIONS_BEFORE_BREAKING
        } else {
            0
        };
        promises::keep(&mut self.best, &mut self.search, iterations.max(self.iterations))
    }

    /// Searches for more worth, and returns a bound that is no looser than the one that it is given.
    fn improve(&mut self, focus: &[usize], mut bound: i64, is_thorough: bool, is_from_scratch: bool) -> i64 {
        let problem = self.problem;
        let viable_weight: i64 = self.viable.iter().map(|&order| problem.orders[order].weight).sum();
        let tolerable = |bound: i64| Worth::from(viable_weight - bound);
        let silent = |iterations: usize| Iterations::new(iterations as u64, &|_| ());
        if !is_from_scratch {
            self.search.climb(&mut self.best, focus, tolerable(bound), &mut silent(self.iterations / 4));
        }

        let group = Group::tightest(problem, &self.viable, &[]);
        if group.is_all {
            let iterations = if self.is_small() { ITERATIONS_FOR_FEW_STEPS } else { self.iterations / 2 };
            let proof = group.prove(group.worth_of(|order| self.has(order)), iterations);
            let lost = group.worth_of(|_| true) - proof.bound;
            if let Some(schedule) = proof.better {
                let late = self.viable.iter().copied().filter(|&order| !schedule.contains(order)).collect();
                self.best = Candidate { schedule, late };
            }
            if proof.is_complete {
                return self.weight(&self.best);
            }
            if lost < Worth::from(viable_weight) {
                bound = bound.min(viable_weight - lost as i64);
            }
        } else if is_thorough {
            let proof = group.by_weight().prove(0, self.iterations / 10);
            bound = bound.min(self.learn_from(proof, is_from_scratch));
        }
        let iterations = &mut Iterations::new(self.iterations as u64 / 4 * 3, self.solver.progress);
        self.search.anneal(&mut self.best, tolerable(bound), iterations);
        bound
    }

    /// Orders with little slack get in each other's way, though their machines have time enough. What has been
    /// proven of the tightest ones gives a closer bound, which is returned, and a skeleton for a new schedule.
    fn learn_from(&mut self, proof: Proof<'a>, is_from_scratch: bool) -> i64 {
        let problem = self.problem;
        let mut cuts: Vec<_> = proof.cores.iter().map(|core| Cut::not_all_of(core)).collect();
        let terms = proof.orders.iter().map(|&order| (order, problem.orders[order].weight as f64)).collect();
        cuts.push(Cut { terms, limit: proof.bound as f64 });
        let is_kept = |order: usize| problem.orders[order].promise != Promise::None && self.has(order);
        let relaxation = bound::relax(problem, &self.viable, is_kept, &cuts, MANY_ROUNDS);

        let mut skeleton = proof.better.unwrap_or_else(|| Schedule::empty(problem));
        let is_unprofitable = |&order: &usize| relaxation.costs[order] > 1.05 * problem.orders[order].weight as f64;
        skeleton.remove(&skeleton.orders().filter(is_unprofitable).collect::<Vec<_>>());
        if skeleton.holds_after_removal() {
            let built = self.build(&skeleton);
            let gain = self.best.late_worth() - built.late_worth();
            // From scratch, a tie goes to the skeleton's schedule: its tight orders are the hardest to put in.
            let is_better = if is_from_scratch {
                gain >= 0
            } else {
                gain > Worth::from(self.weight(&self.best) / WORTH_STARTING_OVER)
            };
            if is_better {
                self.best = built;
            }
        }
        relaxation.bound
    }
}
