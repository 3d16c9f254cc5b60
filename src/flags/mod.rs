//! Flags that both the command line and ImportOrders take, and their values in an instance's terms.
//!
//! Nothing here knows how a command line is parsed.

mod hours;
pub(crate) mod machines;
mod new_dates;
mod plant;
mod rules;
mod table;
mod usage;
mod values;
mod written;

pub(crate) use hours::{Hours, add_once, period};
pub(crate) use new_dates::{NewDates, Rule};
pub(crate) use plant::CentreFlags;
pub(crate) use rules::validate;
pub(crate) use table::{Arity, Choices, Field, Flag, Flags, Selection, Value, choices, flags};
pub(crate) use usage::{Usage, blame};
pub(crate) use values::Values;
pub(crate) use written::Written;
