//! Places for the late orders. They use the slack of the orders that are on time, and make none of those late.

use std::collections::VecDeque;

use super::hours::FAR;
use super::problem::{Problem, Promise, Sequences};
use super::schedule::Schedule;
use super::start::Start;
use super::timetable::{Cycle, Timetable};
use crate::planner::subsequence::longest_rising;

/// The sequences of all orders, given the schedule of those that are on time.
///
/// A late order keeps its places where it can, and otherwise falls back. One that has none takes the earliest
/// that delay no other late order, so that the oldest are not overtaken for ever.
pub(super) fn place(on_time: Schedule, start: &Start) -> Result<Sequences, Cycle> {
    let problem = on_time.problem;
    let sequences = Merger::new(&on_time).merge(start);

    let has_places = |order: usize| on_time.contains(order) || start.is_placed[order];
    let mut newcomers: Vec<_> = (0..problem.orders.len()).filter(|&order| !has_places(order)).collect();
    if newcomers.is_empty() {
        return Ok(sequences);
    }
    let mut schedule = Schedule::from_sequences(problem, &sequences, has_places)?;
    keep_margins(&mut schedule);
    newcomers.sort_by_key(|&order| (problem.orders[order].promise == Promise::None, problem.orders[order].due));
    for order in newcomers {
        schedule.insert_earliest(order, FAR);
    }
    Ok(schedule.sequences)
}

/// From now on, other orders may delay each order of the schedule only up to its safe date.
pub(super) fn keep_margins(schedule: &mut Schedule) {
    let problem = schedule.problem;
    schedule.set_deadlines(|order, finish| finish.max(problem.orders[order].safe_due));
}

/// Builds the sequences from the front. A late step goes in when the merge reaches its previous place, or as
/// soon after that as it ends in time for its machine's next step of the schedule.
struct Merger<'a> {
    problem: &'a Problem<'a>,
    on_time: &'a Schedule<'a>,
    sequences: Sequences,
    timetable: Timetable,
    /// For each machine: its next step of the schedule, and the late steps that wait for room.
    next_on_time: Vec<Option<usize>>,
    waiting: Vec<VecDeque<usize>>,
    /// For each step: whether the merge has reached it, and whether it has gone in.
    is_reached: Vec<bool>,
    is_in: Vec<bool>,
}

impl<'a> Merger<'a> {
    fn new(on_time: &'a Schedule<'a>) -> Self {
        let problem = on_time.problem;
        Self {
            problem,
            on_time,
            sequences: vec![Vec::new(); problem.machines.len()],
            timetable: Timetable { places: vec![Default::default(); problem.steps.len()], topological: Vec::new() },
            next_on_time: on_time.sequences.iter().map(|sequence| sequence.first().copied()).collect(),
            waiting: vec![VecDeque::new(); problem.machines.len()],
            is_reached: vec![false; problem.steps.len()],
            is_in: vec![false; problem.steps.len()],
        }
    }

    fn merge(mut self, start: &Start) -> Sequences {
        for step in self.merge_order(start) {
            self.is_reached[step] = true;
            let mut free_to_go = Vec::new();
            if self.on_time.contains(self.problem.steps[step].order) {
                let node = self.on_time.node(step);
                self.append(step, node.machine);
                if let Some(machine) = node.machine {
                    self.next_on_time[machine] = node.behind;
                    self.admit_waiting(machine, &mut free_to_go);
                }
            } else if self.problem.step_before(step).is_none_or(|before| self.is_in[before]) {
                free_to_go.push(step);
            }
            while let Some(late) = free_to_go.pop() {
                match start.timetable.places[late].machine {
                    Some(machine) => {
                        self.waiting[machine].push_back(late);
                        self.admit_waiting(machine, &mut free_to_go);
                    }
                    None => {
                        self.append(late, None);
                        free_to_go.extend(self.problem.step_after(late).filter(|&after| self.is_reached[after]));
                    }
                }
            }
        }
        self.sequences
    }

    /// All steps with places, in the order of their previous ends. A step of the schedule that has moved
    /// comes just before the first step that waits for it.
    fn merge_order(&self, start: &Start) -> Vec<usize> {
        let problem = self.problem;
        let old = |step: usize| start.timetable.places[step];
        let mut times = vec![FAR; problem.steps.len()];
        for (machine, sequence) in self.on_time.sequences.iter().enumerate() {
            let old_end = |&step: &usize| if old(step).machine == Some(machine) { Some(old(step).end) } else { None };
            for (&step, stays) in sequence.iter().zip(longest_rising(sequence.iter().map(old_end))) {
                if stays {
                    times[step] = old(step).end;
                }
            }
        }
        let mut steps = self.on_time.steps_by_end();
        for &step in steps.iter().rev() {
            let followers = problem.step_after(step).into_iter().chain(self.on_time.node(step).behind);
            times[step] = followers.map(|follower| times[follower]).fold(times[step], i64::min);
        }
        for order in (0..problem.orders.len()).filter(|&it| start.is_placed[it] && !self.on_time.contains(it)) {
            for step in problem.orders[order].steps.clone() {
                times[step] = old(step).end;
                steps.push(step);
            }
        }
        steps.sort_by_key(|&step| times[step]);
        steps
    }

    /// Appends the machine's waiting late steps while they fit. The steps that this unblocks go into `free_to_go`.
    fn admit_waiting(&mut self, machine: usize, free_to_go: &mut Vec<usize>) {
        while let Some(&step) = self.waiting[machine].front() {
            let end = self.worked_start(step, machine) + self.problem.steps[step].length;
            if end > self.on_time.needed_by(machine, step, self.next_on_time[machine]) {
                return;
            }
            self.waiting[machine].pop_front();
            self.append(step, Some(machine));
            free_to_go.extend(self.problem.step_after(step).filter(|&after| self.is_reached[after]));
        }
    }

    fn append(&mut self, step: usize, machine: Option<usize>) {
        self.is_in[step] = true;
        match machine {
            Some(machine) => {
                self.timetable.set(self.problem, step, machine, self.worked_start(step, machine));
                self.sequences[machine].push(step);
            }
            None => self.timetable.set_without_machine(self.problem, step, self.timetable.ready(self.problem, step)),
        }
    }

    fn worked_start(&self, step: usize, machine: usize) -> i64 {
        self.timetable.worked_start_after(self.problem, step, machine, self.sequences[machine].last().copied())
    }
}
