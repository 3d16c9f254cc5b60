//! What can be asked of an instance.

use std::collections::BTreeMap;

use super::Calendar;

/// Notes on a job that Dueline keeps and does not read: up to 4 KiB of keys and values.
pub type Labels = BTreeMap<String, String>;

/// How an instance is set up. Begin with [`Settings::default`]: plain ticks from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Where the clock starts. Default: 0, or the present with a time zone.
    pub clock: Option<i64>,
    /// Refuse to add an optional job that is due before some open optional job.
    pub require_edd_order: bool,
    /// An IANA name. With one, times are Unix seconds and durations are seconds of working time.
    pub time_zone: Option<String>,
    /// When the machine works. Needs a time zone.
    pub calendar: Calendar,
    /// Keep the clock at the present. Needs a time zone.
    pub follow_clock: bool,
}

/// An order for the machine.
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
}

impl Job {
    /// An optional job without labels.
    pub fn new(id: impl Into<String>, processing_time: i64, due: i64) -> Self {
        Self { id: id.into(), processing_time, due, mandatory: false, labels: Labels::new() }
    }

    /// The same job, mandatory.
    #[must_use]
    pub fn mandatory(self) -> Self {
        Self { mandatory: true, ..self }
    }
}

/// New values for some fields of a job.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct JobUpdate {
    /// Which job.
    pub id: String,
    /// Its new length.
    pub processing_time: Option<i64>,
    /// Its new due date.
    pub due: Option<i64>,
    /// `true` is a new promise, also on a broken one.
    pub mandatory: Option<bool>,
    /// Merged into the job's labels. An empty value deletes its key.
    pub labels: Labels,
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

/// Edits that happen together or not at all. An id may appear once in all three lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edits {
    /// New jobs, in their order of arrival.
    pub add: Vec<Job>,
    /// Changes to open jobs.
    pub update: Vec<JobUpdate>,
    /// The ids of jobs to cancel.
    pub remove: Vec<String>,
}

/// One write. The first four are edits, which may not break a promise. The others are facts from
/// the floor, which may.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Add a job.
    Add(Job),
    /// Change a job.
    Update(JobUpdate),
    /// Cancel the job with this id.
    Remove(String),
    /// Several edits as one.
    Edit(Edits),
    /// The machine has begun a waiting job.
    Start {
        /// Its id.
        job: String,
        /// When. Default: the clock.
        time: Option<i64>,
    },
    /// A job is finished, whether it was reported as started or not.
    Complete {
        /// Its id.
        job: String,
        /// When. Default: the clock.
        time: Option<i64>,
    },
    /// Time has passed.
    AdvanceClock {
        /// The new clock.
        time: i64,
        /// Accept a time before the clock, to mend a typo.
        allow_backwards: bool,
    },
    /// Replace the calendar.
    SetCalendar(Calendar),
}
