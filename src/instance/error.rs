//! Why an instance refuses a command.

use super::Units;

/// A refusal. It changes nothing, and its message says what to change.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A field is malformed or out of range.
    #[error("{field} {problem}")]
    #[non_exhaustive]
    Invalid {
        /// The field's path in the request, such as `add[2].due`.
        field: String,
        /// What is wrong with it.
        problem: String,
    },
    /// No open job has this id.
    #[error("there is no open job \"{0}\"")]
    JobNotFound(String),
    /// An open job has this id already.
    #[error("job \"{0}\" exists already; update it, or use another id")]
    JobExists(String),
    /// The edit would break a promise.
    #[error(
        "{}mandatory job \"{job}\" would miss its due date, {}, {}; give a later date, or take back another promise",
        if *.proven { "" } else { "no plan was found that keeps every promise, though there may be one: " },
        .units.deadline(*.due),
        if *.shortfall > 0 { format!("by {}", .units.duration(*.shortfall)) } else { "which is past".to_owned() }
    )]
    #[non_exhaustive]
    MandatoryInfeasible {
        /// The first mandatory job that would be late.
        job: String,
        /// Its due date.
        due: i64,
        /// The working time that is missing by then.
        shortfall: i64,
        /// Whether no plan keeps every promise. If not, none was found within the effort.
        proven: bool,
        /// How to print those.
        units: Units,
    },
    /// The instance requires EDD order, and the job is due too early for that.
    #[error(
        "job \"{job}\" is due before an open optional job, and this instance requires due-date order; \
         it must be due at {} or later",
        .units.deadline(*.earliest)
    )]
    #[non_exhaustive]
    OutOfEddOrder {
        /// The refused job.
        job: String,
        /// The earliest due date that is in order.
        earliest: i64,
        /// How to print that.
        units: Units,
    },
    /// The job with this id is running, so its machine can start no other.
    #[error("job \"{0}\" is running; complete, pause or remove it first")]
    MachineBusy(String),
    /// The machine is down, so it can start no job.
    #[error("machine \"{machine}\" is down until {}; report that it is back first", .units.time(*.until))]
    #[non_exhaustive]
    MachineDown {
        /// Its name.
        machine: String,
        /// When it should be back.
        until: i64,
        /// How to print that.
        units: Units,
    },
    /// The clock was to be moved back without `allow_backwards`.
    #[error("the clock is at {} already; set allow_backwards to move it back", .units.time(*.clock))]
    #[non_exhaustive]
    ClockBackwards {
        /// Where the clock is.
        clock: i64,
        /// How to print that.
        units: Units,
    },
    /// The book cannot add up any more work.
    #[error("an instance holds at most 4 × 10^18 ticks of work; remove some jobs")]
    Full,
    /// A book with weights, release dates or several machines would hold more than so many open jobs.
    #[error("an instance with weights, release dates or several machines holds at most {0} open jobs")]
    TooManyJobs(usize),
    /// A plant would hold more than so many open steps.
    #[error("a plant holds at most {0} open steps")]
    TooManySteps(usize),
}

impl Error {
    pub(crate) fn invalid(field: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Invalid { field: field.into(), problem: problem.into() }
    }

    /// Says in which part of the request an invalid field is.
    pub(crate) fn within(self, parent: impl std::fmt::Display) -> Self {
        match self {
            Self::Invalid { field, problem } => Self::Invalid { field: format!("{parent}.{field}"), problem },
            other => other,
        }
    }
}

/// Quotes unchecked input for a message: short, and with nothing that a terminal would act on.
pub(crate) fn echo(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// A refusal of a name that is none of the `known` ones, with the first few of those.
pub(super) fn unknown<'a>(field: &str, what: &str, name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    const SHOWN: usize = 3;
    let mut some: Vec<_> = known.take(SHOWN + 1).map(echo).collect();
    if let Some(more) = some.get_mut(SHOWN) {
        "…".clone_into(more);
    }
    let some = if some.is_empty() { "none".to_owned() } else { some.join(", ") };
    Error::invalid(field, format!("names an unknown {what}, {}; there is {some}", echo(name)))
}
