//! Jobs as an instance holds them: small, and cheap to clone.
//!
//! One write can move every job of a book. So a [`Job`], with its maps of labels, is made only on the way
//! out, and one at a time.

use std::sync::Arc;

use compact_str::CompactString;

use super::labels::PackedLabels;
use super::{Job, Labels, Step};
use crate::engine;

/// The memory of a step, without that of its texts.
const STEP_BYTES: usize = 384;
/// The memory that a text takes beside its characters.
const TEXT_BYTES: usize = 48;

#[derive(Clone, Debug)]
pub(crate) struct CompactJob {
    pub details: Details,
    pub terms: engine::Job,
}

/// The part of a job that the engine does not know. A short id takes no allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    pub id: CompactString,
    pub labels: PackedLabels,
    /// `None` stands for [`DEFAULT_EXTRAS`], so that most jobs need no allocation for it.
    extras: Option<Arc<Extras>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Extras {
    weight: i64,
    release: Option<i64>,
    original_due: Option<i64>,
    started: Option<i64>,
    routing: Option<Arc<Routing>>,
}

#[derive(Debug, PartialEq, Eq)]
struct Routing {
    /// The steps without their labels, which are packed in `labels`.
    steps: Vec<Step>,
    labels: Vec<PackedLabels>,
    bytes: usize,
}

static DEFAULT_EXTRAS: Extras = Extras { weight: 1, release: None, original_due: None, started: None, routing: None };

impl Extras {
    /// Its memory, with the reference counts of its `Arc`.
    const BYTES: usize = 96;

    fn shared(self) -> Option<Arc<Self>> {
        if self == DEFAULT_EXTRAS { None } else { Some(Arc::new(self)) }
    }
}

impl Routing {
    fn new(steps: &[Step]) -> Option<Arc<Self>> {
        if steps.is_empty() {
            return None;
        }
        let labels: Vec<_> = steps.iter().map(|step| PackedLabels::new(&step.labels)).collect();
        let bytes = steps.iter().map(step_bytes).chain(labels.iter().map(PackedLabels::bytes)).sum();
        let steps = steps.iter().map(|step| Step { labels: Labels::new(), ..step.clone() }).collect();
        Some(Arc::new(Self { steps, labels, bytes }))
    }

    fn unpack(&self) -> Vec<Step> {
        let whole = |(step, labels): (&Step, &PackedLabels)| Step { labels: labels.unpack(), ..step.clone() };
        self.steps.iter().zip(&self.labels).map(whole).collect()
    }
}

fn step_bytes(step: &Step) -> usize {
    let names = step.machines.iter().chain(&step.progress.machine).chain(&step.progress.pinned_to);
    let names: usize = names.map(|name| TEXT_BYTES + name.len()).sum();
    STEP_BYTES + step.id.len() + step.work_centre.len() + step.family.len() + names
}

impl Details {
    /// The memory of its texts and steps, here or in an encoded event, whichever is more.
    pub fn bytes(&self) -> usize {
        let extras = |extras: &Arc<Extras>| Extras::BYTES + extras.routing.as_ref().map_or(0, |routing| routing.bytes);
        self.id.len() + self.labels.bytes() + self.extras.as_ref().map_or(0, extras)
    }

    pub fn weight(&self) -> i64 {
        self.extras().weight
    }

    pub fn given_release(&self) -> Option<i64> {
        self.extras().release
    }

    /// The release date that the plan must respect. Once work on a job has begun, there is none.
    pub fn release(&self) -> Option<i64> {
        let release = self.extras().release?;
        let has_begun = self.extras().started.is_some() || self.steps().iter().any(Step::has_begun);
        if has_begun { None } else { Some(release) }
    }

    pub fn original_due(&self) -> Option<i64> {
        self.extras().original_due
    }

    /// The first start of a job that has been paused, or of any step of an order.
    pub fn started(&self) -> Option<i64> {
        self.steps().iter().filter_map(|step| step.progress.started).chain(self.extras().started).min()
    }

    /// The steps of an order, without their labels. Empty outside a plant.
    pub fn steps(&self) -> &[Step] {
        self.extras().routing.as_ref().map_or(&[], |routing| &routing.steps)
    }

    pub fn open_step_count(&self) -> usize {
        self.steps().iter().filter(|step| !step.is_done()).count()
    }

    /// Whether Algorithm 1 alone cannot plan it.
    pub fn is_general(&self) -> bool {
        self.weight() != 1 || self.extras().release.is_some()
    }

    fn extras(&self) -> &Extras {
        self.extras.as_deref().unwrap_or(&DEFAULT_EXTRAS)
    }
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
        let mut job = self.with(Extras { original_due: Some(self.first_due()), ..self.details.extras().clone() });
        job.terms = engine::Job { due, ..self.terms.mandatory() };
        job
    }

    /// The same job, known to have begun by `time`.
    pub fn begun(&self, time: i64) -> Self {
        let extras = self.details.extras();
        self.with(Extras { started: extras.started.or(Some(time)), ..extras.clone() })
    }

    /// The same job as a new one. Of its past, it has only the first date that a client gives it.
    pub fn without_history(self, first_due: Option<i64>) -> Self {
        let extras = self.details.extras();
        if extras.original_due == first_due && extras.started.is_none() {
            return self;
        }
        self.with(Extras { original_due: first_due, started: None, ..extras.clone() })
    }

    fn with(&self, extras: Extras) -> Self {
        Self { details: Details { extras: extras.shared(), ..self.details.clone() }, terms: self.terms }
    }
}

impl From<&Job> for CompactJob {
    fn from(job: &Job) -> Self {
        let &Job { weight, release, original_due, started, .. } = job;
        let extras = Extras { weight, release, original_due, started, routing: Routing::new(&job.steps) }.shared();
        Self {
            details: Details { id: job.id.as_str().into(), labels: PackedLabels::new(&job.labels), extras },
            terms: engine::Job { processing_time: job.processing_time, due: job.due, mandatory: job.mandatory },
        }
    }
}

impl From<&CompactJob> for Job {
    fn from(CompactJob { details, terms }: &CompactJob) -> Self {
        let &Extras { weight, release, original_due, started, ref routing } = details.extras();
        Self {
            id: details.id.as_str().to_owned(),
            processing_time: terms.processing_time,
            due: terms.due,
            mandatory: terms.mandatory,
            labels: details.labels.unpack(),
            weight,
            release,
            original_due,
            steps: routing.as_deref().map_or_else(Vec::new, Routing::unpack),
            started,
            first_due: None,
        }
    }
}
