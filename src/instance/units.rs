//! What an instance's numbers mean: ticks, or seconds in a time zone.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use jiff::Timestamp;
use jiff::civil::Time;
use jiff::tz::{TimeZone, TimeZoneDatabase};

use crate::engine::MAX_TIME;

/// The last second of the year 2999, in UTC.
pub(super) const LAST_SECOND: i64 = 32_503_679_999;

/// The zone rules are built in and the system's are never read, so that every machine makes the
/// same plan.
static ZONES: LazyLock<TimeZoneDatabase> = LazyLock::new(TimeZoneDatabase::bundled);

/// Prints an instance's times and durations for people.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Units {
    zone: Option<TimeZone>,
}

impl Units {
    pub(super) fn in_zone(name: &str) -> Option<Self> {
        ZONES.get(name).ok().filter(|zone| !zone.is_unknown()).map(|zone| Self { zone: Some(zone) })
    }

    pub(crate) fn zone(&self) -> Option<&TimeZone> {
        self.zone.as_ref()
    }

    /// `2027-03-05 14:00` in local time, with seconds if there are any; or the number of ticks.
    pub fn time(&self, time: i64) -> String {
        match (&self.zone, Timestamp::from_second(time)) {
            (Some(zone), Ok(instant)) => {
                let local = zone.to_datetime(instant);
                local.strftime(if local.second() == 0 { "%Y-%m-%d %H:%M" } else { "%Y-%m-%d %H:%M:%S" }).to_string()
            }
            _ => time.to_string(),
        }
    }

    /// Like [`time`](Self::time), but midnight is 24:00 of the day that it ends.
    pub fn deadline(&self, time: i64) -> String {
        let text = self.time(time);
        let just_before = self.time(time.saturating_sub(1));
        match just_before.strip_suffix("23:59:59") {
            Some(day) if text.ends_with(" 00:00") => format!("{day}24:00"),
            _ => text,
        }
    }

    /// The end of some work. Work of no length ends when it starts, and not on the day before.
    pub(crate) fn finish(&self, start: i64, finish: i64) -> String {
        if start < finish { self.deadline(finish) } else { self.time(finish) }
    }

    /// `1h30m`, or the number of ticks. There are no days, since a working day has no one length.
    pub fn duration(&self, duration: i64) -> String {
        if self.zone.is_none() {
            return duration.to_string();
        }
        if duration == 0 {
            return "0m".to_owned();
        }
        let seconds = duration.unsigned_abs();
        let parts = [(seconds / 3600, 'h'), (seconds / 60 % 60, 'm'), (seconds % 60, 's')];
        let mut text = String::from(if duration < 0 { "-" } else { "" });
        for (count, unit) in parts {
            if count > 0 {
                text += &format!("{count}{unit}");
            }
        }
        text
    }

    /// By how much `time` is after `first` on the local wall clock, where every day has 24 hours.
    pub(crate) fn delay(&self, first: i64, time: i64) -> i64 {
        let offset = |time| Some(self.zone.as_ref()?.to_offset(Timestamp::from_second(time).ok()?).seconds());
        time - first + i64::from(offset(time).unwrap_or(0) - offset(first).unwrap_or(0))
    }

    /// The first local midnight from `time` on. `None` for ticks.
    pub(crate) fn end_of_day(&self, time: i64) -> Option<i64> {
        let zone = self.zone.as_ref()?;
        let day = zone.to_datetime(Timestamp::from_second(time - 1).ok()?).date();
        let midnight = zone.to_timestamp(day.tomorrow().ok()?.to_datetime(Time::midnight())).ok()?;
        Some(midnight.as_second().max(time))
    }

    /// The times that an instance takes.
    pub(crate) fn range(&self) -> RangeInclusive<i64> {
        if self.zone.is_some() { 0..=LAST_SECOND } else { -MAX_TIME..=MAX_TIME }
    }

    /// The last time that there is stands for "no deadline".
    pub(crate) fn is_no_deadline(&self, due: i64) -> bool {
        due == *self.range().end()
    }

    pub(crate) fn clamp(&self, time: i64) -> i64 {
        time.clamp(*self.range().start(), *self.range().end())
    }
}
