//! A plant: orders whose steps go through several work centres, with the most weight on time.
//!
//! A plan is the sequence of steps on each machine, and `timetable.rs` gives the times that follow from it.
//! `solver.rs` has the order of work:
//!
//! | stage | files |
//! |---|---|
//! | take the pinned steps as given | `pins.rs` |
//! | keep the previous plan, if it holds and nothing can be gained | `start.rs` |
//! | choose the orders that are on time, promises first | `choice.rs`, `promises.rs`, `search.rs`, on a `schedule/` |
//! | say how much better a plan could be | `bound.rs`, `proof/` |
//! | give the late orders their places | `late.rs` |
//! | leave no machine waiting needlessly | `idle.rs`, `overrun.rs` |
//!
//! `room.rs` answers questions about a plan, and `dispatch.rs` is the rule of thumb to compare it with.

mod bound;
mod choice;
mod dispatch;
mod hours;
mod idle;
mod late;
mod overrun;
mod pins;
mod problem;
mod promises;
mod proof;
mod room;
mod schedule;
mod search;
mod solver;
mod start;
#[cfg(test)]
mod tests;
mod timetable;

pub(crate) use dispatch::finishes_by_due_date;
pub(crate) use hours::{Calendar, Hours};
pub(crate) use pins::after as after_pins;
pub(crate) use problem::{HeadStart, Machine, Order, Problem, Promise, Sequences, Step};
pub(crate) use room::Room;
pub(crate) use solver::{Outcome, Refusal, Solver};
pub(crate) use timetable::{Running, Timetable};
