//! `configure`: an instance's machines, and its rule for new dates.

use anyhow::{Result, ensure};
use clap::Args;

use super::centres::Centres;
use super::connect::Writing;
use super::given::Given;
use super::print::{self, json};
use crate::client::Info;
use crate::flags::machines::{self, Machines};
use crate::flags::{Rule, Usage, Values};
use crate::instance::{Command, InstanceUpdate, Machine};

/// Show or change an instance's machines and work centres, and how it gives overdue jobs new dates
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline configure mill\n  dueline configure mill --machines 3\n  \
    dueline configure mill --add-machine hired\n  dueline configure mill --reschedule-after 10d\n  \
    dueline configure shop --centre Milling=3 --changeover Milling=30m")]
pub(super) struct Configure {
    #[command(flatten)]
    writing: Writing,
    /// All its machines from now on: their names, or how many, which adds or removes the last
    #[arg(long, value_name = "N|NAME,…", value_parser = machines::parse, conflicts_with_all = ["add_machine", "remove_machine"])]
    machines: Option<Machines>,
    /// One more machine; in a plant, write CENTRE=NAME
    #[arg(long, value_name = "NAME")]
    add_machine: Vec<String>,
    /// A machine that goes; its running job is paused
    #[arg(long, value_name = "NAME")]
    remove_machine: Vec<String>,
    #[command(flatten)]
    rule: Given<Rule>,
    /// No longer give overdue jobs new dates
    #[arg(long, conflicts_with = "reschedule-after", help_heading = "New dates")]
    stop_rescheduling: bool,
    #[command(flatten)]
    centres: Centres,
    /// A work centre that goes, with its machines
    #[arg(long, value_name = "NAME", help_heading = "Plant")]
    remove_centre: Vec<String>,
}

impl Configure {
    pub async fn run(self) -> Result<()> {
        let remote = self.writing.chosen.open().await?;
        let update = self.update(remote.info())?;
        if update == InstanceUpdate::default() {
            return self.show(remote.info());
        }
        if remote.info().settings.is_plant() {
            return self.writing.amend_setup(|info| self.update(info)).await;
        }
        let record = self.writing.apply(&remote, Command::UpdateInstance(update), None).await?;
        self.writing.report(&remote, &record)?;
        super::floor::warn_of_paused_overruns(&record)
    }

    fn show(&self, info: &Info) -> Result<()> {
        if !self.writing.chosen.connect.json {
            return print::setup(info);
        }
        let mut setup = json::setup(&info.settings.all_machines(), info.settings.rescheduling, &info.units);
        setup["work_centres"] = json::plants::work_centres(&info.settings, &info.units);
        json::print(setup)
    }

    fn update(&self, info: &Info) -> Result<InstanceUpdate> {
        let present = info.settings.all_machines();
        let is_plant = info.settings.is_plant();
        ensure!(
            !is_plant || self.machines.is_none(),
            Usage("in a plant, give the machines with --centre NAME=N".into())
        );
        let of_centres = self.centres.update(&info.settings, &Values::of(info))?;
        let added = self.add_machine.iter().map(|text| match text.split_once('=') {
            Some((centre, name)) if is_plant => Machine::new(name).in_centre(centre),
            _ => Machine::new(text),
        });
        let mut update = InstanceUpdate {
            set_machines: added.chain(of_centres.set_machines).collect(),
            remove_machines: [self.remove_machine.clone(), of_centres.remove_machines].concat(),
            set_work_centres: of_centres.set_work_centres,
            remove_work_centres: self.remove_centre.clone(),
            remaining: None,
            rescheduling: self.rule.read(&Values::of(info))?,
            stop_rescheduling: self.stop_rescheduling,
        };
        if let Some(asked) = &self.machines {
            let wanted = match asked {
                Machines::Count(count) => keeping_names(*count, &present),
                named => named.of_book(),
            };
            let gone = present.iter().filter(|old| !wanted.iter().any(|new| new.name == old.name));
            update.remove_machines = gone.map(|machine| machine.name.clone()).collect();
            update.set_machines = wanted;
        }
        // A machine that is there already stays as it is, also if it is down.
        for machine in &mut update.set_machines {
            if let Some(old) = present.iter().find(|old| old.name == machine.name) {
                machine.down_until = old.down_until;
                machine.calendar.clone_from(&old.calendar);
            }
        }
        Ok(update)
    }
}

/// So many machines. The first of the `present` ones stay under their names, and numbered ones make up the rest.
fn keeping_names(count: usize, present: &[Machine]) -> Vec<Machine> {
    let mut unused = Machine::numbered(count + present.len()).split_off(present.len());
    unused.retain(|new| present.iter().all(|old| old.name != new.name));
    present.iter().cloned().chain(unused).take(count).collect()
}
