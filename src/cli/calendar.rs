//! `calendar` and `down`, and the flags that describe working hours.

use std::ops::Range;

use anyhow::{Result, ensure};
use clap::{ArgGroup, Args, ValueEnum};

use super::connect::{Values, Writing};
use super::print::{self, json};
use super::{Usage, blame};
use crate::client::Options;
use crate::instance::{Calendar, Command, Shift};
use crate::notation::{self, Edge};

/// How often a change is tried when others write in between.
const TRIES: usize = 50;

#[derive(Args)]
pub(super) struct Hours {
    /// Weekly hours, such as 'Mon-Thu 08:00-16:00'; those given replace all others
    #[arg(long, value_name = "DAYS HOURS", value_parser = notation::shift, help_heading = "Calendar")]
    shift: Vec<Shift>,
    /// A date on which no shift starts
    #[arg(long, value_name = "DATE", value_parser = notation::date, help_heading = "Calendar")]
    holiday: Vec<jiff::civil::Date>,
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
            calendar.shifts.clone_from(&self.shift);
        }
        self.holiday.iter().for_each(|day| add_once(&mut calendar.holidays, day.to_string()));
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

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

/// Each end is a flag and its value. The second counts from the first, so `12:00` is on its day.
fn period(values: &Values, from: (&str, &str), to: (&str, &str)) -> Result<Range<i64>> {
    let start = values.time(from.0, from.1, Edge::Start)?;
    let end = Values { clock: start, units: values.units.clone() }.time(to.0, to.1, Edge::End)?;
    let order = (start < end).then_some(start..end);
    blame(to.0, order.ok_or_else(|| format!("{} is not after {}", values.units.time(end), values.units.time(start))))
}

/// Show or change when the machine works
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline calendar mill\n  \
    dueline calendar mill --shift 'Mon-Thu 08:00-16:00' --shift 'Fri 08:00-13:00' --holiday 2027-03-26")]
pub(super) struct Change {
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    hours: Hours,
    /// Empty this part of the calendar first
    #[arg(long, value_name = "PART", help_heading = "Calendar")]
    clear: Vec<Part>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Shifts,
    Holidays,
    Overtime,
    Downtime,
}

impl Change {
    pub async fn run(self) -> Result<()> {
        if self.hours.is_empty() && self.clear.is_empty() {
            let remote = self.writing.target.open().await?;
            let (calendar, units) = (&remote.info().settings.calendar, &remote.info().units);
            if self.writing.target.connect.json {
                return json::print(json::calendar(calendar, units));
            }
            return print::line(print::calendar(calendar, units));
        }
        let change = |mut calendar: Calendar, values: &Values| {
            for part in &self.clear {
                match part {
                    Part::Shifts => calendar.shifts.clear(),
                    Part::Holidays => calendar.holidays.clear(),
                    Part::Overtime => calendar.overtime.clear(),
                    Part::Downtime => calendar.downtime.clear(),
                }
            }
            self.hours.applied_to(calendar, values)
        };
        amend(&self.writing, change).await
    }
}

/// Report a breakdown or other downtime, or its end
#[derive(Args)]
#[command(
    group = ArgGroup::new("end").required(true),
    after_help = "Examples:\n  dueline down mill --for 2h\n  dueline down mill --from 13:00 --until 15:30\n  dueline down mill --over"
)]
pub(super) struct Down {
    #[command(flatten)]
    writing: Writing,
    /// When it begins
    #[arg(long, value_name = "TIME", default_value = "now")]
    from: String,
    /// When the machine should be back
    #[arg(long, value_name = "TIME", group = "end")]
    until: Option<String>,
    /// How long it should last, by the wall clock
    #[arg(long = "for", value_name = "DURATION", group = "end")]
    length: Option<String>,
    /// The machine is back early: end the downtime now, or at this time
    #[arg(long, value_name = "TIME", group = "end", num_args = 0..=1, default_missing_value = "now", conflicts_with = "from")]
    over: Option<String>,
}

impl Down {
    pub async fn run(self) -> Result<()> {
        let change = |mut calendar: Calendar, values: &Values| {
            if let Some(back) = values.optional_time("--over", self.over.as_ref(), Edge::End)? {
                let down = calendar.downtime.iter_mut().filter(|period| period.contains(&back));
                let ended = down.fold(false, |_, period| {
                    period.end = back;
                    true
                });
                ensure!(ended, "the machine is not down at {}", values.units.time(back));
                calendar.downtime.retain(|period| !period.is_empty());
            } else {
                let later = format!("+{}", self.length.as_deref().unwrap_or_default());
                let end = self.until.as_deref().map_or(("--for", later.as_str()), |until| ("--until", until));
                add_once(&mut calendar.downtime, period(values, ("--from", &self.from), end)?);
            }
            Ok(calendar)
        };
        amend(&self.writing, change).await
    }
}

/// Reads the calendar, changes it and writes it back, without undoing what anyone did in between.
async fn amend(writing: &Writing, change: impl Fn(Calendar, &Values) -> Result<Calendar>) -> Result<()> {
    let mut tries = 1;
    loop {
        let remote = writing.target.open().await?;
        let info = remote.info();
        ensure!(info.settings.time_zone.is_some(), Usage("a calendar needs an instance with a time zone".into()));
        let command = Command::SetCalendar(change(info.settings.calendar.clone(), &Values::of(&remote))?);
        let asked = writing.guards.expect_revision;
        match remote
            .apply_with(
                command,
                Options { expected_revision: asked.or(Some(info.revision)), ..writing.guards.options() },
            )
            .await
        {
            Err(error) if error.reason() == Some("REVISION_MISMATCH") && asked.is_none() && tries < TRIES => tries += 1,
            answer => return writing.report(&remote, answer?).await,
        }
    }
}
