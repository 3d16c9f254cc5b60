//! Times, durations and shifts as people write them. An error says what would have worked.

mod date;
mod duration;
mod number;
mod shift;
#[cfg(test)]
mod tests;
mod time;
mod week;
pub(crate) mod words;

use std::borrow::Cow;

pub(crate) use date::{DateOrder, WrittenDate, means_no_date, time_of_day};
pub(crate) use duration::{Clock, Scale, Unit, duration, elapsed, length, write_elapsed};
pub(crate) use number::{Decimal, Mark, Marks, is_rounded_id};
pub(crate) use shift::{shifts, write_shift};
pub(crate) use time::{Edge, Present, dates, time, write_rfc3339};
pub(crate) use week::week;

use crate::instance::echo;

/// Why a value in a file was not read. The text follows the value in a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unread {
    /// It has no meaning.
    Wrong(&'static str),
    /// It has several, and a flag settles which for its whole column.
    Unclear(Choice),
}

/// What a value leaves open, and the flag that settles it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    pub why: &'static str,
    pub flag: &'static str,
    /// Each with its meaning. If there is none, `why` says what to give.
    pub values: &'static [(&'static str, &'static str)],
}

impl Unread {
    pub const fn unclear(
        why: &'static str,
        flag: &'static str,
        values: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self::Unclear(Choice { why, flag, values })
    }
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b, c`, or the first few of many and a count. So many `unnamed` more are not at hand.
pub(crate) fn some_of(mut names: impl Iterator<Item = impl Into<String>>, unnamed: usize) -> String {
    let first: Vec<String> = names.by_ref().take(8).map(Into::into).collect();
    match (first.len(), names.count() + unnamed) {
        (_, 0) => first.join(", "),
        (0, more) => format!("{more} jobs"),
        (_, more) => format!("{} and {more} more", first.join(", ")),
    }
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
