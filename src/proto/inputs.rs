//! Conversions for what requests carry: jobs, updates, machines and calendars.

use std::ops::Range;

use crate::instance::{self, Error};
use crate::proto;

pub(crate) fn required<T>(field: &str, value: Option<T>) -> Result<T, Error> {
    value.ok_or_else(|| Error::invalid(field, "is required"))
}

/// Converts a repeated field, and says which item is at fault.
pub(crate) fn each<W, T: TryFrom<W, Error = Error>>(field: &str, items: Vec<W>) -> Result<Vec<T>, Error> {
    // Most lists are empty, and collecting even those shows in the time of a stream of adds.
    if items.is_empty() {
        return Ok(Vec::new());
    }
    let convert = |(at, item)| T::try_from(item).map_err(|error| error.within(format_args!("{field}[{at}]")));
    items.into_iter().enumerate().map(convert).collect()
}

/// Converts a list of which no item can be at fault.
pub(crate) fn all<T, U: From<T>>(items: Vec<T>) -> Vec<U> {
    if items.is_empty() { Vec::new() } else { items.into_iter().map(Into::into).collect() }
}

/// On the wire, an empty text is one that is not given.
pub(crate) fn unless_empty(text: String) -> Option<String> {
    if text.is_empty() { None } else { Some(text) }
}

impl TryFrom<proto::Job> for instance::Job {
    type Error = Error;

    fn try_from(job: proto::Job) -> Result<Self, Error> {
        let steps: Vec<instance::Step> = each("steps", job.steps)?;
        Ok(Self {
            id: job.id,
            processing_time: match &steps[..] {
                [] => required("processing_time", job.processing_time)?,
                steps => instance::total_length(steps),
            },
            due: required("due", job.due)?,
            mandatory: job.mandatory,
            labels: job.labels,
            weight: job.weight.unwrap_or(1),
            release: job.release,
            original_due: job.original_due,
            steps,
            started: job.started,
            first_due: job.first_due,
        })
    }
}

impl TryFrom<Option<proto::Job>> for instance::Job {
    type Error = Error;

    fn try_from(job: Option<proto::Job>) -> Result<Self, Error> {
        Self::try_from(required("job", job)?).map_err(|error| error.within("job"))
    }
}

impl From<instance::Job> for proto::Job {
    fn from(job: instance::Job) -> Self {
        Self {
            id: job.id,
            processing_time: Some(job.processing_time),
            due: Some(job.due),
            mandatory: job.mandatory,
            labels: job.labels,
            weight: if job.weight == 1 { None } else { Some(job.weight) },
            release: job.release,
            original_due: job.original_due,
            steps: all(job.steps),
            started: job.started,
            first_due: job.first_due,
        }
    }
}

impl TryFrom<proto::JobUpdate> for instance::JobUpdate {
    type Error = Error;

    fn try_from(update: proto::JobUpdate) -> Result<Self, Error> {
        Ok(Self {
            id: update.id,
            processing_time: update.processing_time,
            due: update.due,
            mandatory: update.mandatory,
            labels: update.labels,
            weight: update.weight,
            release: update.release,
            clear_release: update.clear_release,
            steps: each("steps", update.steps)?,
            step: unless_empty(update.step),
            remaining: update.remaining,
            complete_steps: update.complete_steps,
            first_due: update.first_due,
        })
    }
}

impl From<instance::JobUpdate> for proto::JobUpdate {
    fn from(update: instance::JobUpdate) -> Self {
        Self {
            id: update.id,
            processing_time: update.processing_time,
            due: update.due,
            mandatory: update.mandatory,
            labels: update.labels,
            weight: update.weight,
            release: update.release,
            clear_release: update.clear_release,
            steps: all(update.steps),
            step: update.step.unwrap_or_default(),
            remaining: update.remaining,
            complete_steps: update.complete_steps,
            first_due: update.first_due,
        }
    }
}

impl From<proto::Machine> for instance::Machine {
    fn from(proto::Machine { name, down_until, work_centre, calendar }: proto::Machine) -> Self {
        Self { name, down_until, work_centre, calendar: calendar.unwrap_or_default().into() }
    }
}

impl From<instance::Machine> for proto::Machine {
    fn from(instance::Machine { name, down_until, work_centre, calendar }: instance::Machine) -> Self {
        Self { name, down_until, work_centre, calendar: proto::Calendar::unless_empty(calendar) }
    }
}

both_ways!(instance::Rescheduling, Rescheduling { after, margin, whole_days });

impl From<proto::Interval> for Range<i64> {
    fn from(proto::Interval { start, end }: proto::Interval) -> Self {
        start..end
    }
}

impl From<Range<i64>> for proto::Interval {
    fn from(Range { start, end }: Range<i64>) -> Self {
        Self { start, end }
    }
}

impl From<proto::Calendar> for instance::Calendar {
    fn from(calendar: proto::Calendar) -> Self {
        let shift = |proto::Shift { weekdays, start, end }| instance::Shift { weekdays, start, end };
        Self {
            shifts: calendar.shifts.into_iter().map(shift).collect(),
            holidays: calendar.holidays,
            overtime: all(calendar.overtime),
            downtime: all(calendar.downtime),
        }
    }
}

impl From<instance::Calendar> for proto::Calendar {
    fn from(calendar: instance::Calendar) -> Self {
        let shift = |instance::Shift { weekdays, start, end }| proto::Shift { weekdays, start, end };
        Self {
            shifts: calendar.shifts.into_iter().map(shift).collect(),
            holidays: calendar.holidays,
            overtime: all(calendar.overtime),
            downtime: all(calendar.downtime),
        }
    }
}

impl proto::Calendar {
    pub(crate) fn unless_empty(calendar: instance::Calendar) -> Option<Self> {
        if calendar == instance::Calendar::default() { None } else { Some(calendar.into()) }
    }
}
