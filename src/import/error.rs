//! Why an import stops.

use crate::flags::Usage;
use crate::orders;

/// What a planner can settle, with other flags or another file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error(transparent)]
    Usage(#[from] Usage),
    /// `subject` is the file or the work centre that the questions are about. It may be empty.
    #[error("{subject}{}{questions}", if .subject.is_empty() { "" } else { ": " })]
    Questions { subject: String, questions: orders::Error },
}

impl Fault {
    pub fn about(subject: &str, questions: impl Into<orders::Error>) -> Self {
        Self::Questions { subject: subject.to_owned(), questions: questions.into() }
    }
}

/// `E` is the error of the import's [`Target`](super::Target).
#[derive(Debug)]
pub(crate) enum Error<E> {
    Fault(Fault),
    /// An instance is not as `--expect-revision` has it. Revision 0 stands for none. Nothing was sent.
    Changed {
        instance: String,
        expected: u64,
        current: u64,
    },
    /// The target failed before anything was sent.
    Unread(E),
    /// The target failed at this instance, and those before it have their changes.
    CutOff {
        instance: String,
        cause: E,
    },
}

impl<E> Error<E> {
    pub(super) fn cut_off(instance: &str) -> impl Fn(E) -> Self {
        move |cause| Self::CutOff { instance: instance.to_owned(), cause }
    }
}

impl<E> From<Fault> for Error<E> {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl<E> From<Usage> for Error<E> {
    fn from(usage: Usage) -> Self {
        Self::Fault(usage.into())
    }
}
