//! Algorithm 1 of Peng, Su and Tang for 1|T|ΣU<sub>j</sub>: integers in, decisions out.
//!
//! One machine runs one job at a time. The mandatory jobs, the set T, must be on time, and as
//! many of the others as possible should be. The answer is the on-time set E. A [`Book`] keeps E
//! optimal while jobs come, change and go; [`solve`] finds it once for a whole list.
//!
//! ```
//! use dueline::engine::{Book, Job};
//!
//! let mut book = Book::new(0)?;
//! let long = book.add(Job::new(8, 10))?.job;
//! let short = book.add(Job::new(3, 10))?;
//!
//! // Only one of the two fits, and the shorter leaves more room.
//! assert!(short.accepted);
//! assert_eq!((short.changes[0].job, short.changes[0].accepted), (long, false));
//! # Ok::<(), dueline::engine::Error>(())
//! ```
//!
//! # Ties
//!
//! One order book has one plan. Earliest-due-date (EDD) order is by due date, then arrival. A job
//! *outranks* another if it is mandatory and the other is not, or else if it is less by processing
//! time, then arrival. So a newcomer never pushes out its equal, and of all the largest sets, E
//! has the least work.
//!
//! # Reading the source
//!
//! Begin with `algorithm1.rs`: step 3 and its max-heap. `bulk.rs` runs that step over a sorted
//! list, `plan/add.rs` runs it online, and `repair.rs` reaches the same answer after any other
//! edit. Nothing here knows of clocks, files or the network.

mod algorithm1;
mod book;
mod budget;
mod bulk;
mod entry;
mod job;
mod ledger;
mod plan;
mod repair;
#[cfg(test)]
pub(crate) mod tests;
mod time;
mod tree;

pub use book::{Book, Change, Outcome};
pub(crate) use budget::Budget;
pub use bulk::{Solution, solve};
pub(crate) use entry::{Entry, Standing};
#[cfg(test)]
pub(crate) use job::MAX_WORK;
pub use job::{Error, Job, JobId, MAX_PROCESSING_TIME, MAX_TIME};
pub(crate) use job::{Full, Refusal};
pub(crate) use ledger::{Ledger, Mark};
pub(crate) use plan::Plan;
pub use plan::{Bottleneck, Planned, Quote};
pub(crate) use time::{Moment, Worked};
