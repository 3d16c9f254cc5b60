//! Instances on a virtual clock.

mod commands;
mod general;
mod judge;
mod limits;
mod plants;
mod random;

use super::*;

/// The Unix time of a local date or time.
pub(super) fn at(zone: &str, local: &str) -> i64 {
    let units = Units::new(Some(zone)).unwrap();
    units.zone().unwrap().to_timestamp(local.parse().unwrap()).unwrap().as_second()
}
