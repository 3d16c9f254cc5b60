//! What a file asks of the steps of a plant's order.

use super::{Exceptions, Missing, Policy, keep_other_labels};
use crate::instance::{Instance, Job, JobUpdate, Step, echo};
use crate::notation::some_of;
use crate::orders::centre::Centre;
use crate::orders::question::Error;

/// Gives the machines in a file the names that they have in the plant, where `2` may be `Milling-2`.
pub(super) fn name_machines(file: &mut Centre, plant: &Instance) -> Result<(), Error> {
    let machines = plant.small_settings().machines;
    for Step { work_centre, machines: eligible, .. } in file.jobs.iter_mut().flat_map(|order| &mut order.steps) {
        let own = || machines.iter().filter(|machine| machine.work_centre == *work_centre).map(|machine| &machine.name);
        for name in eligible {
            let prefixed = format!("{work_centre}-{name}");
            let Some(known) = own().find(|it| *it == name).or_else(|| own().find(|it| **it == prefixed)) else {
                let centre = file.work_centres.iter().find(|centre| centre.name == *work_centre);
                let row = centre.and_then(|centre| centre.machines.get(name)).copied().unwrap_or_default();
                let (name, centre, known) = (echo(name), echo(work_centre), some_of(own().map(|it| echo(it)), 0));
                return Err(Error::new(format!("row {row}: {name} is no machine of {centre}, which has {known}")));
            };
            name.clone_from(known);
        }
    }
    Ok(())
}

/// An order's steps as a sync leaves them.
pub(super) struct Routing<'a> {
    old: &'a Job,
    /// The old steps with the lengths that the file's are compared with.
    compared: Vec<Step>,
    steps: Vec<Step>,
    completed: Vec<String>,
    policy: Policy,
    has_kept_length: bool,
    has_new_length: bool,
    has_lost_steps: bool,
}

impl<'a> Routing<'a> {
    pub fn after(plant: &Instance, old: &'a Job, steps: Vec<Step>, file: &Centre, policy: Policy) -> Self {
        let mut compared = old.steps.clone();
        if policy.remaining {
            for step in &mut compared {
                step.processing_time = plant.work_left(&old.id, Some(step)).unwrap_or_default();
            }
        }
        let mut routing = Self {
            old,
            compared,
            steps,
            completed: Vec::new(),
            policy,
            has_kept_length: false,
            has_new_length: false,
            has_lost_steps: false,
        };
        let missing = if file.has_nameless_row { Missing::Keep } else { policy.missing };
        let mut place = 0;
        for was in routing.compared.clone() {
            if let Some(at) = routing.steps.iter().position(|step| step.id == was.id) {
                routing.carry_over(at, was, file);
                place = at + 1;
            } else if was.is_waiting() && missing == Missing::Remove {
                routing.has_lost_steps = true;
            } else {
                if !was.is_done() && missing == Missing::Done {
                    routing.completed.push(was.id.clone());
                }
                routing.steps.insert(place, was);
                place += 1;
            }
        }
        routing
    }

    /// Done and running steps stay as they are, and so does whatever the file has no column for.
    fn carry_over(&mut self, at: usize, was: Step, file: &Centre) {
        let step = &mut self.steps[at];
        if was.has_begun() && !was.is_done() && step.processing_time != was.processing_time {
            self.has_new_length |= self.policy.remaining;
            self.has_kept_length |= !self.policy.remaining;
        }
        let takes_length = !was.has_begun() || self.policy.remaining && !was.is_done();
        let processing_time = if takes_length { step.processing_time } else { was.processing_time };
        if !was.is_waiting() {
            *step = Step { processing_time, ..was };
            return;
        }
        step.processing_time = processing_time;
        keep_other_labels(&mut step.labels, &was.labels, file);
        if !file.tells_waits {
            step.wait = was.wait;
        }
        if !file.tells_eligible && step.work_centre == was.work_centre {
            step.machines = was.machines;
        }
        if !file.tells_families {
            step.family = was.family;
        }
        step.progress = was.progress;
    }

    pub fn has_no_open_step(&self) -> bool {
        self.steps.iter().all(|step| step.is_done() || self.completed.contains(&step.id))
    }

    pub fn apply_to(self, update: &mut JobUpdate, noted: &mut Exceptions) {
        let lists = [
            (self.has_kept_length, &mut noted.begun),
            (self.has_new_length, &mut noted.resized),
            (self.has_lost_steps, &mut noted.shortened),
        ];
        for (_, ids) in lists.into_iter().filter(|(applies, _)| *applies) {
            ids.push(self.old.id.clone());
        }
        update.complete_steps = self.completed;
        if self.steps != self.compared {
            update.steps = self.steps;
            update.remaining = self.policy.remaining;
        }
    }
}
