//! Flags that both the command line and ImportOrders take, and their values in an instance's terms.

mod hours;
pub(crate) mod machines;
mod mapping;
mod new_dates;
mod usage;
mod values;

pub(crate) use hours::{Hours, add_once, period};
pub(crate) use mapping::{Flags, Written, cause};
pub(crate) use new_dates::{NewDates, Rule};
pub(crate) use usage::{Usage, blame};
pub(crate) use values::Values;
