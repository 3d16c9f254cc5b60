//! What an instance remembers of the jobs that were finished.

use std::collections::VecDeque;

use super::compact::CompactJob;
use super::labels::PackedLabels;
use super::{Error, Instance, Labels};

/// So many completions are remembered, and the labels of the latest ones up to so many bytes. More labels
/// would make a small instance a large one, which a daemon that is short of memory refuses to let grow.
const REMEMBERED: usize = 10_000;
const REMEMBERED_LABEL_BYTES: usize = 512 << 10;
const LABEL_BYTES_OF_ONE: usize = 1 << 10;

/// The memory of a completion, without that of its texts.
const COMPLETION_BYTES: usize = 96;

/// A job that was finished.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// Its id, which may be in use again.
    pub job_id: String,
    /// When it was finished.
    pub time: i64,
    /// When it was due; at first, if it was rescheduled.
    pub due: i64,
    /// When it was first started, if that was reported.
    pub start: Option<i64>,
    /// If it was rescheduled, the date that it had in the end.
    pub rescheduled_due: Option<i64>,
    /// `None` once they are forgotten.
    pub(crate) labels: Option<PackedLabels>,
}

impl Completion {
    pub(super) fn of(job: &CompactJob, start: Option<i64>, time: i64) -> Self {
        let labels = &job.details.labels;
        let keeps_labels = labels.bytes() <= LABEL_BYTES_OF_ONE;
        let was_rescheduled = job.details.original_due().is_some();
        Self {
            job_id: job.id().to_owned(),
            time,
            due: job.first_due(),
            start,
            rescheduled_due: if was_rescheduled { Some(job.terms.due) } else { None },
            labels: if keeps_labels { Some(labels.clone()) } else { None },
        }
    }

    /// Its labels, if they are still known. An instance keeps 512 KiB of them, from the latest completion back,
    /// and none of a job that has more than 1 KiB.
    pub fn labels(&self) -> Option<Labels> {
        self.labels.as_ref().map(PackedLabels::unpack)
    }

    /// Whether it kept its first date.
    pub fn is_on_time(&self) -> bool {
        self.time <= self.due
    }

    fn label_bytes(&self) -> usize {
        self.labels.as_ref().map_or(0, PackedLabels::bytes)
    }
}

/// What was finished within a period.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deliveries {
    /// By their times.
    pub jobs: Vec<Completion>,
    /// An instance remembers its last 10,000 completions. If the period may hold older ones, this is the time
    /// up to which jobs may be missing.
    pub incomplete_until: Option<i64>,
}

impl Instance {
    /// The jobs that were finished from one moment to another, both included.
    ///
    /// # Errors
    ///
    /// If the period ends before it begins.
    pub fn deliveries(&self, from: Option<i64>, to: Option<i64>) -> Result<Deliveries, Error> {
        let period = from.unwrap_or(i64::MIN)..=to.unwrap_or(i64::MAX);
        if period.is_empty() {
            return Err(Error::invalid("until", "must not be before the start of the period"));
        }
        let mut jobs: Vec<_> = self.completions.iter().filter(|job| period.contains(&job.time)).cloned().collect();
        jobs.sort_by_key(|job| job.time);
        Ok(Deliveries {
            jobs,
            incomplete_until: self.completions.forgotten_until.filter(|until| until >= period.start()),
        })
    }
}

/// The last completions, in the order in which they were reported.
#[derive(Clone, Debug, Default)]
pub(crate) struct Completions {
    list: VecDeque<Completion>,
    /// The latest time of a completion that is no longer in the list.
    forgotten_until: Option<i64>,
    id_bytes: usize,
    label_bytes: usize,
}

/// What [`Completions::push`] has displaced.
#[derive(Debug)]
pub(super) struct Displaced {
    oldest: Option<Box<Completion>>,
    forgotten_until: Option<i64>,
}

impl Completions {
    pub fn new(list: Vec<Completion>, forgotten_until: Option<i64>) -> Self {
        let id_bytes = list.iter().map(|completion| completion.job_id.len()).sum();
        let label_bytes = list.iter().map(Completion::label_bytes).sum();
        Self { list: list.into(), forgotten_until, id_bytes, label_bytes }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Completion> {
        self.list.iter()
    }

    pub fn forgotten_until(&self) -> Option<i64> {
        self.forgotten_until
    }

    /// Their memory without the labels, so that completing a job makes as much room for new ones as removing it does.
    pub(super) fn bytes(&self) -> usize {
        self.list.len() * COMPLETION_BYTES + self.id_bytes
    }

    pub(super) fn label_bytes(&self) -> usize {
        self.label_bytes
    }

    pub(super) fn push(&mut self, completion: Completion) -> Displaced {
        let oldest = if self.list.len() < REMEMBERED { None } else { self.list.pop_front() };
        let displaced = Displaced { oldest: oldest.map(Box::new), forgotten_until: self.forgotten_until };
        if let Some(oldest) = &displaced.oldest {
            self.count_out(oldest);
            self.forgotten_until = Some(self.forgotten_until.map_or(oldest.time, |until| until.max(oldest.time)));
        }
        self.count_in(&completion);
        self.list.push_back(completion);
        displaced
    }

    pub(super) fn undo_push(&mut self, Displaced { oldest, forgotten_until }: Displaced) {
        if let Some(newest) = self.list.pop_back() {
            self.count_out(&newest);
        }
        if let Some(oldest) = oldest {
            self.count_in(&oldest);
            self.list.push_front(*oldest);
        }
        self.forgotten_until = forgotten_until;
    }

    /// Drops the labels of the oldest completions until the rest are within the limit. This cannot be undone.
    pub(super) fn forget_old_labels(&mut self) {
        if self.label_bytes <= REMEMBERED_LABEL_BYTES {
            return;
        }
        for completion in &mut self.list {
            self.label_bytes -= completion.label_bytes();
            completion.labels = None;
            if self.label_bytes <= REMEMBERED_LABEL_BYTES {
                break;
            }
        }
    }

    fn count_in(&mut self, completion: &Completion) {
        self.id_bytes += completion.job_id.len();
        self.label_bytes += completion.label_bytes();
    }

    fn count_out(&mut self, completion: &Completion) {
        self.id_bytes -= completion.job_id.len();
        self.label_bytes -= completion.label_bytes();
    }
}
