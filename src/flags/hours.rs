//! The flags that describe working hours.

use std::ops::Range;

use super::machines::OfCentre;
use super::{Usage, Value, Values, blame, flags};
use crate::instance::{Calendar, Shift, echo};
use crate::notation::{self, Edge};

/// The shifts in one value of `--shift`.
type Shifts = Vec<Shift>;
/// The dates in one value of `--holiday`.
type Dates = Vec<jiff::civil::Date>;

impl Value for Shifts {
    fn parse(text: &str) -> Result<Self, String> {
        notation::shifts(text).map_err(|problem| problem.to_string())
    }
}

impl Value for Dates {
    fn parse(text: &str) -> Result<Self, String> {
        notation::dates(text).map_err(|problem| problem.to_string())
    }
}

flags! {
    struct Hours {
        /// Weekly hours, such as 'Mon-Thu 08:00-12:00,13:00-17:00'; those given replace all others. In a new plant,
        /// 'Milling=Mon-Sat 06:00-22:00' is for one work centre
        #[flag("shift", "DAYS HOURS", "Calendar")]
        shift: Vec<OfCentre<Shifts>>,
        /// A date on which no shift starts, or a range such as 2027-12-24..2027-12-31
        #[flag("holiday", "DATE", "Calendar")]
        holiday: Vec<Dates>,
        /// Extra working time, such as '2027-03-06 08:00..12:00'
        #[flag("overtime", "FROM..TO", "Calendar")]
        overtime: Vec<String>,
        /// Closed time, such as '2027-03-08..2027-03-09'
        #[flag("downtime", "FROM..TO", "Calendar")]
        downtime: Vec<String>,
    }
}

impl Hours {
    pub fn is_empty(&self) -> bool {
        self.shift.is_empty() && self.holiday.is_empty() && self.overtime.is_empty() && self.downtime.is_empty()
    }

    /// The shifts that were given for this work centre. With `None`, those that were given without a centre.
    pub fn shifts_of(&self, centre: Option<&str>) -> Vec<Shift> {
        self.shift.iter().filter(|it| it.centre.as_deref() == centre).flat_map(|it| it.value.clone()).collect()
    }

    /// Refuses a `--shift` that names a work centre, for a command that cannot apply it to one.
    pub fn check_names_no_centre(&self, advice: &str) -> Result<(), Usage> {
        match self.shift.iter().find_map(|shift| shift.centre.as_deref()) {
            Some(centre) => Err(Usage(format!("--shift names the work centre {}; {advice}", echo(centre)))),
            None => Ok(()),
        }
    }

    /// Adds these hours to `calendar`. Shifts replace the old ones; those for a single work centre are left out.
    pub fn applied_to(&self, mut calendar: Calendar, values: &Values) -> Result<Calendar, Usage> {
        let shifts = self.shifts_of(None);
        if !shifts.is_empty() {
            calendar.shifts = shifts;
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
) -> Result<Range<i64>, Usage> {
    let start = values.time(from_flag, from, Edge::Start)?;
    let end = Values { clock: start, ..values.clone() }.time(to_flag, to, Edge::End)?;
    if start >= end {
        return Err(Usage(format!("{to_flag}: {} is not after {}", values.units.time(end), values.units.time(start))));
    }
    Ok(start..end)
}
