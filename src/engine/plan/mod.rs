//! Algorithm 1's plan for the jobs of a [`Ledger`].
//!
//! An edit changes any number of jobs in the ledger, tells the plan of each with [`Plan::reindex`], and
//! calls [`Plan::settle`] to make it optimal again.

mod add;
mod query;

use std::cell::OnceCell;

use super::algorithm1::OnTime;
use super::budget::Budget;
use super::entry::{Entry, Standing};
use super::job::Refusal;
use super::ledger::Ledger;
use super::repair::{self, Repair, Repaired};
use super::time::{Moment, Worked};
use super::tree::Tree;
pub use query::{Bottleneck, Planned, Quote};

#[derive(Debug)]
pub(crate) struct Plan {
    /// When the machine is next free.
    start: Moment,
    /// E without T, with its max-heap.
    pub(super) e: OnTime,
    /// The mandatory jobs alone. The kept ones are T.
    pub(super) promises: Tree,
    /// All open jobs, in EDD order.
    pub(super) jobs: Tree,
    /// The latest due date of an open optional job, where known.
    frontier: OnceCell<Option<i64>>,
    /// How many repairs gave way to the bulk pass.
    pub(super) fallbacks: u64,
}

impl Plan {
    /// For a machine that is free from `start`. The `jobs` keep their standings until the plan is settled.
    pub fn new(start: Moment, jobs: impl IntoIterator<Item = Entry>) -> Self {
        let mut plan = Self {
            start,
            e: OnTime::default(),
            promises: Tree::default(),
            jobs: Tree::default(),
            frontier: OnceCell::new(),
            fallbacks: 0,
        };
        for job in jobs {
            plan.reindex(None, Some(job));
        }
        plan
    }

    pub fn set_start(&mut self, start: Moment) {
        self.start = start;
    }

    /// Puts every due date on a new axis of working time, as [`Ledger::set_axis`] does.
    pub fn set_axis(&mut self, worked_by: impl Fn(i64) -> Worked) {
        let mut convert = |entry: &mut Entry| {
            let worked = worked_by(entry.due.at);
            std::mem::replace(&mut entry.due.worked, worked) != worked
        };
        self.jobs.rewrite(&mut convert);
        self.promises.rewrite(&mut convert);
    }

    /// Brings the trees and the heap in line with a slot of the ledger that went from `old` to `new`.
    pub fn reindex(&mut self, old: Option<Entry>, new: Option<Entry>) {
        let promise = |entry: Option<Entry>| entry.filter(|job| job.standing.is_mandatory()).map(Entry::among_promises);
        replace(&mut self.jobs, old, new);
        replace(&mut self.promises, promise(old), promise(new));

        if let Some(old) = old
            && old.standing == Standing::Accepted
        {
            self.e.left(old.rank());
        }
        if let Some(new) = new
            && new.standing == Standing::Accepted
        {
            self.e.joined(new.rank());
        }
        let optional_due =
            |entry: Option<Entry>| entry.filter(|job| !job.standing.is_mandatory()).map(|job| job.due.at);
        // A job that is due at the frontier or later may move it, so it is worked out again when next needed.
        if self.frontier.get().is_some_and(|&latest| optional_due(old).max(optional_due(new)) >= latest) {
            self.frontier.take();
        }
    }

    /// Breaks the fewest promises that a new start or axis forces.
    pub fn break_promises(&mut self, ledger: &mut Ledger, budget: &mut Budget) {
        let repaired = Repair::new(&mut self.promises, ledger, self.start, budget).break_promises();
        self.record_promises(ledger, &repaired);
    }

    /// Restores the promises that fit again, and makes E Algorithm 1's. After a refusal, the caller must
    /// undo the edit.
    pub fn settle(&mut self, ledger: &mut Ledger, budget: &mut Budget) -> Result<(), Refusal> {
        ledger.check_work(0)?;
        if let Some(late) = repair::first_late(&self.promises, self.start) {
            let shortfall = self.start.worked + late.work - late.entry.due.worked;
            return Err(Refusal::Promise { job: late.entry.id(), due: late.entry.due.at, shortfall });
        }
        let repaired = Repair::new(&mut self.promises, ledger, self.start, budget).restore_promises();
        self.record_promises(ledger, &repaired);

        let repaired = Repair::new(&mut self.jobs, ledger, self.start, budget).plan();
        self.record_plan(ledger, repaired);
        Ok(())
    }

    fn record_plan(&mut self, ledger: &mut Ledger, repaired: Repaired) {
        self.fallbacks += u64::from(repaired.fell_back);
        for (slot, accepted) in repaired.flips {
            let job = ledger.flip(slot, accepted).rank();
            if accepted { self.e.joined(job) } else { self.e.left(job) }
        }
    }

    fn record_promises(&mut self, ledger: &mut Ledger, repaired: &Repaired) {
        self.fallbacks += u64::from(repaired.fell_back);
        for &(slot, kept) in &repaired.flips {
            let job = ledger.flip(slot, kept);
            if !repaired.fell_back {
                self.jobs.set(job);
            }
        }
        // There may be so many that one sweep is cheaper than a search for each.
        if repaired.fell_back && !repaired.flips.is_empty() {
            self.jobs.rewrite(|job| {
                if !job.standing.is_mandatory() {
                    return false;
                }
                let old_standing = job.standing;
                *job = ledger[job.slot];
                job.standing != old_standing
            });
        }
    }

    /// Works out the trees' summaries now, so that the next edit or query need not.
    pub fn summarize(&self) {
        self.jobs.total();
        self.promises.total();
    }

    /// Sweeps out the jobs that have left E once the heap is twice the size of the ledger.
    pub fn trim_heap(&mut self, ledger: &Ledger) {
        if self.e.heap_len() > 2 * ledger.len() + 16 {
            self.e.rebuild(self.jobs.iter().filter(|job| job.standing == Standing::Accepted).map(Entry::rank));
        }
    }
}

fn replace(tree: &mut Tree, old: Option<Entry>, new: Option<Entry>) {
    if let (Some(old), Some(new)) = (old, new)
        && old.key() == new.key()
    {
        return tree.set(new);
    }
    if let Some(old) = old {
        tree.remove(old.key());
    }
    if let Some(new) = new {
        tree.insert(new);
    }
}
