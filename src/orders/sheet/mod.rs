//! The table that holds the orders, its header, and the columns that matter.

mod choice;
mod columns;
mod headings;
mod lookup;
mod preview;
mod suggestion;

pub(crate) use choice::Sheet;
pub(super) use columns::{Columns, DateColumns, StepColumns, Work};
pub(super) use headings::SectionHeading;
pub(crate) use preview::Preview;
