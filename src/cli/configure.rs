//! `configure`: an instance's machines, and its rule for new dates.

use anyhow::Result;
use clap::Args;

use super::connect::Writing;
use super::given::Given;
use super::print::{self, json};
use crate::flags::machines::{self, Machines};
use crate::flags::{Rule, Values};
use crate::instance::{Command, InstanceUpdate, Machine};

/// Show or change an instance's machines, and how it gives overdue jobs new dates
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline configure mill\n  dueline configure mill --machines 3\n  \
    dueline configure mill --add-machine hired\n  dueline configure mill --reschedule-after 10d")]
pub(super) struct Configure {
    #[command(flatten)]
    writing: Writing,
    /// All its machines from now on: their names, or how many, which adds or removes the last
    #[arg(long, value_name = "N|NAME,…", value_parser = machines::parse, conflicts_with_all = ["add_machine", "remove_machine"])]
    machines: Option<Machines>,
    /// One more machine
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
}

impl Configure {
    pub async fn run(self) -> Result<()> {
        let remote = self.writing.target.open().await?;
        let info = remote.info();
        let present = Machine::or_default(info.settings.machines.clone());
        let mut update = InstanceUpdate {
            set_machines: self.add_machine.iter().map(Machine::new).collect(),
            remove_machines: self.remove_machine,
            rescheduling: self.rule.read(&Values::of(remote.info()))?,
            stop_rescheduling: self.stop_rescheduling,
        };
        if let Some(wanted) = self.machines.map(|asked| keeping_names(asked, &present)) {
            let gone = present.iter().filter(|old| !wanted.iter().any(|new| new.name == old.name));
            update.remove_machines = gone.map(|machine| machine.name.clone()).collect();
            update.set_machines = wanted;
        }
        if update == InstanceUpdate::default() {
            return match self.writing.target.connect.json {
                true => json::print(json::setup(&present, info.settings.rescheduling, &info.units)),
                false => print::setup(info),
            };
        }
        // A machine that is there already stays as it is, also if it is down.
        for machine in &mut update.set_machines {
            machine.down_until = present.iter().find(|old| old.name == machine.name).and_then(|old| old.down_until);
        }
        let record = self.writing.apply(&remote, Command::UpdateInstance(update), None).await?;
        self.writing.report(&remote, &record)
    }
}

/// A mere count keeps the first machines that there are, whatever they are called.
fn keeping_names(asked: Machines, present: &[Machine]) -> Machines {
    if asked != Machine::numbered(asked.len()) {
        return asked;
    }
    let mut unused = Machine::numbered(asked.len() + present.len()).split_off(present.len());
    unused.retain(|new| present.iter().all(|old| old.name != new.name));
    present.iter().cloned().chain(unused).take(asked.len()).collect()
}
