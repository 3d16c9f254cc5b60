//! Gathers what is wrong with a file, so that one run reports several things.

use super::question::{Error, Question};
use crate::notation::counted;

/// How many faults are spelled out.
const SHOWN: usize = 10;

#[derive(Default)]
pub(super) struct Faults {
    shown: Vec<Question>,
    more: usize,
    /// The column and the matter of each question so far.
    asked: Vec<(String, &'static str)>,
}

impl Faults {
    pub fn add(&mut self, fault: impl FnOnce() -> Question) {
        if self.shown.len() < SHOWN {
            self.shown.push(fault());
        } else {
            self.more += 1;
        }
    }

    /// Adds the question only once for each column and `matter`, because one flag settles it for all rows.
    pub fn ask_once(&mut self, column: &str, matter: &'static str, question: impl FnOnce() -> Question) {
        if !self.asked.iter().any(|(asked_column, asked_matter)| asked_column == column && *asked_matter == matter) {
            self.asked.push((column.to_owned(), matter));
            self.add(question);
        }
    }

    /// Takes the value, or notes why there is none.
    pub fn take<T>(&mut self, found: Result<T, Question>) -> Option<T> {
        found.map_err(|fault| self.add(|| fault)).ok()
    }

    pub fn is_empty(&self) -> bool {
        self.shown.is_empty()
    }

    /// The `advice` comes last.
    pub fn into_error(mut self, advice: impl IntoIterator<Item = Question>) -> Error {
        if self.more > 0 {
            self.shown.push(Question::new(format!("and {}", counted(self.more, "more fault"))));
        }
        self.shown.extend(advice);
        Error(self.shown)
    }
}
