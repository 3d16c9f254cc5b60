//! Adding, changing and cancelling jobs. No edit may break a promise.

use std::collections::HashSet;
use std::sync::Arc;

use super::check::check_name;
use super::compact::{CompactJob, Details};
use super::floor::Running;
use super::{Cause, Edits, Error, Instance, Job, JobUpdate, StagedDecision, State};
use crate::engine::{self, Entry, Standing};

impl Instance {
    /// One new job. This is the way to step 3.
    pub(super) fn add(&mut self, job: &Job) -> Result<StagedDecision, Error> {
        let job = self.check_new(job).map_err(|error| error.within("job"))?;
        self.check_edd_order(&job, self.edd_frontier())?;
        let added = self.book.add_and_settle(job.terms, self.axis.worked_by(job.terms.due));
        let slot = added.map_err(|error| self.explain(error, job.id()))?.index() as u32;
        self.name(slot, job.details.clone());
        let state = State::planned(self.book.entry(slot).standing.is_on_time());
        Ok(StagedDecision { job, state, previous: None })
    }

    /// Any number of edits, with one repair at the end. Returns the decisions on the named jobs.
    pub(super) fn edit(&mut self, edits: &Edits, cause: Cause) -> Result<Vec<StagedDecision>, Error> {
        let mut decisions = self.check_edits(edits, cause)?;
        let (added, rest) = decisions.split_at(edits.add.len());
        let (updated, removed) = rest.split_at(edits.update.len());
        let frontier_before = self.edd_frontier();

        for decision in removed {
            self.take_out(decision.job.id());
        }
        // The running job's new length is a fact, so it comes before any promise is weighed.
        let updates = || edits.update.iter().zip(updated.iter().map(|decision| &decision.job));
        if let Some((update, job)) = updates().find(|(_, job)| self.running(job.id()).is_some()) {
            self.update_running(update, job)?;
        }
        if self.next_free() != self.book.start() {
            self.restart_plan();
        }
        for (update, job) in updates() {
            self.update_waiting(update, job)?;
        }
        let frontier = frontier_before.min(self.edd_frontier());
        for decision in added {
            self.check_edd_order(&decision.job, frontier)?;
            self.put_in(&decision.job, None, decision.job.terms.mandatory)?;
        }
        self.settle()?;

        for decision in &mut decisions {
            if let Some(entry) = self.waiting(decision.job.id()) {
                decision.state = State::planned(entry.standing.is_on_time());
            }
        }
        Ok(decisions)
    }

    /// Checks each edit by itself, and drafts its decision with the job as it will be.
    fn check_edits(&self, edits: &Edits, cause: Cause) -> Result<Vec<StagedDecision>, Error> {
        let path = |list: &str, at: usize| match cause {
            Cause::InstanceCreated => format!("jobs[{at}]"),
            Cause::JobUpdated => "update".to_owned(),
            Cause::JobRemoved => "job_id".to_owned(),
            _ => format!("{list}[{at}]"),
        };
        let mut seen = HashSet::new();
        let mut check_id = |field: &str, id| {
            check_name(field, id)?;
            if seen.insert(id) {
                Ok(())
            } else {
                Err(Error::invalid(field, format!("names job \"{id}\" a second time")))
            }
        };

        let mut decisions = Vec::with_capacity(edits.add.len() + edits.update.len() + edits.remove.len());
        for (at, job) in edits.add.iter().enumerate() {
            check_id("id", &job.id).map_err(|error| error.within(path("add", at)))?;
        }
        for (at, update) in edits.update.iter().enumerate() {
            check_id("id", &update.id).map_err(|error| error.within(path("update", at)))?;
        }
        for (at, id) in edits.remove.iter().enumerate() {
            check_id(&path("remove", at), id)?;
        }
        for (at, job) in edits.add.iter().enumerate() {
            let job = self.check_new(job).map_err(|error| error.within(path("add", at)))?;
            decisions.push(StagedDecision { job, state: State::Rejected, previous: None });
        }
        for (at, update) in edits.update.iter().enumerate() {
            let (job, state) = self.find(&update.id)?;
            let job = update.applied_to((&job).into());
            let job = self.check_job(&job).map_err(|error| error.within(path("update", at)))?;
            decisions.push(StagedDecision { job, state, previous: Some(state) });
        }
        for id in &edits.remove {
            let (job, state) = self.find(id)?;
            decisions.push(StagedDecision { job, state: State::Removed, previous: Some(state) });
        }
        Ok(decisions)
    }

    fn check_new(&self, job: &Job) -> Result<CompactJob, Error> {
        let checked = self.check_job(job)?;
        if self.names.slot(&job.id).is_some() || self.running(&job.id).is_some() {
            return Err(Error::JobExists(job.id.clone()));
        }
        Ok(checked)
    }

    /// With `require_edd_order`, the latest due date of an open optional job.
    fn edd_frontier(&self) -> Option<i64> {
        let running = self.floor.running.as_ref().filter(|running| !running.job.terms.mandatory);
        self.require_edd_order.then(|| self.book.frontier().max(running.map(|running| running.job.terms.due)))?
    }

    fn check_edd_order(&self, job: &CompactJob, frontier: Option<i64>) -> Result<(), Error> {
        match frontier {
            Some(earliest) if !job.terms.mandatory && job.terms.due < earliest => {
                Err(Error::OutOfEddOrder { job: job.id().to_owned(), earliest, units: self.units.clone() })
            }
            _ => Ok(()),
        }
    }

    /// The running job may overrun its date, but may not be given a promise that it will miss.
    fn update_running(&mut self, update: &JobUpdate, job: &CompactJob) -> Result<(), Error> {
        let Some(old) = self.floor.running.take() else { return Ok(()) };
        self.floor.running = Some(Arc::new(Running { job: job.clone(), since: old.since }));
        let finish = self.next_free();
        let promises = update.mandatory == Some(true) || (job.terms.mandatory && finish.at <= old.job.terms.due);
        if promises && finish.at > job.terms.due {
            let shortfall = finish.worked - self.axis.worked_by(job.terms.due);
            return Err(self.infeasible(job.id(), job.terms.due, shortfall));
        }
        Ok(())
    }

    fn update_waiting(&mut self, update: &JobUpdate, job: &CompactJob) -> Result<(), Error> {
        let Some(&old) = self.waiting(job.id()) else { return Ok(()) };
        self.overwrite(old, job, update.mandatory == Some(true) || old.standing.is_on_time())
    }

    /// Stages a new waiting job. Its turn among equals is last, unless `arrival` says otherwise.
    pub(super) fn put_in(&mut self, job: &CompactJob, arrival: Option<u64>, on_time: bool) -> Result<(), Error> {
        let entry = self.book.newcomer(job.terms, self.axis.worked_by(job.terms.due)).map_err(|_| Error::Full)?;
        let standing = Standing::new(job.terms.mandatory, on_time);
        self.book.stage_add(Entry { arrival: arrival.unwrap_or(entry.arrival), standing, ..entry });
        self.name(entry.slot, job.details.clone());
        Ok(())
    }

    /// Stages new values for a waiting job.
    pub(super) fn overwrite(&mut self, old: Entry, job: &CompactJob, on_time: bool) -> Result<(), Error> {
        let standing = Standing::new(job.terms.mandatory, on_time);
        let engine::Job { processing_time, due, .. } = job.terms;
        let new = Entry { processing_time, due: self.axis.moment(due), standing, ..old };
        self.book.stage_replace(new).map_err(|_| Error::Full)?;
        self.name(old.slot, job.details.clone());
        Ok(())
    }

    /// Stages the departure of an open job, waiting or running.
    pub(super) fn take_out(&mut self, id: &str) {
        if let Some(slot) = self.names.slot(id) {
            self.book.stage_remove(slot);
            self.name(slot, Details::default());
        } else if self.running(id).is_some() {
            self.floor.running = None;
        }
    }

    pub(super) fn find(&self, id: &str) -> Result<(CompactJob, State), Error> {
        if let Some(entry) = self.waiting(id) {
            return Ok((self.names.job(entry), State::planned(entry.standing.is_on_time())));
        }
        check_name("job_id", id)?;
        let running = self.running(id).ok_or_else(|| Error::JobNotFound(id.to_owned()))?;
        Ok((running.job.clone(), State::Running))
    }

    pub(super) fn settle(&mut self) -> Result<(), Error> {
        self.book.settle().map_err(|error| self.explain(error, ""))
    }

    /// Puts a name to the engine's refusal. A job that has none yet is the `newcomer`.
    fn explain(&self, error: engine::Error, newcomer: &str) -> Error {
        match error {
            engine::Error::MandatoryInfeasible { job, due, shortfall } => {
                self.infeasible(self.names.id(job.index()).unwrap_or(newcomer), due, shortfall)
            }
            // Ranges and ids have been checked.
            _ => Error::Full,
        }
    }

    fn infeasible(&self, job: &str, due: i64, shortfall: i64) -> Error {
        Error::MandatoryInfeasible { job: job.to_owned(), due, shortfall, units: self.units.clone() }
    }
}
