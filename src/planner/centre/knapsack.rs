//! The best schedule when the order is fixed: a knapsack with a limit at each due date.
//!
//! Going through the jobs, a state is a finish and the weight that is on time by then. It is dropped if
//! another is as early and as heavy, or if the prices show that it cannot beat the best schedule so far.
//! Most jobs gain or lose so much at those prices that their choice is fixed. Those add no states.

use super::beam::{self, Pass};
use super::best::Best;
use super::model::Model;
use super::prices::{Prices, Worth};
use super::schedule::Schedule;
use super::timing::Timing;
use super::trail::{Path, Trail};
use crate::planner::effort::Iterations;

/// With this many states, the lists take some 10 MB.
const WIDEST: usize = 1 << 16;
const TRAIL_BYTES: usize = 32 << 20;

/// The iterations that handling one state costs.
const STATE_ITERATIONS: usize = 25;

pub(super) fn improve(model: &Model, prices: &Prices, best: &mut Best, iterations: &mut Iterations) {
    let stages = stages(model, prices);
    beam::widen(model, best, WIDEST, |width, target| pass(model, prices, &stages, width, target, iterations));
}

/// A job, and what can be won after it.
struct Stage {
    job: usize,
    /// Due early enough for the mandatory jobs that follow.
    timing: Timing,
    weight: i64,
    /// Whether the prices favour it. The trail records only the choices that go against that.
    is_favoured: bool,
    /// What a plan loses by such a choice. For a mandatory job it is `Worth::MAX`, so that no pass makes it.
    reduced_cost: Worth,
    after: RemainingBound,
}

/// A bound on the jobs that are left, which falls with the time at which they can start.
#[derive(Clone, Copy)]
struct RemainingBound {
    release: i64,
    price: Worth,
    worth_from_zero: Worth,
}

fn stages(model: &Model, prices: &Prices) -> Vec<Stage> {
    let mut stages = Vec::with_capacity(model.viable.len());
    let mut after = RemainingBound { release: -Timing::NEVER, price: 0, worth_from_zero: 0 };
    let mut profits = 0;
    let mut next_promise = Timing::NEVER;
    for &job in model.viable.iter().rev() {
        let task = model.tasks[job];
        let profit = prices.profits[job];
        let timing = Timing { due: task.timing.due.min(next_promise), ..task.timing };
        let reduced_cost = if task.mandatory { Worth::MAX } else { profit.abs() };
        stages.push(Stage {
            job,
            timing,
            weight: task.weight,
            is_favoured: task.mandatory || profit >= 0,
            reduced_cost,
            after,
        });

        if task.mandatory {
            next_promise = timing.due - timing.length;
        }
        profits += prices.best_profit(model, job);
        let (price, worth_after) = prices.at(task.timing.due);
        let worth_from_zero = profits + worth_after + price * Worth::from(task.timing.due);
        after = RemainingBound { release: timing.release, price, worth_from_zero };
    }
    stages.reverse();
    stages
}

#[derive(Clone, Copy)]
struct State {
    finish: i64,
    weight: i64,
    path: Path,
    has_taken: bool,
}

/// Jobs in a row that every better schedule has on time.
struct FixedJobs {
    /// `None` if they do not fit.
    timing: Option<Timing>,
    weight: i64,
}

impl FixedJobs {
    const NONE: Self = Self { timing: Some(Timing::EMPTY), weight: 0 };

    fn add(&mut self, stage: &Stage) {
        let is_possible = stage.timing.release + stage.timing.length <= stage.timing.due;
        self.timing = match self.timing {
            Some(timing) if is_possible => timing.then(stage.timing),
            _ => None,
        };
        self.weight += stage.weight;
    }

    fn shift(self, states: &mut Vec<State>) {
        let Some(timing) = self.timing else { return states.clear() };
        states.retain_mut(|state| {
            state.finish = timing.finish(state.finish);
            state.weight += self.weight;
            state.finish <= timing.due
        });
    }
}

/// Looks for a schedule with at least the weight `target`. `None` if iterations or memory run out.
fn pass(
    model: &Model,
    prices: &Prices,
    stages: &[Stage],
    width: usize,
    target: i64,
    iterations: &mut Iterations,
) -> Option<Pass> {
    let one: Worth = 1 << prices.shift;
    let target_worth = Worth::from(target) * one;
    let margin = prices.total - target_worth;
    let start = State { finish: model.machines[0], weight: 0, path: Path::default(), has_taken: false };
    let mut states = vec![start];
    let mut next = Vec::new();
    let mut trail = Trail::new(TRAIL_BYTES);
    let mut fixed = FixedJobs::NONE;
    let mut highest_cut = 0;

    for stage in stages {
        if stage.reduced_cost > margin {
            if stage.is_favoured {
                fixed.add(stage);
            }
            continue;
        }
        std::mem::replace(&mut fixed, FixedJobs::NONE).shift(&mut states);
        if !iterations.spend(states.len() * STATE_ITERATIONS) || trail.lacks_room_for(width) {
            return None;
        }
        let RemainingBound { release, price, worth_from_zero } = stage.after;
        let bound = |state: &State| {
            Worth::from(state.weight) * one + worth_from_zero - price * Worth::from(state.finish.max(release))
        };
        branch(&states, stage, &mut next, |state| bound(state) >= target_worth);
        if let Some(cut) = beam::narrow(&mut next, width, bound) {
            highest_cut = highest_cut.max(cut);
        }
        for state in next.iter_mut().filter(|state| state.has_taken != stage.is_favoured) {
            state.path = trail.extend(state.path, stage.job as u32);
        }
        std::mem::swap(&mut states, &mut next);
    }
    fixed.shift(&mut states);

    let better = states.last().filter(|state| state.weight >= target).map(|state| {
        let mut goes_against = vec![false; model.tasks.len()];
        for job in trail.choices(state.path) {
            goes_against[job as usize] = true;
        }
        let taken = stages.iter().filter(|stage| stage.is_favoured != goes_against[stage.job]);
        Schedule::new(model, [taken.map(|stage| stage.job)])
    });
    Some(Pass { better, cut_bound: prices.weight(model, highest_cut) })
}

/// Fills `next` with the promising states that skip the job or take it. Finish and weight rise along both lists.
fn branch(states: &[State], stage: &Stage, next: &mut Vec<State>, is_promising: impl Fn(&State) -> bool) {
    next.clear();
    let mut keep = |state: State| match next.last_mut() {
        Some(last) if last.weight >= state.weight => {}
        Some(last) if last.finish == state.finish => *last = state,
        _ if is_promising(&state) => next.push(state),
        _ => {}
    };
    let mut skipping = states.iter().map(|&state| State { has_taken: false, ..state }).peekable();
    for state in states {
        let finish = stage.timing.finish(state.finish);
        if finish > stage.timing.due {
            break;
        }
        while let Some(earlier) = skipping.next_if(|other| other.finish <= finish) {
            keep(earlier);
        }
        keep(State { finish, weight: state.weight + stage.weight, has_taken: true, ..*state });
    }
    skipping.for_each(keep);
}
