//! The times that follow from the machines' sequences: each step as early as they and its order allow.

use super::hours::FAR;
use super::problem::{Problem, Sequences, Step};

#[derive(Clone, Debug, Default)]
pub(crate) struct Timetable {
    /// For each step.
    pub places: Vec<Place>,
    /// The steps, each after all that it waits for.
    pub topological: Vec<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    pub machine: Option<usize>,
    /// In its machine's working time, if it has a machine.
    pub worked_start: i64,
    pub end: i64,
}

/// Steps wait for each other in a circle. This is one of them.
#[derive(Debug)]
pub(crate) struct Cycle(pub usize);

/// A running step, which delays what follows it once it overruns.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Running {
    pub order: usize,
    pub machine: Option<usize>,
    /// The first waiting step behind it in its order, and the wait before that.
    pub next_step: Option<usize>,
    pub wait: i64,
    pub overruns: bool,
}

impl Timetable {
    /// The times of an order mean something only if the sequences have all its steps that need a machine.
    pub fn new(problem: &Problem, sequences: &Sequences) -> Result<Self, Cycle> {
        let mut timetable = Self::untimed(problem, sequences)?;
        let mut last = vec![None; problem.machines.len()];
        for at in 0..timetable.topological.len() {
            let step = timetable.topological[at];
            match timetable.places[step].machine {
                Some(machine) => {
                    let before = last[machine].replace(step);
                    let start = timetable.worked_start_after(problem, step, machine, before);
                    timetable.set(problem, step, machine, start);
                }
                None => timetable.set_without_machine(problem, step, timetable.ready(problem, step)),
            }
        }
        Ok(timetable)
    }

    /// A timetable with each step's machine and the topological order, by Kahn's algorithm, but no times yet.
    pub(super) fn untimed(problem: &Problem, sequences: &Sequences) -> Result<Self, Cycle> {
        let mut places = vec![Place::default(); problem.steps.len()];
        for (machine, sequence) in sequences.iter().enumerate() {
            for &step in sequence {
                places[step].machine = Some(machine);
            }
        }
        let mut next_of_order: Vec<_> = problem.orders.iter().map(|order| order.steps.start).collect();
        let mut next_of_machine = vec![0; sequences.len()];
        let mut topological = Vec::with_capacity(places.len());
        let mut unblocked: Vec<_> = (0..problem.orders.len()).collect();
        while let Some(order) = unblocked.pop() {
            while next_of_order[order] < problem.orders[order].steps.end {
                let step = next_of_order[order];
                if let Some(machine) = places[step].machine {
                    if sequences[machine][next_of_machine[machine]] != step {
                        break;
                    }
                    next_of_machine[machine] += 1;
                    let behind = sequences[machine].get(next_of_machine[machine]);
                    unblocked.extend(behind.map(|&behind| problem.steps[behind].order));
                }
                topological.push(step);
                next_of_order[order] += 1;
            }
        }

        // Go from a stuck step to the one that blocks it, once for each machine. That ends inside a circle.
        let first_of = |machine: usize| sequences[machine].get(next_of_machine[machine]).copied();
        let blocker = |&step: &usize| first_of(places[next_of_order[problem.steps[step].order]].machine?);
        let stuck = (0..sequences.len()).find_map(first_of);
        match std::iter::successors(stuck, blocker).nth(sequences.len()) {
            Some(step) => Err(Cycle(step)),
            None => Ok(Self { places, topological }),
        }
    }

    /// The earliest start of a step that follows `before` on a machine.
    pub(super) fn worked_start_after(
        &self,
        problem: &Problem,
        step: usize,
        machine: usize,
        before: Option<usize>,
    ) -> i64 {
        let free = before.map_or(problem.machines[machine].free, |before| self.worked_end(problem, before));
        let ready = problem.machines[machine].hours.worked_by(self.ready(problem, step));
        ready.max(free + problem.changeover(machine, before, step))
    }

    pub(super) fn set(&mut self, problem: &Problem, step: usize, machine: usize, worked_start: i64) {
        let end = problem.machines[machine].hours.finish(worked_start + problem.steps[step].length);
        self.places[step] = Place { machine: Some(machine), worked_start, end };
    }

    pub(super) fn set_without_machine(&mut self, problem: &Problem, step: usize, ready: i64) {
        let Step { centre, length, .. } = problem.steps[step];
        self.places[step].end = problem.centres[centre].end(ready, length);
    }

    pub(super) fn worked_end(&self, problem: &Problem, step: usize) -> i64 {
        self.places[step].worked_start + problem.steps[step].length
    }

    /// The time from which the step waits for nothing but a machine.
    pub fn ready(&self, problem: &Problem, step: usize) -> i64 {
        problem.ready(step, |before| self.places[before].end)
    }

    /// When the step starts, in real time. That is never while its machine is closed.
    pub fn start(&self, problem: &Problem, step: usize) -> i64 {
        let Place { machine, worked_start, end } = self.places[step];
        let Step { centre, length, .. } = problem.steps[step];
        match machine {
            Some(machine) => problem.machines[machine].hours.begin(worked_start),
            None => problem.centres[centre].latest_start(end, length),
        }
    }

    pub fn finish(&self, problem: &Problem, order: usize) -> i64 {
        let order = &problem.orders[order];
        order.finish(order.steps.clone().last().map(|last| self.places[last].end))
    }

    pub fn is_on_time(&self, problem: &Problem, order: usize) -> bool {
        self.finish(problem, order) <= problem.orders[order].due
    }

    /// The first time at which an accepted order would be late, if nothing were reported.
    pub fn expiry(&self, problem: &Problem, running: &[Running], is_accepted: impl Fn(usize) -> bool) -> Option<i64> {
        let deadline = |order: usize| if is_accepted(order) { problem.orders[order].due } else { FAR };
        let mut latest_starts = vec![FAR; problem.steps.len()];
        let mut first: Vec<Option<usize>> = vec![None; problem.machines.len()];
        for &step in self.topological.iter().rev() {
            let Step { order, centre, length, wait, .. } = problem.steps[step];
            let mut end = problem.step_after(step).map_or(deadline(order), |after| latest_starts[after] - wait);
            let mut hours = problem.centres[centre];
            if let Some(machine) = self.places[step].machine {
                hours = problem.machines[machine].hours;
                if let Some(behind) = first[machine].replace(step) {
                    let changeover = problem.changeover(machine, Some(step), behind);
                    end = end.min(hours.latest_start(latest_starts[behind], changeover));
                }
            }
            latest_starts[step] = hours.latest_start(end, length);
        }

        let latest_end = |running: &Running| {
            let for_order = running.next_step.map(|next| latest_starts[next] - running.wait);
            let for_machine = running.machine.and_then(|machine| {
                let next = first[machine]?;
                let changeover = problem.changeover(machine, None, next);
                Some(problem.machines[machine].hours.latest_start(latest_starts[next], changeover))
            });
            for_order.into_iter().chain(for_machine).fold(deadline(running.order), i64::min)
        };
        let latest = running.iter().map(latest_end).chain(latest_starts.iter().copied()).min()?;
        if latest < FAR / 2 { Some(latest + 1) } else { None }
    }
}
