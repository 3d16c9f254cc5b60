//! Pinned steps come first on their machines, and wait only for each other. So their times are known
//! before any planning, and the planner sees them as it sees running steps.

use super::problem::{Problem, Sequences};
use super::timetable::{Cycle, Timetable};

/// The problem that is left after the pinned steps. All steps keep their numbers.
pub(crate) fn after<'a>(problem: &Problem<'a>, pins: &Sequences) -> Result<Problem<'a>, Cycle> {
    let mut pinned = problem.clone();
    for order in &mut pinned.orders {
        order.steps.end = order.steps.start;
    }
    for &step in pins.iter().flatten() {
        let steps = &mut pinned.orders[problem.steps[step].order].steps;
        steps.end = steps.end.max(step + 1);
    }
    let timetable = Timetable::new(&pinned, pins)?;

    let mut rest = problem.clone();
    for (order, pinned) in rest.orders.iter_mut().zip(&pinned.orders) {
        let Some(last) = pinned.steps.clone().last() else { continue };
        order.steps.start = last + 1;
        order.begun_until = order.begun_until.max(Some(timetable.places[last].end));
        if !order.steps.is_empty() {
            rest.steps[last + 1].not_before = timetable.ready(problem, last + 1);
        }
    }
    for (machine, pins) in rest.machines.iter_mut().zip(pins) {
        let Some(&last) = pins.last() else { continue };
        machine.free = timetable.worked_end(problem, last);
        machine.family = Some(problem.steps[last].family);
        machine.head_start = None;
    }
    Ok(rest)
}
