//! A plant's work centres and machines: checking them, and what a change does to the open orders.

use std::collections::{HashMap, HashSet};

use super::needs_plant;
use super::pins::end_dependent_pins;
use crate::instance::calendar::Axis;
use crate::instance::check::{check_duration, check_name};
use crate::instance::error::unknown;
use crate::instance::{Calendar, Error, Instance, InstanceUpdate, Job, Machine, Setup};
use crate::instance::{StagedDecision, State, Step, WorkCentre};

const MAX_CENTRES: usize = 256;
pub(in crate::instance) const MAX_PLANT_MACHINES: usize = 1024;

impl Instance {
    pub(in crate::instance) fn known_centre(&self, field: &str, name: &str) -> Result<usize, Error> {
        let names = self.floor.centres.iter().map(|centre| centre.name.as_str());
        self.floor.centre_named(name).ok_or_else(|| unknown(field, "work centre", name, names))
    }

    /// Checks the count of the centres, and each by itself. `field` is the list's name in the request.
    pub(in crate::instance) fn check_centres(&self, field: &str, centres: &[WorkCentre]) -> Result<(), Error> {
        if centres.len() > MAX_CENTRES {
            let problem = format!("would make {} work centres, but {MAX_CENTRES} is the most", centres.len());
            return Err(Error::invalid(field, problem));
        }
        let mut seen = HashSet::new();
        for (at, centre) in centres.iter().enumerate() {
            let mut check = || {
                check_name("name", &centre.name)?;
                if !seen.insert(&centre.name) {
                    return Err(Error::invalid("name", format!("names work centre \"{}\" a second time", centre.name)));
                }
                check_duration("changeover", centre.changeover)?;
                self.check_calendar(&centre.calendar)
            };
            check().map_err(|error| error.within(format_args!("{field}[{at}]")))?;
        }
        Ok(())
    }

    fn check_calendar(&self, calendar: &Calendar) -> Result<(), Error> {
        Axis::new(calendar.clone(), &self.units, self.floor.clock).map(drop)
    }

    /// The machines of a request, each in one of the `centres`. Outside a plant, they may name none.
    pub(in crate::instance) fn place_machines(
        &self,
        field: &str,
        machines: &[Machine],
        centres: &[WorkCentre],
    ) -> Result<Vec<Machine>, Error> {
        let place = |(at, machine)| {
            self.place_machine(machine, centres).map_err(|error| error.within(format_args!("{field}[{at}]")))
        };
        machines.iter().enumerate().map(place).collect()
    }

    fn place_machine(&self, machine: &Machine, centres: &[WorkCentre]) -> Result<Machine, Error> {
        let mut machine = machine.clone();
        let has_calendar = machine.calendar.entry_count() > 0;
        if centres.is_empty() {
            return match (machine.work_centre.is_empty(), has_calendar) {
                (true, false) => Ok(machine),
                (true, true) => Err(needs_plant("calendar")),
                (false, _) => Err(needs_plant("work_centre")),
            };
        }
        self.check_calendar(&machine.calendar)?;
        if machine.work_centre.is_empty() {
            if let Some(old) = self.floor.machine_named(&machine.name).map(|old| self.floor.machine(old)) {
                machine.work_centre.clone_from(&old.work_centre);
                if !has_calendar {
                    machine.calendar.clone_from(&old.calendar);
                }
            } else if let [only] = centres {
                machine.work_centre.clone_from(&only.name);
            } else {
                return Err(Error::invalid("work_centre", "is required for a new machine of a plant"));
            }
        }
        let names = centres.iter().map(|centre| centre.name.as_str());
        match centres.iter().find(|centre| centre.name == machine.work_centre) {
            None => Err(unknown("work_centre", "work centre", &machine.work_centre, names)),
            Some(centre) if centre.unlimited => Err(Error::invalid(
                "work_centre",
                format!("names \"{}\", which is unlimited and has no machines", centre.name),
            )),
            Some(_) => Ok(machine),
        }
    }

    /// The centres as an update leaves them.
    pub(in crate::instance) fn centres_after(&self, update: &InstanceUpdate) -> Result<Vec<WorkCentre>, Error> {
        let mut centres = self.floor.centres.to_vec();
        for (at, name) in update.remove_work_centres.iter().enumerate() {
            let field = format!("remove_work_centres[{at}]");
            self.check_is_plant(&field)?;
            self.known_centre(&field, name)?;
            if update.set_work_centres.iter().any(|centre| centre.name == *name) {
                return Err(Error::invalid(field, format!("names work centre \"{name}\" a second time")));
            }
            centres.retain(|centre| centre.name != *name);
        }
        self.check_centres("set_work_centres", &update.set_work_centres)?;
        for new in &update.set_work_centres {
            self.check_is_plant("set_work_centres")?;
            match centres.iter_mut().find(|old| old.name == new.name) {
                Some(old) => old.clone_from(new),
                None => centres.push(new.clone()),
            }
        }
        if centres.is_empty() && self.is_plant() {
            return Err(Error::invalid("remove_work_centres", "would leave the plant no work centre"));
        }
        self.check_centres("set_work_centres", &centres)?;
        Ok(centres)
    }

    /// Gives each new centre without machines one of its own name, and sees that all others have what they need.
    pub(in crate::instance) fn ensure_centres_have_machines(
        &self,
        field: &str,
        setup: &mut Setup,
    ) -> Result<(), Error> {
        for WorkCentre { name, unlimited, .. } in &setup.work_centres {
            let had_machines = self.floor.machines_of(name).next().is_some();
            match setup.machines.iter().find(|machine| machine.work_centre == *name) {
                Some(machine) if *unlimited => {
                    let problem =
                        format!("makes \"{name}\" unlimited; remove its machine \"{}\" with that", machine.name);
                    return Err(Error::invalid(field, problem));
                }
                Some(_) => {}
                None if *unlimited => {}
                None if had_machines => {
                    let advice = "take the last one down, or remove the centre";
                    return Err(Error::invalid(
                        "remove_machines",
                        format!("would leave \"{name}\" no machine; {advice}"),
                    ));
                }
                None if setup.machines.iter().any(|machine| machine.name == *name) => {
                    let problem =
                        format!("has \"{name}\" without a machine, and another centre's has its name; give it one");
                    return Err(Error::invalid(field, problem));
                }
                None => setup.machines.push(Machine::new(name).in_centre(name)),
            }
        }
        Ok(())
    }

    /// Pauses the steps whose machines go down or away, and frees steps from the machines that they lose.
    /// Returns the decisions on the changed orders, and how many steps it paused.
    pub(in crate::instance) fn adapt_orders(
        &mut self,
        setup: &Setup,
        remaining: Option<i64>,
    ) -> Result<(Vec<StagedDecision>, usize), Error> {
        let change = SetupChange::new(self, setup);
        let mut decisions = Vec::new();
        let mut paused = 0;
        for (job, _, accepted) in self.book.jobs(None).collect::<Vec<_>>() {
            let open_steps = || job.details.steps().iter().filter(|step| !step.is_done());
            open_steps().try_for_each(|step| change.check_has_place(job.id(), step))?;
            if !open_steps().any(|step| step.has_begun() || step.is_pinned()) {
                continue;
            }
            let before = Job::from(&job);
            let mut order = before.clone();
            for at in (0..order.steps.len()).filter(|&at| !before.steps[at].is_done()) {
                if change.interrupts(&order.steps[at]) {
                    self.interrupt_step(&mut order, at, self.floor.clock, remaining);
                    paused += 1;
                }
                change.drop_lost_machines(&mut order.steps[at]);
            }
            end_dependent_pins(&mut order.steps, &setup.work_centres);
            if order != before {
                decisions.push(self.record_progress(order, State::planned(accepted), self.floor.clock)?);
            }
        }
        Ok((decisions, paused))
    }
}

/// A new setup, as the steps see it.
struct SetupChange<'a> {
    setup: &'a Setup,
    clock: i64,
    machines: HashMap<&'a str, &'a Machine>,
    /// The machines that are now down for longer.
    longer_down: HashSet<&'a str>,
}

impl<'a> SetupChange<'a> {
    fn new(instance: &Instance, setup: &'a Setup) -> Self {
        let floor = &instance.floor;
        let old_return = |name: &str| floor.machine(floor.machine_named(name)?).down_until;
        let is_longer_down = |new: &&Machine| {
            let was_down_until = old_return(&new.name);
            new.is_down_at(floor.clock) && was_down_until.is_none_or(|old_until| new.is_down_at(old_until))
        };
        Self {
            setup,
            clock: floor.clock,
            machines: setup.machines.iter().map(|machine| (machine.name.as_str(), machine)).collect(),
            longer_down: setup.machines.iter().filter(is_longer_down).map(|machine| machine.name.as_str()).collect(),
        }
    }

    /// The machine of this name, if it is still in the step's centre.
    fn machine_for(&self, step: &Step, name: &str) -> Option<&Machine> {
        self.machines.get(name).copied().filter(|machine| machine.work_centre == step.work_centre)
    }

    fn check_has_place(&self, job: &str, step: &Step) -> Result<(), Error> {
        let has_machine =
            step.machines.is_empty() || step.machines.iter().any(|it| self.machine_for(step, it).is_some());
        let field = match self.setup.work_centre(&step.work_centre) {
            None => "remove_work_centres",
            Some(centre) if centre.unlimited || has_machine => return Ok(()),
            Some(_) => "remove_machines",
        };
        let advice = "change or remove that order first";
        Err(Error::invalid(
            field,
            format!("would leave step \"{}\" of order \"{job}\" nowhere to run; {advice}", step.id),
        ))
    }

    /// Whether the step is running on a machine that goes down or away.
    fn interrupts(&self, step: &Step) -> bool {
        let is_gone_or_down = |name: &str| self.machine_for(step, name).is_none_or(|it| it.is_down_at(self.clock));
        step.is_running() && step.progress.machine.as_deref().is_some_and(is_gone_or_down)
    }

    /// Frees a step from a machine that has left its centre. A pin also ends if its machine is down for longer.
    fn drop_lost_machines(&self, step: &mut Step) {
        let mut progress = step.progress.clone();
        progress.machine.take_if(|name| self.machine_for(step, name).is_none());
        progress
            .pinned_to
            .take_if(|name| self.machine_for(step, name).is_none() || self.longer_down.contains(name.as_str()));
        step.progress = progress;
    }
}
