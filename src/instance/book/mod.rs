//! The waiting jobs and their plan: the one seam between an instance and its two planners.
//!
//! An instance [puts](Book::put) jobs in and [takes](Book::take) them out, has the book
//! [settle](Book::settle), and asks which decisions have [changed](Book::conclude). Which planner settles
//! it is the book's own affair:
//!
//! - A *plain* book has one machine, and no open job with a weight or a release. Algorithm 1 plans it.
//! - Any other is *general*, and goes to the [planner](crate::planner) as a whole problem.
//!
//! Both kinds keep their jobs in the engine's book, which orders them and can undo any change. So a book
//! changes kind without being copied. A general one has its [`Queues`] beside that.

#[cfg(feature = "daemon")]
mod cost;
mod general;
mod names;
mod new_dates;
mod order;
mod prospect;
mod query;
mod reason;
mod view;

use std::sync::Arc;

use super::calendar::Axis;
use super::compact::{CompactJob, Details};
use super::floor::Site;
use super::{PlanChange, StagedDecision, State};
use crate::engine::{self, Entry, Standing};
use names::Names;
use order::Queues;
use prospect::Prospect;
pub(super) use query::Row;
pub use reason::{Obstacle, ObstacleKind};

#[derive(Debug)]
pub(super) struct Book {
    jobs: engine::Book,
    names: Names,
    /// What each slot's details were before they changed.
    journal: Vec<(u32, Details)>,
    /// The last plan of a general book.
    queues: Option<Arc<Queues>>,
    /// What has changed since the book was last settled.
    prospect: Option<Prospect>,
}

/// A state of the book to go back to.
#[derive(Clone, Debug)]
pub(super) struct Mark {
    jobs: engine::Mark,
    journal: usize,
    queues: Option<Arc<Queues>>,
}

/// Why a book cannot settle. The change must be undone.
pub(super) enum Refusal {
    /// It would hold too much work.
    Full,
    /// A kept promise would be late.
    Promise { job: String, due: i64, shortfall: i64, proven: bool },
}

impl Book {
    pub fn new(start: engine::Moment) -> Self {
        let jobs = engine::Book::starting(start);
        Self { jobs, names: Names::default(), journal: Vec::new(), queues: None, prospect: None }
    }

    pub fn is_general(&self, site: Site) -> bool {
        let runs_general_job = || site.floor.running_jobs().any(|running| running.job.details.is_general());
        self.names.has_general_job() || site.floor.stations.len() > 1 || runs_general_job()
    }

    /// A waiting job, and whether it is accepted.
    pub fn get(&self, id: &str) -> Option<(CompactJob, bool)> {
        self.entry(id).map(|entry| (self.names.job(entry), entry.standing.is_on_time()))
    }

    pub fn contains(&self, id: &str) -> bool {
        self.names.slot(id).is_some()
    }

    pub fn is_accepted(&self, id: &str) -> Option<bool> {
        self.entry(id).map(|entry| entry.standing.is_on_time())
    }

    /// Puts in a new job and settles, and returns whether the job is accepted. In a plain book, this is
    /// the way to step 3.
    pub fn add(&mut self, job: &CompactJob, site: Site) -> Result<bool, Refusal> {
        if job.details.is_general() || self.is_general(site) {
            self.put(job, job.terms.mandatory, site.axis)?;
            self.settle(site)?;
            return Ok(self.is_accepted(job.id()) == Some(true));
        }
        let added = self.jobs.add_and_settle(job.terms, site.axis.worked_by(job.terms.due));
        let slot = added.map_err(|error| self.explain(error, job.id()))?.index() as u32;
        self.describe(slot, job.details.clone());
        Ok(self.jobs.entry(slot).standing.is_on_time())
    }

    /// Adds a job or overwrites the one of its id. A mandatory job that is `on_time` is a kept promise.
    pub fn put(&mut self, job: &CompactJob, on_time: bool, axis: &Axis) -> Result<(), Refusal> {
        let standing = Standing::new(job.terms.mandatory, on_time);
        let Some(&old) = self.entry(job.id()) else { return self.insert(job, None, on_time, axis) };
        let new =
            Entry { processing_time: job.terms.processing_time, due: axis.moment(job.terms.due), standing, ..old };
        let old_job = self.names.job(&old);
        self.prospect().note_update(&old_job, old.standing, job, standing);
        self.jobs.stage_replace(new).map_err(|_| Refusal::Full)?;
        self.describe(old.slot, job.details.clone());
        Ok(())
    }

    /// Adds a job. Its turn among equals is last, unless `arrival` says otherwise.
    pub fn insert(
        &mut self,
        job: &CompactJob,
        arrival: Option<u64>,
        on_time: bool,
        axis: &Axis,
    ) -> Result<(), Refusal> {
        let entry = self.jobs.newcomer(job.terms, axis.worked_by(job.terms.due)).map_err(|_| Refusal::Full)?;
        let standing = Standing::new(job.terms.mandatory, on_time);
        self.prospect().note_newcomer(job.details.weight());
        self.jobs.stage_add(Entry { arrival: arrival.unwrap_or(entry.arrival), standing, ..entry });
        self.describe(entry.slot, job.details.clone());
        Ok(())
    }

    /// Takes a job out, if it is there.
    pub fn take(&mut self, id: &str) {
        let Some(&Entry { slot, standing, .. }) = self.entry(id) else { return };
        self.prospect().note_departure(standing);
        self.jobs.stage_remove(slot);
        self.describe(slot, Details::default());
    }

    /// Puts every due date on a new axis of working time. [`undo`](Self::undo) does not take this back;
    /// calling it again with the old axis does.
    pub fn set_axis(&mut self, axis: &Axis) {
        self.jobs.stage_axis(|due| axis.worked_by(due));
    }

    /// Lets the plan begin when the machines are next free. Until it is settled, it may not hold.
    pub fn set_start(&mut self, site: Site) {
        self.jobs.stage_start(site.start());
    }

    /// [`set_start`](Self::set_start), and breaks the promises that this forces.
    pub fn restart(&mut self, site: Site) -> Result<(), Refusal> {
        self.set_start(site);
        if self.is_general(site) {
            return self.break_promises(site);
        }
        // The same edit may yet make the book general.
        let (prospect, broken) = (*self.prospect(), self.broken_count());
        self.jobs.break_promises();
        self.prospect = Some(if self.broken_count() > broken { prospect.unbounded() } else { prospect });
        Ok(())
    }

    /// Restores the broken promises that fit again, and plans the other jobs.
    pub fn settle(&mut self, site: Site) -> Result<(), Refusal> {
        if self.is_general(site) {
            self.jobs.check_work(0).map_err(|_| Refusal::Full)?;
            self.plan_generally(site)?;
        } else {
            self.jobs.settle().map_err(|error| self.explain(error, ""))?;
            self.queues = None;
        }
        self.prospect = None;
        Ok(())
    }

    /// Adds to the `named` decisions those on the other jobs that have changed sides since `mark`. For a
    /// general book, it returns the rest of what became of the plan.
    pub fn conclude(&mut self, mark: &Mark, named: &mut Vec<StagedDecision>, site: Site) -> Option<Box<PlanChange>> {
        named.extend(self.jobs.flipped_since(mark.jobs, |entry| {
            let on_time = entry.standing.is_on_time();
            let previous = Some(State::planned(!on_time));
            StagedDecision { job: self.names.job(entry), state: State::planned(on_time), previous }
        }));
        self.change_since(mark.queues.as_deref(), named, site).map(Box::new)
    }

    pub fn mark(&self) -> Mark {
        Mark { jobs: self.jobs.mark(), journal: self.journal.len(), queues: self.queues.clone() }
    }

    /// The book was settled at the mark.
    pub fn undo(&mut self, mark: Mark) {
        self.jobs.undo(mark.jobs);
        for (slot, details) in self.journal.drain(mark.journal..).rev() {
            self.names.swap(slot, details);
        }
        (self.queues, self.prospect) = (mark.queues, None);
    }

    /// Makes all changes so far final. Earlier marks are void.
    pub fn commit(&mut self) {
        self.jobs.commit();
        self.journal.clear();
        self.journal.shrink_to(1024);
    }

    fn entry(&self, id: &str) -> Option<&Entry> {
        self.names.slot(id).map(|slot| self.jobs.entry(slot))
    }

    fn describe(&mut self, slot: u32, details: Details) {
        self.journal.push((slot, self.names.swap(slot, details)));
    }

    /// Puts a name to the engine's refusal. A job that has none yet is the `newcomer`.
    fn explain(&self, error: engine::Error, newcomer: &str) -> Refusal {
        match error {
            engine::Error::MandatoryInfeasible { job, due, shortfall } => {
                let job = self.names.id(job.index()).unwrap_or(newcomer).to_owned();
                Refusal::Promise { job, due, shortfall, proven: true }
            }
            // Ranges and ids have been checked.
            _ => Refusal::Full,
        }
    }
}
