//! Jobs as an instance holds them: small, and cheap to clone.
//!
//! A [`Job`]'s map of labels can take thirty times the memory of its text. One write can move every
//! job of a book, so such maps are made only on the way out, and one job at a time.

use std::sync::Arc;

use compact_str::CompactString;

use super::{Job, Labels};
use crate::engine;

/// What a label takes on the wire beside its text, which is more than it takes here.
const LABEL_BYTES: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct CompactJob {
    pub details: Details,
    pub terms: engine::Job,
}

/// The part of a job that the engine does not know. A short id takes no allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub id: CompactString,
    /// Keys and values by turns. Before each stands its length, as one `char`.
    labels: Option<Arc<str>>,
    /// `None` where all of it is as usual.
    extras: Option<Arc<Extras>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Extras {
    weight: i64,
    release: Option<i64>,
    original_due: Option<i64>,
}

impl Extras {
    const USUAL: Self = Self { weight: 1, release: None, original_due: None };

    /// With the counts of its `Arc`.
    const BYTES: usize = 64;

    fn shared(self) -> Option<Arc<Self>> {
        (self != Self::USUAL).then(|| Arc::new(self))
    }
}

impl Details {
    /// The memory of its texts, here or in an encoded event, whichever is more.
    pub fn bytes(&self) -> usize {
        let labels: usize = self.labels().map(|(key, value)| LABEL_BYTES + key.len() + value.len()).sum();
        self.id.len() + labels + self.extras.as_ref().map_or(0, |_| Extras::BYTES)
    }

    pub fn weight(&self) -> i64 {
        self.extras().weight
    }

    pub fn release(&self) -> Option<i64> {
        self.extras().release
    }

    pub fn original_due(&self) -> Option<i64> {
        self.extras().original_due
    }

    /// Whether Algorithm 1 alone cannot plan it.
    pub fn is_general(&self) -> bool {
        self.weight() != 1 || self.release().is_some()
    }

    fn extras(&self) -> &Extras {
        self.extras.as_deref().unwrap_or(&Extras::USUAL)
    }

    fn labels(&self) -> impl Iterator<Item = (&str, &str)> {
        let mut rest = self.labels.as_deref().unwrap_or_default();
        let mut next_text = move || {
            let mut letters = rest.chars();
            let length = letters.next()? as usize;
            let text;
            (text, rest) = letters.as_str().split_at_checked(length)?;
            Some(text)
        };
        std::iter::from_fn(move || Some((next_text()?, next_text()?)))
    }
}

/// The labels have been checked, so every length is far below the first number that is no `char`.
fn pack(labels: &Labels) -> Option<Arc<str>> {
    let mut packed = String::new();
    for text in labels.iter().flat_map(|(key, value)| [key, value]) {
        packed.push(char::from_u32(text.len() as u32)?);
        packed.push_str(text);
    }
    (!packed.is_empty()).then(|| packed.into())
}

impl CompactJob {
    pub fn id(&self) -> &str {
        &self.details.id
    }

    /// The date that it had before any rescheduling.
    pub fn first_due(&self) -> i64 {
        self.details.original_due().unwrap_or(self.terms.due)
    }

    /// The same job, promised for a new date.
    pub fn rescheduled(&self, due: i64) -> Self {
        let extras = Extras { original_due: Some(self.first_due()), ..*self.details.extras() }.shared();
        Self {
            details: Details { extras, ..self.details.clone() },
            terms: engine::Job { due, ..self.terms.mandatory() },
        }
    }

    /// The same job as a client may send it, which is without an original date.
    pub fn without_original_due(mut self) -> Self {
        if self.details.original_due().is_some() {
            self.details.extras = Extras { original_due: None, ..*self.details.extras() }.shared();
        }
        self
    }
}

impl From<&Job> for CompactJob {
    fn from(job: &Job) -> Self {
        let extras = Extras { weight: job.weight, release: job.release, original_due: job.original_due }.shared();
        Self {
            details: Details { id: job.id.as_str().into(), labels: pack(&job.labels), extras },
            terms: engine::Job { processing_time: job.processing_time, due: job.due, mandatory: job.mandatory },
        }
    }
}

impl From<&CompactJob> for Job {
    fn from(CompactJob { details, terms }: &CompactJob) -> Self {
        Self {
            id: details.id.as_str().to_owned(),
            processing_time: terms.processing_time,
            due: terms.due,
            mandatory: terms.mandatory,
            weight: details.weight(),
            release: details.release(),
            original_due: details.original_due(),
            labels: details.labels().map(|(key, value)| (key.to_owned(), value.to_owned())).collect(),
        }
    }
}
