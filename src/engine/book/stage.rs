//! The parts that edits are made of.
//!
//! An edit takes a [`Mark`], stages any number of changes, and calls [`Book::settle`] to make the
//! plan optimal again. Until [`Book::commit`], it can be taken back to the mark.

use super::Book;
use crate::engine::entry::{Entry, Standing};
use crate::engine::job::{Error, Job, MAX_WORK};
#[cfg(feature = "daemon")]
use crate::engine::repair::Pace;
use crate::engine::repair::{self, Repair, Repaired};
use crate::engine::time::{Moment, Worked};

/// A state of the book to go back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    journal: usize,
    start: Moment,
    arrivals: u64,
}

impl Book {
    /// The entry for the job that is added next. An optional job has yet to win its place.
    pub(crate) fn newcomer(&self, job: Job, due_worked: Worked) -> Result<Entry, Error> {
        self.check_room(job.processing_time)?;
        Ok(Entry {
            processing_time: job.processing_time,
            due: Moment { at: job.due, worked: due_worked },
            arrival: self.arrivals + 1,
            slot: self.ledger.next_slot().ok_or(Error::Full)?,
            standing: Standing::new(job.mandatory, job.mandatory),
        })
    }

    /// On its way, an edit may hold its old jobs and its new ones. That still overflows no sum.
    fn check_room(&self, more_work: i64) -> Result<(), Error> {
        if self.ledger.work() + more_work <= 2 * MAX_WORK { Ok(()) } else { Err(Error::Full) }
    }

    /// The limit holds for where an edit ends, in whatever order its parts came.
    pub(crate) fn check_work(&self, more_work: i64) -> Result<(), Error> {
        if self.ledger.work() + more_work <= MAX_WORK { Ok(()) } else { Err(Error::Full) }
    }

    /// Adds the latest [`newcomer`](Self::newcomer).
    pub(crate) fn stage_add(&mut self, entry: Entry) {
        self.arrivals = self.arrivals.max(entry.arrival);
        self.ledger.add(entry);
        self.reindex(None, Some(entry));
    }

    /// Overwrites the job in the same slot.
    pub(crate) fn stage_replace(&mut self, entry: Entry) -> Result<(), Error> {
        let old = self.ledger[entry.slot];
        self.check_room(entry.processing_time - old.processing_time)?;
        self.ledger.replace(entry);
        self.reindex(Some(old), Some(entry));
        Ok(())
    }

    /// Moves a job to the other side, for a caller that makes the plan itself.
    pub(crate) fn stage_flip(&mut self, slot: u32, on_time: bool) {
        let old = self.ledger[slot];
        let new = self.ledger.flip(slot, on_time);
        self.reindex(Some(old), Some(new));
    }

    pub(crate) fn stage_remove(&mut self, slot: u32) {
        let old = self.ledger[slot];
        self.ledger.remove(slot);
        self.reindex(Some(old), None);
    }

    pub(crate) fn stage_start(&mut self, start: Moment) {
        self.start = start;
    }

    /// Puts every due date on a new axis of working time. [`undo`](Self::undo) does not take this
    /// back; calling it again with the old axis does.
    pub(crate) fn stage_axis(&mut self, worked_by: impl Fn(i64) -> Worked) {
        let mut convert = |entry: &mut Entry| {
            let worked = worked_by(entry.due.at);
            std::mem::replace(&mut entry.due.worked, worked) != worked
        };
        self.jobs.rewrite(&mut convert);
        self.promises.rewrite(&mut convert);
        for entry in self.ledger.entries_mut() {
            convert(entry);
        }
    }

    /// Brings the trees and the heap in line with a slot that went from `old` to `new`.
    fn reindex(&mut self, old: Option<Entry>, new: Option<Entry>) {
        let promise = |entry: Option<Entry>| entry.filter(|job| job.standing.is_mandatory()).map(Entry::among_promises);
        for (tree, old, new) in [(&mut self.jobs, old, new), (&mut self.promises, promise(old), promise(new))] {
            match (old, new) {
                (Some(old), Some(new)) if old.key() == new.key() => tree.set(new),
                _ => {
                    if let Some(old) = old {
                        tree.remove(old.key());
                    }
                    if let Some(new) = new {
                        tree.insert(new);
                    }
                }
            }
        }
        if let Some(old) = old.filter(|job| job.standing == Standing::Accepted) {
            self.e.left(old.rank());
        }
        if let Some(new) = new.filter(|job| job.standing == Standing::Accepted) {
            self.e.joined(new.rank());
        }
        let optional_due =
            |entry: Option<Entry>| entry.filter(|job| !job.standing.is_mandatory()).map(|job| job.due.at);
        if self.frontier.get().is_some_and(|&latest| optional_due(old).max(optional_due(new)) >= latest) {
            self.frontier.take();
        }
    }

    /// Breaks the fewest promises that the staged start or axis forces.
    pub(crate) fn break_promises(&mut self) {
        let repaired = Repair::new(&mut self.promises, &self.ledger, self.start, &mut self.pace).break_promises();
        self.record_promises(&repaired);
    }

    /// Restores the promises that fit again, and makes E Algorithm 1's.
    ///
    /// Fails if the kept promises cannot all be on time, or the book holds too much work. The
    /// caller must then undo the edit.
    pub(crate) fn settle(&mut self) -> Result<(), Error> {
        self.check_work(0)?;
        if let Some(late) = repair::first_late(&self.promises, self.start) {
            let shortfall = self.start.worked + late.work - late.entry.due.worked;
            return Err(Error::MandatoryInfeasible { job: late.entry.id(), due: late.entry.due.at, shortfall });
        }
        let repaired = Repair::new(&mut self.promises, &self.ledger, self.start, &mut self.pace).restore_promises();
        self.record_promises(&repaired);

        let repaired = Repair::new(&mut self.jobs, &self.ledger, self.start, &mut self.pace).plan();
        self.record_plan(repaired);
        Ok(())
    }

    pub(super) fn record_plan(&mut self, repaired: Repaired) {
        self.fallbacks += u64::from(repaired.fell_back);
        for (slot, accepted) in repaired.flips {
            let job = self.ledger.flip(slot, accepted).rank();
            if accepted { self.e.joined(job) } else { self.e.left(job) }
        }
    }

    fn record_promises(&mut self, repaired: &Repaired) {
        self.fallbacks += u64::from(repaired.fell_back);
        for &(slot, kept) in &repaired.flips {
            let job = self.ledger.flip(slot, kept);
            if !repaired.fell_back {
                self.jobs.set(job);
            }
        }
        // There may be so many that one sweep is cheaper than a search for each.
        if repaired.fell_back && !repaired.flips.is_empty() {
            self.jobs.rewrite(|job| {
                job.standing.is_mandatory() && std::mem::replace(job, self.ledger[job.slot]).standing != job.standing
            });
        }
    }

    /// From here on, a repair gives up where it would take many steps or a bulk pass.
    #[cfg(feature = "daemon")]
    pub(crate) fn begin_brief_edit(&mut self) {
        self.pace = Pace::Brief;
    }

    /// Returns false if a repair has given up. The caller must then undo the edit.
    #[cfg(feature = "daemon")]
    pub(crate) fn end_brief_edit(&mut self) -> bool {
        std::mem::replace(&mut self.pace, Pace::Thorough) != Pace::GaveUp
    }

    /// Works out the trees' summaries now, so that the next edit or query need not.
    #[cfg(feature = "daemon")]
    pub(crate) fn summarize(&self) {
        self.jobs.total();
        self.promises.total();
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { journal: self.ledger.mark(), start: self.start, arrivals: self.arrivals }
    }

    /// Maps the jobs that have changed sides since `mark`, but were not themselves edited.
    pub(crate) fn flipped_since<T>(&mut self, mark: Mark, each: impl FnMut(&Entry) -> T) -> Vec<T> {
        self.ledger.flipped_since(mark.journal, each)
    }

    pub(crate) fn undo(&mut self, mark: Mark) {
        while let Some((old, new)) = self.ledger.step_back(mark.journal) {
            self.reindex(old, new);
        }
        (self.start, self.arrivals) = (mark.start, mark.arrivals);
        self.bound_heap();
    }

    /// Makes all edits so far final. Earlier marks are void.
    pub(crate) fn commit(&mut self) {
        self.ledger.commit();
        self.bound_heap();
    }

    /// Sweeps out the jobs that have left E once the heap is twice the size of the book.
    fn bound_heap(&mut self) {
        if self.e.heap_len() > 2 * self.ledger.len() + 16 {
            self.e.rebuild(self.jobs.iter().filter(|job| job.standing == Standing::Accepted).map(Entry::rank));
        }
    }
}
