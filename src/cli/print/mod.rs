//! Output for people and for programs. Users' text stays text: see [`plain`].

mod decisions;
pub(super) mod json;
mod plans;
mod reasons;
mod table;

use std::fmt::Display;
use std::io::Write;

use anstyle::{AnsiColor, Style};
use anyhow::Result;

pub(super) use decisions::{entry, opening, sentence};
pub(super) use plans::{calendar, new_dates, plan, setup, summary, weight};
pub(super) use reasons::{ALONE, Promising, cause, why};
pub(super) use table::Table;

/// For broken promises. Capitals set them apart too, where there is no colour.
const ALARM: Style = AnsiColor::Red.on_default().bold();

/// Prints a line. Unlike `println!`, it does not panic on a closed pipe.
pub(super) fn line(text: impl Display) -> Result<()> {
    Ok(anstream::stdout().write_all(format!("{text}\n").as_bytes())?)
}

/// Prints remarks on a result: below it, or on standard error if a program is reading the result.
pub(super) fn notes(notes: &[String], aside: bool) -> Result<()> {
    let text: String = notes.iter().map(|note| format!("note: {}\n", plain(note))).collect();
    Ok(if aside { std::io::stderr().write_all(text.as_bytes()) } else { std::io::stdout().write_all(text.as_bytes()) }?)
}

/// A note that names every promise of an instance that was loaded as an optional job.
pub(super) fn relaxed(instance: &str, ids: &[String]) -> Option<String> {
    (!ids.is_empty()).then(|| format!("{instance}: optional, because their promises cannot hold: {}", ids.join(", ")))
}

/// Whether a terminal would act on a character, or would use it to reorder the text around it.
fn is_active(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes all that [`is_active`].
pub(super) fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for letter in text.chars() {
        if is_active(letter) {
            plain.extend(letter.escape_default());
        } else {
            plain.push(letter);
        }
    }
    plain
}

/// `a, b, c`, or the first few of many and a count.
pub(super) fn some_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    some_of_more(names, 0)
}

/// The same where so many more are not at hand.
fn some_of_more<'a>(mut names: impl Iterator<Item = &'a str>, unnamed: usize) -> String {
    let first: Vec<_> = names.by_ref().take(8).map(plain).collect();
    match (first.len(), names.count() + unnamed) {
        (_, 0) => first.join(", "),
        (0, more) => format!("{more} jobs"),
        (_, more) => format!("{} and {more} more", first.join(", ")),
    }
}

#[test]
fn nothing_in_a_name_reaches_the_terminal_as_a_command() {
    assert_eq!(plain("a\u{1b}[2J\u{9b}\u{202e}b\n工件"), r"a\u{1b}[2J\u{9b}\u{202e}b\n工件");
}
