//! Putting an order into a schedule, step by step, without making any other miss its deadline. Only
//! `insert_regardless` may do that.
//!
//! A step never goes before one that ends by the time that it is ready. So it never goes before a step
//! that its order waits for, and no cycle arises.

use super::Schedule;
use crate::planner::plant::hours::FAR;
use crate::planner::plant::problem::Step;
use crate::planner::rng::Rng;

/// What a place costs, for each unit of working time. Beside these, it costs the changeovers that it adds and
/// some of the idle time before it, and slack counts in its favour.
#[derive(Clone, Copy)]
pub(in crate::planner::plant) struct CostFactors {
    /// For the time by which the step behind it starts later.
    push: f32,
    /// For the time by which the step before it must start sooner.
    pull: f32,
    /// A reward for the time from when the step is ready until it ends. It leaves early time to other orders.
    deferral: f32,
    /// For the step's own length, times a random share.
    noise: f32,
}

const CHANGEOVER_COST: f32 = 4.0;
const IDLE_COST: f32 = 0.5;
const SLACK_WORTH: f32 = 0.5;

impl CostFactors {
    pub const DEFAULT: Self = Self { push: 0.5, pull: 1.0, deferral: 0.005, noise: 0.0 };

    pub fn random(rng: &mut Rng) -> Self {
        let push = rng.share() as f32;
        Self { push, pull: 1.0 - push, deferral: 0.02 * rng.share() as f32, noise: 0.2 }
    }
}

/// A place between two neighbours on a machine.
#[derive(Clone, Copy)]
struct Opening {
    machine: usize,
    position: usize,
    before: Option<usize>,
    behind: Option<usize>,
    /// The step's earliest and latest end there, in working time.
    end: i64,
    latest_end: i64,
}

impl Schedule<'_> {
    /// Gives each step the place in which it ends first. If the order then misses `deadline`, nothing changes.
    /// With [`FAR`] for a deadline it always fits, and must from then on end no later than it does.
    pub fn insert_earliest(&mut self, order: usize, deadline: i64) -> bool {
        self.insert_with(order, deadline, Self::earliest_opening)
    }

    /// When the order would end after [`insert_earliest`](Self::insert_earliest). Nothing changes.
    pub fn earliest_finish(&mut self, order: usize) -> i64 {
        self.place_steps(order, FAR, Self::earliest_opening);
        let finish = self.finish(order);
        self.remove(&[order]);
        finish
    }

    /// Gives each step the place that costs least, among those that leave room for the later steps. If the
    /// order cannot be on time that way, nothing changes.
    pub fn insert(&mut self, order: usize, factors: CostFactors, rng: &mut Rng) -> bool {
        let deadline = self.problem.orders[order].due;
        let steps = self.problem.orders[order].steps.clone();
        let Some(limits) = self.latest_ends(order) else { return false };
        self.insert_with(order, deadline, |schedule, step| {
            schedule.cheapest_opening(step, limits[step - steps.start], factors, rng)
        })
    }

    /// Always inserts, even if orders then end late. Each step takes the place in which it makes any order least late.
    /// The caller must repair the schedule.
    pub fn insert_regardless(&mut self, order: usize, rng: &mut Rng) {
        // The steps' deadlines, from the last step to the first.
        let mut limits = Vec::new();
        self.problem.for_each_deadline(order, |_, deadline| limits.push(deadline));
        let last = self.problem.orders[order].steps.end;
        self.insert_with(order, FAR, |schedule, step| schedule.least_late_opening(step, limits[last - 1 - step], rng));
        self.set_deadline(order, self.problem.orders[order].due);
    }

    fn least_late_opening(&mut self, step: usize, limit: i64, rng: &mut Rng) -> Option<Opening> {
        let problem = self.problem;
        let mut best: Option<(i64, Opening)> = None;
        for &machine in problem.machines_for(step) {
            let hours = problem.machines[machine].hours;
            let ready = hours.worked_by(self.ready(step));
            let limit = hours.worked_by(limit);
            for position in self.first_position(machine, ready)..=self.sequences[machine].len() {
                self.iterations += 1;
                let opening = self.opening(machine, position, step, ready, limit);
                let noise = ((opening.end - ready) as f64 * 0.1 * rng.share()) as i64;
                let cost = (opening.end - opening.latest_end).max(0) + noise;
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, opening));
                }
                if opening.end > limit {
                    break;
                }
            }
        }
        best.map(|(_, opening)| opening)
    }

    fn insert_with(
        &mut self,
        order: usize,
        deadline: i64,
        choose: impl FnMut(&mut Self, usize) -> Option<Opening>,
    ) -> bool {
        if !self.place_steps(order, deadline, choose) {
            self.remove(&[order]);
            return false;
        }
        self.deadlines[order] = Some(if deadline == FAR { self.finish(order) } else { deadline });
        let steps = self.problem.orders[order].steps.clone();
        for step in steps.clone().rev() {
            self.update_latest_start(step);
        }
        let neighbours: Vec<_> = steps.filter_map(|step| self.nodes[step].before).collect();
        self.spread_latest_starts(neighbours);
        true
    }

    /// Returns whether all steps found places by the deadline. Only the ends are up to date afterwards.
    fn place_steps(
        &mut self,
        order: usize,
        deadline: i64,
        mut choose: impl FnMut(&mut Self, usize) -> Option<Opening>,
    ) -> bool {
        for step in self.problem.orders[order].steps.clone() {
            if self.problem.steps[step].needs_machine() {
                let Some(Opening { machine, position, .. }) = choose(self, step) else { return false };
                self.link(step, machine, position);
            }
            self.nodes[step].is_placed = true;
            self.update_end(step);
            self.spread_ends(self.nodes[step].behind);
            if self.nodes[step].end > deadline {
                return false;
            }
        }
        self.problem.orders[order].finish(None) <= deadline
    }

    /// Going backwards, the latest end of each step as the schedule stands. `None` if a step has no place.
    /// Most orders that do not fit are found out here, before anything has changed.
    fn latest_ends(&mut self, order: usize) -> Option<Vec<i64>> {
        let problem = self.problem;
        let steps = problem.orders[order].steps.clone();
        // `times` first gets the earliest that each step is ready. The second loop overwrites that with its latest end.
        let mut times = Vec::with_capacity(steps.len());
        let mut ready = -FAR;
        for step in &problem.steps[steps.clone()] {
            ready = ready.max(step.not_before);
            times.push(ready);
            ready += step.length + step.wait;
        }
        let mut limit = problem.orders[order].due;
        for step in steps.clone().rev() {
            let ready = std::mem::replace(&mut times[step - steps.start], limit);
            let start = self.latest_start_by(step, ready, limit)?;
            if start < ready {
                return None;
            }
            limit = start - problem.step_before(step).map_or(0, |before| problem.steps[before].wait);
        }
        Some(times)
    }

    fn latest_start_by(&mut self, step: usize, ready: i64, limit: i64) -> Option<i64> {
        let problem = self.problem;
        let Step { centre, length, .. } = problem.steps[step];
        if !problem.steps[step].needs_machine() {
            return Some(problem.centres[centre].latest_start(limit, length));
        }
        let mut best = None;
        for &machine in problem.machines_for(step) {
            let hours = problem.machines[machine].hours;
            let ready = hours.worked_by(ready.max(best.unwrap_or(ready)));
            let limit = hours.worked_by(limit);
            let last = self.sequences[machine].partition_point(|&other| self.nodes[other].worked_end + length <= limit);
            self.iterations += 4;
            for position in (0..=last).rev() {
                self.iterations += 1;
                let opening = self.opening(machine, position, step, ready, limit);
                if opening.end <= opening.latest_end {
                    best = Some(hours.begin(opening.latest_end - length));
                    break;
                }
                if opening.latest_end < ready + length {
                    break;
                }
            }
        }
        best
    }

    fn earliest_opening(&mut self, step: usize) -> Option<Opening> {
        let problem = self.problem;
        let mut best: Option<(i64, Opening)> = None;
        for &machine in problem.machines_for(step) {
            let hours = problem.machines[machine].hours;
            let ready = hours.worked_by(self.ready(step));
            let limit = best.map_or(FAR, |(end, _)| hours.worked_by(end));
            for position in self.first_position(machine, ready)..=self.sequences[machine].len() {
                self.iterations += 1;
                let opening = self.opening(machine, position, step, ready, FAR);
                if opening.end > limit + problem.machines[machine].changeover {
                    break;
                }
                if opening.end <= opening.latest_end {
                    let end = hours.finish(opening.end);
                    let is_better = |(best_end, best): (i64, Opening)| {
                        (end, self.push(step, opening)) < (best_end, self.push(step, best))
                    };
                    if best.is_none_or(is_better) {
                        best = Some((end, opening));
                    }
                    break;
                }
            }
        }
        best.map(|(_, opening)| opening)
    }

    fn cheapest_opening(&mut self, step: usize, limit: i64, factors: CostFactors, rng: &mut Rng) -> Option<Opening> {
        let problem = self.problem;
        let length = problem.steps[step].length;
        let mut best: Option<(f32, Opening)> = None;
        for &machine in problem.machines_for(step) {
            let hours = problem.machines[machine].hours;
            let ready = hours.worked_by(self.ready(step));
            let limit = hours.worked_by(limit);
            self.iterations += 4;
            for position in self.first_position(machine, ready)..=self.sequences[machine].len() {
                self.iterations += 1;
                let opening = self.opening(machine, position, step, ready, limit);
                if opening.end > limit + problem.machines[machine].changeover {
                    break;
                }
                if opening.end > opening.latest_end {
                    continue;
                }
                self.iterations += 2;
                let idle = opening.end - length - self.free_for(machine, opening.before, step);
                let slack = opening.latest_end - opening.end;
                let cost = factors.push * self.push(step, opening) as f32
                    + factors.pull * self.pull(step, opening) as f32
                    + CHANGEOVER_COST * self.added_changeover(step, opening) as f32
                    + IDLE_COST * idle as f32
                    - SLACK_WORTH * (slack as f32 * length as f32).sqrt()
                    - factors.deferral * (opening.end - ready) as f32
                    + factors.noise * length as f32 * rng.share() as f32;
                if best.is_none_or(|(least, _)| cost < least) {
                    best = Some((cost, opening));
                }
            }
        }
        best.map(|(_, opening)| opening)
    }

    /// The first position that a step may take if it is `ready` at this working time.
    fn first_position(&self, machine: usize, ready: i64) -> usize {
        self.sequences[machine].partition_point(|&other| self.nodes[other].worked_end <= ready)
    }

    /// `ready` and `limit` are working times.
    #[inline]
    fn opening(&self, machine: usize, position: usize, step: usize, ready: i64, limit: i64) -> Opening {
        let before = self.sequences[machine][..position].last().copied();
        let behind = self.sequences[machine].get(position).copied();
        let end = ready.max(self.free_for(machine, before, step)) + self.problem.steps[step].length;
        Opening { machine, position, before, behind, end, latest_end: limit.min(self.needed_by(machine, step, behind)) }
    }

    fn push(&self, step: usize, Opening { machine, behind, end, .. }: Opening) -> i64 {
        let Some(behind) = behind else { return 0 };
        let start = self.nodes[behind].worked_end - self.problem.steps[behind].length;
        (end + self.problem.changeover(machine, Some(step), behind) - start).max(0)
    }

    fn pull(&self, step: usize, Opening { machine, before, latest_end, .. }: Opening) -> i64 {
        let Some(before) = before else { return 0 };
        let end = self.nodes[before].worked_latest_start + self.problem.steps[before].length;
        let latest_start = latest_end - self.problem.steps[step].length;
        (end + self.problem.changeover(machine, Some(before), step) - latest_start).max(0)
    }

    fn added_changeover(&self, step: usize, Opening { machine, before, behind, .. }: Opening) -> i64 {
        let changeover = |before, step| self.problem.changeover(machine, before, step);
        let for_next = behind.map_or(0, |behind| changeover(Some(step), behind) - changeover(before, behind));
        changeover(before, step) + for_next
    }
}
