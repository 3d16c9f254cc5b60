//! A bound on the weight on time, and a price for machine time.
//!
//! Each step must end by its order's date, less the work and waits after it. So for any group of machines,
//! the work that must be done by some time cannot exceed what they can do until then. If parts of orders
//! may be on time, that is a linear programme.
//!
//! Its dual gives each group a price that falls with time. An order's *profit* is its weight less its work
//! at those prices. Whatever the prices, no plan has more weight than all machine time is worth, plus all
//! profits. The primal-dual method of Chambolle and Pock looks for the prices that make that least.
//!
//! The groups are the work centres, and the sets of machines that steps may use.

use std::collections::BTreeMap;
use std::ops::Range;

use super::hours::Hours;
use super::problem::Problem;

/// A group's time is cut into at most so many periods, each with one price.
const PERIODS: usize = 96;

/// In each work centre, so many of the sets of machines that steps may use are groups of their own.
const GROUPS_IN_A_CENTRE: usize = 24;

/// Sums of these floats are off by far less than this share.
const ROUNDING: f64 = 1e-9;

pub(super) struct Relaxation {
    /// No plan has more weight.
    pub bound: i64,
    /// For each order, what its work costs at the prices.
    pub costs: Vec<f64>,
}

/// In any plan, the terms of the orders that are on time add up to no more than the limit.
pub(super) struct Cut {
    pub terms: Vec<(usize, f64)>,
    pub limit: f64,
}

/// The linear programme. Its columns are the viable orders, and its rows the periods of all groups.
#[derive(Default)]
struct Programme {
    capacities: Vec<f64>,
    /// The rows of each group, in the order of time.
    groups: Vec<Range<usize>>,
    entries: Vec<Entry>,
}

/// So much work of an order is done in this period, if each of its steps is as late as can be.
struct Entry {
    order: usize,
    row: usize,
    work: f64,
}

/// A step that needs a machine, and when it must end.
#[derive(Clone, Copy)]
struct Demand {
    step: usize,
    deadline: i64,
}

impl Cut {
    pub fn not_all_of(orders: &[usize]) -> Self {
        Self { terms: orders.iter().map(|&order| (order, 1.0)).collect(), limit: orders.len() as f64 - 1.0 }
    }
}

/// For the plans of some of the `viable` orders, with all that are kept. More `rounds` give a closer bound.
pub(super) fn relax(
    problem: &Problem,
    viable: &[usize],
    is_kept: impl Fn(usize) -> bool,
    cuts: &[Cut],
    rounds: usize,
) -> Relaxation {
    let mut programme = Programme::new(problem, viable);
    programme.add_cuts(cuts);
    let mut weights = vec![0.0; problem.orders.len()];
    for &order in viable {
        weights[order] = problem.orders[order].weight as f64;
    }
    let is_kept: Vec<_> = (0..problem.orders.len()).map(is_kept).collect();
    let (bound, costs) = programme.solve(&weights, &is_kept, rounds);
    Relaxation { bound: bound as i64, costs }
}

impl Programme {
    fn new(problem: &Problem, viable: &[usize]) -> Self {
        let mut by_centre = vec![Vec::new(); problem.centres.len()];
        for &order in viable {
            problem.for_each_deadline(order, |step, deadline| {
                if problem.steps[step].needs_machine() {
                    by_centre[problem.steps[step].centre].push(Demand { step, deadline });
                }
            });
        }
        let mut programme = Self::default();
        for mut demands in by_centre {
            demands.sort_unstable_by_key(|demand| (demand.deadline, demand.step));
            for machines in groups(problem, &demands) {
                let is_within = |demand: &Demand| {
                    problem.machines_for(demand.step).iter().all(|machine| machines.binary_search(machine).is_ok())
                };
                programme.add_group(problem, &machines, &demands.iter().copied().filter(is_within).collect::<Vec<_>>());
            }
        }
        programme
    }

    /// Each is scaled to terms that are as large as a typical step, since the method needs rows of one size.
    fn add_cuts(&mut self, cuts: &[Cut]) {
        let typical =
            (self.entries.iter().map(|entry| entry.work).sum::<f64>() + 1.0) / (self.entries.len() + 1) as f64;
        for cut in cuts.iter().filter(|cut| !cut.terms.is_empty()) {
            let scale = 2.0 * typical / cut.terms.iter().map(|&(_, term)| term).fold(0.0, f64::max);
            let row = self.capacities.len();
            self.capacities.push(cut.limit * scale);
            self.groups.push(row..row + 1);
            self.entries.extend(cut.terms.iter().map(|&(order, term)| Entry { order, row, work: term * scale }));
        }
    }

    /// `demands` are those that no other machine can meet, by their deadlines.
    fn add_group(&mut self, problem: &Problem, machines: &[usize], demands: &[Demand]) {
        let stride = demands.len().div_ceil(PERIODS);
        let mut ends: Vec<_> = demands.iter().rev().step_by(stride).map(|demand| demand.deadline).collect();
        ends.reverse();
        ends.dedup();

        let first_row = self.capacities.len();
        let capacity_until = |time: i64| -> f64 {
            let machines = machines.iter().map(|&machine| &problem.machines[machine]);
            machines.map(|machine| (machine.hours.worked_by(time) - machine.free).max(0) as f64).sum()
        };
        let mut so_far = 0.0;
        for &end in &ends {
            let capacity = capacity_until(end);
            self.capacities.push(capacity - so_far);
            so_far = capacity;
        }
        self.groups.push(first_row..self.capacities.len());

        // With several calendars, all that is sure is that no machine works more than around the clock.
        let first_hours = problem.machines[machines[0]].hours;
        let is_one_calendar = machines.iter().all(|&machine| problem.machines[machine].hours.is(first_hours));
        let hours = if is_one_calendar { first_hours } else { Hours::default() };
        let worked_ends: Vec<_> = ends.iter().map(|&end| hours.worked_by(end)).collect();
        for &Demand { step, deadline } in demands {
            let mut period = ends.partition_point(|&end| end < deadline);
            let mut time = hours.worked_by(deadline);
            let mut left = problem.steps[step].length;
            while left > 0 {
                let work = if period == 0 { left } else { left.min(time - worked_ends[period - 1]) };
                self.entries.push(Entry {
                    order: problem.steps[step].order,
                    row: first_row + period,
                    work: work as f64,
                });
                left -= work;
                time -= work;
                period = period.saturating_sub(1);
            }
        }
    }

    /// Returns the least bound that it finds, and each order's cost at those prices.
    fn solve(&self, weights: &[f64], is_kept: &[bool], rounds: usize) -> (f64, Vec<f64>) {
        let mut row_sums = vec![1.0; self.capacities.len()];
        let mut column_sums = vec![1.0; weights.len()];
        for entry in &self.entries {
            row_sums[entry.row] += entry.work;
            column_sums[entry.order] += entry.work;
        }
        // A typical price. It sets the pace of the prices against that of the shares.
        let scale = (weights.iter().sum::<f64>() + 1.0) / column_sums.iter().sum::<f64>();

        // How much of each order is on time, and that share extrapolated by its last change.
        let mut shares = vec![1.0; weights.len()];
        let mut extrapolated = shares.clone();
        let mut prices = vec![0.0; self.capacities.len()];
        let mut costs = vec![0.0; weights.len()];
        let mut best_bound: f64 = weights.iter().sum();
        let mut best_costs = costs.clone();
        let mut excess = prices.clone();
        for _ in 0..rounds {
            excess.iter_mut().zip(&self.capacities).for_each(|(excess, capacity)| *excess = -capacity);
            for entry in &self.entries {
                excess[entry.row] += entry.work * extrapolated[entry.order];
            }
            for (row, price) in prices.iter_mut().enumerate() {
                *price += scale * excess[row] / row_sums[row];
            }
            for rows in &self.groups {
                make_falling(&mut prices[rows.clone()], &row_sums[rows.clone()]);
            }

            costs.fill(0.0);
            for entry in &self.entries {
                costs[entry.order] += entry.work * prices[entry.row];
            }
            let worth_of_time: f64 =
                prices.iter().zip(&self.capacities).map(|(price, capacity)| price * capacity).sum();
            let mut bound = worth_of_time * (1.0 + ROUNDING) + ROUNDING;
            for (order, share) in shares.iter_mut().enumerate() {
                let profit = weights[order] * (1.0 + ROUNDING) - costs[order];
                if is_kept[order] {
                    bound += profit;
                    continue;
                }
                bound += profit.max(0.0);
                let next = (*share + profit / (scale * column_sums[order])).clamp(0.0, 1.0);
                extrapolated[order] = 2.0 * next - *share;
                *share = next;
            }
            if bound < best_bound {
                best_bound = bound;
                best_costs.clone_from(&costs);
            }
        }
        (best_bound, best_costs)
    }
}

/// All machines that these demands may use, and the sets that most of them are confined to. Each is sorted.
fn groups(problem: &Problem, demands: &[Demand]) -> Vec<Vec<usize>> {
    let mut uses = BTreeMap::<&[usize], usize>::new();
    for demand in demands {
        *uses.entry(problem.machines_for(demand.step)).or_default() += 1;
    }
    let mut all: Vec<_> = uses.keys().copied().flatten().copied().collect();
    all.sort_unstable();
    all.dedup();

    let mut sets: Vec<_> = uses.into_iter().filter(|(set, _)| set.len() < all.len()).collect();
    sets.sort_by_key(|&(_, uses)| std::cmp::Reverse(uses));
    let mut groups: Vec<_> = sets.into_iter().take(GROUPS_IN_A_CENTRE).map(|(set, _)| set.to_vec()).collect();
    if !all.is_empty() {
        groups.push(all);
    }
    groups
}

/// Replaces `values` by the nearest that never rise and are not negative, by pooling adjacent violators.
fn make_falling(values: &mut [f64], weights: &[f64]) {
    #[derive(Clone, Copy, Default)]
    struct Pool {
        sum: f64,
        weight: f64,
        end: usize,
    }
    let mut pools = [Pool::default(); PERIODS];
    let mut count = 0;
    for (at, (value, &weight)) in values.iter().zip(weights).enumerate() {
        let mut pool = Pool { sum: value * weight, weight, end: at + 1 };
        while count > 0 && pools[count - 1].sum * pool.weight <= pool.sum * pools[count - 1].weight {
            count -= 1;
            pool.sum += pools[count].sum;
            pool.weight += pools[count].weight;
        }
        pools[count] = pool;
        count += 1;
    }
    let mut start = 0;
    for pool in &pools[..count] {
        values[start..pool.end].fill((pool.sum / pool.weight).max(0.0));
        start = pool.end;
    }
}
