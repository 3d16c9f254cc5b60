//! The ranges of what an instance takes.

use super::compact::CompactJob;
use super::error::{Error, echo};
use super::units::LAST_SECOND;
use super::{Cause, Instance, Job};
use crate::engine::MAX_PROCESSING_TIME;

const MAX_NAME_BYTES: usize = 256;
pub(crate) const MAX_LABEL_BYTES: usize = 4096;

/// Checks an instance's name or a job's id.
pub(crate) fn check_name(field: &str, name: &str) -> Result<(), Error> {
    let problem = if name.is_empty() {
        "is required".to_owned()
    } else if name.len() > MAX_NAME_BYTES {
        format!("must be at most {MAX_NAME_BYTES} bytes, but {} has {}", echo(name), name.len())
    } else if name.contains(char::is_control) {
        format!("must not hold control characters, as {} does", echo(name))
    } else {
        return Ok(());
    };
    Err(Error::invalid(field, problem))
}

pub(crate) fn check_duration(field: &str, duration: i64) -> Result<(), Error> {
    if (0..=MAX_PROCESSING_TIME).contains(&duration) {
        return Ok(());
    }
    Err(Error::invalid(field, format!("must be from 0 to 10^12, not {duration}")))
}

impl Instance {
    pub(super) fn check_job(&self, job: &Job) -> Result<CompactJob, Error> {
        check_name("id", &job.id)?;
        check_duration("processing_time", job.processing_time)?;
        self.units.check_time("due", job.due)?;
        let bytes: usize = job.labels.iter().map(|(key, value)| key.len() + value.len()).sum();
        if bytes > MAX_LABEL_BYTES {
            return Err(Error::invalid(
                "labels",
                format!("must be at most {MAX_LABEL_BYTES} bytes in all, not {bytes}"),
            ));
        }
        if job.labels.contains_key("") {
            return Err(Error::invalid("labels", "must not have an empty key"));
        }
        Ok(job.into())
    }

    /// Whether the machine gets as far as `worked` within the times that can be named.
    pub(super) fn reaches(&self, worked: i64) -> bool {
        self.units.zone().is_none() || self.axis.finish(worked) <= LAST_SECOND
    }

    pub(super) fn check_working_time_ahead(&self) -> Result<(), Error> {
        if self.reaches(self.axis.worked_by(self.floor.clock) + 1) {
            return Ok(());
        }
        Err(Error::invalid("calendar", "has no working time ahead of the clock; shorten its downtime"))
    }

    pub(super) fn check_horizon(&self, cause: Cause) -> Result<(), Error> {
        if self.reaches(self.book.end()) {
            return Ok(());
        }
        let field = match cause {
            Cause::InstanceCreated => "jobs",
            Cause::JobAdded => "job.processing_time",
            Cause::JobUpdated => "update.processing_time",
            Cause::JobRemoved | Cause::JobsEdited | Cause::Other => "processing_time",
            Cause::JobStarted | Cause::JobCompleted | Cause::ClockAdvanced => "time",
            Cause::CalendarSet => "calendar",
        };
        Err(Error::invalid(field, "would make the plan run past the year 2999; durations are in seconds"))
    }
}
