//! Times, durations and shifts as people write them. An error says what would have worked.

mod date;
mod duration;
mod number;
mod shift;
#[cfg(test)]
mod tests;
mod time;

use std::borrow::Cow;

pub(crate) use date::{DateOrder, WrittenDate};
pub(crate) use duration::{Unit, duration, elapsed, length, write_elapsed};
pub(crate) use number::{Decimal, Mark, Marks};
pub(crate) use shift::{shifts, write_shift};
pub(crate) use time::{Edge, Present, dates, time, write_rfc3339};

use crate::instance::echo;

/// Why a value in a file was not read. The text follows the value in a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unread {
    /// It has no meaning.
    Wrong(&'static str),
    /// It has several, and a flag settles which for its whole column.
    Unclear(&'static str),
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// East Asian keyboards type `１２．５` for `12.5`.
fn narrowed(text: &str) -> Cow<'_, str> {
    let narrow = |letter| match letter {
        '！'..='～' => char::from((letter as u32 - '！' as u32) as u8 + b'!'),
        other => other,
    };
    if text.is_ascii() { text.into() } else { text.chars().map(narrow).collect() }
}

fn ticks(text: &str) -> Result<i64, String> {
    text.trim()
        .parse()
        .map_err(|_| format!("{} is not a whole number; without a time zone, times are plain ticks", echo(text)))
}
