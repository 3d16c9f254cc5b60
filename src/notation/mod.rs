//! Times, durations and shifts as people write them. An error says what would have worked.

mod date;
mod duration;
mod number;
mod phrases;
mod shift;
#[cfg(test)]
mod tests;
mod time;
mod unread;
mod week;
pub(crate) mod words;

pub(crate) use date::{DateOrder, WrittenDate, means_no_date, time_of_day};
pub(crate) use duration::{Clock, Scale, Unit, duration, elapsed, length, write_elapsed};
pub(crate) use number::{Decimal, Mark, Marks, is_rounded_id};
pub(crate) use phrases::{counted, first_of, some_of};
pub(crate) use shift::{shifts, write_shift};
pub(crate) use time::{Edge, Present, dates, time, write_rfc3339};
pub(crate) use unread::{Choice, Unread};
pub(crate) use week::week;
