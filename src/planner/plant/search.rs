//! Local search for the orders that are on time. Each round makes one of two moves:
//!
//! - **Ruin and recreate:** take out the orders of a few neighbouring steps, and put back whichever fit.
//! - **Squeeze:** put a late order in regardless, and reorder or take out what is then in the way.

use super::problem::{Problem, Promise, Worth};
use super::schedule::{CostFactors, Schedule};
use crate::planner::annealing::Annealing;
use crate::planner::effort::Iterations;
use crate::planner::rng::Rng;

/// The most orders that a round takes out, and how many late ones it tries beside them.
const MOST_REMOVED: usize = 5;
const LATE_TRIED: usize = 8;

/// A ruin takes steps from up to so many places before or behind its time.
const REACH: usize = 3;

/// A squeeze gives up reordering after so many swaps without a gain.
const PATIENCE: usize = 6;

/// By how much of the mean weight a round may at first be worse, and still be gone on from.
const TOLERANCE: f64 = 0.3;

/// Of two schedules with the same weight, the one that takes cheaper time is nearer to a gain. So this
/// share of the price of its work is taken off an order's weight.
const PRICE_SHARE: f64 = 0.3;

/// Time that has no price is not quite free. It costs this share of the mean price.
const LEAST_PRICE: f64 = 0.2;

/// What the search knows of each order.
#[derive(Clone, Copy)]
pub(super) struct Value {
    /// Its weight for the price of its work. The higher, the sooner it is tried.
    pub density: f64,
    /// What is lost while it is late.
    loss: f64,
}

impl Value {
    /// `costs` has the price of each order's work.
    pub fn of_orders(problem: &Problem, costs: &[f64]) -> Vec<Self> {
        let work: Vec<_> = (0..problem.orders.len()).map(|order| problem.machine_work(order) as f64 + 1.0).collect();
        let mean_price = (costs.iter().sum::<f64>() + f64::EPSILON) / work.iter().sum::<f64>();
        let all_weight: f64 = problem.orders.iter().map(|order| order.weight as f64).sum();
        let value = |order: usize| {
            let weight = problem.orders[order].weight as f64;
            let for_promise = match problem.orders[order].promise {
                Promise::None => 0.0,
                Promise::Broken => all_weight,
                Promise::Kept => all_weight * problem.orders.len() as f64,
            };
            Self {
                density: weight / (costs[order] + LEAST_PRICE * mean_price * work[order]),
                loss: for_promise + weight - PRICE_SHARE * costs[order].min(2.0 * weight),
            }
        };
        (0..problem.orders.len()).map(value).collect()
    }
}

/// A schedule, and the orders that might join it.
#[derive(Clone)]
pub(super) struct Candidate<'a> {
    pub schedule: Schedule<'a>,
    pub late: Vec<usize>,
}

impl Candidate<'_> {
    pub fn late_worth(&self) -> Worth {
        self.late.iter().map(|&order| self.schedule.problem.orders[order].worth()).sum()
    }

    fn copy_from(&mut self, other: &Self) {
        self.schedule.clone_from(&other.schedule);
        self.late.clone_from(&other.late);
    }
}

pub(super) struct Search {
    pub values: Vec<Value>,
    pub rng: Rng,
}

impl Search {
    /// Makes only moves that gain, so that a plan in use changes little. Most are about the orders in `focus`,
    /// while any of those is late. It stops once no more than `tolerable` worth is late.
    pub fn climb(&mut self, best: &mut Candidate, focus: &[usize], tolerable: Worth, iterations: &mut Iterations) {
        let mut trial = best.clone();
        while best.late_worth() > tolerable {
            let in_focus = self.rng.pick(focus);
            let looks_elsewhere = self.rng.one_in(4);
            let about = match in_focus {
                Some(order) if !looks_elsewhere && !best.schedule.contains(order) => order,
                _ => self.promising_late_order(best),
            };
            if self.round(&mut trial, best, about) && trial.late_worth() < best.late_worth() {
                std::mem::swap(best, &mut trial);
            }
            let spent = std::mem::take(&mut best.schedule.iterations) + std::mem::take(&mut trial.schedule.iterations);
            if !iterations.spend(spent) {
                return;
            }
        }
    }

    /// Also goes on from schedules that are no better. `best` changes only for more worth.
    pub fn anneal(&mut self, best: &mut Candidate, tolerable: Worth, iterations: &mut Iterations) {
        const ROUNDS: usize = 1 << 20;
        let orders = &best.schedule.problem.orders;
        let mean_weight = orders.iter().map(|order| order.weight as f64).sum::<f64>() / orders.len() as f64;
        let annealing = Annealing { tolerance: TOLERANCE * mean_weight, rounds: ROUNDS };
        let mut current = best.clone();
        let mut trial = best.clone();
        while best.late_worth() > tolerable {
            let about = if self.rng.one_in(3) { self.promising_late_order(&current) } else { self.any_order(&current) };
            let is_valid = self.round(&mut trial, &current, about);
            let has_iterations_left = iterations.spend(std::mem::take(&mut trial.schedule.iterations));
            if is_valid && trial.late_worth() < best.late_worth() {
                best.copy_from(&trial);
            }
            let rounds_left = (iterations.share_left() * ROUNDS as f64) as usize;
            if is_valid && annealing.accepts(self.loss(&trial), self.loss(&current), rounds_left, &mut self.rng) {
                std::mem::swap(&mut current, &mut trial);
            }
            if !has_iterations_left {
                return;
            }
        }
    }

    fn loss(&self, candidate: &Candidate) -> f64 {
        candidate.late.iter().map(|&order| self.values[order].loss).sum()
    }

    /// Draws two late orders, and returns the one with the higher density. There must be a late order.
    fn promising_late_order(&mut self, candidate: &Candidate) -> usize {
        let one = candidate.late[self.rng.below(candidate.late.len())];
        let other = candidate.late[self.rng.below(candidate.late.len())];
        if self.values[one].density >= self.values[other].density { one } else { other }
    }

    fn any_order(&mut self, candidate: &Candidate) -> usize {
        let order = self.rng.below(self.values.len());
        if candidate.schedule.contains(order) { order } else { candidate.late[self.rng.below(candidate.late.len())] }
    }

    /// Makes `trial` a neighbour of `current`, by a move about one order. Returns false if that fails.
    fn round<'a>(&mut self, trial: &mut Candidate<'a>, current: &Candidate<'a>, about: usize) -> bool {
        trial.copy_from(current);
        trial.schedule.iterations += 50 + current.late.len();
        let is_late = !trial.schedule.contains(about);
        trial.late.retain(|&order| order != about);
        let removed = if is_late && self.rng.one_in(2) {
            self.squeeze(&mut trial.schedule, about, MOST_REMOVED, |_| true)
        } else {
            Some(self.ruin(&mut trial.schedule, about))
        };
        let Some(mut removed) = removed else { return false };
        if !trial.schedule.holds_after_removal() {
            return false;
        }
        if is_late && !trial.schedule.contains(about) {
            let goes_first = self.rng.one_in(2);
            if !(goes_first && self.insert(&mut trial.schedule, about)) {
                removed.push(about);
            }
        }
        self.recreate(trial, removed);
        true
    }

    /// Takes out the orders of some steps that run on an order's machines at about its time, and returns them.
    fn ruin(&mut self, schedule: &mut Schedule, about: usize) -> Vec<usize> {
        let problem = schedule.problem;
        let steps = problem.orders[about].steps.clone();
        if steps.is_empty() {
            return Vec::new();
        }
        let due = problem.orders[about].due;
        let window = (due - problem.steps[steps.start].not_before) as f64;
        let time_if_late = due - (window * self.rng.small_share()) as i64;

        let count = 1 + self.rng.below(MOST_REMOVED);
        let mut removed = Vec::new();
        let mut step = steps.start;
        for attempt in 0..2 * count {
            if attempt == 0 || self.rng.one_in(2) {
                step = steps.start + self.rng.below(steps.len());
            }
            let Some(machine) = self.rng.pick(problem.machines_for(step)) else { continue };
            let time = if schedule.contains(about) { schedule.node(step).end } else { time_if_late };
            // A late order may find room anywhere between the earliest and the latest times of the others.
            let by_latest = !schedule.contains(about) && self.rng.one_in(2);
            let time_of = |other| if by_latest { schedule.node(other).latest_start } else { schedule.node(other).end };
            let sequence = &schedule.sequences[machine];
            let position = sequence.partition_point(|&other| time_of(other) < time);
            let position = (position + self.rng.below(2 * REACH)).saturating_sub(REACH);
            if let Some(&neighbour) = sequence.get(position).or(sequence.last()) {
                let order = problem.steps[neighbour].order;
                if !removed.contains(&order) {
                    removed.push(order);
                }
            }
            if removed.len() == count {
                break;
            }
        }
        schedule.remove(&removed);
        removed
    }

    /// Puts a late order in, and returns those that had to go for it. Each of them is `removable`. If more than
    /// `most` would have to go, it returns `None`, and the schedule is spoilt.
    pub fn squeeze(
        &mut self,
        schedule: &mut Schedule,
        order: usize,
        most: usize,
        removable: impl Fn(usize) -> bool,
    ) -> Option<Vec<usize>> {
        let steps = &schedule.problem.steps;
        schedule.insert_regardless(order, &mut self.rng);
        let mut removed = Vec::new();
        while let Some((latest, lateness)) = schedule.resequence(PATIENCE, &mut self.rng) {
            if removed.len() == most {
                return None;
            }
            let path = schedule.critical_path(latest).into_iter().map(|step| &steps[step]);
            let blockers = path.filter(|step| step.order != order && removable(step.order));
            let priced = blockers.map(|step| {
                let relief = step.length.min(lateness) as f64 + 1.0;
                (self.values[step.order].loss / relief * (2.0 + self.rng.share()), step.order)
            });
            let (_, cheapest) = priced.min_by(|a, b| a.0.total_cmp(&b.0))?;
            schedule.remove(&[cheapest]);
            removed.push(cheapest);
        }
        Some(removed)
    }

    /// Tries the `removed` orders and some late ones: promises first, and then roughly by density.
    fn recreate(&mut self, candidate: &mut Candidate, mut removed: Vec<usize>) {
        for _ in 0..LATE_TRIED.min(candidate.late.len()) {
            removed.push(candidate.late.swap_remove(self.rng.below(candidate.late.len())));
        }
        let by_chance = self.rng.one_in(5);
        let with_priority = |order: usize| {
            let share = self.rng.share();
            let priority = if by_chance { share } else { self.values[order].density * (1.0 + share) };
            (priority, order)
        };
        let mut queue: Vec<_> = removed.into_iter().map(with_priority).collect();
        queue.sort_by(|a, b| b.0.total_cmp(&a.0));
        queue.sort_by_key(|&(_, order)| std::cmp::Reverse(candidate.schedule.problem.orders[order].promise));
        for (_, order) in queue {
            if !self.insert(&mut candidate.schedule, order) {
                candidate.late.push(order);
            }
        }
    }

    pub fn insert(&mut self, schedule: &mut Schedule, order: usize) -> bool {
        schedule.insert(order, CostFactors::random(&mut self.rng), &mut self.rng)
    }
}
