//! An order book that stays optimal: its state, and the edits that embedders call.

mod add;
mod query;
mod stage;

use std::cell::OnceCell;

use super::algorithm1::OnTime;
use super::entry::{Entry, Standing};
use super::job::{self, Error, Job, JobId};
use super::ledger::Ledger;
use super::repair::Pace;
use super::time::Moment;
use super::tree::Tree;
pub use query::{Bottleneck, Planned, Quote};
pub(crate) use stage::Mark;

/// The open jobs of one machine. After every edit, its plan is what a fresh run of Algorithm 1
/// would give.
///
/// An optional job that arrives in EDD order takes step 3, in O(log n). Any other edit is repaired
/// in place, and costs a bulk pass only when it has to. A rejected job stays in the book and is
/// accepted again when room appears. A book is `Send`; to share one, put it behind a `Mutex`.
#[derive(Debug)]
pub struct Book {
    /// When the machine is next free.
    start: Moment,
    /// E without T, with its max-heap.
    pub(super) e: OnTime,
    /// The mandatory jobs alone. The kept ones are T.
    pub(super) promises: Tree,
    /// All open jobs, in EDD order and by slot.
    pub(super) jobs: Tree,
    pub(super) ledger: Ledger,
    /// How many jobs have ever been added.
    arrivals: u64,
    /// The latest due date of an open optional job, where known.
    frontier: OnceCell<Option<i64>>,
    pace: Pace,
    /// How many repairs gave way to the bulk pass.
    pub(super) fallbacks: u64,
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
        Ok(Self::starting(Moment::plain(start)))
    }

    pub(crate) fn starting(start: Moment) -> Self {
        Self {
            start,
            e: OnTime::default(),
            promises: Tree::default(),
            jobs: Tree::default(),
            ledger: Ledger::default(),
            arrivals: 0,
            frontier: OnceCell::new(),
            pace: Pace::Thorough,
            fallbacks: 0,
        }
    }

    /// Adds a job, in any order. That it is rejected is an outcome, not an error.
    ///
    /// # Errors
    ///
    /// If a number is out of range, or the job is mandatory and T cannot take it.
    pub fn add(&mut self, job: Job) -> Result<Outcome, Error> {
        job.check()?;
        let (job, changes) = self.edit(|book| book.add_and_settle(job, Moment::plain(job.due).worked))?;
        Ok(self.outcome(job, changes))
    }

    /// Gives a job a new processing time and due date. It keeps its turn among equals, and a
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
        let ((), changes) = self.edit(|book| {
            book.stage_remove(slot);
            book.settle()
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
        let ((), changes) = self.edit(|book| {
            book.stage_start(Moment::plain(start));
            book.break_promises();
            book.settle()
        })?;
        Ok(changes)
    }

    fn replace(&mut self, entry: Entry) -> Result<Outcome, Error> {
        let ((), changes) = self.edit(|book| {
            book.stage_replace(entry)?;
            book.settle()
        })?;
        Ok(self.outcome(entry.id(), changes))
    }

    /// Makes an edit whole or not at all.
    fn edit<T>(&mut self, edit: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<(T, Vec<Change>), Error> {
        let mark = self.mark();
        let value = edit(self).inspect_err(|_| self.undo(mark))?;
        let changes = self.flipped_since(mark, |job| Change { job: job.id(), accepted: job.standing.is_on_time() });
        self.commit();
        Ok((value, changes))
    }

    fn outcome(&self, job: JobId, changes: Vec<Change>) -> Outcome {
        Outcome { job, accepted: self.ledger[job.slot].standing.is_on_time(), changes }
    }

    fn find(&self, job: JobId) -> Result<&Entry, Error> {
        self.ledger.get(job.slot).filter(|entry| entry.id() == job).ok_or(Error::UnknownJob)
    }
}
