//! Making room for an order that fits nowhere: put it in regardless, and swap neighbours on the critical path
//! until no order is late. That is tabu search with the moves of Nowicki and Smutnicki.

use super::{Node, Schedule};
use crate::planner::rng::Rng;

/// A swap is not taken back within at least so many others.
const TABU_SWAPS: usize = 6;
const MOST_SWAPS: usize = 40;

impl Schedule<'_> {
    /// The order that misses its deadline by most, and by how much.
    pub fn latest_order(&mut self) -> Option<(usize, i64)> {
        self.iterations += self.deadlines.len() / 4;
        let lateness = |order: usize| Some((order, self.finish(order) - self.deadlines[order]?));
        (0..self.deadlines.len()).filter_map(lateness).filter(|&(_, lateness)| lateness > 0).max_by_key(|&(_, it)| it)
    }

    /// The steps that decide when an order ends, from its last one back.
    pub fn critical_path(&self, order: usize) -> Vec<usize> {
        let last = self.problem.orders[order].steps.clone().last();
        std::iter::successors(last, |&step| self.holds_up(step)).collect()
    }

    /// The step that this one waits for last.
    fn holds_up(&self, step: usize) -> Option<usize> {
        let ready = self.ready(step);
        if let Node { machine: Some(machine), before: Some(before), .. } = self.nodes[step]
            && self.free_for(machine, Some(before), step) > self.problem.machines[machine].hours.worked_by(ready)
        {
            return Some(before);
        }
        if ready > self.problem.steps[step].not_before { self.problem.step_before(step) } else { None }
    }

    /// Swaps steps until every order meets its deadline. It gives up after so many swaps without a gain, and
    /// then returns the [`latest_order`](Self::latest_order).
    pub fn resequence(&mut self, patience: usize, rng: &mut Rng) -> Option<(usize, i64)> {
        let mut tabu: Vec<(usize, usize)> = Vec::new();
        let mut least_lateness: Option<i64> = None;
        let mut swaps_left = patience;
        while let Some((order, lateness)) = self.latest_order() {
            if tabu.len() == MOST_SWAPS {
                return Some((order, lateness));
            }
            if least_lateness.is_none_or(|least| lateness < least) {
                least_lateness = Some(lateness);
                swaps_left = patience;
            }
            if swaps_left == 0 {
                return Some((order, lateness));
            }
            swaps_left -= 1;
            let path = self.critical_path(order);
            self.iterations += path.len();
            let is_arc = |at: usize| at + 1 < path.len() && self.nodes[path[at]].before == Some(path[at + 1]);
            let mut best = None;
            for at in (0..path.len()).filter(|&at| is_arc(at)) {
                // A swap within a run of critical steps on one machine cannot shorten the path.
                let is_inner = at > 0 && is_arc(at - 1) && is_arc(at + 1);
                if is_inner {
                    continue;
                }
                // The path runs backwards in time.
                let (first, second) = (path[at + 1], path[at]);
                let Some(estimate) = self.lateness_if_swapped(first, second) else { continue };
                let tenure = TABU_SWAPS + rng.below(4);
                let is_tabu = tabu.iter().rev().take(tenure).any(|&it| it == (first, second));
                let key = (is_tabu, estimate);
                if best.is_none_or(|(least, _)| key < least) {
                    best = Some((key, (first, second)));
                }
            }
            let Some((_, (first, second))) = best else { return Some((order, lateness)) };
            self.swap(first, second);
            tabu.push((second, first));
        }
        None
    }

    /// The greatest lateness that would pass through two neighbours, were `second` to go first.
    fn lateness_if_swapped(&self, first: usize, second: usize) -> Option<i64> {
        let Node { machine, before, end, .. } = self.nodes[first];
        let machine = machine?;
        // Unless `second` is ready before `first` ends, it may wait for `first` through its order too.
        // Swapping them would then make a circle.
        if self.ready(second) >= end {
            return None;
        }
        let hours = self.problem.machines[machine].hours;
        let end_from =
            |step: usize, free: i64| hours.worked_by(self.ready(step)).max(free) + self.problem.steps[step].length;
        let second_end = end_from(second, self.free_for(machine, before, second));
        let first_end = end_from(first, second_end + self.problem.changeover(machine, Some(second), first));
        let limit = |step: usize| hours.worked_by(self.needed_by_order(step));
        let first_limit = limit(first).min(self.needed_by(machine, first, self.nodes[second].behind));
        Some((second_end - limit(second)).max(first_end - first_limit))
    }

    fn swap(&mut self, first: usize, second: usize) {
        let Some(machine) = self.nodes[first].machine else { return };
        let position = self.position(machine, first);
        self.sequences[machine].swap(position, position + 1);
        let before = self.nodes[first].before;
        let behind = self.nodes[second].behind;
        self.join(before, Some(second));
        self.join(Some(second), Some(first));
        self.join(Some(first), behind);
        self.spread_ends([second, first].into_iter().chain(behind));
        self.spread_latest_starts([first, second].into_iter().chain(before));
    }
}
