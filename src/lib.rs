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
