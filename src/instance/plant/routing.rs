//! Checking an order's steps, and changing them.

use std::collections::HashSet;

use crate::engine::MAX_PROCESSING_TIME;
use crate::instance::check::{MAX_NAME_BYTES, check_duration, check_labels, check_name};
use crate::instance::compact::CompactJob;
use crate::instance::error::{echo, unknown};
use crate::instance::job::total_length;
use crate::instance::{Error, Instance, Job, JobUpdate, Progress, Step};

pub(crate) const MAX_STEPS: usize = 200;

/// With this much text in its steps, an order still fits into a message beside a full piece of an event.
const MAX_ROUTING_BYTES: usize = 256 << 10;

/// The checks of a routing that do not depend on the plant's work centres.
pub(in crate::instance) fn check_steps(steps: &[Step]) -> Result<(), Error> {
    check_count(steps)?;
    let mut ids = HashSet::new();
    for (at, step) in steps.iter().enumerate() {
        check_step(step).map_err(|error| error.within(format_args!("steps[{at}]")))?;
        if !ids.insert(&step.id) {
            return Err(Error::invalid(format!("steps[{at}].id"), format!("names step \"{}\" a second time", step.id)));
        }
    }
    if total_length(steps) > MAX_PROCESSING_TIME {
        return Err(Error::invalid("steps", "must take at most 10^12 in all"));
    }
    let texts = |step: &Step| -> usize {
        let labels = step.labels.iter().flat_map(|(key, value)| [key, value]);
        labels.chain(&step.machines).map(|text| text.len() + 8).sum()
    };
    if steps.iter().map(texts).sum::<usize>() > MAX_ROUTING_BYTES {
        return Err(Error::invalid("steps", "must have at most 256 KiB of labels and machine names in all"));
    }
    Ok(())
}

fn check_count(steps: &[Step]) -> Result<(), Error> {
    if steps.len() > MAX_STEPS {
        return Err(Error::invalid("steps", format!("must be at most {MAX_STEPS}, not {}", steps.len())));
    }
    Ok(())
}

fn check_step(step: &Step) -> Result<(), Error> {
    check_name("id", &step.id)?;
    check_name("work_centre", &step.work_centre)?;
    check_duration("processing_time", step.processing_time)?;
    check_duration("wait", step.wait)?;
    if step.family.len() > MAX_NAME_BYTES || step.family.contains(char::is_control) {
        check_name("family", &step.family)?;
    }
    check_labels(&step.labels)
}

/// Steps as a client gives them: numbered where they have no id, and with nothing reported yet.
fn as_given(steps: &[Step]) -> Result<Vec<Step>, Error> {
    check_count(steps)?;
    let fresh = |(step, position): (&Step, usize)| Step {
        id: if step.id.is_empty() { position.to_string() } else { step.id.clone() },
        progress: Progress::default(),
        ..step.clone()
    };
    let steps: Vec<_> = steps.iter().zip(1..).map(fresh).collect();
    check_steps(&steps)?;
    Ok(steps)
}

/// The position of the step with this id.
pub(super) fn find_step(job: &Job, field: &str, id: &str) -> Result<usize, Error> {
    let what = format!("step of order \"{}\"", job.id);
    let ids = || job.steps.iter().map(|step| step.id.as_str());
    ids().position(|known| known == id).ok_or_else(|| unknown(field, &what, id, ids()))
}

/// The position of the step with this id, which must not be done.
pub(super) fn find_open_step(job: &Job, field: &str, id: &str) -> Result<usize, Error> {
    let at = find_step(job, field, id)?;
    if job.steps[at].is_done() {
        return Err(Error::invalid(field, format!("names step \"{id}\" of order \"{}\", which is done", job.id)));
    }
    Ok(at)
}

impl Instance {
    /// The routing of a new order. In a plant with one centre, a length alone is one step.
    pub(in crate::instance) fn new_routing(&self, steps: &[Step], processing_time: i64) -> Result<Vec<Step>, Error> {
        if steps.is_empty() {
            let [centre] = &self.floor.centres[..] else {
                return Err(Error::invalid("steps", "are required in a plant with several work centres"));
            };
            check_duration("processing_time", processing_time)?;
            return as_given(&[Step::new(&centre.name, processing_time)]);
        }
        let steps = as_given(steps)?;
        for (at, step) in steps.iter().enumerate() {
            self.check_place(step).map_err(|error| error.within(format_args!("steps[{at}]")))?;
        }
        Ok(steps)
    }

    fn check_place(&self, step: &Step) -> Result<(), Error> {
        self.known_centre("work_centre", &step.work_centre)?;
        let names = || self.floor.machines_of(&step.work_centre).map(|it| self.floor.machine(it).name.as_str());
        if step.machines.is_empty() {
            return Ok(());
        }
        let known: HashSet<_> = names().collect();
        match step.machines.iter().find(|name| !known.contains(name.as_str())) {
            Some(name) => Err(unknown("machines", &format!("machine of \"{}\"", step.work_centre), name, names())),
            None => Ok(()),
        }
    }

    /// Records the facts in an update: steps that are completed, new lengths of running ones, and with
    /// `is_remaining` the work that is left of paused ones. Returns whether there are any.
    pub(in crate::instance) fn record_facts(
        &mut self,
        updated: &CompactJob,
        is_remaining: bool,
    ) -> Result<bool, Error> {
        let is_fact = |new: &Step| !new.is_waiting() || (is_remaining && new.has_begun());
        let (before, state) = self.find_order(updated.id())?;
        let mut order = before.clone();
        for step in &mut order.steps {
            if let Some(new) = updated.details.steps().iter().find(|new| new.id == step.id && is_fact(new)) {
                step.processing_time = new.processing_time;
                step.progress = new.progress.clone();
            }
        }
        if order == before {
            return Ok(false);
        }
        // It stays open even if all these steps are done, as the update then brings new ones.
        super::pins::end_dependent_pins(&mut order.steps, &self.floor.centres);
        order.processing_time = total_length(&order.steps);
        self.book.note_more_time();
        self.apply_decision(&self.check_job(&order)?, state, self.now())?;
        Ok(true)
    }

    /// Before an order is changed or removed. Its running and pinned steps may then leave room for all others.
    pub(in crate::instance) fn note_if_it_holds_machines(&mut self, id: &str) {
        let holds = |order: CompactJob| order.details.steps().iter().any(|step| step.is_running() || step.is_pinned());
        if self.is_plant() && self.book.get(id).is_some_and(|(order, _)| holds(order)) {
            self.book.note_more_time();
        }
    }

    /// Applies what an update says of steps.
    pub(in crate::instance) fn update_steps(&self, update: &JobUpdate, order: &mut Job) -> Result<(), Error> {
        for id in &update.complete_steps {
            let at = find_open_step(order, "complete_steps", id)?;
            self.finish_step(order, at, self.floor.clock);
        }
        if !update.steps.is_empty() {
            if update.step.is_some() {
                return Err(Error::invalid("step", "cannot go with steps"));
            }
            order.steps = self.replace_routing(&order.steps, as_given(&update.steps)?, update.remaining)?;
        } else if let Some(length) = update.processing_time {
            check_duration("processing_time", length)?;
            let at = step_to_resize(order, update)?;
            let done = if update.remaining { self.work_done(&order.steps[at], self.floor.clock) } else { 0 };
            order.steps[at].processing_time = done + length;
            if update.remaining {
                order.steps[at].progress.started.get_or_insert(self.floor.clock);
            }
        } else if let Some(id) = &update.step {
            find_step(order, "step", id)?;
        }
        if order.steps.iter().all(Step::is_done) {
            return Err(Error::invalid("steps", "would leave the order no open step; complete or remove it instead"));
        }
        super::pins::end_dependent_pins(&mut order.steps, &self.floor.centres);
        order.processing_time = total_length(&order.steps);
        Ok(())
    }

    fn replace_routing(&self, old: &[Step], mut new: Vec<Step>, is_remaining: bool) -> Result<Vec<Step>, Error> {
        for (at, step) in new.iter_mut().enumerate() {
            let checked = match old.iter().find(|was| was.id == step.id) {
                Some(was) => self.carry_over(was, step),
                None => self.check_place(step),
            };
            checked.map_err(|error| error.within(format_args!("steps[{at}]")))?;
            if is_remaining {
                step.processing_time += self.work_done(step, self.floor.clock);
            }
        }
        // A done step that is left out stays behind the step that it followed.
        let mut place = 0;
        for was in old {
            match new.iter().position(|step| step.id == was.id) {
                Some(at) => place = at + 1,
                None if was.is_running() => {
                    let problem =
                        format!("leave out step \"{}\", which is running; pause or complete it first", was.id);
                    return Err(Error::invalid("steps", problem));
                }
                None if was.is_done() => {
                    new.insert(place, was.clone());
                    place += 1;
                }
                None => {}
            }
        }
        // Pins that change places in their order might wait for each other.
        let pinned = || new.iter().filter(|step| step.is_pinned()).map(|step| &step.id);
        let in_old_order = old.iter().map(|was| &was.id).filter(|id| pinned().any(|other| other == *id));
        if !in_old_order.eq(pinned()) {
            for step in &mut new {
                step.progress.pinned_to = None;
            }
        }
        Ok(new)
    }

    /// Gives `step` the progress that it had, as far as that still applies.
    fn carry_over(&self, was: &Step, step: &mut Step) -> Result<(), Error> {
        step.progress = was.progress.clone();
        let has_moved = step.work_centre != was.work_centre;
        if was.is_done() {
            step.work_centre.clone_from(&was.work_centre);
            step.processing_time = was.processing_time;
            return Ok(());
        }
        if was.is_running() && has_moved {
            let problem = format!("cannot change while the step runs at {}; pause it first", echo(&was.work_centre));
            return Err(Error::invalid("work_centre", problem));
        }
        if has_moved || step.machines != was.machines {
            self.check_place(step)?;
            if was.is_waiting() {
                step.progress.machine = None;
            }
            if has_moved || step.progress.pinned_to.as_ref().is_some_and(|name| !step.may_use(name)) {
                step.progress.pinned_to = None;
            }
        }
        Ok(())
    }

    /// The working time that a step has had by `time` since its last start, if it is running.
    pub(in crate::instance) fn work_done(&self, step: &Step, time: i64) -> i64 {
        let axis = || self.site().axis_at(&step.work_centre, step.progress.machine.as_deref());
        step.progress.running_since.map_or(0, |since| axis().work_between(since, time))
    }
}

/// The step that an update's `processing_time` is for.
fn step_to_resize(order: &Job, update: &JobUpdate) -> Result<usize, Error> {
    if let Some(id) = &update.step {
        return find_open_step(order, "step", id);
    }
    let running: Vec<_> = (0..order.steps.len()).filter(|&at| order.steps[at].is_running()).collect();
    match running[..] {
        _ if order.steps.len() == 1 => Ok(0),
        [only] if update.remaining => Ok(only),
        _ => {
            Err(Error::invalid("step", format!("is required for a new length, as order \"{}\" has several", order.id)))
        }
    }
}
