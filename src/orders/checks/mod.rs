//! Checks for signs that a file means something other than what was read.
//!
//! Where the reading is most likely wrong, that is a question which stops it. Where it may well be right, it
//! is a warning. Each check reports once, with its first example, and none reports on a clean file.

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

/// What the checks have found. Any question stops the reading, and warnings do not.
#[derive(Default)]
struct Findings {
    questions: Vec<Question>,
    warnings: Vec<Question>,
}

impl Findings {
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
    let mut findings = Findings::default();
    states::check(rows, &mut findings);
    names::check(rows, &mut findings);
    times::check(rows, style, &mut findings);
    work::check(rows, style, &mut findings);
    weights::check(rows, style, &mut findings);
    routings::check(rows, &mut findings);
    flags::check(rows, &mut findings);
    findings.into_warnings()
}

/// The checks that need the jobs, or the time zone and start of their instance. Returns the warnings.
pub(super) fn after_reading(
    rows: &Rows,
    style: &Style,
    jobs: &Jobs,
    destinations: &[Destination],
) -> Result<Vec<Question>, Error> {
    let mut findings = Findings::default();
    findings.warn(names::blank_first_part(rows, jobs));
    dates::check(rows, style, jobs, destinations, &mut findings);
    findings.into_warnings()
}
