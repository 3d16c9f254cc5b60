//! Dueline keeps the largest possible set of a machine's jobs on time, with the mandatory ones
//! always among them, while jobs arrive and change. With weights, release dates or several machines it
//! keeps the most weight on time that it can find, and says how much more there could be.
//!
//! | module | use it to | Cargo feature |
//! |---|---|---|
//! | [`engine`] | run Algorithm 1 on plain integers | none |
//! | [`planner`] | plan with weights, release dates and several machines, on plain integers | none |
//! | [`instance`] | embed a work centre, with job ids, a clock and a calendar | none |
//! | `client` | talk to a running daemon | `client` |
//! | `embed` | run the daemon inside your program | `daemon` |
//!
//! With default features off, the crate needs neither tokio nor a C compiler.
//!
//! # Words in the source
//!
//! - **E, T:** as in the paper: the accepted optional jobs, and the mandatory ones.
//! - **standing:** the engine's state of a job: accepted or rejected, and for a promise kept or broken.
//! - **repair, bulk pass:** to mend the engine's plan after an edit; to make it anew from all jobs.
//! - **floor:** the clock, the machines and their running jobs.
//! - **`Worked`, axis:** a point in working time, and the map between that and real time.
//! - **stage, mark, undo, commit:** to apply a command so that it can be taken back to a mark, until it is final.
//! - **settle:** to make a book's plan valid again after changes.
//! - **owner, batch:** an instance's task; all that one commit of the owner holds.
//! - **iteration:** the unit in which effort is counted, never time.
//! - **brief, offload:** work that may stay on an I/O thread; to move other work off it.
//! - **in sync:** an instance in memory has all that the store has.
//! - **head, page, piece:** where a history stands; a row of the log; one message of a large event.
//! - **snapshot:** the open jobs at one revision, for a restart or for a new watch.
//! - **receipt:** the proof that a request id has been used.
//! - **compaction point:** the last revision that has gone from the log.
//! - **turn:** one daemon's right to write to an instance of a shared store.
//! - **charge:** memory that counts against a limit until it is dropped.

// The core has no feature switches. Without the daemon, the parts that only it calls are unused.
#[cfg_attr(not(feature = "daemon"), allow(dead_code, unused_imports))]
pub mod engine;
#[cfg_attr(not(feature = "daemon"), allow(dead_code, unused_imports))]
pub mod instance;
#[cfg_attr(not(feature = "daemon"), allow(dead_code, unused_imports))]
pub mod planner;

#[cfg(feature = "client")]
pub mod client;
#[cfg(feature = "client")]
mod proto;

#[cfg(feature = "daemon")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "daemon")]
mod daemon;
#[cfg(feature = "daemon")]
pub mod embed;
#[cfg(feature = "daemon")]
mod flags;
#[cfg(feature = "daemon")]
mod import;
#[cfg(feature = "daemon")]
mod lock;
#[cfg(feature = "daemon")]
mod notation;
#[cfg(feature = "daemon")]
mod orders;
#[cfg(feature = "daemon")]
mod pem;
#[cfg(feature = "daemon")]
mod server;
#[cfg(feature = "daemon")]
mod startup;
#[cfg(feature = "daemon")]
mod store;
