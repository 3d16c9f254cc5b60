//! The values of flags in an instance's terms: as ticks, or as times in its zone.

use super::{Usage, blame};
use crate::instance::{Calendar, Units};
use crate::notation::{self, Edge, Present};
use crate::proto::Info;

#[derive(Clone)]
pub(crate) struct Values {
    pub units: Units,
    pub clock: i64,
    /// For a time of day without a date: the calendar's night shifts decide which day is meant.
    pub calendar: Calendar,
}

impl Values {
    pub fn of(info: &Info) -> Self {
        Self { units: info.units.clone(), clock: info.status.clock, calendar: info.settings.calendar.clone() }
    }

    /// For an instance that is yet to be made. `now` is the present in Unix seconds.
    pub fn new(units: Units, now: i64) -> Self {
        let clock = if units.zone().is_some() { now } else { 0 };
        Self { clock, units, calendar: Calendar::default() }
    }

    pub fn time(&self, flag: &str, text: &str, edge: Edge) -> Result<i64, Usage> {
        blame(flag, notation::time(text, &self.units, Present { clock: self.clock, calendar: &self.calendar }, edge))
    }

    pub fn optional_time(&self, flag: &str, text: Option<&String>, edge: Edge) -> Result<Option<i64>, Usage> {
        text.map(|text| self.time(flag, text, edge)).transpose()
    }

    /// Reads a duration in working time.
    pub fn duration(&self, flag: &str, text: &str) -> Result<i64, Usage> {
        blame(flag, notation::duration(text, &self.units))
    }

    pub fn optional_duration(&self, flag: &str, text: Option<&String>) -> Result<Option<i64>, Usage> {
        text.map(|text| self.duration(flag, text)).transpose()
    }

    /// Reads a duration by the wall clock.
    pub fn elapsed(&self, flag: &str, text: &str) -> Result<i64, Usage> {
        blame(flag, notation::elapsed(text, &self.units))
    }
}
