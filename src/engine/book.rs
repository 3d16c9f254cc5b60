//! An order book that stays optimal: what embedders call.

use super::budget::Budget;
use super::entry::{Entry, Standing};
use super::job::{self, Error, Job, JobId, Refusal};
use super::ledger::Ledger;
use super::plan::{Bottleneck, Plan, Planned, Quote};
use super::time::Moment;

/// The open jobs of one machine. After every edit, its plan is what a fresh run of Algorithm 1
/// would give.
///
/// An optional job that arrives in EDD order takes step 3, in O(log n). Any other edit is repaired
/// in place, and costs a bulk pass only when it has to. A rejected job stays in the book and is
/// accepted again when room appears. A book is `Send`; to share one, put it behind a `Mutex`.
#[derive(Debug)]
pub struct Book {
    pub(super) ledger: Ledger,
    pub(super) plan: Plan,
}

/// What an edit of one job did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The job that was added or edited.
    pub job: JobId,
    /// Whether it is planned on time.
    pub accepted: bool,
    /// The other jobs that changed sides.
    pub changes: Vec<Change>,
}

/// A job that changed sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Which job.
    pub job: JobId,
    /// Whether it is now planned on time.
    pub accepted: bool,
}

impl Book {
    /// An empty book for a machine that is free from `start`.
    ///
    /// # Errors
    ///
    /// If `start` is out of range.
    pub fn new(start: i64) -> Result<Self, Error> {
        job::check_time(start)?;
        Ok(Self { ledger: Ledger::default(), plan: Plan::new(Moment::plain(start), []) })
    }

    /// Adds a job, in any order. That it is rejected is an outcome, not an error.
    ///
    /// # Errors
    ///
    /// If a number is out of range, or the job is mandatory and T cannot take it.
    pub fn add(&mut self, job: Job) -> Result<Outcome, Error> {
        job.check()?;
        let due = Moment::plain(job.due).worked;
        let (job, changes) = self.edit(|plan, ledger| plan.add(ledger, job, due, &mut Budget::unlimited()))?;
        Ok(self.outcome(job, changes))
    }

    /// Gives a job a new processing time and due date. It keeps its place among equals, and a
    /// broken promise may stay broken.
    ///
    /// # Errors
    ///
    /// If the job is unknown, a number is out of range, or a kept promise would be late.
    pub fn update(&mut self, job: JobId, processing_time: i64, due: i64) -> Result<Outcome, Error> {
        Job::new(processing_time, due).check()?;
        self.replace(Entry { processing_time, due: Moment::plain(due), ..*self.find(job)? })
    }

    /// Makes a job mandatory, also one whose promise is broken, or optional again.
    ///
    /// # Errors
    ///
    /// If the job is unknown, or T cannot take it.
    pub fn set_mandatory(&mut self, job: JobId, mandatory: bool) -> Result<Outcome, Error> {
        self.replace(Entry { standing: Standing::new(mandatory, mandatory), ..*self.find(job)? })
    }

    /// Removes a job, and returns the others that changed sides.
    ///
    /// # Errors
    ///
    /// If the job is unknown.
    pub fn remove(&mut self, job: JobId) -> Result<Vec<Change>, Error> {
        let slot = self.find(job)?.slot;
        let ((), changes) = self.edit(|plan, ledger| {
            plan.reindex(ledger.remove(slot), None);
            plan.settle(ledger, &mut Budget::unlimited())
        })?;
        Ok(changes)
    }

    /// Moves the time at which the machine is next free, and returns the jobs that changed sides.
    ///
    /// This is a fact, so no promise can refuse it. If T no longer fits, the fewest promises are
    /// broken. Those jobs are rejected but stay mandatory, and are restored when they fit again.
    ///
    /// # Errors
    ///
    /// If `start` is out of range.
    pub fn set_start(&mut self, start: i64) -> Result<Vec<Change>, Error> {
        job::check_time(start)?;
        let ((), changes) = self.edit(|plan, ledger| {
            plan.set_start(Moment::plain(start));
            plan.break_promises(ledger, &mut Budget::unlimited());
            plan.settle(ledger, &mut Budget::unlimited())
        })?;
        Ok(changes)
    }

    /// How many jobs are open.
    pub fn len(&self) -> usize {
        self.ledger.len()
    }

    /// Whether no job is open.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many jobs are planned on time: the size of E.
    pub fn accepted_count(&self) -> usize {
        self.ledger.accepted_count()
    }

    /// All jobs in running order: E, then broken promises, then the other rejected jobs, each in
    /// EDD order.
    pub fn plan(&self) -> impl Iterator<Item = Planned> {
        self.plan.running_order(&self.ledger)
    }

    /// One job's place in the plan, in O(log n).
    pub fn get(&self, job: JobId) -> Option<Planned> {
        Some(self.plan.place(self.find(job).ok()?))
    }

    /// The earliest due dates for a new job of this length, in O(log n).
    ///
    /// # Errors
    ///
    /// If the length is out of range.
    pub fn quote(&self, processing_time: i64) -> Result<Quote, Error> {
        job::check_processing_time(processing_time)?;
        Ok(self.plan.quote(processing_time))
    }

    /// Why a job is rejected, in O(log n). `None` if it is accepted or unknown.
    pub fn bottleneck(&self, job: JobId) -> Option<Bottleneck> {
        self.plan.bottleneck(self.find(job).ok()?)
    }

    fn replace(&mut self, entry: Entry) -> Result<Outcome, Error> {
        let ((), changes) = self.edit(|plan, ledger| {
            plan.reindex(ledger.replace(entry)?, Some(entry));
            plan.settle(ledger, &mut Budget::unlimited())
        })?;
        Ok(self.outcome(entry.id(), changes))
    }

    /// Makes an edit whole or not at all.
    fn edit<T>(
        &mut self,
        edit: impl FnOnce(&mut Plan, &mut Ledger) -> Result<T, Refusal>,
    ) -> Result<(T, Vec<Change>), Error> {
        let Self { ledger, plan } = self;
        let mark = ledger.mark();
        let start = plan.start();
        let outcome = edit(plan, ledger);
        if outcome.is_err() {
            ledger.undo(mark, |old, new| plan.reindex(old, new));
            plan.set_start(start);
        }
        let changes = ledger.flipped_since(mark, |job| Change { job: job.id(), accepted: job.standing.is_on_time() });
        ledger.commit();
        plan.trim_heap(ledger);
        Ok((outcome?, changes))
    }

    fn outcome(&self, job: JobId, changes: Vec<Change>) -> Outcome {
        Outcome { job, accepted: self.ledger[job.slot].standing.is_on_time(), changes }
    }

    fn find(&self, job: JobId) -> Result<&Entry, Error> {
        self.ledger.get(job.slot).filter(|entry| entry.id() == job).ok_or(Error::UnknownJob)
    }
}
