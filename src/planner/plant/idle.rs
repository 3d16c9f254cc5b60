//! No needless waiting. A step moves into earlier idle time of its machine if it fits there whole, and a
//! step of a late order also into that of another machine. Neither delays any other step.

use super::hours::FAR;
use super::problem::{Problem, Sequences};
use super::timetable::{Cycle, Timetable};

/// Moves steps until none can, and returns the times. Only an order that `was_late` may change machines.
pub(super) fn fill(
    problem: &Problem,
    sequences: &mut Sequences,
    mut was_late: impl FnMut(usize) -> bool,
) -> Result<Timetable, Cycle> {
    loop {
        let mut timetable = Timetable::untimed(problem, sequences)?;
        let mut idle: Vec<_> = (0..sequences.len()).map(|machine| IdleTime::new(problem, machine)).collect();
        let has_moved = lay_out(problem, &mut timetable, &mut idle)
            || change_machines(problem, &mut timetable, &mut idle, &mut was_late);
        if !has_moved {
            return Ok(timetable);
        }
        sequences.iter_mut().for_each(Vec::clear);
        for &step in &timetable.topological {
            if let Some(machine) = timetable.places[step].machine {
                sequences[machine].push(step);
            }
        }
        for sequence in sequences.iter_mut() {
            sequence.sort_by_key(|&step| timetable.places[step].worked_start);
        }
    }
}

/// Gives each step the first idle time of its machine that it fits. Returns whether any has overtaken another.
fn lay_out(problem: &Problem, timetable: &mut Timetable, idle: &mut [IdleTime]) -> bool {
    let mut has_moved = false;
    for at in 0..timetable.topological.len() {
        let step = timetable.topological[at];
        let ready = timetable.ready(problem, step);
        let Some(machine) = timetable.places[step].machine else {
            timetable.set_without_machine(problem, step, ready);
            continue;
        };
        let fit = idle[machine].first_fit(problem, step, ready);
        let is_after_all_others = fit.gap + 1 == idle[machine].gaps.len();
        has_moved |= !is_after_all_others;
        idle[machine].take(problem, step, fit);
        timetable.set(problem, step, machine, fit.start);
    }
    has_moved
}

/// Returns whether a step has gone to another machine. The times are then valid, but not the earliest.
fn change_machines(
    problem: &Problem,
    timetable: &mut Timetable,
    idle: &mut [IdleTime],
    mut was_late: impl FnMut(usize) -> bool,
) -> bool {
    let mut has_moved = false;
    for at in 0..timetable.topological.len() {
        let step = timetable.topological[at];
        let Some(own) = timetable.places[step].machine else { continue };
        let order = problem.steps[step].order;
        if problem.machines_for(step).len() == 1 || !was_late(order) || saves_changeover(problem, own, step) {
            continue;
        }
        let ready = timetable.ready(problem, step);
        let mut best = None;
        let mut best_end = timetable.places[step].end;
        for &machine in problem.machines_for(step).iter().filter(|&&machine| machine != own) {
            let fit = idle[machine].first_fit(problem, step, ready);
            let end = problem.machines[machine].hours.finish(fit.start + problem.steps[step].length);
            if end < best_end {
                best = Some((machine, fit));
                best_end = end;
            }
        }
        if let Some((machine, fit)) = best {
            idle[machine].take(problem, step, fit);
            timetable.set(problem, step, machine, fit.start);
            has_moved = true;
        }
    }
    has_moved
}

/// Whether the steps behind this one would start later without it, as its changeover has long been under way.
fn saves_changeover(problem: &Problem, machine: usize, step: usize) -> bool {
    let machine = &problem.machines[machine];
    let is_changing = machine.family.is_some_and(|family| family != problem.steps[step].family);
    let saves = |worked: i64| worked.min(machine.changeover) > problem.steps[step].length;
    is_changing && machine.head_start.is_some_and(|head_start| head_start.step == step && saves(head_start.worked))
}

/// The idle time of one machine, in its working time.
struct IdleTime {
    machine: usize,
    /// In order. The last has no end.
    gaps: Vec<Gap>,
}

#[derive(Clone, Copy)]
struct Gap {
    from: i64,
    until: i64,
    before: Option<usize>,
    behind: Option<usize>,
}

#[derive(Clone, Copy)]
struct Fit {
    gap: usize,
    start: i64,
}

impl IdleTime {
    fn new(problem: &Problem, machine: usize) -> Self {
        let all = Gap { from: problem.machines[machine].free, until: FAR, before: None, behind: None };
        Self { machine, gaps: vec![all] }
    }

    fn first_fit(&self, problem: &Problem, step: usize, ready: i64) -> Fit {
        let ready = problem.machines[self.machine].hours.worked_by(ready);
        let length = problem.steps[step].length;
        let mut gap = self.gaps.partition_point(|gap| gap.until < ready + length);
        loop {
            let Gap { from, until, before, behind } = self.gaps[gap];
            if until - from >= length {
                let start = ready.max(from + problem.changeover(self.machine, before, step));
                let changeover = behind.map_or(0, |behind| problem.changeover(self.machine, Some(step), behind));
                if start + length + changeover <= until {
                    return Fit { gap, start };
                }
            }
            gap += 1;
        }
    }

    fn take(&mut self, problem: &Problem, step: usize, Fit { gap: at, start }: Fit) {
        let gap = self.gaps[at];
        let ahead = Gap { until: start, behind: Some(step), ..gap };
        self.gaps[at] = Gap { from: start + problem.steps[step].length, before: Some(step), ..gap };
        // A gap that is all changeover has room for nothing.
        let changeover = if gap.before.is_some() { problem.changeover(self.machine, gap.before, step) } else { 0 };
        if ahead.until - ahead.from > changeover {
            self.gaps.insert(at, ahead);
        }
    }
}
