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
//! Each problem has a folder: `centre/` plans one work centre, and `plant/` whole orders through several.
//! What the problems share stands beside them: the effort, random numbers and annealing.

mod annealing;
pub(crate) mod centre;
mod effort;
pub(crate) mod plant;
pub(crate) mod rng;
pub(crate) mod subsequence;

pub use centre::{Error, Job, MAX_JOBS, MAX_MACHINES, MAX_WEIGHT, Plan, Problem, Queue, Solution, solve};
pub use effort::Effort;
