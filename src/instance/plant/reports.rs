//! Starts, pauses and completions of steps. They are facts, so neither a promise nor the plan can refuse them.

use super::pins::end_dependent_pins;
use super::routing::{find_open_step, find_step};
use crate::instance::apply::Occasion;
use crate::instance::check::check_duration;
use crate::instance::job::total_length;
use crate::instance::{Cause, Error, Instance, Job, Pause, Staged, StagedDecision, State, Step};

impl Instance {
    pub(in crate::instance) fn start_step(
        &mut self,
        id: &str,
        step: Option<&str>,
        machine: Option<&str>,
        time: Option<i64>,
    ) -> Result<Staged, Error> {
        self.check_is_plant("step")?;
        let time = self.reported("time", time)?;
        let (mut order, state) = self.find_order(id)?;
        let at = match step {
            Some(step) => find_open_step(&order, "step", step)?,
            None => step_to_start(&order)?,
        };
        if order.steps[at].is_running() {
            return Err(Error::MachineBusy(id.to_owned()));
        }
        let planned = self.book.planned_step(id, at, self.site());
        let machine = self.machine_to_start_on(&order.steps[at], machine, planned.machine, time)?;
        let is_as_planned = planned.is_next && machine == planned.machine && time >= planned.start;
        if !is_as_planned {
            self.book.note_more_time();
        }

        let machine = machine.map(|machine| self.floor.machine(machine).name.clone());
        let progress = &mut order.steps[at].progress;
        progress.started.get_or_insert(time);
        progress.running_since = Some(time);
        progress.machine.clone_from(&machine);
        let mut started = self.report_step(Cause::JobStarted, order, at, state, time)?;
        started.event.machine = machine;
        Ok(started)
    }

    /// The machine that is `asked` for, or else the `planned` one, or any that is free and may do the step.
    fn machine_to_start_on(
        &self,
        step: &Step,
        asked: Option<&str>,
        planned: Option<usize>,
        time: i64,
    ) -> Result<Option<usize>, Error> {
        let check = |machine: usize| match &self.floor.machine_states[machine].running {
            _ if step.processing_time == 0 => Ok(Some(machine)),
            Some(running) => Err(Error::MachineBusy(running.job.clone())),
            None => self.check_is_up(machine, time.max(self.floor.clock)).map(|()| Some(machine)),
        };
        if let Some(name) = asked {
            let machine = self.known_machine("machine", name)?;
            if self.floor.machine(machine).work_centre != step.work_centre {
                let problem = format!("names \"{name}\", which is no machine of \"{}\"", step.work_centre);
                return Err(Error::invalid("machine", problem));
            }
            return check(machine);
        }
        let Some(planned) = planned else { return Ok(None) };
        let is_tied = step.progress.machine.is_some() || step.is_pinned();
        let outcome = check(planned);
        if outcome.is_ok() || is_tied {
            return outcome;
        }
        let can_take_it = |&other: &usize| step.may_use(&self.floor.machine(other).name) && check(other).is_ok();
        match self.floor.machines_of(&step.work_centre).find(can_take_it) {
            Some(other) => Ok(Some(other)),
            None => outcome,
        }
    }

    pub(in crate::instance) fn pause_step(&mut self, pause: &Pause) -> Result<Staged, Error> {
        self.check_is_plant("step")?;
        let time = self.reported("time", pause.time)?;
        if let Some(remaining) = pause.remaining {
            check_duration("remaining", remaining)?;
        }
        let (mut order, state) = self.find_order(&pause.job)?;
        let at = match &pause.step {
            Some(id) => find_step(&order, "step", id)?,
            None => order.steps.iter().position(Step::is_running).ok_or_else(|| {
                Error::invalid("job_id", format!("names order \"{}\", of which no step is running", order.id))
            })?,
        };
        if !order.steps[at].is_running() {
            return Err(Error::invalid("step", format!("names step \"{}\", which is not running", order.steps[at].id)));
        }
        self.interrupt_step(&mut order, at, time, pause.remaining);
        self.report_step(Cause::JobPaused, order, at, state, time)
    }

    /// Lets a running step wait again, with the first claim on its machine. If no work was done, that takes
    /// the start back.
    pub(super) fn interrupt_step(&mut self, order: &mut Job, at: usize, time: i64, remaining: Option<i64>) {
        let done = self.work_done(&order.steps[at], time);
        let Step { id, processing_time, progress, .. } = &mut order.steps[at];
        let left = remaining.unwrap_or((*processing_time - done).max(0));
        if let Some(machine) = &progress.machine {
            self.book.put_steps_first(machine, [(order.id.as_str(), id.as_str())]);
        }
        let is_first_start = progress.started == progress.running_since;
        if is_first_start && done == 0 && left >= *processing_time {
            progress.started = None;
            progress.machine = None;
        } else {
            progress.original_processing_time.get_or_insert(*processing_time);
        }
        progress.running_since = None;
        *processing_time = left;
        self.book.note_more_time();
    }

    /// Completes one step, or without a `step` the whole order.
    pub(in crate::instance) fn complete_step(
        &mut self,
        id: &str,
        step: Option<&str>,
        time: Option<i64>,
    ) -> Result<Staged, Error> {
        self.check_is_plant("step")?;
        let time = self.reported("time", time)?;
        let (mut order, state) = self.find_order(id)?;
        let Some(step) = step else {
            self.book.note_more_time();
            self.finish_all_steps(&mut order, time);
            let decision = self.record_progress(order, state, time)?;
            return Ok(self.report(Cause::JobCompleted, time, decision));
        };
        let at = find_open_step(&order, "step", step)?;
        let planned = self.book.planned_step(id, at, self.site());
        let is_as_planned = planned.is_next && time >= planned.finish;
        self.finish_step(&mut order, at, time);
        if !is_as_planned {
            self.book.note_more_time();
        } else if order.steps.iter().all(Step::is_done) && time <= order.due {
            let delivered = self.check_job(&order)?;
            self.apply_decision(&delivered, state, Occasion { time, machine: 0 })?;
            self.book.take_on_time(&delivered);
        }
        self.report_step(Cause::JobCompleted, order, at, state, time)
    }

    /// A step that was never reported as started was done where the plan had it.
    pub(super) fn finish_step(&self, order: &mut Job, at: usize, time: i64) {
        let progress = &mut order.steps[at].progress;
        if progress.started.is_none() {
            let planned = self.book.planned_step(&order.id, at, self.site()).machine;
            progress.machine = planned.map(|machine| self.floor.machine(machine).name.clone());
        }
        progress.running_since = None;
        progress.finished = Some(time);
    }

    pub(in crate::instance) fn finish_all_steps(&self, order: &mut Job, time: i64) {
        for at in 0..order.steps.len() {
            if !order.steps[at].is_done() {
                self.finish_step(order, at, time);
            }
        }
        end_dependent_pins(&mut order.steps, &self.floor.centres);
    }

    fn report_step(&mut self, cause: Cause, order: Job, at: usize, state: State, time: i64) -> Result<Staged, Error> {
        let step = order.steps[at].id.clone();
        let decision = self.record_progress(order, state, time)?;
        let mut report = self.report(cause, time, decision);
        report.event.step = Some(step);
        Ok(report)
    }

    /// Records an order whose steps have new progress. It keeps its state, unless it is done.
    pub(super) fn record_progress(
        &mut self,
        mut order: Job,
        previous: State,
        time: i64,
    ) -> Result<StagedDecision, Error> {
        end_dependent_pins(&mut order.steps, &self.floor.centres);
        order.processing_time = total_length(&order.steps);
        let state = if order.steps.iter().all(Step::is_done) { State::Done } else { previous };
        let job = self.check_job(&order)?;
        self.apply_decision(&job, state, Occasion { time, machine: 0 })?;
        Ok(StagedDecision { job, state, previous: Some(previous) })
    }

    pub(super) fn find_order(&self, id: &str) -> Result<(Job, State), Error> {
        self.find(id).map(|(order, state)| ((&order).into(), state))
    }
}

/// The first step that is not done. While one runs there is no default, so that a double tap starts nothing.
fn step_to_start(order: &Job) -> Result<usize, Error> {
    if let Some(running) = order.steps.iter().find(|step| step.is_running()) {
        let problem = format!("is required while step \"{}\" of order \"{}\" is running", running.id, order.id);
        return Err(Error::invalid("step", problem));
    }
    order.steps.iter().position(Step::is_waiting).ok_or_else(|| Error::JobNotFound(order.id.clone()))
}
