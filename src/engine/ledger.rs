//! The open jobs by slot, and a journal of what happened to them since the last commit.
//!
//! The journal gives an edit's net changes, and lets a refused or trial edit be taken back at the
//! cost of making it, without a copy of the book.

use std::ops::Index;

use super::entry::{Entry, Standing};
use super::job::{Full, Job, MAX_WORK};
use super::time::{Moment, Worked};

#[derive(Debug, Default)]
pub(crate) struct Ledger {
    slots: Vec<Option<Entry>>,
    /// A removed job's slot comes here at the commit, so a slot means one job in one journal.
    free: Vec<u32>,
    counts: [usize; 4],
    work: i64,
    /// How many jobs have ever been added.
    arrivals: u64,
    journal: Vec<Record>,
    /// What each `Removed` and `Replaced` in the journal took away.
    taken: Vec<Entry>,
    /// Scratch space by slot, all false between calls.
    seen: Vec<bool>,
}

/// A state of the ledger to go back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    journal: usize,
    arrivals: u64,
}

#[derive(Clone, Copy, Debug)]
enum Record {
    Added(u32),
    Removed(u32),
    Replaced(u32),
    Flipped(u32, Standing),
}

impl Record {
    fn slot(self) -> u32 {
        let (Self::Added(slot) | Self::Removed(slot) | Self::Replaced(slot) | Self::Flipped(slot, _)) = self;
        slot
    }
}

impl Index<u32> for Ledger {
    type Output = Entry;

    fn index(&self, slot: u32) -> &Entry {
        self.get(slot).expect("the plan and the journal name only open jobs")
    }
}

impl Ledger {
    pub fn get(&self, slot: u32) -> Option<&Entry> {
        self.slots.get(slot as usize)?.as_ref()
    }

    /// All open jobs, in the order of their slots.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.slots.iter().flatten()
    }

    pub fn len(&self) -> usize {
        self.counts.iter().sum()
    }

    pub fn count(&self, standing: Standing) -> usize {
        self.counts[standing as usize]
    }

    /// How many jobs are planned on time.
    pub fn accepted_count(&self) -> usize {
        self.count(Standing::Kept) + self.count(Standing::Accepted)
    }

    /// One more than the highest slot.
    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    /// The work of all open jobs.
    pub fn work(&self) -> i64 {
        self.work
    }

    /// Puts every due date on a new axis of working time. [`undo`](Self::undo) does not take this
    /// back; calling it again with the old axis does.
    pub fn set_axis(&mut self, worked_by: impl Fn(i64) -> Worked) {
        for entry in self.slots.iter_mut().flatten() {
            entry.due.worked = worked_by(entry.due.at);
        }
    }

    /// Checks the limit on work. Only the result of an edit must keep it, so the order of its parts does not matter.
    pub fn check_work(&self, more_work: i64) -> Result<(), Full> {
        if self.work + more_work <= MAX_WORK { Ok(()) } else { Err(Full) }
    }

    /// On its way, an edit may hold its old jobs and its new ones. That still overflows no sum.
    fn check_room(&self, more_work: i64) -> Result<(), Full> {
        if self.work + more_work <= 2 * MAX_WORK { Ok(()) } else { Err(Full) }
    }

    /// The entry for the job that is added next. An optional job has yet to win its place.
    pub fn newcomer(&self, job: Job, due_worked: Worked) -> Result<Entry, Full> {
        self.check_room(job.processing_time)?;
        let slot = match self.free.last() {
            Some(&slot) => slot,
            None => u32::try_from(self.slots.len()).map_err(|_| Full)?,
        };
        Ok(Entry {
            processing_time: job.processing_time,
            due: Moment { at: job.due, worked: due_worked },
            arrival: self.arrivals + 1,
            slot,
            standing: Standing::new(job.mandatory, job.mandatory),
        })
    }

    /// Adds the latest [`newcomer`](Self::newcomer).
    pub fn add(&mut self, entry: Entry) {
        if self.free.pop().is_none() {
            self.slots.push(None);
            self.seen.push(false);
        }
        self.arrivals = self.arrivals.max(entry.arrival);
        self.swap(entry.slot, Some(entry));
        self.journal.push(Record::Added(entry.slot));
    }

    /// Overwrites the job in the same slot, and returns it.
    pub fn replace(&mut self, entry: Entry) -> Result<Option<Entry>, Full> {
        self.check_room(entry.processing_time - self[entry.slot].processing_time)?;
        let old = self.swap(entry.slot, Some(entry));
        self.taken.extend(old);
        self.journal.push(Record::Replaced(entry.slot));
        Ok(old)
    }

    pub fn remove(&mut self, slot: u32) -> Option<Entry> {
        let old = self.swap(slot, None);
        self.taken.extend(old);
        self.journal.push(Record::Removed(slot));
        old
    }

    /// Moves a job to the other side, and returns it as it is then.
    #[inline]
    pub fn flip(&mut self, slot: u32, on_time: bool) -> Entry {
        let old = self[slot];
        let new = Entry { standing: Standing::new(old.standing.is_mandatory(), on_time), ..old };
        self.swap(slot, Some(new));
        self.journal.push(Record::Flipped(slot, old.standing));
        new
    }

    #[inline]
    fn swap(&mut self, slot: u32, new: Option<Entry>) -> Option<Entry> {
        let old = std::mem::replace(&mut self.slots[slot as usize], new);
        if let Some(old) = old {
            self.counts[old.standing as usize] -= 1;
            self.work -= old.processing_time;
        }
        if let Some(new) = new {
            self.counts[new.standing as usize] += 1;
            self.work += new.processing_time;
        }
        old
    }

    pub fn mark(&self) -> Mark {
        Mark { journal: self.journal.len(), arrivals: self.arrivals }
    }

    /// Takes back all changes since `mark`. For each, `reindex` is told what its slot held and now holds.
    pub fn undo(&mut self, mark: Mark, mut reindex: impl FnMut(Option<Entry>, Option<Entry>)) {
        while self.journal.len() > mark.journal
            && let Some(record) = self.journal.pop()
        {
            let restored = match record {
                Record::Added(slot) => {
                    self.free.push(slot);
                    None
                }
                Record::Removed(_) | Record::Replaced(_) => self.taken.pop(),
                Record::Flipped(slot, standing) => Some(Entry { standing, ..self[slot] }),
            };
            reindex(self.swap(record.slot(), restored), restored);
        }
        self.arrivals = mark.arrivals;
    }

    /// Maps the jobs that have changed sides since `mark`, but were not themselves edited.
    pub fn flipped_since<T>(&mut self, mark: Mark, mut each: impl FnMut(&Entry) -> T) -> Vec<T> {
        let records = &self.journal[mark.journal..];
        for record in records.iter().filter(|record| !matches!(record, Record::Flipped(..))) {
            self.seen[record.slot() as usize] = true;
        }
        let mut flipped = Vec::new();
        for &record in records {
            if let Record::Flipped(slot, first) = record
                && !std::mem::replace(&mut self.seen[slot as usize], true)
                && let Some(entry) = &self.slots[slot as usize]
                && entry.standing != first
            {
                flipped.push(each(entry));
            }
        }
        for record in records {
            self.seen[record.slot() as usize] = false;
        }
        flipped
    }

    /// Forgets the journal. Earlier marks are void.
    pub fn commit(&mut self) {
        const KEEP: usize = 1024;
        if !self.taken.is_empty() {
            let removed = self.journal.iter().filter(|record| matches!(record, Record::Removed(_)));
            self.free.extend(removed.map(|record| record.slot()));
            self.taken.clear();
            self.taken.shrink_to(KEEP);
        }
        self.journal.clear();
        self.journal.shrink_to(KEEP);
    }
}
