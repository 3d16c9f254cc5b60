//! Whether all orders of a small problem can be on time: a depth-first search that is exact.
//!
//! It lets every step start as early as its window allows. If two then overlap on a machine, it tries
//! either order of the two. If a step finds no machine free, it tries each machine for it. Among such
//! conflicts it takes the tightest, and steps that have often been without room count as tighter.

use super::windows::{Contradiction, Windows};
use crate::planner::plant::problem::{Problem, Sequences};

pub(super) enum Answer {
    Feasible(Sequences),
    Infeasible,
    /// The iterations ran out.
    Unknown,
}

/// The search starts again after so many iterations, and then after three times as many. So its first choices
/// come to be about the steps that have turned out to be hard.
const FIRST_TRY: usize = 20_000;

enum Conflict {
    /// Two steps overlap on a machine. The one that leaves more slack by going first is named first.
    Overlap(usize, usize),
    NoMachine(usize),
}

struct Search {
    iterations: usize,
    limit: usize,
    /// For each step, one more than how often it has been without room.
    failures: Vec<f64>,
}

/// Returns the answer, and the iterations that it took.
pub(super) fn decide(problem: &Problem, limit: usize) -> (Answer, usize) {
    let mut search = Search { iterations: 0, limit: limit.min(FIRST_TRY), failures: vec![1.0; problem.steps.len()] };
    loop {
        match search.explore(Windows::new(problem)) {
            Answer::Unknown if search.limit < limit => search.limit = limit.min(search.limit * 3),
            answer => return (answer, search.iterations),
        }
    }
}

impl Search {
    fn explore(&mut self, mut windows: Windows) -> Answer {
        if self.iterations >= self.limit {
            return Answer::Unknown;
        }
        if let Err(Contradiction(step)) = windows.propagate(&mut self.iterations) {
            self.failures[step] += 1.0;
            return Answer::Infeasible;
        }
        self.iterations += 8 * windows.of.len();
        let mut branches = Vec::new();
        let mut branch = |decide: &dyn Fn(&mut Windows)| {
            let mut windows = windows.clone();
            decide(&mut windows);
            branches.push(windows);
        };
        match self.lay_out(&windows) {
            Ok(sequences) => return Answer::Feasible(sequences),
            Err(Conflict::Overlap(first, second)) => {
                branch(&|windows| windows.put_before(first, second));
                branch(&|windows| windows.put_before(second, first));
            }
            Err(Conflict::NoMachine(step)) => {
                for machine in machines_to_try(&windows, step) {
                    branch(&|windows| windows.assign(step, machine));
                }
            }
        }
        for windows in branches {
            match self.explore(windows) {
                Answer::Infeasible => {}
                answer => return answer,
            }
        }
        Answer::Infeasible
    }

    /// The sequences in which every step is as early as its window allows, or the conflict to settle first.
    fn lay_out(&self, windows: &Windows) -> Result<Sequences, Conflict> {
        let problem = windows.problem;
        let mut sequences = vec![Vec::new(); problem.machines.len()];
        for (step, window) in windows.of.iter().enumerate() {
            if let Some(machine) = window.machine {
                sequences[machine].push(step);
            }
        }
        let mut tightest: Option<(f64, Conflict)> = None;
        let mut note = |room: f64, conflict| {
            if tightest.as_ref().is_none_or(|(least, _)| room < *least) {
                tightest = Some((room, conflict));
            }
        };
        for (machine, steps) in sequences.iter().enumerate() {
            for (at, &one) in steps.iter().enumerate() {
                for &other in steps[..at].iter().filter(|&&other| overlap(windows, machine, one, other)) {
                    let (a, b) = (windows.task(one, machine), windows.task(other, machine));
                    let (ahead, behind) = (a.slack_before(b), b.slack_before(a));
                    let length = (a.length as f64 * b.length as f64).sqrt();
                    let room = (ahead.max(behind) + 1) as f64 / length / (self.failures[one] + self.failures[other]);
                    let (first, second) = if ahead >= behind { (one, other) } else { (other, one) };
                    note(room, Conflict::Overlap(first, second));
                }
            }
        }

        let is_undecided = |&step: &usize| windows.of[step].machine.is_none() && problem.steps[step].needs_machine();
        let mut undecided: Vec<_> = (0..windows.of.len()).filter(is_undecided).collect();
        undecided.sort_by_key(|&step| windows.of[step].ready);
        for step in undecided {
            let window = windows.of[step];
            let needed_by =
                problem.step_after(step).map_or(window.deadline, |it| windows.of[it].ready - problem.steps[step].wait);
            let is_free = |&&machine: &&usize| {
                windows.task(step, machine).earliest_end() <= problem.machines[machine].hours.worked_by(needed_by)
                    && sequences[machine].iter().all(|&other| !overlap(windows, machine, step, other))
            };
            match problem.machines_for(step).iter().find(is_free) {
                Some(&machine) => sequences[machine].push(step),
                None => {
                    let slack = (window.deadline - window.earliest_end + 1) as f64;
                    let room = slack / problem.steps[step].length as f64 / self.failures[step];
                    note(room, Conflict::NoMachine(step));
                }
            }
        }
        if let Some((_, conflict)) = tightest {
            return Err(conflict);
        }
        for (machine, sequence) in sequences.iter_mut().enumerate() {
            sequence.sort_by_key(|&step| windows.task(step, machine).start);
        }
        Ok(sequences)
    }
}

/// Whether two steps get in each other's way on a machine, if both start as early as they can.
fn overlap(windows: &Windows, machine: usize, one: usize, other: usize) -> bool {
    let changeover = windows.problem.changeover(machine, Some(one), other);
    let (one, other) = (windows.task(one, machine), windows.task(other, machine));
    one.earliest_end() + changeover > other.start && other.earliest_end() + changeover > one.start
}

/// The machines with the least work in the step's window come first. Of those that are alike and have no
/// step yet, one is enough.
fn machines_to_try(windows: &Windows, step: usize) -> Vec<usize> {
    let problem = windows.problem;
    let is_unused = |machine: usize| windows.steps_on(machine).next().is_none();
    let are_alike = |one: usize, other: usize| {
        let (a, b) = (&problem.machines[one], &problem.machines[other]);
        let serves = |machine: usize, step: usize| problem.machines_for(step).binary_search(&machine).is_ok();
        (a.free, a.family, a.head_start) == (b.free, b.family, b.head_start)
            && a.hours.is(b.hours)
            && (0..problem.steps.len()).all(|step| serves(one, step) == serves(other, step))
    };
    let mut machines: Vec<usize> = Vec::new();
    for &machine in problem.machines_for(step) {
        if !(is_unused(machine) && machines.iter().any(|&other| are_alike(machine, other) && is_unused(other))) {
            machines.push(machine);
        }
    }
    machines.sort_by_cached_key(|&machine| {
        let own = windows.task(step, machine);
        let others = windows.steps_on(machine).map(|other| windows.task(other, machine));
        others.map(|other| (other.end.min(own.end) - other.start.max(own.start)).clamp(0, other.length)).sum::<i64>()
    });
    machines
}
