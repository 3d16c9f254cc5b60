//! One work centre: jobs with weights and release dates, on machines that are all alike.
//!
//! `solver.rs` has the order of work. It mends the plan to start from (`repair.rs`) or builds one
//! (`relaxation.rs`, `dispatch.rs`), takes a bound from `prices.rs`, and tries to close the gap:
//!
//! | problem | method | proven best |
//! |---|---|---|
//! | Lawler's case, and Kise, Ibaraki and Mine's | `agreeable.rs` | always |
//! | up to 10 jobs | `exhaustive.rs` | always |
//! | one machine, with releases in the order of due dates or none | `knapsack.rs` | within the effort |
//! | up to 128 jobs on up to 6 machines | `search/`, then `occurrences/` | within the effort |
//! | any other | `search/` | if it meets the bound |
//!
//! A first plan runs the jobs that the relaxation cut nothing from. A free machine takes the released job that is
//! due first, unless that makes a coming one late.
//!
//! No method may drop a promise. One that does not simply fit is first placed among the other promises alone, if
//! need be by solving that as a problem of its own. The optional jobs then give way.

mod agreeable;
mod beam;
mod best;
mod calm;
mod dispatch;
mod exhaustive;
mod gaps;
mod knapsack;
mod lane;
mod late;
mod model;
mod occurrences;
mod plan;
mod prices;
mod problem;
mod relaxation;
mod repair;
mod room;
mod schedule;
mod search;
mod solver;
#[cfg(test)]
pub(crate) mod tests;
mod timing;
mod trail;

use super::Effort;
pub use plan::{Plan, Queue, Solution};
pub use problem::{Error, Job, MAX_JOBS, MAX_MACHINES, MAX_WEIGHT, Problem};
pub(crate) use room::Room;
pub(crate) use solver::{LatePromise, Outcome, Solver};
pub(crate) use timing::Timing;

/// Plans a problem.
///
/// The plan to `start` from may lack jobs, and need not hold any more. As far as it does hold, it gives
/// way only to a plan with more weight.
///
/// # Errors
///
/// If a number is out of range, or no plan is found with all mandatory jobs on time.
pub fn solve(problem: &Problem, effort: Effort, start: Option<&Plan>) -> Result<Solution, Error> {
    problem.check()?;
    let mut is_named = vec![false; problem.jobs.len()];
    let queues = start.iter().flat_map(|plan| &plan.queues);
    for &job in queues.flat_map(|queue| queue.accepted.iter().chain(&queue.rejected)) {
        if job >= is_named.len() || is_named[job] {
            return Err(Error::UnknownJob(job));
        }
        is_named[job] = true;
    }
    Solver::new(problem, effort, start).solve()
}
