//! Conversions for what requests carry: jobs, updates, machines and calendars.

use std::ops::Range;

use crate::instance::{self, Error};
use crate::proto;

pub(crate) fn required<T>(field: &str, value: Option<T>) -> Result<T, Error> {
    value.ok_or_else(|| Error::invalid(field, "is required"))
}

/// Converts a repeated field, and says which item is at fault.
pub(crate) fn each<W, T: TryFrom<W, Error = Error>>(field: &str, items: Vec<W>) -> Result<Vec<T>, Error> {
    let convert = |(at, item)| T::try_from(item).map_err(|error| error.within(format_args!("{field}[{at}]")));
    items.into_iter().enumerate().map(convert).collect()
}

/// Converts a list of which no item can be at fault.
pub(crate) fn all<T, U: From<T>>(items: Vec<T>) -> Vec<U> {
    items.into_iter().map(Into::into).collect()
}

impl TryFrom<proto::Job> for instance::Job {
    type Error = Error;

    fn try_from(job: proto::Job) -> Result<Self, Error> {
        let proto::Job { id, processing_time, due, mandatory, labels, weight, release, original_due } = job;
        let (processing_time, due) = (required("processing_time", processing_time)?, required("due", due)?);
        Ok(Self { id, processing_time, due, mandatory, labels, weight: weight.unwrap_or(1), release, original_due })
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
        let instance::Job { id, processing_time, due, mandatory, labels, weight, release, original_due } = job;
        let (processing_time, due, weight) = (Some(processing_time), Some(due), (weight != 1).then_some(weight));
        Self { id, processing_time, due, mandatory, labels, weight, release, original_due }
    }
}

both_ways!(
    instance::JobUpdate,
    JobUpdate { id, processing_time, due, mandatory, labels, weight, release, clear_release }
);
both_ways!(instance::Machine, Machine { name, down_until });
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
            overtime: calendar.overtime.into_iter().map(Into::into).collect(),
            downtime: calendar.downtime.into_iter().map(Into::into).collect(),
        }
    }
}

impl From<instance::Calendar> for proto::Calendar {
    fn from(calendar: instance::Calendar) -> Self {
        let shift = |instance::Shift { weekdays, start, end }| proto::Shift { weekdays, start, end };
        Self {
            shifts: calendar.shifts.into_iter().map(shift).collect(),
            holidays: calendar.holidays,
            overtime: calendar.overtime.into_iter().map(Into::into).collect(),
            downtime: calendar.downtime.into_iter().map(Into::into).collect(),
        }
    }
}
