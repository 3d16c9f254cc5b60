//! The flags that describe working hours.

use std::ops::Range;

use anyhow::Result;
use clap::Args;

use super::usage::blame;
use super::values::Values;
use crate::instance::{Calendar, Shift};
use crate::notation::{self, Edge};

// One value of a flag each. Clap would take a `Vec<Vec<_>>` for something else.
type Shifts = Vec<Shift>;
type Dates = Vec<jiff::civil::Date>;

#[derive(Args)]
pub(crate) struct Hours {
    /// Weekly hours, such as 'Mon-Thu 08:00-12:00,13:00-17:00'; those given replace all others
    #[arg(long, value_name = "DAYS HOURS", value_parser = notation::shifts, help_heading = "Calendar")]
    shift: Vec<Shifts>,
    /// A date on which no shift starts, or a range such as 2027-12-24..2027-12-31
    #[arg(long, value_name = "DATE", value_parser = notation::dates, help_heading = "Calendar")]
    holiday: Vec<Dates>,
    /// Extra working time, such as '2027-03-06 08:00..12:00'
    #[arg(long, value_name = "FROM..TO", help_heading = "Calendar")]
    overtime: Vec<String>,
    /// Closed time, such as '2027-03-08..2027-03-09'
    #[arg(long, value_name = "FROM..TO", help_heading = "Calendar")]
    downtime: Vec<String>,
}

impl Hours {
    pub fn is_empty(&self) -> bool {
        self.shift.is_empty() && self.holiday.is_empty() && self.overtime.is_empty() && self.downtime.is_empty()
    }

    pub fn applied_to(&self, mut calendar: Calendar, values: &Values) -> Result<Calendar> {
        if !self.shift.is_empty() {
            calendar.shifts = self.shift.concat();
        }
        for day in self.holiday.iter().flatten() {
            add_once(&mut calendar.holidays, day.to_string());
        }
        for (flag, texts, periods) in [
            ("--overtime", &self.overtime, &mut calendar.overtime),
            ("--downtime", &self.downtime, &mut calendar.downtime),
        ] {
            for text in texts {
                let (from, to) = blame(flag, text.split_once("..").ok_or_else(|| "write it as FROM..TO".to_owned()))?;
                add_once(periods, period(values, (flag, from), (flag, to))?);
            }
        }
        Ok(calendar)
    }
}

pub(crate) fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// Each end is a flag and its value. The second counts from the first, so `12:00` is on its day.
pub(crate) fn period(
    values: &Values,
    (from_flag, from): (&str, &str),
    (to_flag, to): (&str, &str),
) -> Result<Range<i64>> {
    let start = values.time(from_flag, from, Edge::Start)?;
    let end = Values { clock: start, ..values.clone() }.time(to_flag, to, Edge::End)?;
    let order = (start < end).then_some(start..end);
    blame(to_flag, order.ok_or_else(|| format!("{} is not after {}", values.units.time(end), values.units.time(start))))
}
