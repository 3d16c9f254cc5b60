//! The generated wire types, and their conversions to and from the instance's.
//!
//! They stay private to the crate, so that neither a new field nor a new prost breaks its users.

mod events;
mod inputs;

pub(crate) use generated::*;
pub(crate) use inputs::{each, required};

#[allow(clippy::all, dead_code)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/dueline.v1.rs"));
}

/// The domain of every `google.rpc.ErrorInfo`.
pub(crate) const ERROR_DOMAIN: &str = "dueline";
