//! The window in which each step must run if a set of orders is to be on time, and the rules that narrow it.

use super::edge_finding::{self, Task};
use crate::planner::plant::problem::{Problem, Step};

/// The most steps in a problem for these rules. Each has one bit.
pub(super) const MOST_STEPS: usize = 128;

#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    /// The step is not ready before this, and must end by the deadline.
    pub ready: i64,
    pub deadline: i64,
    /// What follows from those, on the machines that it may still use.
    pub earliest_end: i64,
    pub latest_start: i64,
    /// Its machine, once the search has chosen one or if it has no choice.
    pub machine: Option<usize>,
    /// A bit for each step that has been put behind it on that machine.
    pub followers: u128,
}

/// A step has no room. It is one that the contradiction passes through.
pub(super) struct Contradiction(pub usize);

#[derive(Clone)]
pub(super) struct Windows<'a> {
    pub problem: &'a Problem<'a>,
    pub of: Vec<Window>,
    /// A bit for each step whose window has narrowed since its neighbours last took that in.
    narrowed: u128,
}

impl<'a> Windows<'a> {
    /// For all orders of the problem.
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let window = |(at, step): (usize, &Step)| Window {
            ready: step.not_before,
            deadline: problem.orders[step.order].due,
            machine: if let [only] = problem.machines_for(at) { Some(*only) } else { None },
            ..Window::default()
        };
        let of: Vec<_> = problem.steps.iter().enumerate().map(window).collect();
        Self { problem, narrowed: (0..of.len()).map(|step| 1 << step).sum(), of }
    }

    pub fn assign(&mut self, step: usize, machine: usize) {
        self.of[step].machine = Some(machine);
        self.narrowed |= 1 << step;
    }

    pub fn put_before(&mut self, first: usize, second: usize) {
        self.of[first].followers |= 1 << second;
        self.narrowed |= 1 << first;
    }

    /// The steps that have this machine.
    pub fn steps_on(&self, machine: usize) -> impl Iterator<Item = usize> {
        (0..self.of.len()).filter(move |&step| self.of[step].machine == Some(machine))
    }

    /// A step's window on a machine, in its working time.
    pub fn task(&self, step: usize, machine: usize) -> Task {
        let Window { ready, deadline, .. } = self.of[step];
        Task {
            start: self.problem.start_alone(machine, step, ready),
            end: self.problem.machines[machine].hours.worked_by(deadline),
            length: self.problem.steps[step].length,
        }
    }

    /// Applies all rules until none narrows a window. Adds its work to `iterations`.
    pub fn propagate(&mut self, iterations: &mut usize) -> Result<(), Contradiction> {
        let mut machines = Vec::new();
        loop {
            while self.narrowed != 0 {
                let step = self.narrowed.trailing_zeros() as usize;
                self.narrowed &= self.narrowed - 1;
                self.follow_order(step)?;
                *iterations += 4;
                if let Some(machine) = self.of[step].machine
                    && !machines.contains(&machine)
                {
                    machines.push(machine);
                }
            }
            if machines.is_empty() {
                return self.check_centres(iterations);
            }
            self.follow_machine(machines.remove(0), iterations)?;
        }
    }

    fn follow_order(&mut self, step: usize) -> Result<(), Contradiction> {
        let problem = self.problem;
        let Window { ready, deadline, machine, .. } = self.of[step];
        let Step { length, wait, .. } = problem.steps[step];
        let (earliest_end, latest_start) = match machine {
            None => (problem.end_alone(step, ready), problem.latest_start_alone(step, deadline)),
            Some(machine) => {
                let hours = problem.machines[machine].hours;
                (hours.finish(problem.start_alone(machine, step, ready) + length), hours.latest_start(deadline, length))
            }
        };
        if earliest_end > deadline {
            return Err(Contradiction(step));
        }
        self.of[step].earliest_end = earliest_end;
        self.of[step].latest_start = latest_start;
        if let Some(after) = problem.step_after(step) {
            self.raise_ready(after, earliest_end + wait);
        }
        if let Some(before) = problem.step_before(step) {
            self.lower_deadline(before, latest_start - problem.steps[before].wait);
        }
        Ok(())
    }

    /// Of two steps, one may have to go first. And a step may have to go before or after a whole set.
    fn follow_machine(&mut self, machine: usize, iterations: &mut usize) -> Result<(), Contradiction> {
        let steps: Vec<_> = self.steps_on(machine).collect();
        let tasks: Vec<_> = steps.iter().map(|&step| self.task(step, machine)).collect();
        *iterations += 20 + 2 * steps.len() * steps.len();
        let mut narrower = tasks.clone();
        for (a, &first) in steps.iter().enumerate() {
            for (b, &second) in steps.iter().enumerate().filter(|&(b, _)| b != a) {
                let changeover = self.problem.changeover(machine, Some(first), second);
                let is_decided = self.of[first].followers >> second & 1 == 1;
                if is_decided || tasks[b].slack_before(tasks[a]) < changeover {
                    narrower[b].start = narrower[b].start.max(tasks[a].earliest_end() + changeover);
                    narrower[a].end = narrower[a].end.min(tasks[b].latest_start() - changeover);
                }
            }
        }
        if narrower == tasks {
            *iterations += 2 * steps.len() * steps.len();
            edge_finding::narrow(&mut narrower).map_err(|task| Contradiction(steps[task]))?;
        }
        let hours = self.problem.machines[machine].hours;
        for ((&step, old), new) in steps.iter().zip(tasks).zip(narrower) {
            if new.earliest_end() > new.end {
                return Err(Contradiction(step));
            }
            if new.start > old.start {
                self.raise_ready(step, hours.begin(new.start));
            }
            if new.end < old.end {
                self.lower_deadline(step, hours.finish(new.end));
            }
        }
        Ok(())
    }

    /// Where steps have a choice of machines, those must together have time for all that lies in any stretch.
    fn check_centres(&self, iterations: &mut usize) -> Result<(), Contradiction> {
        let problem = self.problem;
        let undecided = problem.steps.iter().zip(&self.of).filter(|(_, window)| window.machine.is_none());
        let mut choices: Vec<_> = undecided.map(|(step, _)| &problem.choices[step.choice.clone()]).collect();
        choices.sort_unstable();
        choices.dedup();
        for machines in choices {
            let is_within = |&step: &usize| match self.of[step].machine {
                Some(machine) => machines.contains(&machine),
                None => problem.steps[step].needs_machine() && problem.machines_for(step) == machines,
            };
            let mut steps: Vec<_> = (0..self.of.len()).filter(is_within).collect();
            if steps.len() <= machines.len() {
                continue;
            }
            steps.sort_by_key(|&step| self.of[step].deadline);
            *iterations += steps.len() * steps.len() * machines.len() / 2;
            for from in steps.iter().map(|&step| self.of[step].ready) {
                let mut work = 0;
                for &step in steps.iter().filter(|&&step| self.of[step].ready >= from) {
                    work += problem.steps[step].length;
                    let time_of = |&machine: &usize| {
                        let machine = &problem.machines[machine];
                        let start = machine.hours.worked_by(from).max(machine.free);
                        (machine.hours.worked_by(self.of[step].deadline) - start).clamp(0, work)
                    };
                    if work > machines.iter().map(time_of).sum() {
                        return Err(Contradiction(step));
                    }
                }
            }
        }
        Ok(())
    }

    fn raise_ready(&mut self, step: usize, ready: i64) {
        if ready > self.of[step].ready {
            self.of[step].ready = ready;
            self.narrowed |= 1 << step;
        }
    }

    fn lower_deadline(&mut self, step: usize, deadline: i64) {
        if deadline < self.of[step].deadline {
            self.of[step].deadline = deadline;
            self.narrowed |= 1 << step;
        }
    }
}
