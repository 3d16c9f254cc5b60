//! Evidence that a file may mean something else than what was read.
//!
//! Where the reading is most likely wrong, that is a question which stops it. Where it may well be right, it
//! is a warning. Each doubt is raised once, with its first example, and a clean file raises none.

mod dates;
mod flags;
mod names;
mod routings;
mod states;
mod times;
mod unused;
mod weights;
mod work;

use super::centre::Destination;
use super::jobs::Jobs;
use super::question::{Error, Question};
use super::rows::Rows;
use super::style::Style;
pub(super) use unused::Unused;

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
    work::check(rows, style, &mut doubts);
    weights::check(rows, style, &mut doubts);
    routings::check(rows, &mut doubts);
    flags::check(rows, &mut doubts);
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
    doubts.warn(names::blank_first_part(rows, jobs));
    dates::check(rows, style, jobs, destinations, &mut doubts);
    doubts.into_warnings()
}
