//! The best choice among a few orders, with a proof.
//!
//! A *core* is a set of orders that cannot all be on time. Take the best set of orders that holds no known
//! core. If it can be on time, nothing is better. If not, find a core within it, and try again. That is
//! the implicit hitting set method of Davies and Bacchus.

mod edge_finding;
mod feasibility;
mod windows;

use super::problem::{Order, Problem, Step, Worth};
use super::schedule::Schedule;
use feasibility::Answer;
use windows::MOST_STEPS;

/// Some orders of a group, with a bit for each.
type Set = u32;

/// A smaller set gets twice the iterations that refuted the larger one, and so many more.
const ITERATIONS_TO_SHRINK: usize = 20_000;

/// Viable orders that are few enough for a proof.
pub(super) struct Group<'a> {
    problem: &'a Problem<'a>,
    /// Each with its worth.
    orders: Vec<(usize, Worth)>,
    /// The orders without a waiting step. They are in every plan.
    settled: Vec<usize>,
    /// Whether the group has all viable orders, so that a proof for it holds for the whole problem.
    pub is_all: bool,
}

pub(super) struct Proof<'a> {
    pub orders: Vec<usize>,
    /// No plan has more worth among those.
    pub bound: Worth,
    /// The best plan, if it beats the one to beat.
    pub better: Option<Schedule<'a>>,
    /// Whether the bound is the worth of the best plan. If not, the iterations ran out.
    pub is_complete: bool,
    pub cores: Vec<Vec<usize>>,
}

struct Prover<'a> {
    problem: &'a Problem<'a>,
    /// By falling worth.
    orders: Vec<usize>,
    worths: Vec<Worth>,
    /// For each order, the cores whose last order it is.
    cores: Vec<Vec<Set>>,
    iterations_left: usize,
}

impl<'a> Group<'a> {
    /// Of the `viable` orders, those in `first`, and then those with the least slack for their weight.
    pub fn tightest(problem: &'a Problem<'a>, viable: &[usize], first: &[usize]) -> Self {
        let (mut settled, open): (Vec<_>, Vec<_>) = viable.iter().partition(|&&it| problem.orders[it].steps.is_empty());
        settled.sort_unstable();
        let mean_length = problem.steps.iter().map(|step| step.length as f64).sum::<f64>() / problem.steps.len() as f64;
        let with_slack = |order: usize| {
            let Order { due, weight, .. } = problem.orders[order];
            let slack = ((due - problem.finish_alone(order)) as f64 + mean_length) / weight as f64;
            // A viable order has no negative slack, so -1 sorts before all others.
            let key = if first.contains(&order) { -1.0 } else { slack };
            (key, order)
        };
        let mut by_slack: Vec<_> = open.into_iter().map(with_slack).collect();
        by_slack.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut group = Self { problem, orders: Vec::new(), settled, is_all: true };
        let mut steps = 0;
        for (_, order) in by_slack {
            steps += problem.orders[order].steps.len();
            if steps > MOST_STEPS || group.orders.len() == Set::BITS as usize {
                group.is_all = false;
                break;
            }
            group.orders.push((order, problem.orders[order].worth()));
        }
        group
    }

    /// The same group, in which a promise is worth no more than its weight.
    pub fn by_weight(mut self) -> Self {
        for (order, worth) in &mut self.orders {
            *worth = self.problem.orders[*order].weight.into();
        }
        self
    }

    pub fn worth_of(&self, is_counted: impl Fn(usize) -> bool) -> Worth {
        self.orders.iter().filter(|&&(order, _)| is_counted(order)).map(|&(_, worth)| worth).sum()
    }

    /// Looks for a plan of some of the group's orders that has more worth than `to_beat`.
    pub fn prove(&self, to_beat: Worth, iterations: usize) -> Proof<'a> {
        let mut by_worth = self.orders.clone();
        by_worth.sort_by_key(|&(_, worth)| std::cmp::Reverse(worth));
        let (orders, worths): (Vec<_>, Vec<_>) = by_worth.into_iter().unzip();
        let cores = vec![Vec::new(); orders.len()];
        let mut prover = Prover { problem: self.problem, orders, worths, cores, iterations_left: iterations };

        let mut bound = self.worth_of(|_| true);
        let mut better = None;
        while bound > to_beat && better.is_none() {
            let mut best = Choice { set: 0, worth: to_beat };
            prover.choose(0, Choice { set: 0, worth: 0 }, bound, &mut best);
            if prover.iterations_left == 0 {
                break;
            }
            bound = best.worth;
            if bound == to_beat {
                break;
            }
            match prover.decide(best.set, prover.iterations_left) {
                (Answer::Feasible(sequences), _) => {
                    let members = prover.members(best.set);
                    let is_in = |order| members.contains(&order) || self.settled.binary_search(&order).is_ok();
                    let Ok(schedule) = Schedule::from_sequences(self.problem, &sequences, is_in) else { break };
                    better = Some(schedule);
                }
                (Answer::Infeasible, iterations) => prover.add_core_within(best.set, iterations),
                (Answer::Unknown, _) => break,
            }
        }
        let cores = prover.cores.iter().flatten().map(|&core| prover.members(core)).collect();
        Proof { is_complete: better.is_some() || bound == to_beat, orders: prover.orders, bound, better, cores }
    }
}

#[derive(Clone, Copy)]
struct Choice {
    set: Set,
    worth: Worth,
}

impl Prover<'_> {
    /// Improves `best` with sets that hold no core, and that agree with `so_far` on the orders before `next`.
    /// None has more worth than `bound`.
    fn choose(&mut self, next: usize, so_far: Choice, bound: Worth, best: &mut Choice) {
        if so_far.worth > best.worth {
            *best = so_far;
        }
        let may_join = |at: usize| {
            let joined = so_far.set | 1 << at;
            self.cores[at].iter().all(|&core| core & joined != core)
        };
        let mut joiners = (next..self.orders.len()).filter(|&at| may_join(at)).peekable();
        let Some(&first) = joiners.peek() else { return };
        let at_most = so_far.worth + joiners.map(|at| self.worths[at]).sum::<Worth>();
        let work = 4 + self.cores[next..].iter().map(Vec::len).sum::<usize>() / 8;
        self.iterations_left = self.iterations_left.saturating_sub(work);
        if at_most.min(bound) <= best.worth || self.iterations_left == 0 {
            return;
        }
        let with = Choice { set: so_far.set | 1 << first, worth: so_far.worth + self.worths[first] };
        self.choose(first + 1, with, bound, best);
        self.choose(first + 1, so_far, bound, best);
    }

    /// Leaves out each order without which the `set` is still refuted about as quickly.
    fn add_core_within(&mut self, mut set: Set, iterations: usize) {
        let limit = 2 * iterations + ITERATIONS_TO_SHRINK;
        for at in (0..self.orders.len()).rev() {
            let smaller = set & !(1 << at);
            if smaller != set && matches!(self.decide(smaller, limit).0, Answer::Infeasible) {
                set = smaller;
            }
        }
        self.cores[set.ilog2() as usize].push(set);
    }

    fn decide(&mut self, set: Set, limit: usize) -> (Answer, usize) {
        let whole = self.problem;
        let mut part = Problem {
            machines: whole.machines.clone(),
            centres: whole.centres.clone(),
            choices: whole.choices.clone(),
            ..Problem::default()
        };
        // For each step of the part, its number in the whole.
        let mut steps = Vec::new();
        for order in self.members(set).into_iter().map(|order| &whole.orders[order]) {
            let number = part.orders.len();
            part.orders.push(Order { steps: steps.len()..steps.len() + order.steps.len(), ..order.clone() });
            for step in &whole.steps[order.steps.clone()] {
                part.steps.push(Step { order: number, ..step.clone() });
            }
            steps.extend(order.steps.clone());
        }
        for machine in &mut part.machines {
            machine.head_start = machine.head_start.and_then(|mut head_start| {
                head_start.step = steps.iter().position(|&step| step == head_start.step)?;
                Some(head_start)
            });
        }

        let (mut answer, iterations) = feasibility::decide(&part, limit.min(self.iterations_left));
        self.iterations_left = self.iterations_left.saturating_sub(iterations + 200);
        if let Answer::Feasible(sequences) = &mut answer {
            sequences.iter_mut().flatten().for_each(|step| *step = steps[*step]);
        }
        (answer, iterations)
    }

    fn members(&self, set: Set) -> Vec<usize> {
        (0..self.orders.len()).filter(|at| set >> at & 1 == 1).map(|at| self.orders[at]).collect()
    }
}
