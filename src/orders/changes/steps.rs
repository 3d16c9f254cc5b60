//! What a file asks of the steps of a plant's order.

use super::{Exceptions, Missing, Policy, keep_other_labels};
use crate::instance::{Instance, Job, JobUpdate, Step};
use crate::orders::centre::Centre;
use crate::orders::jobs::natural_order;

/// An order's steps as a sync leaves them.
pub(super) struct Routing<'a> {
    order: &'a Job,
    policy: &'a Policy,
    /// The old steps with the lengths that the file's are compared with.
    compared: Vec<Step>,
    steps: Vec<Step>,
    /// The ids of the steps to complete.
    completed: Vec<String>,
    noted: Exceptions,
}

impl<'a> Routing<'a> {
    /// `steps` are the file's.
    pub fn after(plant: &Instance, order: &'a Job, steps: Vec<Step>, file: &Centre, policy: &'a Policy) -> Self {
        let mut compared = order.steps.clone();
        if policy.remaining {
            for step in &mut compared {
                step.processing_time = plant.work_left(&order.id, Some(step)).unwrap_or_default();
            }
        }
        let mut routing = Self { order, policy, compared, steps, completed: Vec::new(), noted: Exceptions::default() };
        let mut place = 0;
        for was in routing.compared.clone() {
            if let Some(at) = routing.steps.iter().position(|step| step.id == was.id) {
                routing.carry_over(at, was, file);
                place = at + 1;
            } else if routing.keeps(&was, file) {
                place = routing.insert(place, was) + 1;
            }
        }
        routing
    }

    /// Decides on a step that has left the file, and returns whether it stays in the routing.
    fn keeps(&mut self, gone: &Step, file: &Centre) -> bool {
        let name = gone.name_in(self.order);
        match self.policy.missing {
            _ if gone.is_done() => {}
            Missing::Keep => {}
            _ if file.has_nameless_row => self.noted.spared.push(name),
            Missing::Done => {
                self.completed.push(gone.id.clone());
                self.noted.finished_steps.push(name);
            }
            Missing::Remove if gone.is_running() => self.noted.running_but_missing.push(name),
            Missing::Remove => {
                self.noted.removed_steps.push(name);
                return false;
            }
        }
        true
    }

    /// Puts an old step at `place`, or behind the new steps there whose ids come first. Returns its position.
    fn insert(&mut self, place: usize, kept: Step) -> usize {
        let is_new = |step: &Step| self.compared.iter().all(|was| was.id != step.id);
        let comes_first = |step: &&Step| is_new(step) && natural_order(&step.id, &kept.id).is_lt();
        let at = place + self.steps[place..].iter().take_while(comes_first).count();
        self.steps.insert(at, kept);
        at
    }

    /// Done and running steps stay as they are, and so does whatever the file has no column for.
    fn carry_over(&mut self, at: usize, was: Step, file: &Centre) {
        let step = &mut self.steps[at];
        let name = || was.name_in(self.order);
        if was.is_done() {
            self.noted.completed_steps.push(name());
            *step = was;
            return;
        }
        if was.has_begun() && step.processing_time != was.processing_time {
            if self.policy.remaining {
                self.noted.resized.push(name());
            } else {
                self.noted.begun.push(name());
                step.processing_time = was.processing_time;
            }
        }
        if was.is_running() {
            if step.work_centre != was.work_centre {
                self.noted.running.push(name());
            }
            *step = Step { processing_time: step.processing_time, ..was };
            return;
        }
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

    /// How many steps go because they have left the file.
    pub fn missing_count(&self) -> usize {
        if self.policy.sync { self.completed.len() + self.noted.removed_steps.len() } else { 0 }
    }

    pub fn apply_to(mut self, update: &mut JobUpdate, all: &mut Exceptions) {
        let own = &mut self.noted;
        all.completed_steps.append(&mut own.completed_steps);
        all.running.append(&mut own.running);
        all.running_but_missing.append(&mut own.running_but_missing);
        all.begun.append(&mut own.begun);
        all.spared.append(&mut own.spared);
        all.removed_steps.append(&mut own.removed_steps);
        all.finished_steps.append(&mut own.finished_steps);
        all.resized.append(&mut own.resized);

        update.processing_time = None;
        update.complete_steps = self.completed;
        if self.steps != self.compared {
            update.steps = self.steps;
            update.remaining = self.policy.remaining;
        }
    }
}
