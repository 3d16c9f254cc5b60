//! Output for people and for programs.

mod decisions;
pub(super) mod json;
mod plans;
pub(super) mod plants;
mod reasons;
mod table;
mod text;

pub(super) use decisions::{entry, opening, sentence};
pub(super) use plans::{calendar, new_dates, plan, setup, summary, weight};
pub(super) use reasons::{ALONE, Promising, cause, why};
pub(super) use table::{Table, Tone};
pub(super) use text::{StandardStream, check_known, line, plain, remarks, some_of};
