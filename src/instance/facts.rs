//! Facts from the floor: starts, pauses, completions, the calendar and the machines. No promise can refuse
//! them. Each is recorded here, and the caller then has the book planned again.

use std::collections::HashSet;

use super::apply::Occasion;
use super::check::{check_duration, check_name};
use super::error::unknown;
use super::floor::Station;
use super::{Calendar, Cause, Error, Instance, InstanceUpdate, Pause, Setup, Staged, StagedDecision, State};

impl Instance {
    pub(super) fn start_job(&mut self, id: &str, machine: Option<&str>, time: Option<i64>) -> Result<Staged, Error> {
        if self.is_plant() {
            return self.start_step(id, None, machine, time);
        }
        let time = self.reported("time", time)?;
        let (job, previous) = self.find(id)?;
        if previous == State::Running {
            return Err(Error::MachineBusy(id.to_owned()));
        }
        let machine = self.free_machine(id, machine, time.max(self.floor.clock))?;
        let is_released = job.details.release().is_none_or(|release| release <= time);
        let could_begin = is_released && time >= self.site().next_free(&self.floor.stations[machine]).at;
        let finish = self.axis.worked_by(time) + job.terms.processing_time;
        if could_begin && time <= job.terms.due && finish <= self.axis.worked_by(job.terms.due) {
            self.book.take_on_time(&job);
        }
        self.apply_decision(&job, State::Running, Occasion { time, machine })?;

        let decision = StagedDecision { job, state: State::Running, previous: Some(previous) };
        let mut started = self.report(Cause::JobStarted, time, decision);
        if self.floor.stations.len() > 1 {
            started.event.machine = Some(self.floor.stations[machine].machine.name.clone());
        }
        Ok(started)
    }

    /// The machine that is `asked` for; or else the one that the plan gave the job, or any that is free.
    fn free_machine(&self, id: &str, asked: Option<&str>, time: i64) -> Result<usize, Error> {
        let check = |machine: usize| match &self.floor.stations[machine].running {
            Some(running) => Err(Error::MachineBusy(running.job.id().to_owned())),
            None => self.check_is_up(machine, time).map(|()| machine),
        };
        if let Some(name) = asked {
            return check(self.known_machine("machine", name)?);
        }
        let planned = self.book.machine_of(id).and_then(|name| self.floor.machine_named(name)).unwrap_or(0);
        check(planned).or_else(|refusal| {
            let other_free_machine = (0..self.floor.stations.len()).find(|&other| check(other).is_ok());
            other_free_machine.ok_or(refusal)
        })
    }

    pub(super) fn check_is_up(&self, machine: usize, time: i64) -> Result<(), Error> {
        let machine = self.floor.machine(machine);
        if let Some(until) = machine.down_until
            && until > time
        {
            return Err(Error::MachineDown { machine: machine.name.clone(), until, units: self.units.clone() });
        }
        Ok(())
    }

    pub(super) fn known_machine(&self, field: &str, name: &str) -> Result<usize, Error> {
        check_name(field, name)?;
        let names = self.floor.stations.iter().map(|station| station.machine.name.as_str());
        self.floor.machine_named(name).ok_or_else(|| unknown(field, "machine", name, names))
    }

    pub(super) fn complete_job(&mut self, id: &str, time: Option<i64>) -> Result<Staged, Error> {
        if self.is_plant() {
            return self.complete_step(id, None, time);
        }
        let time = self.reported("time", time)?;
        let (job, previous) = self.find(id)?;
        self.apply_decision(&job, State::Done, Occasion { time, machine: 0 })?;
        let decision = StagedDecision { job, state: State::Done, previous: Some(previous) };
        Ok(self.report(Cause::JobCompleted, time, decision))
    }

    pub(super) fn pause_job(&mut self, pause: &Pause) -> Result<Staged, Error> {
        let Pause { job: id, time, remaining, step } = pause;
        if self.is_plant() || step.is_some() {
            return self.pause_step(pause);
        }
        let time = self.reported("time", *time)?;
        if let Some(remaining) = *remaining {
            check_duration("remaining", remaining)?;
        }
        self.find(id)?;
        let not_running = || Error::invalid("job_id", format!("names job \"{id}\", which is not running"));
        let decision = self.interrupt(id, time, *remaining)?.ok_or_else(not_running)?;
        Ok(self.report(Cause::JobPaused, time, decision))
    }

    /// Lets a job wait again if it is running. It gets the first claim on its machine.
    fn interrupt(&mut self, id: &str, time: i64, remaining: Option<i64>) -> Result<Option<StagedDecision>, Error> {
        let Some((machine, running)) = self.floor.running(id) else { return Ok(None) };
        let state = State::planned(!running.is_broken);
        let length = running.job.terms.processing_time;
        let done = self.axis.work_between(running.since, time);
        let left = remaining.unwrap_or((length - done).max(0));
        let mut job = if done > 0 || left != length { running.job.begun(running.since) } else { running.job.clone() };
        job.terms.processing_time = left;
        self.apply_decision(&job, state, self.now())?;
        self.book.put_first(id, &self.floor.stations[machine].machine.name);
        Ok(Some(StagedDecision { job, state, previous: Some(State::Running) }))
    }

    /// A report with a later time moves the clock; one with an earlier time is only recorded.
    pub(super) fn report(&mut self, cause: Cause, time: i64, decision: StagedDecision) -> Staged {
        self.floor.clock = self.floor.clock.max(time);
        let mut report = Staged::of(cause, vec![decision]);
        report.event.time = Some(time);
        report
    }

    pub(super) fn set_calendar(&mut self, calendar: &Calendar) -> Result<Staged, Error> {
        self.book.note_change_for_all();
        self.apply_calendar(calendar.clone())?;
        self.check_working_time_ahead()?;
        let mut set = Staged::of(Cause::CalendarSet, Vec::new());
        set.event.calendar = Some(Box::new(calendar.clone()));
        Ok(set)
    }

    pub(super) fn update_instance(&mut self, update: &InstanceUpdate) -> Result<Staged, Error> {
        let setup = self.setup_after(update)?;
        if let Some(remaining) = update.remaining {
            check_duration("remaining", remaining)?;
        }
        let was_general = self.is_general();
        let size = self.general_size();
        if setup.machines != self.floor.machines() || setup.work_centres != *self.floor.centres {
            self.book.note_change_for_all();
        }
        let (decisions, paused) = if self.is_plant() {
            self.adapt_orders(&setup, update.remaining)?
        } else {
            let decisions = self.pause_stopped_machines(&setup, update.remaining)?;
            let paused = decisions.len();
            (decisions, paused)
        };
        if update.remaining.is_some() && paused != 1 {
            return Err(Error::invalid(
                "remaining",
                format!("is for one job that this interrupts, but there are {paused}"),
            ));
        }
        self.apply_setup(setup.clone())?;
        self.check_working_time_ahead()?;
        self.check_general_size(was_general, size)?;
        let mut updated = Staged::of(Cause::InstanceUpdated, decisions);
        updated.event.setup = Some(Box::new(setup));
        Ok(updated)
    }

    fn pause_stopped_machines(&mut self, setup: &Setup, remaining: Option<i64>) -> Result<Vec<StagedDecision>, Error> {
        let before = self.floor.clone();
        let mut paused = Vec::new();
        for Station { machine, running } in before.stations.iter() {
            let stays_up = setup.machine(&machine.name).is_some_and(|new| !new.is_down_at(before.clock));
            if !stays_up && let Some(running) = running {
                paused.extend(self.interrupt(running.job.id(), before.clock, remaining)?);
            }
        }
        Ok(paused)
    }

    fn setup_after(&self, update: &InstanceUpdate) -> Result<Setup, Error> {
        let InstanceUpdate { set_machines, remove_machines, rescheduling, stop_rescheduling, .. } = update;
        self.check_machines("set_machines", set_machines, self.is_plant())?;
        self.check_rescheduling(*rescheduling)?;
        if *stop_rescheduling && rescheduling.is_some() {
            return Err(Error::invalid("stop_rescheduling", "cannot go with rescheduling"));
        }
        let work_centres = self.centres_after(update)?;
        let mut machines = self.floor.machines();
        machines.retain(|machine| !update.remove_work_centres.contains(&machine.work_centre));
        let mut named: HashSet<_> = set_machines.iter().map(|machine| &machine.name).collect();
        for (at, name) in remove_machines.iter().enumerate() {
            let field = format!("remove_machines[{at}]");
            self.known_machine(&field, name)?;
            if !named.insert(name) {
                return Err(Error::invalid(field, format!("names machine \"{name}\" a second time")));
            }
            machines.retain(|machine| machine.name != *name);
        }
        for new in self.place_machines("set_machines", set_machines, &work_centres)? {
            match machines.iter_mut().find(|old| old.name == new.name) {
                Some(old) => *old = new,
                None => machines.push(new),
            }
        }
        if machines.is_empty() && !self.is_plant() {
            return Err(Error::invalid("remove_machines", "would leave no machine; take the last one down instead"));
        }
        let rescheduling = if *stop_rescheduling { None } else { rescheduling.or(self.floor.rescheduling) };
        let mut setup = Setup { machines, rescheduling, work_centres };
        self.ensure_centres_have_machines("set_work_centres", &mut setup)?;
        self.check_machines("set_machines", &setup.machines, self.is_plant())?;
        Ok(setup)
    }
}
