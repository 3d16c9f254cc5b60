//! Nobody knows when a step that overruns will end. So the machine that waits for it goes on with steps that
//! are ready, where that makes no order late.

use super::hours::FAR;
use super::problem::{Problem, Sequences};
use super::schedule::Schedule;
use super::timetable::{Cycle, Running, Timetable};

/// Returns whether any step has overtaken another.
pub(super) fn overtake(
    problem: &Problem,
    sequences: &mut Sequences,
    timetable: &Timetable,
    running: &[Running],
    now: i64,
) -> Result<bool, Cycle> {
    let is_held = |step: usize| running.iter().any(|it| it.overruns && it.next_step == Some(step));
    let is_ready = |step: usize| problem.step_before(step).is_none() && problem.steps[step].not_before <= now;
    let deadline = |order: usize, _| if timetable.is_on_time(problem, order) { problem.orders[order].due } else { FAR };
    let mut has_moved = false;
    for machine in 0..sequences.len() {
        let held = match sequences[machine].first() {
            Some(&first) if is_held(first) => first,
            _ => continue,
        };
        let candidates: Vec<_> =
            sequences[machine].iter().copied().filter(|&it| is_ready(it) && !is_held(it)).collect();
        if candidates.is_empty() {
            continue;
        }
        let mut schedule = Schedule::from_sequences(problem, sequences, |_| true)?;
        schedule.set_deadlines(deadline);

        let mut overtakers: Vec<usize> = Vec::new();
        let mut free = problem.machines[machine].free;
        for step in candidates {
            let end = free + problem.changeover(machine, overtakers.last().copied(), step) + problem.steps[step].length;
            if end <= schedule.needed_by(machine, step, Some(held)) {
                overtakers.push(step);
                free = end;
            }
        }
        has_moved |= !overtakers.is_empty();
        sequences[machine].retain(|step| !overtakers.contains(step));
        sequences[machine].splice(..0, overtakers);
    }
    Ok(has_moved)
}
