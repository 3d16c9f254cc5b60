//! What `build.rs` makes of the proto for the server.

#![allow(clippy::all, dead_code)]

include!(concat!(env!("OUT_DIR"), "/server/dueline.v1.rs"));

pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
