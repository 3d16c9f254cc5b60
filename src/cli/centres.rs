//! The work centres of a plant, for `create` and `configure`.

use clap::Args;

use crate::flags::machines::{Machines, OfCentre};
use crate::flags::{Usage, Value, Values, blame};
use crate::instance::{InstanceUpdate, Machine, Settings, WorkCentre, echo};

#[derive(Args)]
#[command(next_help_heading = "Plant")]
pub(super) struct Centres {
    /// A work centre of a plant, with its machines: Saw, Mill=3, Mill=big,small or Coating=unlimited
    #[arg(long, value_name = "NAME[=N|NAME,…]")]
    centre: Vec<String>,
    /// The time that a machine needs between two families, in each work centre or in one: 30m or Press=2h
    #[arg(long, value_name = "[CENTRE=]DURATION", value_parser = OfCentre::<String>::parse)]
    changeover: Vec<OfCentre<String>>,
    /// A work centre that ignores the plant's calendar, as a subcontractor may
    #[arg(long, value_name = "CENTRE")]
    always_open: Vec<String>,
}

impl Centres {
    /// What the flags change of the `present` settings.
    pub fn update(&self, present: &Settings, values: &Values) -> Result<InstanceUpdate, Usage> {
        let mut update = InstanceUpdate::default();
        let mut centres = present.work_centres.clone();
        for text in &self.centre {
            let (name, machines) = match text.split_once('=') {
                Some((name, machines)) => (name.trim(), Some(machines)),
                None => (text.as_str(), None),
            };
            let at = centres.iter().position(|centre| centre.name == name).unwrap_or(centres.len());
            if at == centres.len() {
                centres.push(WorkCentre::new(name));
            }
            let Some(machines) = machines else { continue };
            let asked =
                OfCentre { centre: Some(name.to_owned()), value: blame("--centre", Machines::parse(machines))? };
            centres[at].unlimited = asked.value == Machines::Unlimited;
            let old: Vec<_> = present.machines.iter().filter(|machine| machine.work_centre == name).cloned().collect();
            let new = machines_after(&asked, name, &old);
            update.remove_machines.extend(old.iter().filter(|it| !new.contains(it)).map(|it| it.name.clone()));
            update.set_machines.extend(new.into_iter().filter(|it| !old.contains(it)));
        }

        let mut named = self.changeover.iter().filter_map(|it| it.centre.as_ref()).chain(&self.always_open);
        if let Some(unknown) = named.find(|name| centres.iter().all(|centre| centre.name != **name)) {
            return Err(Usage(format!("there is no work centre {}; give it with --centre", echo(unknown))));
        }
        if centres.is_empty() && !self.changeover.is_empty() {
            return Err(Usage("--changeover is only for a plant, which is created with --centre".into()));
        }
        for centre in &mut centres {
            if let Some(changeover) = OfCentre::find(&self.changeover, &centre.name) {
                centre.changeover = values.duration("--changeover", &changeover.value)?;
            }
            centre.always_open |= self.always_open.contains(&centre.name);
        }
        centres.retain(|centre| !present.work_centres.contains(centre));
        Ok(InstanceUpdate { set_work_centres: centres, ..update })
    }
}

/// The machines that a work centre has once `asked` is applied. A machine that stays keeps its calendar and downtime.
/// If only a count is given, the first of the `old` machines stay, and numbered ones make up the rest.
fn machines_after(asked: &OfCentre<Machines>, centre: &str, old: &[Machine]) -> Vec<Machine> {
    let as_it_was = |new: Machine| old.iter().find(|it| it.name == new.name).cloned().unwrap_or(new);
    match asked.value {
        Machines::Count(count) if !old.is_empty() => {
            let numbered = (old.len() + 1..).map(|number| Machine::new(format!("{centre}-{number}")).in_centre(centre));
            let unused = numbered.filter(|new| old.iter().all(|it| it.name != new.name));
            old.iter().cloned().chain(unused).take(count).collect()
        }
        _ => asked.in_plant(centre).into_iter().map(as_it_was).collect(),
    }
}
