//! When the machine works, and the map between real time and working time.
//!
//! Jobs pause over closed time. So the engine can solve in working time, as if the machine never
//! stopped, and the answer mapped back to real time is exact.

mod pattern;
mod rules;
mod table;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::ops::Range;

use super::{Error, Units};
use crate::engine::{Moment, Worked};
use rules::Rules;
use table::Table;

/// When a machine works: up to 10,000 entries in all. The default is always.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Calendar {
    /// The weekly hours. None means 00:00 to 24:00 every day.
    pub shifts: Vec<Shift>,
    /// Dates as `YYYY-MM-DD`. Each cancels the shifts that start on it.
    pub holidays: Vec<String>,
    /// Extra working time, in Unix seconds.
    pub overtime: Vec<Range<i64>>,
    /// Closed time, in Unix seconds. It wins over everything else.
    pub downtime: Vec<Range<i64>>,
}

impl Calendar {
    pub(crate) fn entry_count(&self) -> usize {
        self.shifts.len() + self.holidays.len() + self.overtime.len() + self.downtime.len()
    }

    /// The memory of its entries, as given and as checked.
    pub(super) fn bytes(&self) -> usize {
        256 * self.shifts.len() + 64 * (self.entry_count() - self.shifts.len())
    }
}

/// Working hours that repeat each week, by the local wall clock.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shift {
    /// The days on which it starts: 1 is Monday, 7 Sunday.
    pub weekdays: Vec<i32>,
    /// `HH:MM`.
    pub start: String,
    /// `HH:MM`, up to 24:00. At or before `start` means the next day.
    pub end: String,
}

impl Shift {
    /// A shift from `start` to `end` on each of `weekdays`.
    pub fn new(weekdays: impl IntoIterator<Item = i32>, start: impl Into<String>, end: impl Into<String>) -> Self {
        Self { weekdays: weekdays.into_iter().collect(), start: start.into(), end: end.into() }
    }
}

/// Counts working time. Only differences mean anything: its zero is arbitrary and never stored.
#[derive(Debug)]
pub(super) struct Axis {
    calendar: Calendar,
    /// `None` for a machine that never stops. Filled in as far as it is asked.
    table: Option<RefCell<Table>>,
}

impl Axis {
    /// `around` is a time near those that will be asked about.
    pub fn new(calendar: Calendar, units: &Units, around: i64) -> Result<Self, Error> {
        if calendar == Calendar::default() {
            return Ok(Self { calendar, table: None });
        }
        let zone = units.zone().ok_or_else(|| Error::invalid("calendar", "needs an instance with a time_zone"))?;
        let rules = Rules::new(&calendar, zone.clone())?;
        Ok(Self { calendar, table: Some(RefCell::new(Table::new(rules, around))) })
    }

    pub fn calendar(&self) -> &Calendar {
        &self.calendar
    }

    pub fn worked_by(&self, time: i64) -> Worked {
        Worked::from_count(self.table.as_ref().map_or(time, |table| table.borrow_mut().worked_by(time)))
    }

    /// The working time from one time to another, or none if the second is the earlier.
    pub fn work_between(&self, from: i64, to: i64) -> i64 {
        (self.worked_by(to) - self.worked_by(from)).max(0)
    }

    pub fn never_stops(&self) -> bool {
        self.table.is_none()
    }

    pub fn moment(&self, at: i64) -> Moment {
        Moment { at, worked: self.worked_by(at) }
    }

    /// The earliest time by which `worked` is reached, looking back no further than the earliest
    /// time that was ever mapped. If the calendar never gets there, a time after the year 2999.
    pub fn finish(&self, worked: Worked) -> i64 {
        self.table.as_ref().map_or(worked.count(), |table| table.borrow_mut().finish(worked.count()))
    }

    /// Whether [`worked_by`](Self::worked_by) and [`finish`](Self::finish) would only look these up.
    pub fn covers(&self, time: i64, worked: Worked) -> bool {
        self.table.as_ref().is_none_or(|table| table.borrow().covers(time, worked.count()))
    }

    /// The memory of what has been worked out from the calendar so far.
    pub fn table_bytes(&self) -> usize {
        self.table.as_ref().map_or(0, |table| table.borrow().bytes())
    }

    pub fn closed_periods(&self, window: Range<i64>) -> impl Iterator<Item = Range<i64>> {
        let mut from = window.start;
        std::iter::from_fn(move || {
            let table = &mut self.table.as_ref()?.borrow_mut();
            let start = table.next_closed(from, window.end)?;
            let worked = table.worked_by(start);
            from = (table.finish(worked + 1) - 1).min(window.end);
            Some(start..from)
        })
    }
}
