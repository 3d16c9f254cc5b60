//! Promises come before all weight. This gives places to those that simple insertion has left out.

use super::problem::{Promise, Worth};
use super::proof;
use super::schedule::Schedule;
use super::search::{Candidate, Search};
use crate::planner::effort::Iterations;

/// So many ways to squeeze a promise in are tried, and the one that loses least is taken.
const SQUEEZES: usize = 3;

/// Keeps as many promises as it can. Returns whether it is proven that the kept ones cannot all be on time.
///
/// The other orders keep their places, unless only a plan of the promises alone has room for one more.
pub(super) fn keep(best: &mut Candidate, search: &mut Search, iterations: usize) -> bool {
    let problem = best.schedule.problem;
    let is_promise = |order: usize| problem.orders[order].promise != Promise::None;
    let mut missing: Vec<_> = best.late.iter().copied().filter(|&order| is_promise(order)).collect();
    if missing.is_empty() {
        return false;
    }
    missing.sort_by_key(|&order| (std::cmp::Reverse(problem.orders[order].promise), problem.orders[order].due));

    // A quote for a promise makes the same insertions, so a promise with the quoted date is sure to fit here.
    let optional: Vec<_> = best.schedule.orders().filter(|&order| !is_promise(order)).collect();
    let mut alone = Candidate { schedule: best.schedule.clone(), late: missing.clone() };
    alone.schedule.remove(&optional);
    alone.late.retain(|&order| !alone.schedule.insert_earliest(order, problem.orders[order].due));
    let is_impossible = improve_alone(&mut alone, search, iterations);

    for order in missing.into_iter().filter(|&order| alone.schedule.contains(order)) {
        squeeze_in(best, order, search);
    }
    let promises_in =
        |schedule: &Schedule| -> Worth { schedule.orders().map(|order| problem.orders[order].promise.worth()).sum() };
    if promises_in(&alone.schedule) > promises_in(&best.schedule) && alone.schedule.holds_after_removal() {
        best.late.retain(|&order| !is_promise(order));
        best.late.extend(alone.late);
        best.schedule = alone.schedule;
        let mut by_due = optional;
        by_due.sort_by_key(|&order| problem.orders[order].due);
        for order in by_due {
            if !search.insert(&mut best.schedule, order) {
                best.late.push(order);
            }
        }
    }
    is_impossible
}

/// Returns whether it is proven that the kept promises cannot all be on time.
fn improve_alone(alone: &mut Candidate, search: &mut Search, iterations: usize) -> bool {
    if alone.late.is_empty() {
        return false;
    }
    let problem = alone.schedule.problem;
    let promises: Vec<_> = alone.schedule.orders().chain(alone.late.iter().copied()).collect();
    let group = proof::Group::tightest(problem, &promises, &alone.late);
    let in_now = group.worth_of(|order| alone.schedule.contains(order));
    let proof = group.prove(in_now, iterations / 2);
    let is_kept = |&order: &usize| problem.orders[order].promise == Promise::Kept;
    let is_impossible = proof.cores.iter().any(|core| core.iter().all(is_kept));

    if group.is_all && proof.is_complete {
        if let Some(schedule) = proof.better {
            *alone = Candidate { late: promises.into_iter().filter(|&it| !schedule.contains(it)).collect(), schedule };
        }
    } else {
        let unavoidable = group.worth_of(|_| true) - proof.bound;
        search.anneal(alone, unavoidable, &mut Iterations::new(iterations as u64 / 2, &|_| ()));
    }
    is_impossible
}

/// Makes room for a promise at the cost of optional orders, if that can be done.
fn squeeze_in(best: &mut Candidate, order: usize, search: &mut Search) {
    let problem = best.schedule.problem;
    let attempt = |_| {
        let mut trial = best.clone();
        let is_optional = |other: usize| problem.orders[other].promise == Promise::None;
        let removed = search.squeeze(&mut trial.schedule, order, usize::MAX, is_optional)?;
        trial.late.retain(|&late| late != order);
        for other in removed {
            if !search.insert(&mut trial.schedule, other) {
                trial.late.push(other);
            }
        }
        Some(trial)
    };
    if let Some(least_harmful) = (0..SQUEEZES).filter_map(attempt).min_by_key(Candidate::late_worth) {
        *best = least_harmful;
    }
}
