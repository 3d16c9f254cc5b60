//! Evidence that a file may mean something else than what was read.
//!
//! Where the reading is most likely wrong, that is a question which stops it. Where it may well be right, it
//! is a warning. Each doubt is raised once, with its first example, and a clean file raises none.

mod dates;
mod names;
mod states;
mod times;
mod work;

use super::centre::Destination;
use super::header::Column;
use super::jobs::Jobs;
use super::question::{Error, Question};
use super::rows::Rows;
use super::style::Style;
use crate::notation::{self, Unit, words};

#[derive(Default)]
struct Doubts {
    questions: Vec<Question>,
    warnings: Vec<Question>,
}

impl Doubts {
    fn ask(&mut self, question: impl IntoIterator<Item = Question>) {
        self.questions.extend(question);
    }

    fn warn(&mut self, warning: impl IntoIterator<Item = Question>) {
        self.warnings.extend(warning);
    }

    fn into_warnings(self) -> Result<Vec<Question>, Error> {
        if self.questions.is_empty() { Ok(self.warnings) } else { Err(Error(self.questions)) }
    }
}

/// What the rows show by themselves. Returns the warnings.
pub(super) fn before_reading(rows: &Rows, style: &Style) -> Result<Vec<Question>, Error> {
    let mut doubts = Doubts::default();
    states::check(rows, &mut doubts);
    names::check(rows, &mut doubts);
    times::check(rows, style, &mut doubts);
    work::check(rows, &mut doubts);
    doubts.into_warnings()
}

/// What shows only beside a time zone and a start.
pub(super) fn after_reading(
    rows: &Rows,
    style: &Style,
    jobs: &Jobs,
    destinations: &[Destination],
) -> Result<Vec<Question>, Error> {
    let mut doubts = Doubts::default();
    dates::check(rows, style, jobs, destinations, &mut doubts);
    doubts.into_warnings()
}

/// What an unused column seems to hold, if that could matter to the plan.
pub(super) fn looks_like(column: &Column, rows: &Rows) -> Option<&'static str> {
    let (_, first) = rows.cells(column).next()?;
    let kinds = [
        (column.is_like(words::LIKE_STATE), "a state"),
        (column.is_like_setup(), "a set-up"),
        (column.is_like(words::LIKE_UNIT) && Unit::written(first.text).is_some(), "a unit"),
        (
            column.is_like(words::LIKE_TIME_OF_DAY)
                && first.text.contains(':')
                && notation::time_of_day(first.text).is_some(),
            "a time",
        ),
        (column.is_like(words::LIKE_STEP), "a step"),
        (column.is_like(words::LIKE_CENTRE) && rows.columns.machine.is_none(), "a work centre"),
    ];
    kinds.into_iter().find(|(fits, _)| *fits).map(|(_, what)| what)
}
