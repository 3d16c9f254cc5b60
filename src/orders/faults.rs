//! What is wrong with a file, several things at once.

use super::columns::Column;
use super::counted;
use crate::instance::echo;
use crate::notation::Unread;

/// How many faults are spelled out.
const SHOWN: usize = 10;

/// Why a file cannot be read or written: one fault a line.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Error(pub(super) String);

impl From<crate::instance::Error> for Error {
    fn from(refusal: crate::instance::Error) -> Self {
        Self(refusal.to_string())
    }
}

/// One cell that cannot be read.
pub(super) struct Fault<'a> {
    pub column: &'a Column,
    pub value: &'a str,
    pub why: Unread,
}

impl Fault<'_> {
    pub fn in_row(&self, row: u32) -> String {
        let (Unread::Wrong(why) | Unread::Unclear(why)) = self.why;
        let value = if self.value.is_empty() { "the cell".to_owned() } else { echo(self.value) };
        format!("row {row}, column {}: {value} {why}", echo(&self.column.name))
    }
}

#[derive(Default)]
pub(super) struct Faults {
    shown: Vec<String>,
    more: usize,
    /// What has been asked of each column. One flag answers for all of its rows.
    asked: Vec<(u32, Unread)>,
}

impl Faults {
    pub fn add(&mut self, message: impl FnOnce() -> String) {
        if self.shown.len() < SHOWN {
            self.shown.push(message());
        } else {
            self.more += 1;
        }
    }

    pub fn add_cell(&mut self, row: u32, fault: &Fault) {
        if let Unread::Unclear(_) = fault.why {
            if self.asked.contains(&(fault.column.at, fault.why)) {
                return;
            }
            self.asked.push((fault.column.at, fault.why));
        }
        self.add(|| fault.in_row(row));
    }

    /// Fails if there is any fault. `advice` is the last line then.
    pub fn check(mut self, advice: Option<String>) -> Result<(), Error> {
        if self.shown.is_empty() {
            return Ok(());
        }
        self.shown.extend((self.more > 0).then(|| format!("and {}", counted(self.more, "more fault"))));
        self.shown.extend(advice);
        Err(Error(self.shown.join("\n")))
    }
}
