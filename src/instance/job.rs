//! Jobs, and changes to them.

use std::collections::BTreeMap;

use super::Step;

/// Notes on a job that Dueline keeps and does not read: up to 4 KiB of keys and values.
pub type Labels = BTreeMap<String, String>;

/// An order for a work centre, or for a plant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Job {
    /// 1 to 256 bytes without control characters; unique among the open jobs.
    pub id: String,
    /// How long it takes, from 0 to 10^12. With steps, it is their sum, and in a command it is ignored.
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
    /// In a plant: its routing of 1 to 200 steps.
    pub steps: Vec<Step>,
    /// Outside a plant, once it has been paused with some work done: when it was first started. Its release
    /// then no longer holds. In a command, this is ignored.
    pub started: Option<i64>,
    /// Only in a command, for a job that was rescheduled elsewhere: this becomes its `original_due`.
    pub first_due: Option<i64>,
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
            steps: Vec::new(),
            started: None,
            first_due: None,
        }
    }

    /// An optional order for a plant.
    pub fn routed(id: impl Into<String>, steps: Vec<Step>, due: i64) -> Self {
        let processing_time = total_length(&steps);
        Self { steps, ..Self::new(id, processing_time, due) }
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

pub(crate) fn total_length(steps: &[Step]) -> i64 {
    steps.iter().map(|step| step.processing_time).fold(0, i64::saturating_add)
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
    /// In a plant, if there are any: its new routing. Steps are matched by id and keep their progress. Done
    /// ones stay even if they are left out, and running ones may not be left out.
    pub steps: Vec<Step>,
    /// In a plant: the step that `processing_time` is for.
    pub step: Option<String>,
    /// The lengths that are given are the work that is left at the clock, also for what is running. That is a
    /// fact, which may break promises. With `processing_time`, it also says that work has begun.
    pub remaining: bool,
    /// In a plant: the ids of steps to complete at the clock.
    pub complete_steps: Vec<String>,
    /// For a job that was rescheduled elsewhere: this becomes its `original_due`.
    pub first_due: Option<i64>,
}

impl JobUpdate {
    /// An update that changes nothing yet.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), ..Self::default() }
    }

    /// Leaves the steps as they are.
    pub(crate) fn applied_to(&self, mut job: Job) -> Job {
        job.processing_time = self.processing_time.unwrap_or(job.processing_time);
        job.due = self.due.unwrap_or(job.due);
        job.mandatory = self.mandatory.unwrap_or(job.mandatory);
        job.weight = self.weight.unwrap_or(job.weight);
        job.release = if self.clear_release { None } else { self.release.or(job.release) };
        if self.due.is_some() || self.first_due.is_some() {
            job.original_due = self.first_due;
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
