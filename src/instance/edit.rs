//! Adding, changing and cancelling jobs. No edit may break a promise.

use std::collections::HashSet;

use super::book::Refusal;
use super::check::{check_duration, check_name};
use super::compact::CompactJob;
use super::floor::Site;
use super::job::total_length;
use super::{Cause, Edits, Error, Instance, Job, JobUpdate, Staged, StagedDecision, State};
use crate::engine::Budget;

impl Instance {
    /// Adds one job. In a plain book, step 3 of Algorithm 1 decides on it.
    pub(super) fn add(&mut self, job: &Job, budget: &mut Budget) -> Result<StagedDecision, Error> {
        let job = self.check_new(job).map_err(|error| error.within("job"))?;
        self.check_edd_order(&job, self.edd_frontier())?;
        let size = self.general_size() + job.details.steps().len().max(1);
        if size > self.general_limit && (job.details.is_general() || self.is_general()) {
            return Err(self.too_large());
        }
        let added = self.book.add(&job, Site { floor: &self.floor, axis: &self.axis, layers: &self.layers }, budget);
        let state = State::planned(added.map_err(|refusal| self.explain(refusal))?);
        Ok(StagedDecision { job, state, previous: None })
    }

    /// Any number of edits, with one plan at the end. Returns the decisions on the named jobs.
    pub(super) fn edit(&mut self, edits: &Edits, cause: Cause, budget: &mut Budget) -> Result<Staged, Error> {
        let decisions = self.check_edits(edits, cause)?;
        let (added, rest) = decisions.split_at(edits.add.len());
        let (updated, gone) = rest.split_at(edits.update.len());
        let before = self.floor.clone();
        let frontier_before = self.edd_frontier();
        let was_general = self.is_general();
        let size_before = self.general_size();

        let mut has_facts = false;
        for StagedDecision { job, state, previous } in gone {
            has_facts |= *previous == Some(State::Running);
            self.note_if_it_holds_machines(job.id());
            self.apply_decision(job, *state, self.now())?;
        }
        // A new length of what is running is a fact, and so is the work that is left. They come before any
        // promise is weighed.
        let updates = || edits.update.iter().zip(updated);
        for (update, StagedDecision { job, state, .. }) in updates() {
            if *state == State::Running {
                self.update_running(update, job)?;
                has_facts = true;
            } else if self.is_plant() {
                has_facts |= self.record_facts(job, update.remaining)?;
            } else if update.remaining && update.processing_time.is_some() {
                let mut begun = self.find(job.id())?.0.begun(self.floor.clock);
                begun.terms.processing_time = job.terms.processing_time;
                self.apply_decision(&begun, *state, self.now())?;
                has_facts = true;
            }
        }
        if has_facts {
            self.check_general_size(was_general, size_before)?;
            self.restart(&before, budget)?;
        }
        for (update, StagedDecision { job, .. }) in updates() {
            if let Some(is_accepted) = self.book.is_accepted(job.id()) {
                let state = State::planned(update.mandatory == Some(true) || is_accepted);
                self.note_if_it_holds_machines(job.id());
                self.apply_decision(job, state, self.now())?;
            }
        }
        // A new job is in EDD order if it is so either before or after the other edits. No frontier means no limit.
        let frontier = match (frontier_before, self.edd_frontier()) {
            (Some(old), Some(new)) => Some(old.min(new)),
            (None, _) | (_, None) => None,
        };
        for StagedDecision { job, .. } in added {
            self.check_edd_order(job, frontier)?;
            self.apply_decision(job, State::planned(job.terms.mandatory), self.now())?;
        }
        self.check_general_size(was_general, size_before)?;
        self.settle(budget)?;
        Ok(Staged::of(cause, decisions))
    }

    /// What the limit for general books counts: open jobs, or in a plant open steps.
    pub(crate) fn general_size(&self) -> usize {
        if self.is_plant() { self.book.open_step_count() } else { self.open_count() }
    }

    /// A general book that is beyond its limit may shrink, but no book may grow or change into one.
    pub(super) fn check_general_size(&self, was_general: bool, size_before: usize) -> Result<(), Error> {
        let is_growth = self.general_size() > size_before || !was_general;
        if is_growth && self.general_size() > self.general_limit && self.is_general() {
            return Err(self.too_large());
        }
        Ok(())
    }

    fn too_large(&self) -> Error {
        if self.is_plant() { Error::TooManySteps(self.general_limit) } else { Error::TooManyJobs(self.general_limit) }
    }

    /// Checks each edit by itself, and drafts its decision with the job as it will be.
    fn check_edits(&self, edits: &Edits, cause: Cause) -> Result<Vec<StagedDecision>, Error> {
        let path = |list: &str, at: usize| match cause {
            Cause::InstanceCreated => format!("jobs[{at}]"),
            Cause::JobUpdated => "update".to_owned(),
            Cause::JobRemoved => "job_id".to_owned(),
            _ => format!("{list}[{at}]"),
        };
        let count = edits.add.len() + edits.update.len() + edits.remove.len() + edits.complete.len();
        let mut seen = HashSet::with_capacity(count);
        let mut check_id = |field: &str, id| {
            check_name(field, id)?;
            if seen.insert(id) {
                Ok(())
            } else {
                Err(Error::invalid(field, format!("names job \"{id}\" a second time")))
            }
        };

        let mut decisions = Vec::with_capacity(count);
        for (at, job) in edits.add.iter().enumerate() {
            check_id("id", &job.id).map_err(|error| error.within(path("add", at)))?;
        }
        for (at, update) in edits.update.iter().enumerate() {
            check_id("id", &update.id).map_err(|error| error.within(path("update", at)))?;
        }
        for (at, id) in edits.remove.iter().enumerate() {
            check_id(&path("remove", at), id)?;
        }
        for (at, id) in edits.complete.iter().enumerate() {
            check_id(&path("complete", at), id)?;
        }
        for (at, job) in edits.add.iter().enumerate() {
            let job = self.check_new(job).map_err(|error| error.within(path("add", at)))?;
            decisions.push(StagedDecision { job, state: State::Rejected, previous: None });
        }
        for (at, update) in edits.update.iter().enumerate() {
            let (job, state) = self.find(&update.id)?;
            let job = self.check_update(update, &job).map_err(|error| error.within(path("update", at)))?;
            decisions.push(StagedDecision { job, state, previous: Some(state) });
        }
        for id in &edits.remove {
            let (job, state) = self.find(id)?;
            decisions.push(StagedDecision { job, state: State::Removed, previous: Some(state) });
        }
        for id in &edits.complete {
            let (job, state) = self.find(id)?;
            let mut job = Job::from(&job);
            self.finish_all_steps(&mut job, self.floor.clock);
            decisions.push(StagedDecision { job: (&job).into(), state: State::Done, previous: Some(state) });
        }
        Ok(decisions)
    }

    /// The job as the update leaves it.
    fn check_update(&self, update: &JobUpdate, old: &CompactJob) -> Result<CompactJob, Error> {
        if update.clear_release && update.release.is_some() {
            return Err(Error::invalid("clear_release", "cannot go with a release"));
        }
        if let Some(due) = update.first_due {
            self.units.check_time("first_due", due)?;
        }
        let mut job = update.applied_to(old.into());
        if self.is_plant() {
            self.update_steps(update, &mut job)?;
        } else if !update.steps.is_empty() || !update.complete_steps.is_empty() {
            self.check_is_plant("steps")?;
        } else if update.step.is_some() {
            self.check_is_plant("step")?;
        } else if let Some(left) = update.processing_time
            && update.remaining
        {
            check_duration("processing_time", left)?;
            match self.floor.running(&job.id) {
                Some((_, running)) => job.processing_time += self.axis.work_between(running.since, self.floor.clock),
                None => job.started = job.started.or(Some(self.floor.clock)),
            }
        }
        self.check_job(&job)
    }

    /// Checks a job as a client gives it. In a plant, that also gives it a routing with nothing reported yet.
    pub(super) fn check_given(&self, job: &Job) -> Result<CompactJob, Error> {
        if !self.is_plant() {
            return self.check_job(job);
        }
        let steps = self.new_routing(&job.steps, job.processing_time)?;
        self.check_job(&Job { processing_time: total_length(&steps), steps, ..job.clone() })
    }

    fn check_new(&self, job: &Job) -> Result<CompactJob, Error> {
        let checked = self.check_given(job)?;
        if let Some(due) = job.first_due {
            self.units.check_time("first_due", due)?;
        }
        if self.book.contains(&job.id) || self.floor.running(&job.id).is_some() {
            return Err(Error::JobExists(job.id.clone()));
        }
        Ok(checked.without_history(job.first_due))
    }

    /// With `require_edd_order`, the latest due date of an open optional job.
    fn edd_frontier(&self) -> Option<i64> {
        if !self.require_edd_order {
            return None;
        }
        let running = self.floor.running_jobs().map(|running| running.job.terms).filter(|terms| !terms.mandatory);
        running.map(|terms| terms.due).chain(self.book.frontier()).max()
    }

    fn check_edd_order(&self, job: &CompactJob, frontier: Option<i64>) -> Result<(), Error> {
        match frontier {
            Some(earliest) if !job.terms.mandatory && job.terms.due < earliest => {
                Err(Error::OutOfEddOrder { job: job.id().to_owned(), earliest, units: self.units.clone() })
            }
            _ => Ok(()),
        }
    }

    /// A running job may overrun its date, but may not be given a promise that it will miss.
    fn update_running(&mut self, update: &JobUpdate, job: &CompactJob) -> Result<(), Error> {
        let old_due = self.floor.running(job.id()).map(|(_, running)| running.job.terms.due);
        self.apply_decision(job, State::Running, self.now())?;
        let Some((_, running)) = self.floor.running(job.id()) else { return Ok(()) };
        let finish = self.site().finish_of(running);
        let due = job.terms.due;
        let kept_its_old_date = old_due.is_some_and(|old_due| finish.at <= old_due);
        let promises = update.mandatory == Some(true) || (job.terms.mandatory && kept_its_old_date);
        if promises && finish.at > due {
            let shortfall = finish.worked - self.axis.worked_by(due);
            return Err(self.explain(Refusal::Promise { job: job.id().to_owned(), due, shortfall, proven: true }));
        }
        Ok(())
    }

    pub(super) fn find(&self, id: &str) -> Result<(CompactJob, State), Error> {
        if let Some((job, is_accepted)) = self.book.get(id) {
            return Ok((job, State::planned(is_accepted)));
        }
        check_name("job_id", id)?;
        let (_, running) = self.floor.running(id).ok_or_else(|| Error::JobNotFound(id.to_owned()))?;
        Ok((running.job.clone(), State::Running))
    }
}
