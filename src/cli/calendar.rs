//! `calendar` and `down`.

use std::ops::Range;

use anyhow::{Result, ensure};
use clap::{ArgGroup, Args, ValueEnum};

use super::connect::{TRIES, Writing};
use super::floor;
use super::given::Given;
use super::print::{self, StandardStream, json};
use crate::client::Info;
use crate::flags::{Hours, Usage, Values, add_once, period};
use crate::instance::{Calendar, Command, InstanceUpdate, Machine, Settings};
use crate::notation::Edge;

/// Show or change when the machines work
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline calendar mill\n  \
    dueline calendar mill --shift 'Mon-Thu 08:00-16:00' --shift 'Fri 08:00-13:00' --holiday 2027-03-26")]
pub(super) struct ChangeCalendar {
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    hours: Given<Hours>,
    /// Empty this part of the calendar first
    #[arg(long, value_name = "PART", help_heading = "Calendar")]
    clear: Vec<Part>,
    /// In a plant, this work centre's own calendar; its shifts replace the plant's, and all else adds up
    #[arg(long, value_name = "NAME")]
    centre: Option<String>,
    /// In a plant, this machine's own calendar, as for a service that is planned
    #[arg(long, value_name = "NAME", conflicts_with = "centre")]
    machine: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    Shifts,
    Holidays,
    Overtime,
    Downtime,
}

impl ChangeCalendar {
    pub async fn run(self) -> Result<()> {
        self.hours.check_names_no_centre("give that with --centre")?;
        if self.hours.is_empty() && self.clear.is_empty() {
            let remote = self.writing.chosen.open().await?;
            let mut settings = remote.info().settings.clone();
            let calendar: &Calendar = self.layer(&mut settings)?;
            let units = &remote.info().units;
            if self.writing.chosen.connect.json {
                return json::print(json::calendar(calendar, units));
            }
            let without_shifts = match (&self.centre, &self.machine) {
                (None, None) => "no shifts: the machine works around the clock",
                (Some(_), _) => "no shifts of its own: it has the plant's, unless it is always open",
                (None, Some(_)) => "no shifts of its own: it has its work centre's",
            };
            return print::line(print::calendar(calendar, without_shifts, units));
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
            Ok(self.hours.applied_to(calendar, values)?)
        };
        if self.centre.is_none() && self.machine.is_none() {
            return amend(&self.writing, change).await;
        }
        let change_layer = |info: &Info| {
            let mut settings = info.settings.clone();
            let calendar = self.layer(&mut settings)?;
            *calendar = change(calendar.clone(), &Values::of(info))?;
            settings.work_centres.retain(|centre| Some(&centre.name) == self.centre.as_ref());
            settings.machines.retain(|machine| Some(&machine.name) == self.machine.as_ref());
            Ok(InstanceUpdate {
                set_work_centres: settings.work_centres,
                set_machines: settings.machines,
                ..InstanceUpdate::default()
            })
        };
        self.writing.amend_setup(change_layer).await
    }

    /// The calendar of the work centre or machine that the flags name, or else the instance's own.
    fn layer<'a>(&self, settings: &'a mut Settings) -> Result<&'a mut Calendar> {
        let is_plant = settings.is_plant();
        let (what, name, mut layers): (_, _, Vec<_>) = match (&self.centre, &self.machine) {
            (None, None) => return Ok(&mut settings.calendar),
            (Some(name), _) => {
                ("centre", name, settings.work_centres.iter_mut().map(|it| (&it.name, &mut it.calendar)).collect())
            }
            (None, Some(name)) => {
                ("machine", name, settings.machines.iter_mut().map(|it| (&it.name, &mut it.calendar)).collect())
            }
        };
        ensure!(is_plant, Usage(format!("--{what} is only for a plant; the machines of a book share one calendar")));
        print::check_known(&format!("--{what}"), what, name, layers.iter().map(|(name, _)| name.as_str()))?;
        layers.retain(|(it, _)| *it == name);
        Ok(layers.swap_remove(0).1)
    }
}

/// Report a breakdown or other downtime, or its end
#[derive(Args)]
#[command(
    group = ArgGroup::new("end").required(true),
    after_help = "Examples:\n  dueline down mill --for 2h\n  dueline down mill --from 13:00 --until 15:30\n  dueline down mill --over\n  \
    dueline down mill --machine 2 --for 1d"
)]
pub(super) struct Down {
    #[command(flatten)]
    writing: Writing,
    /// Only this machine, from now on; its running job is paused [default: all, as closed time]
    #[arg(long, value_name = "NAME", conflicts_with = "from")]
    machine: Option<String>,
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
    /// The work that is left of the machine's running job [default: its length less the time that it has run]
    #[arg(long, value_name = "DURATION", conflicts_with_all = ["over", "from"])]
    remaining: Option<String>,
}

impl Down {
    pub async fn run(self) -> Result<()> {
        if let Some(name) = &self.machine {
            return self.one_machine(name).await;
        }
        let remote = self.writing.chosen.open().await?;
        let info = remote.info();
        if self.remaining.is_some() {
            let machines = info.settings.all_machines();
            ensure!(machines.len() == 1, Usage("--remaining needs --machine, as there are several".into()));
            return self.one_machine(&machines[0].name).await;
        }
        let change = |mut calendar: Calendar, values: &Values| {
            if let Some(back) = values.optional_time("--over", self.over.as_ref(), Edge::End)? {
                // A repeated command finds no downtime, since its first run has ended it. It must still get its answer.
                let may_be_repeat = self.writing.guards.request_id.is_some();
                let is_down = may_be_repeat || calendar.downtime.iter().any(|period| period.contains(&back));
                ensure!(
                    is_down,
                    "there is no downtime at {}; for one machine, give --machine",
                    values.units.time(back)
                );
                for period in calendar.downtime.iter_mut().filter(|period| period.contains(&back)) {
                    period.end = back;
                }
                calendar.downtime.retain(|period| !period.is_empty());
            } else {
                add_once(&mut calendar.downtime, self.period(values)?);
            }
            Ok(calendar)
        };
        amend(&self.writing, change).await?;
        if self.over.is_some() {
            return Ok(());
        }
        let asked = self.period(&Values::of(info))?;
        let earlier = info.settings.calendar.downtime.iter().filter(|period| period.contains(&asked.start));
        if let Some(end) = earlier.map(|period| period.end).max()
            && end > asked.end
        {
            note_longer_outage("the downtime lasts", end, &Values::of(info))?;
        }
        if asked.contains(&info.status.clock) { floor::warn_of_running_overruns(&info.status) } else { Ok(()) }
    }

    fn period(&self, values: &Values) -> Result<Range<i64>> {
        let later = format!("+{}", self.length.as_deref().unwrap_or_default());
        let end = match self.until.as_deref() {
            Some(until) => ("--until", until),
            None => ("--for", later.as_str()),
        };
        Ok(period(values, ("--from", &self.from), end)?)
    }

    async fn one_machine(&self, name: &str) -> Result<()> {
        let remote = self.writing.chosen.open().await?;
        let values = Values::of(remote.info());
        let machines = remote.info().settings.all_machines();
        print::check_known("--machine", "machine", name, machines.iter().map(|machine| machine.name.as_str()))?;
        let reported = machines.iter().find(|machine| machine.name == name).and_then(|machine| machine.down_until);
        let (down_until, longer_outage) = match values.optional_time("--over", self.over.as_ref(), Edge::End)? {
            Some(back) if back <= values.clock => (None, None),
            Some(back) => (Some(back), None),
            None => {
                let asked = self.period(&values)?.end;
                match reported {
                    Some(end) if end > asked => (Some(end), Some(end)),
                    _ => (Some(asked), None),
                }
            }
        };
        let update = InstanceUpdate {
            set_machines: vec![Machine { down_until, ..Machine::new(name) }],
            remaining: values.optional_duration("--remaining", self.remaining.as_ref())?,
            ..InstanceUpdate::default()
        };
        let record = self.writing.apply(&remote, Command::UpdateInstance(update), None).await?;
        self.writing.report(&remote, &record)?;
        if let Some(end) = longer_outage {
            note_longer_outage(&format!("machine {name} stays down"), end, &values)?;
        }
        if self.remaining.is_none() { floor::warn_of_paused_overruns(&record) } else { Ok(()) }
    }
}

/// A second report never shortens an outage, since it may come from someone who has not heard of the first.
fn note_longer_outage(subject: &str, end: i64, values: &Values) -> Result<()> {
    let end = values.units.time(end);
    print::remarks(
        "note",
        &[format!("{subject} until {end}, as was reported before; --over ends it sooner")],
        StandardStream::Stderr,
    )
}

/// Reads the calendar, changes it and writes it back, without undoing what anyone did to it in between.
async fn amend(writing: &Writing, change: impl Fn(Calendar, &Values) -> Result<Calendar>) -> Result<()> {
    let mut tries = 1;
    loop {
        let remote = writing.chosen.open().await?;
        let values = Values::of(remote.info());
        let has_dates = remote.info().settings.time_zone.is_some();
        ensure!(
            has_dates,
            Usage("a calendar needs an instance with a time zone; in ticks, there is `down --machine`".into())
        );
        let command = Command::SetCalendar(change(values.calendar.clone(), &values)?);
        match writing.apply(&remote, command, Some(values.calendar)).await {
            Err(error) if error.reason() == Some("CALENDAR_CHANGED") && tries < TRIES => tries += 1,
            answer => return writing.report(&remote, &answer?),
        }
    }
}
