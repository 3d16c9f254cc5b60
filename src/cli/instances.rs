//! `create`, `list` and `delete`.

use anyhow::Result;
use clap::Args;

use super::centres::Centres;
use super::connect::Connect;
use super::given::Given;
use super::guards::Guards;
use super::print::{self, Table, Tone, json};
use crate::daemon::Clock;
use crate::flags::machines::{self, Machines};
use crate::flags::{Hours, Rule, Usage, Values, blame};
use crate::instance::{Calendar, Settings, Units, echo};
use crate::notation::Edge;

/// Create an instance: the order book of one work centre, or with --centre a plant
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline create mill\n  \
    dueline create mill --time-zone Europe/Berlin --shift 'Mon-Fri 08:00-16:00' --follow-clock\n  \
    dueline create shop --centre Saw --centre Milling=2 --centre Coating=unlimited")]
pub(super) struct Create {
    /// Its name
    name: String,
    /// Work with dates and durations in this zone, such as Europe/Berlin; without one, in plain ticks
    #[arg(long, value_name = "ZONE")]
    time_zone: Option<String>,
    /// Where its clock starts [default: 0, or the present]
    #[arg(long, alias = "clock", value_name = "TIME", allow_negative_numbers = true, conflicts_with = "follow_clock")]
    start: Option<String>,
    /// Keep the clock at the present, so that the plan ages by itself
    #[arg(long, requires = "time_zone")]
    follow_clock: bool,
    /// Refuse optional jobs that arrive out of due-date order
    #[arg(long)]
    require_edd_order: bool,
    /// Its machines, which are all alike: how many, or their names [default: 1]
    #[arg(long, value_name = "N|NAME,…", value_parser = machines::parse, conflicts_with = "centre")]
    machines: Option<Machines>,
    #[command(flatten)]
    rule: Given<Rule>,
    #[command(flatten)]
    hours: Given<Hours>,
    #[command(flatten)]
    centres: Centres,
    #[command(flatten)]
    connect: Connect,
    #[command(flatten)]
    guards: Guards,
}

impl Create {
    pub async fn run(self) -> Result<()> {
        let units = blame("--time-zone", Units::new(self.time_zone.as_deref()).map_err(|error| error.to_string()))?;
        if self.time_zone.is_none() && !self.hours.is_empty() {
            return Err(Usage("a calendar needs --time-zone".into()).into());
        }
        let mut values = Values::new(units, Clock::system().seconds());
        let clock = values.optional_time("--start", self.start.as_ref(), Edge::Start)?;
        values.clock = clock.unwrap_or(values.clock);
        let mut plant = self.centres.update(&Settings::default(), &values)?;
        let names: Vec<_> = plant.set_work_centres.iter().map(|centre| centre.name.as_str()).collect();
        let mut centres_with_shifts = self.hours.shift.iter().filter_map(|it| it.centre.as_deref());
        if let Some(unknown) = centres_with_shifts.find(|it| !names.contains(it)) {
            return Err(Usage(format!("--shift names the work centre {}; give it with --centre", echo(unknown))).into());
        }
        for centre in &mut plant.set_work_centres {
            centre.calendar.shifts = self.hours.shifts_of(Some(&centre.name));
        }
        let settings = Settings {
            clock,
            require_edd_order: self.require_edd_order,
            time_zone: self.time_zone,
            calendar: self.hours.applied_to(Calendar::default(), &values)?,
            follow_clock: self.follow_clock,
            machines: self.machines.map_or(plant.set_machines, |machines| machines.of_book()),
            work_centres: plant.set_work_centres,
            rescheduling: self.rule.read(&values)?,
        };
        let client = self.connect.client()?;
        let create = |options| client.create_with(&self.name, settings.clone(), Vec::new(), options);
        let (remote, _) = self.guards.send(create).await?;
        if self.connect.json {
            return json::print(json::info(remote.info()));
        }
        let verb = if self.guards.dry_run { "would create" } else { "created" };
        print::line(format_args!("{verb} {}", print::plain(&self.name)))
    }
}

/// List the instances with their counts
#[derive(Args)]
pub(super) struct List {
    #[command(flatten)]
    connect: Connect,
}

impl List {
    pub async fn run(self) -> Result<()> {
        let all = self.connect.client()?.list().await?;
        let all = all.iter().map(|remote| remote.info());
        if self.connect.json {
            return json::print(serde_json::json!({ "instances": all.map(json::info).collect::<Vec<_>>() }));
        }
        if all.len() == 0 {
            return print::line("no instances yet; make one with `dueline create NAME`");
        }
        let mut table = Table::new(&["INSTANCE", "ON TIME", "LATE", "BROKEN PROMISES", "RUNNING", "CLOCK"]);
        for info in all {
            if info.damaged {
                table.push_in(Tone::Alarming, [info.name.as_str(), "DAMAGED"]);
                continue;
            }
            let status = &info.status;
            let broken_promises = status.broken_promises + status.running_broken_promises;
            let running = print::some_of(status.running_jobs.iter().map(|row| row.job.id.as_str()));
            let cells = [
                info.name.clone(),
                status.accepted.to_string(),
                status.rejected.to_string(),
                broken_promises.to_string(),
                if running.is_empty() { "-".to_owned() } else { running },
                info.units.time(status.clock),
            ];
            table.push_in(Tone::alarming_if(broken_promises > 0), cells);
        }
        table.print()
    }
}

/// Delete an instance with its jobs and history
#[derive(Args)]
pub(super) struct Delete {
    /// Its name
    name: String,
    #[command(flatten)]
    connect: Connect,
    #[command(flatten)]
    guards: Guards,
}

impl Delete {
    pub async fn run(self) -> Result<()> {
        let client = self.connect.client()?;
        let remote = match client.find(&self.name).await? {
            Some(listed) => listed,
            // It is not listed. Asking for it by name gets the daemon's own error message.
            None => client.instance(&self.name).await?,
        };
        self.guards.send(|options| remote.delete_with(options)).await?;
        if self.connect.json {
            return json::print(json::info(remote.info()));
        }
        let verb = if self.guards.dry_run { "would delete" } else { "deleted" };
        print::line(format_args!("{verb} {}", print::plain(&self.name)))
    }
}
