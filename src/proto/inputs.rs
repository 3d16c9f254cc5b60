//! Conversions for what requests carry: jobs, updates and calendars.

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

impl TryFrom<proto::Job> for instance::Job {
    type Error = Error;

    fn try_from(proto::Job { id, processing_time, due, mandatory, labels }: proto::Job) -> Result<Self, Error> {
        let processing_time = required("processing_time", processing_time)?;
        Ok(Self { id, processing_time, due: required("due", due)?, mandatory, labels })
    }
}

impl TryFrom<Option<proto::Job>> for instance::Job {
    type Error = Error;

    fn try_from(job: Option<proto::Job>) -> Result<Self, Error> {
        Self::try_from(required("job", job)?).map_err(|error| error.within("job"))
    }
}

impl From<instance::Job> for proto::Job {
    fn from(instance::Job { id, processing_time, due, mandatory, labels }: instance::Job) -> Self {
        Self { id, processing_time: Some(processing_time), due: Some(due), mandatory, labels }
    }
}

impl From<proto::JobUpdate> for instance::JobUpdate {
    fn from(proto::JobUpdate { id, processing_time, due, mandatory, labels }: proto::JobUpdate) -> Self {
        Self { id, processing_time, due, mandatory, labels }
    }
}

impl From<instance::JobUpdate> for proto::JobUpdate {
    fn from(instance::JobUpdate { id, processing_time, due, mandatory, labels }: instance::JobUpdate) -> Self {
        Self { id, processing_time, due, mandatory, labels }
    }
}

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
