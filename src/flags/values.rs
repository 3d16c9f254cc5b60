//! The values of flags in an instance's terms: as ticks, or as times in its zone.

use super::{Usage, blame};
use crate::instance::{Calendar, Units};
use crate::notation::{self, Edge, Present};
use crate::proto::Info;

#[derive(Clone)]
pub(crate) struct Values {
    pub units: Units,
    pub clock: i64,
    /// Its night shifts decide the day of a time alone.
    pub calendar: Calendar,
}

impl Values {
    pub fn of(info: &Info) -> Self {
        Self { units: info.units.clone(), clock: info.status.clock, calendar: info.settings.calendar.clone() }
    }

    /// For an instance that is yet to be made. `now` is the present in Unix seconds.
    pub fn new(units: Units, now: i64) -> Self {
        Self { clock: units.zone().map_or(0, |_| now), units, calendar: Calendar::default() }
    }

    pub fn time(&self, flag: &str, text: &str, edge: Edge) -> Result<i64, Usage> {
        blame(flag, notation::time(text, &self.units, Present { clock: self.clock, calendar: &self.calendar }, edge))
    }

    pub fn optional_time(&self, flag: &str, text: Option<&String>, edge: Edge) -> Result<Option<i64>, Usage> {
        text.map(|text| self.time(flag, text, edge)).transpose()
    }

    /// Working time.
    pub fn duration(&self, flag: &str, text: &str) -> Result<i64, Usage> {
        blame(flag, notation::duration(text, &self.units))
    }

    pub fn optional_duration(&self, flag: &str, text: Option<&String>) -> Result<Option<i64>, Usage> {
        text.map(|text| self.duration(flag, text)).transpose()
    }

    /// Time by the wall clock.
    pub fn elapsed(&self, flag: &str, text: &str) -> Result<i64, Usage> {
        blame(flag, notation::elapsed(text, &self.units))
    }
}
