//! What a shop does without a planner: a machine that is free takes the ready step whose order is due first.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::hours::FAR;
use super::problem::{Problem, Step};

/// At the same time, steps come first, so that a machine has all of them to choose from.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    StepIsReady(usize),
    MachineLooks(usize),
}

/// When each order would be finished.
pub(crate) fn finishes_by_due_date(problem: &Problem) -> Vec<i64> {
    let mut events = BinaryHeap::new();
    for first in problem.orders.iter().filter_map(|order| order.steps.clone().next()) {
        events.push(Reverse((problem.steps[first].not_before, Event::StepIsReady(first))));
    }
    let mut free: Vec<_> = problem.machines.iter().map(|machine| machine.hours.begin(machine.free)).collect();
    events.extend(free.iter().enumerate().map(|(machine, &time)| Reverse((time, Event::MachineLooks(machine)))));
    let mut queues = vec![BTreeSet::new(); problem.machines.len()];
    let mut last = vec![None; problem.machines.len()];
    let mut ends = vec![-FAR; problem.steps.len()];

    let place_in_queue = |step: usize| (problem.orders[problem.steps[step].order].due, step);
    while let Some(Reverse((time, event))) = events.pop() {
        let (step, end) = match event {
            Event::StepIsReady(step) if problem.steps[step].needs_machine() => {
                for &machine in problem.machines_for(step) {
                    queues[machine].insert(place_in_queue(step));
                    if free[machine] <= time {
                        events.push(Reverse((time, Event::MachineLooks(machine))));
                    }
                }
                continue;
            }
            Event::StepIsReady(step) => {
                let Step { centre, length, .. } = problem.steps[step];
                (step, problem.centres[centre].end(time, length))
            }
            Event::MachineLooks(machine) if free[machine] > time => continue,
            Event::MachineLooks(machine) => {
                let Some(&(_, step)) = queues[machine].first() else { continue };
                for &other in problem.machines_for(step) {
                    queues[other].remove(&place_in_queue(step));
                }
                let before = last[machine].replace(step);
                let work = problem.changeover(machine, before, step) + problem.steps[step].length;
                let hours = problem.machines[machine].hours;
                let end = hours.end(time, work);
                free[machine] = hours.begin(hours.worked_by(end));
                events.push(Reverse((free[machine], Event::MachineLooks(machine))));
                (step, end)
            }
        };
        ends[step] = end;
        if let Some(after) = problem.step_after(step) {
            events.push(Reverse((problem.ready(after, |before| ends[before]), Event::StepIsReady(after))));
        }
    }
    problem.orders.iter().map(|order| order.finish(order.steps.clone().last().map(|last| ends[last]))).collect()
}
