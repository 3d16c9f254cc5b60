//! The real binary, on loopback. One test program, so that it is linked once.
//!
//! The tests that need PostgreSQL are ignored unless you run `cargo test -- --include-ignored`.

#![cfg(unix)]

mod access;
mod board;
mod client;
mod cluster;
mod commands;
mod damage;
mod database;
mod embedding;
mod faults;
mod files;
mod flood;
mod floor;
mod floor_tokens;
mod general;
mod history;
mod isolation;
mod json;
mod limits;
mod manual;
#[cfg(target_os = "linux")]
mod memory;
#[cfg(target_os = "linux")]
mod memory_of_files;
mod plain_files;
mod plants;
mod proxies;
mod serving;
mod sessions;
mod storage;
mod support;
mod uploads;
mod watching;
mod writing;
