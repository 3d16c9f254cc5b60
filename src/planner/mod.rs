//! The general planner: the most weight on time, with release dates and on several machines.
//!
//! That problem is NP-hard, so [`solve`] answers with a valid plan and a bound that no plan exceeds.
//! Where the two are equal, the plan is proven best. Like the [engine](crate::engine), the planner knows
//! nothing of clocks, files or the network, and the same input gives the same plan on any computer.
//!
//! ```
//! use dueline::planner::{Effort, Job, Problem, solve};
//!
//! // One machine that is free from 0. It waits for the urgent job, and gives up the light one.
//! let jobs = [Job::new(5, 9).with_weight(4), Job::new(3, 4).with_release(1).with_weight(2), Job::new(2, 3)];
//! let solution = solve(&Problem::new([0], jobs), Effort::default(), None)?;
//!
//! assert_eq!(solution.plan.queues[0].accepted, [1, 0]);
//! assert_eq!(solution.starts, [4, 1, 9]);
//! assert!(solution.weight == 6 && solution.is_proven_best());
//! # Ok::<(), dueline::planner::Error>(())
//! ```
//!
//! # Reading the source
//!
//! `run.rs` has the order of work. It mends the plan to start from (`repair.rs`) or builds one
//! (`relaxation.rs`, `dispatch.rs`), takes a bound from `prices.rs`, and tries to close the gap:
//!
//! | problem | method | proven best |
//! |---|---|---|
//! | Lawler's case, and Kise, Ibaraki and Mine's | `agreeable.rs` | always |
//! | up to 10 jobs | `exhaustive.rs` | always |
//! | one machine, with releases in the order of due dates or none | `knapsack.rs` | within the effort |
//! | up to 128 jobs on up to 6 machines | `search/`, then `copies/` | within the effort |
//! | any other | `search/` | if it meets the bound |

mod agreeable;
mod beam;
mod best;
mod calm;
mod copies;
mod dispatch;
mod effort;
mod exhaustive;
mod gaps;
mod knapsack;
mod lane;
mod late;
mod model;
mod plan;
mod prices;
mod problem;
mod relaxation;
mod repair;
mod room;
mod run;
mod schedule;
mod search;
#[cfg(test)]
pub(crate) mod tests;
mod timing;
mod trail;

pub use effort::Effort;
pub use plan::{Plan, Queue, Solution};
pub use problem::{Error, Job, MAX_JOBS, MAX_MACHINES, MAX_WEIGHT, Problem};
pub(crate) use room::Room;
pub(crate) use run::{Outcome, Run};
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
    let mut is_unnamed = vec![true; problem.jobs.len()];
    let queues = start.iter().flat_map(|plan| &plan.queues);
    for &job in queues.flat_map(|queue| queue.accepted.iter().chain(&queue.rejected)) {
        if !is_unnamed.get_mut(job).is_some_and(std::mem::take) {
            return Err(Error::UnknownJob(job));
        }
    }
    Run::new(problem, effort, start).solve()
}
