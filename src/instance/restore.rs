//! Rebuilding an instance from what was stored. Decisions are taken as they were made; nothing is
//! solved again, so history cannot change with a new version.

use super::apply::Occasion;
use super::floor::Site;
use super::{Completions, Decision, Error, Event, Insertions, Instance, Job, MachineState, PlanChange};
use super::{ScheduledJob, Settings, Staged, State, Status};
use crate::planner::Effort;

/// What [`Instance::from_plan`] needs to know of a waiting job to rebuild the machines' queues.
struct WaitingJob {
    due: i64,
    is_late: bool,
    machine: usize,
}

impl Instance {
    /// An instance without waiting jobs, to be filled by the methods below.
    pub(crate) fn restore(settings: Settings, status: Status, completions: Completions) -> Result<Self, Error> {
        let mut instance = Self::empty(settings, status.clock)?;
        for row in status.running_jobs.into_iter().filter(|row| row.state == State::Running) {
            let occasion = Occasion { time: row.start, machine: instance.stored_machine(Some(&row.machine))? };
            instance.apply_decision(&instance.check_job(&row.job)?, State::Running, occasion)?;
        }
        instance.floor.clock = status.clock;
        instance.floor.finished_on_time = status.finished_on_time;
        instance.floor.finished_late = status.finished_late;
        instance.completions = completions;
        instance.catch_up_with_floor();
        Ok(instance)
    }

    /// An exact copy, which shares the labels and the steps of the jobs.
    pub(crate) fn duplicate(&self) -> Result<Self, Error> {
        let completions = Completions::new(self.completions().cloned().collect(), self.completions_forgotten_until());
        let mut copy = Self::restore(self.settings(), self.status(), completions)?;
        copy.restore_machine_states(self.machine_states().to_vec())?;
        for (job, arrival, accepted) in self.book.jobs(None) {
            copy.book.insert(&job, Some(arrival), accepted, &copy.axis).map_err(|refusal| self.explain(refusal))?;
            copy.commit();
        }
        copy.restore_plan(self.whole_plan().as_ref())?;
        Ok(copy)
    }

    /// A copy of an instance from its whole plan. Ties between equal jobs may fall otherwise in the copy.
    pub(crate) fn from_plan(
        settings: Settings,
        status: Status,
        completions: Completions,
        plan_rows: impl IntoIterator<Item = ScheduledJob>,
    ) -> Result<Self, Error> {
        let Status { accepted_weight, weight_bound, .. } = status;
        let mut copy = Self::restore(settings, status, completions)?;
        if copy.is_plant() {
            let plan = PlanChange { accepted_weight, weight_bound, ..PlanChange::default() };
            copy.copy_orders(plan, plan_rows.into_iter().collect())?;
            return Ok(copy);
        }

        let mut waiting = Vec::new();
        for (arrival, row) in (1..).zip(plan_rows.into_iter().filter(|row| row.state != State::Running)) {
            copy.restore_job(&row.job, arrival, row.state == State::Accepted)?;
            let machine = copy.stored_machine(Some(&row.machine))?;
            waiting.push(WaitingJob { due: row.job.due, is_late: row.state != State::Accepted, machine });
        }
        if !copy.is_general() {
            copy.restore_plan(None)?;
            return Ok(copy);
        }
        // A stored plan numbers the jobs by their positions in EDD order, and has each machine's late jobs last.
        let mut by_due: Vec<_> = (0..waiting.len()).collect();
        by_due.sort_by_key(|&at| waiting[at].due);
        let mut in_running_order: Vec<_> = (0..).zip(by_due).collect();
        in_running_order.sort_by_key(|&(_, at)| (waiting[at].is_late, at));
        let mut insertions = vec![Insertions::default(); copy.floor.stations.len()];
        for (position, at) in in_running_order {
            let Insertions { jobs, gaps } = &mut insertions[waiting[at].machine];
            jobs.push(position);
            gaps.push(0);
        }
        copy.restore_plan(Some(&PlanChange { accepted_weight, weight_bound, moved: 0, insertions }))?;
        Ok(copy)
    }

    /// The waiting jobs in EDD order, each with its number by arrival and whether it is accepted: all,
    /// or those after the one with this due date and number.
    pub(crate) fn waiting_jobs(&self, after: Option<(i64, u64)>) -> impl Iterator<Item = (Job, u64, bool)> {
        self.book.jobs(after).map(|(job, arrival, accepted)| ((&job).into(), arrival, accepted))
    }

    /// Takes back one of [`waiting_jobs`](Self::waiting_jobs).
    pub(crate) fn restore_job(&mut self, job: &Job, arrival: u64, accepted: bool) -> Result<(), Error> {
        let inserted = self.book.insert(&self.check_job(job)?, Some(arrival), accepted, &self.axis);
        inserted.map_err(|refusal| self.explain(refusal))?;
        self.commit();
        Ok(())
    }

    /// What a snapshot needs beside the jobs, if the book is general.
    pub(crate) fn whole_plan(&self) -> Option<PlanChange> {
        self.book.whole_plan(self.site())
    }

    /// Takes back a plant's [`machine_states`](Self::machine_states).
    pub(crate) fn restore_machine_states(&mut self, machine_states: Vec<MachineState>) -> Result<(), Error> {
        if machine_states.len() != self.floor.machine_states.len() {
            return Err(Error::invalid("machine_states", "are not one for each machine"));
        }
        self.floor.machine_states = machine_states.into();
        Ok(())
    }

    /// Takes back that plan, or the change that an event made to it, once all its jobs are there.
    pub(crate) fn restore_plan(&mut self, plan: Option<&PlanChange>) -> Result<(), Error> {
        let fits = self.book.adopt(plan, Site { floor: &self.floor, axis: &self.axis, layers: &self.layers });
        if fits { Ok(()) } else { Err(Error::invalid("plan", "is not one for these jobs and machines")) }
    }

    /// Redoes events, or pieces of them, each with whether it is continued in the next. After an error the
    /// instance must be thrown away.
    pub(crate) fn replay(
        &mut self,
        pieces: impl IntoIterator<Item = Result<(Event, bool), Error>>,
    ) -> Result<(), Error> {
        // Redoing a decision needs no calendar, and applying one touches every job. So only the last calendar is
        // applied, at the end. A plant takes each at once, as the progress of its changeovers depends on it.
        let mut calendar = None;
        for piece in pieces {
            let (event, is_continued) = piece?;
            self.units.check_time("clock", event.clock)?;
            self.floor.clock = event.clock;
            calendar = event.calendar.or(calendar);
            let machine = self.stored_machine(event.machine.as_deref())?;
            for decision in event.decisions {
                self.redo(decision, Occasion { time: event.time.unwrap_or(event.clock), machine })?;
            }
            if is_continued {
                continue;
            }
            if self.is_plant()
                && let Some(calendar) = calendar.take()
            {
                self.apply_calendar(*calendar)?;
            }
            if let Some(setup) = event.setup
                && (!setup.machines.is_empty() || self.is_plant())
            {
                self.apply_setup(*setup)?;
            }
            self.restore_plan(event.plan.as_deref())?;
            self.remember_next_steps();
            self.commit();
        }
        if let Some(calendar) = calendar {
            self.apply_calendar(*calendar)?;
        }
        self.catch_up_with_floor();
        Ok(())
    }

    /// Does the work that restoring and replaying have put off, so that the next call is quick.
    pub(crate) fn warm_up(&self) {
        self.book.warm_up();
        self.prepare_timer();
    }

    /// A general book goes over all its jobs to find its [`next_change`](Self::next_change), and then keeps
    /// that. This does so now, for a caller that must not be held up later.
    pub(crate) fn prepare_timer(&self) {
        if self.is_general() {
            self.next_change();
        }
    }

    fn redo(&mut self, Decision { job, state, previous }: Decision, occasion: Occasion) -> Result<(), Error> {
        let job = self.check_job(&job)?;
        let running = || self.floor.running(job.id()).map(|_| State::Running);
        let present_state = self.book.is_accepted(job.id()).map(State::planned).or_else(running);
        if present_state != previous {
            return Err(Error::invalid("previous_state", format!("of job \"{}\" is not what came before", job.id())));
        }
        self.apply_decision(&job, state, occasion)
    }

    /// Where there was one machine, nothing that was stored need name it.
    fn stored_machine(&self, name: Option<&str>) -> Result<usize, Error> {
        match name {
            None | Some("") => Ok(0),
            Some(name) => self.floor.machine_named(name).ok_or_else(|| Error::invalid("machine", "is unknown")),
        }
    }

    fn catch_up_with_floor(&mut self) {
        self.book.set_start(Site { floor: &self.floor, axis: &self.axis, layers: &self.layers });
        self.review_running_promises();
    }

    /// Stages whatever a restored plan needs. That is nothing, unless a new version has brought new rules
    /// for the time zone.
    pub(crate) fn stage_recheck(&mut self) -> Option<Staged> {
        let holds = self.book.expiry(self.site()).is_none_or(|expiry| expiry > self.floor.clock);
        self.stage_time(self.floor.clock, |staged| !staged.decisions.is_empty() || (!holds && staged.is_news()))
    }

    /// No edit gives a general book more open jobs than this.
    pub(crate) fn limit_general_jobs(&mut self, limit: usize) {
        self.general_limit = limit;
    }

    /// Plans a general book anew with this effort, and takes whatever that gains. Nobody is told of it.
    pub(crate) fn search_longer(&mut self, effort: Effort, progress: &dyn Fn(f64)) {
        self.book.search_longer(Site { floor: &self.floor, axis: &self.axis, layers: &self.layers }, effort, progress);
        self.commit();
    }
}
