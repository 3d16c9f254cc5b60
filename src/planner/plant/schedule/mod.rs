//! Some orders on their machines, kept ready for change.
//!
//! Each step knows its earliest start, and the latest start that lets every order meet its deadline. So
//! whether another step fits between two neighbours can be seen from those two alone. After a change, new
//! times spread only as far as they differ.

mod insert;
mod spread;
mod squeeze;

use std::collections::VecDeque;

use super::hours::FAR;
use super::problem::{Problem, Sequences, Step};
use super::timetable::{Cycle, Timetable};
pub(super) use insert::CostFactors;

pub(super) struct Schedule<'a> {
    pub problem: &'a Problem<'a>,
    pub sequences: Sequences,
    nodes: Vec<Node>,
    /// For each order that is in the schedule, when it must end.
    deadlines: Vec<Option<i64>>,
    /// The steps whose times may be out of date. It is empty between calls.
    stale: VecDeque<usize>,
    /// The iterations spent on this schedule. A search takes them from here and counts them against its effort.
    pub iterations: usize,
}

/// A step's place. Working time is that of its machine, and means nothing for a step that has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub machine: Option<usize>,
    /// Its neighbours on that machine.
    pub before: Option<usize>,
    pub behind: Option<usize>,
    pub worked_end: i64,
    pub end: i64,
    pub worked_latest_start: i64,
    pub latest_start: i64,
    is_placed: bool,
    is_stale: bool,
}

impl Clone for Schedule<'_> {
    fn clone(&self) -> Self {
        let mut copy = Self::empty(self.problem);
        copy.clone_from(self);
        copy
    }

    /// The search copies schedules all the time, and this allocates nothing. Each keeps its own `iterations`.
    fn clone_from(&mut self, other: &Self) {
        self.problem = other.problem;
        self.sequences.clone_from(&other.sequences);
        self.nodes.clone_from(&other.nodes);
        self.deadlines.clone_from(&other.deadlines);
        self.iterations += other.nodes.len() / 8;
    }
}

impl<'a> Schedule<'a> {
    pub fn empty(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            sequences: vec![Vec::new(); problem.machines.len()],
            nodes: vec![Node::default(); problem.steps.len()],
            deadlines: vec![None; problem.orders.len()],
            stale: VecDeque::new(),
            iterations: 0,
        }
    }

    /// With the orders that are `wanted`, each due by its date, in the places that `timetable` has for them.
    pub fn of(problem: &'a Problem<'a>, timetable: &Timetable, wanted: impl Fn(usize) -> bool) -> Self {
        let mut schedule = Self::empty(problem);
        for (at, order) in problem.orders.iter().enumerate().filter(|&(at, _)| wanted(at)) {
            schedule.deadlines[at] = Some(order.due);
        }
        let is_wanted = |step: &usize| schedule.contains(problem.steps[*step].order);
        let is_waiting = |step: &usize| problem.orders[problem.steps[*step].order].steps.contains(step);
        let steps: Vec<_> = timetable.topological.iter().copied().filter(is_wanted).filter(is_waiting).collect();
        for &step in &steps {
            schedule.nodes[step].is_placed = true;
            if let Some(machine) = timetable.places[step].machine {
                schedule.link(step, machine, schedule.sequences[machine].len());
            }
            schedule.update_end(step);
        }
        for &step in steps.iter().rev() {
            schedule.update_latest_start(step);
        }
        schedule
    }

    /// The sequences have all steps of the orders that are `wanted`, and no others.
    pub fn from_sequences(
        problem: &'a Problem<'a>,
        sequences: &Sequences,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<Self, Cycle> {
        Ok(Self::of(problem, &Timetable::untimed(problem, sequences)?, wanted))
    }

    pub fn contains(&self, order: usize) -> bool {
        self.deadlines[order].is_some()
    }

    pub fn orders(&self) -> impl Iterator<Item = usize> {
        (0..self.deadlines.len()).filter(|&order| self.contains(order))
    }

    pub fn node(&self, step: usize) -> &Node {
        &self.nodes[step]
    }

    pub fn finish(&self, order: usize) -> i64 {
        let order = &self.problem.orders[order];
        order.finish(order.steps.clone().last().map(|last| self.nodes[last].end))
    }

    pub fn ready(&self, step: usize) -> i64 {
        self.problem.ready(step, |before| self.nodes[before].end)
    }

    /// Whether a schedule that met all deadlines still does after orders were removed. It may not, if a
    /// machine was well into its changeover for a step that has gone.
    pub fn holds_after_removal(&self) -> bool {
        let starts_in_time = |(machine, sequence): (usize, &Vec<usize>)| {
            sequence
                .first()
                .is_none_or(|&first| self.free_for(machine, None, first) <= self.nodes[first].worked_latest_start)
        };
        self.sequences.iter().enumerate().all(starts_in_time)
    }

    pub fn remove(&mut self, orders: &[usize]) {
        let mut neighbours = Vec::new();
        for &order in orders {
            self.deadlines[order] = None;
            for step in self.problem.orders[order].steps.clone() {
                if self.nodes[step].is_placed {
                    neighbours.push((self.nodes[step].before, self.nodes[step].behind));
                    self.unlink(step);
                }
            }
        }
        self.spread_ends(neighbours.iter().filter_map(|&(_, behind)| behind));
        self.spread_latest_starts(neighbours.iter().filter_map(|&(before, _)| before));
    }

    /// Gives an order of the schedule another deadline.
    pub fn set_deadline(&mut self, order: usize, deadline: i64) {
        self.deadlines[order] = Some(deadline);
        self.spread_latest_starts(self.problem.orders[order].steps.clone().last());
    }

    /// Gives every order the deadline that `choose` makes of it and its finish.
    pub fn set_deadlines(&mut self, choose: impl Fn(usize, i64) -> i64) {
        let orders: Vec<_> = self.orders().collect();
        for &order in &orders {
            self.deadlines[order] = Some(choose(order, self.finish(order)));
        }
        for step in self.steps_by_end().into_iter().rev() {
            self.update_latest_start(step);
        }
    }

    /// All steps, each after those that it waits for.
    pub fn steps_by_end(&self) -> Vec<usize> {
        let mut steps: Vec<_> = (0..self.nodes.len()).filter(|&step| self.nodes[step].is_placed).collect();
        // A step of no length may end with the one before it, which has the lower number.
        steps.sort_unstable_by_key(|&step| (self.nodes[step].end, step));
        steps
    }

    fn link(&mut self, step: usize, machine: usize, position: usize) {
        let sequence = &mut self.sequences[machine];
        let before = sequence[..position].last().copied();
        let behind = sequence.get(position).copied();
        sequence.insert(position, step);
        self.nodes[step].machine = Some(machine);
        self.join(before, Some(step));
        self.join(Some(step), behind);
    }

    fn unlink(&mut self, step: usize) {
        let Node { machine, before, behind, .. } = self.nodes[step];
        if let Some(machine) = machine {
            let position = self.position(machine, step);
            self.sequences[machine].remove(position);
        }
        self.join(before, behind);
        self.nodes[step] = Node::default();
    }

    /// Makes two steps neighbours.
    fn join(&mut self, before: Option<usize>, behind: Option<usize>) {
        if let Some(before) = before {
            self.nodes[before].behind = behind;
        }
        if let Some(behind) = behind {
            self.nodes[behind].before = before;
        }
    }

    fn position(&self, machine: usize, step: usize) -> usize {
        self.sequences[machine].partition_point(|&other| self.nodes[other].worked_end < self.nodes[step].worked_end)
    }

    /// Returns whether it has changed.
    #[inline]
    fn update_end(&mut self, step: usize) -> bool {
        self.iterations += 2;
        let Step { centre, length, .. } = self.problem.steps[step];
        let ready = self.ready(step);
        let end = match self.nodes[step].machine {
            None => self.problem.centres[centre].end(ready, length),
            Some(machine) => {
                let hours = self.problem.machines[machine].hours;
                let start = hours.worked_by(ready).max(self.free_for(machine, self.nodes[step].before, step));
                self.nodes[step].worked_end = start + length;
                hours.finish(start + length)
            }
        };
        std::mem::replace(&mut self.nodes[step].end, end) != end
    }

    /// Returns whether it has changed.
    #[inline]
    fn update_latest_start(&mut self, step: usize) -> bool {
        self.iterations += 2;
        let Step { centre, length, .. } = self.problem.steps[step];
        let end = self.needed_by_order(step);
        let latest_start = match self.nodes[step].machine {
            None => self.problem.centres[centre].latest_start(end, length),
            Some(machine) => {
                let hours = self.problem.machines[machine].hours;
                let start = hours.worked_by(end).min(self.needed_by(machine, step, self.nodes[step].behind)) - length;
                self.nodes[step].worked_latest_start = start;
                hours.begin(start)
            }
        };
        std::mem::replace(&mut self.nodes[step].latest_start, latest_start) != latest_start
    }

    /// When a step must end, for the sake of its own order.
    #[inline]
    fn needed_by_order(&self, step: usize) -> i64 {
        let Step { order, wait, .. } = self.problem.steps[step];
        match self.problem.step_after(step) {
            Some(after) => self.nodes[after].latest_start - wait,
            None => self.deadlines[order].unwrap_or(FAR),
        }
    }

    /// The working time from which a machine can do `step` after `before`.
    #[inline]
    fn free_for(&self, machine: usize, before: Option<usize>, step: usize) -> i64 {
        let free = before.map_or(self.problem.machines[machine].free, |before| self.nodes[before].worked_end);
        free + self.problem.changeover(machine, before, step)
    }

    /// The working time by which `step` must end, for the sake of the step `behind` it.
    #[inline]
    pub fn needed_by(&self, machine: usize, step: usize, behind: Option<usize>) -> i64 {
        behind.map_or(FAR, |it| self.nodes[it].worked_latest_start - self.problem.changeover(machine, Some(step), it))
    }
}
