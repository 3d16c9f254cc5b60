//! What a daemon is started with, by `dueline serve` or by a program that embeds it.

mod access;
mod limits;
mod location;
mod memory;

pub(crate) use access::AccessFlags;
pub(crate) use limits::LimitFlags;
pub(crate) use location::Location;
