//! The generated wire types, and their conversions to and from the instance's.
//!
//! They stay private to the crate, so that neither a new field nor a new prost breaks its users.

/// The conversions between a type and a message that has the very same fields.
macro_rules! both_ways {
    ($type:path, $message:ident { $($field:ident),* }) => {
        impl From<$type> for proto::$message {
            fn from(value: $type) -> Self {
                Self { $($field: value.$field),* }
            }
        }

        impl From<proto::$message> for $type {
            fn from(message: proto::$message) -> Self {
                Self { $($field: message.$field),* }
            }
        }
    };
}

mod enums;
mod events;
mod info;
mod inputs;
mod plans;
mod plants;

pub(crate) use generated::*;
pub use info::Info;
pub(crate) use inputs::{all, each, required, unless_empty};

#[allow(clippy::all, dead_code)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/dueline.v1.rs"));
}

/// The domain of every `google.rpc.ErrorInfo`.
pub(crate) const ERROR_DOMAIN: &str = "dueline";
