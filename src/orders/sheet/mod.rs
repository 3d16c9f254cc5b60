//! The table that holds the orders, its header, and the columns that matter.

mod choice;
mod columns;
mod lookup;
mod preview;
mod suggestion;

pub(crate) use choice::Sheet;
pub(super) use columns::{Columns, DateColumns, StepColumns, Work};
pub(crate) use preview::Preview;
