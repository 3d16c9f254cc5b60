//! Lines for a terminal. Users' text stays text: see [`plain`].

use std::fmt::Display;
use std::io::Write;

use crate::flags::Usage;
use crate::instance::echo;
use anstyle::{AnsiColor, Style};
use anyhow::Result;

/// For broken promises. Capitals set them apart too, where there is no colour.
pub(super) const ALARM: Style = AnsiColor::Red.on_default().bold();

/// Prints a line. Unlike `println!`, it does not panic on a closed pipe.
pub(in crate::cli) fn line(text: impl Display) -> Result<()> {
    Ok(anstream::stdout().write_all(format!("{text}\n").as_bytes())?)
}

/// Where remarks on a result go.
#[derive(Clone, Copy)]
pub(in crate::cli) enum StandardStream {
    Stdout,
    Stderr,
}

impl StandardStream {
    /// Remarks follow the result, unless a program reads that.
    pub fn beside(result_is_for_a_program: bool) -> Self {
        if result_is_for_a_program { Self::Stderr } else { Self::Stdout }
    }
}

/// Prints remarks of one kind on a result, such as notes or warnings.
pub(in crate::cli) fn remarks(kind: &str, remarks: &[impl Display], stream: StandardStream) -> Result<()> {
    let text: String = remarks.iter().map(|remark| format!("{kind}: {}\n", plain(&remark.to_string()))).collect();
    match stream {
        StandardStream::Stdout => std::io::stdout().write_all(text.as_bytes())?,
        StandardStream::Stderr => std::io::stderr().write_all(text.as_bytes())?,
    }
    Ok(())
}

/// Whether a terminal would act on a character, or would use it to reorder the text around it.
pub(super) fn is_active(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes all that [`is_active`].
pub(in crate::cli) fn plain(text: &str) -> String {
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
pub(in crate::cli) fn some_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    some_of_more(names, 0)
}

/// Like [`some_of`], with `unnamed` more in the count, whose names the caller does not have.
pub(super) fn some_of_more<'a>(names: impl Iterator<Item = &'a str>, unnamed: usize) -> String {
    plain(&crate::notation::some_of(names, unnamed))
}

/// Refuses a flag's value that is none of the `known` names.
pub(in crate::cli) fn check_known<'a>(
    flag: &str,
    what: &str,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Result<(), Usage> {
    if known.clone().any(|it| it == name) {
        return Ok(());
    }
    Err(Usage(format!("{flag}: there is no {what} {}; there is {}", echo(name), some_of(known))))
}

#[test]
fn nothing_in_a_name_reaches_the_terminal_as_a_command() {
    assert_eq!(plain("a\u{1b}[2J\u{9b}\u{202e}b\n工件"), r"a\u{1b}[2J\u{9b}\u{202e}b\n工件");
}
