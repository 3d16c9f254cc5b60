//! Times, durations and shifts as people write them. An error says what would have worked.

mod duration;
mod shift;
mod time;

pub(crate) use duration::duration;
pub(crate) use shift::{shift, write_shift};
pub(crate) use time::{Edge, date, time, write_rfc3339};

use crate::instance::echo;

fn ticks(text: &str) -> Result<i64, String> {
    text.trim()
        .parse()
        .map_err(|_| format!("{} is not a whole number; without a time zone, times are plain ticks", echo(text)))
}
