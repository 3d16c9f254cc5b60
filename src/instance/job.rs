//! Jobs, changes to them, and what is remembered of them.

use std::collections::BTreeMap;

/// Notes on a job that Dueline keeps and does not read: up to 4 KiB of keys and values.
pub type Labels = BTreeMap<String, String>;

/// An order for a work centre.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// 1 to 256 bytes without control characters; unique among the open jobs.
    pub id: String,
    /// How long it takes, from 0 to 10^12.
    pub processing_time: i64,
    /// When it should be finished. Finishing exactly then is on time.
    pub due: i64,
    /// Whether it is promised, and so must be on time.
    pub mandatory: bool,
    /// Free-form notes.
    pub labels: Labels,
    /// What it is worth on time, from 1 to 10^9.
    pub weight: i64,
    /// It cannot start before this.
    pub release: Option<i64>,
    /// If it has been rescheduled, the date that it had at first. In a command, this is ignored.
    pub original_due: Option<i64>,
}

impl Job {
    /// An optional job of weight 1, without labels or a release date.
    pub fn new(id: impl Into<String>, processing_time: i64, due: i64) -> Self {
        Self {
            id: id.into(),
            processing_time,
            due,
            mandatory: false,
            labels: Labels::new(),
            weight: 1,
            release: None,
            original_due: None,
        }
    }

    /// The same job, mandatory.
    #[must_use]
    pub fn mandatory(self) -> Self {
        Self { mandatory: true, ..self }
    }

    /// The same job with this weight.
    #[must_use]
    pub fn with_weight(self, weight: i64) -> Self {
        Self { weight, ..self }
    }

    /// The same job with this release date.
    #[must_use]
    pub fn with_release(self, release: i64) -> Self {
        Self { release: Some(release), ..self }
    }
}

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
}

/// New values for some fields of a job.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobUpdate {
    /// Which job.
    pub id: String,
    /// Its new length.
    pub processing_time: Option<i64>,
    /// Its new due date. This clears its `original_due`.
    pub due: Option<i64>,
    /// `true` is a new promise, also on a broken one.
    pub mandatory: Option<bool>,
    /// Merged into the job's labels. An empty value deletes its key.
    pub labels: Labels,
    /// Its new weight.
    pub weight: Option<i64>,
    /// Its new release date.
    pub release: Option<i64>,
    /// Let it start at any time.
    pub clear_release: bool,
}

impl JobUpdate {
    /// An update that changes nothing yet.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    pub(super) fn applied_to(&self, mut job: Job) -> Job {
        job.processing_time = self.processing_time.unwrap_or(job.processing_time);
        job.due = self.due.unwrap_or(job.due);
        job.mandatory = self.mandatory.unwrap_or(job.mandatory);
        job.weight = self.weight.unwrap_or(job.weight);
        job.release = if self.clear_release { None } else { self.release.or(job.release) };
        if self.due.is_some() {
            job.original_due = None;
        }
        for (key, value) in &self.labels {
            if value.is_empty() {
                job.labels.remove(key);
            } else {
                job.labels.insert(key.clone(), value.clone());
            }
        }
        job
    }
}
